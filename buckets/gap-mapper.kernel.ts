// This kernel maps a one-byte gap code into a bitmap, 16 gaps at a time. gap-mapper.ts gives the method. An
// entry never stands whole in a lane: its low byte is in one vector, and its next byte in another.

import { bitNumberOf, MASK_BITS } from "./bit-address.kernel";

export const COLUMNS: u32 = 2048;
const VECTOR_BYTES: u32 = 16;
/** The kernel may read this far past the end of a map's table of rows, and must find zeroes there. */
export const ROW_OVERRUN_BYTES: u32 = VECTOR_BYTES;
/** A row is 256 bytes long, so its bit address has the number of the row in these upper two bytes. */
const ROW_NUMBER: usize = (MASK_BITS + 8) / 8;

// A map has six shuffle tables, of one vector each. Three give the byte of a column's image within its row,
// one for each nibble of the column. The other three give the bit within that byte.
const BYTE_TABLES: usize = 0;
const BIT_TABLES: usize = 3 * VECTOR_BYTES;
export const SHUFFLE_TABLES_BYTES: u32 = 6 * VECTOR_BYTES;

// The scratch starts with constants. They are loaded from it, since V8 would build them again for each use.
const BIT_MASKS: usize = 0;
const ONES: usize = 16;
const SEVENS: usize = 32;
const TWELVES: usize = 48;
const FIFTEENS: usize = 64;
/**
 * A ring of marks starts here. Each vector of gaps leaves 16 masks in it, and the 16 addresses that they go
 * to.
 */
const MARKS: usize = 128;
const MASKS: usize = 0;
const ADDRESSES: usize = 16;
const MARKS_BYTES: u32 = 128;
const RING_BYTES: u32 = 2 * MARKS_BYTES;
export const SCRATCH_BYTES: u32 = u32(MARKS) + RING_BYTES;

export function prepareScratch(scratch: usize): void {
  v128.store(scratch, i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0), BIT_MASKS);
  v128.store(scratch, i8x16.splat(1), ONES);
  v128.store(scratch, i8x16.splat(7), SEVENS);
  v128.store(scratch, i8x16.splat(12), TWELVES);
  v128.store(scratch, i8x16.splat(15), FIFTEENS);
}

/** Reads the image of a column from a prepared map. */
function imageOf(columnMap: usize, column: u32): u32 {
  return bitNumberOf(load<u32>(columnMap + (column << 2)));
}

/** Writes the shuffle tables for a prepared map of the columns. Returns false if that map is not affine. */
export function writeShuffleTables(columnMap: usize, tables: usize): bool {
  const constant = imageOf(columnMap, 0);
  for (let column: u32 = 1; column < COLUMNS; column++) {
    const rest = column & (column - 1);
    if (
      imageOf(columnMap, column) !==
      (imageOf(columnMap, rest) ^ imageOf(columnMap, column ^ rest) ^ constant)
    )
      return false;
  }
  // Each of the three tables includes the map's constant term, and an xor of three copies leaves one.
  for (let at: u32 = 0; at < 3 * VECTOR_BYTES; at++) {
    const image = imageOf(columnMap, ((at & 15) << ((at >> 4) << 2)) & (COLUMNS - 1));
    store<u8>(tables + at, image >> 3, BYTE_TABLES);
    store<u8>(tables + at, image & 7, BIT_TABLES);
  }
  return true;
}

/** Returns the running sums of the bytes, modulo 256. */
function prefixSum(bytes: v128): v128 {
  const twos = i8x16.add(bytes, i64x2.shl(bytes, 8));
  const fours = i8x16.add(twos, i64x2.shl(twos, 16));
  const eights = i8x16.add(fours, i64x2.shl(fours, 32));
  return i8x16.add(
    eights,
    i8x16.swizzle(eights, i8x16(-1, -1, -1, -1, -1, -1, -1, -1, 7, 7, 7, 7, 7, 7, 7, 7)),
  );
}

/** Looks up the three nibbles of 16 columns, each in its own table, and returns the xor of the results. */
function combine(tables: usize, low: v128, middle: v128, high: v128): v128 {
  return v128.xor(
    v128.xor(i8x16.swizzle(v128.load(tables), low), i8x16.swizzle(v128.load(tables, VECTOR_BYTES), middle)),
    i8x16.swizzle(v128.load(tables, 2 * VECTOR_BYTES), high),
  );
}

/** Writes eight addresses from the low and the high 16 bits of their offsets. */
function putAddresses(out: usize, base: v128, low: v128, high: v128): void {
  v128.store(out, i32x4.add(base, v128.shuffle<u16>(low, high, 0, 8, 1, 9, 2, 10, 3, 11)));
  v128.store(out, i32x4.add(base, v128.shuffle<u16>(low, high, 4, 12, 5, 13, 6, 14, 7, 15)), 16);
}

function mark(address: usize, mask: u32): void {
  store<u8>(address, u32(load<u8>(address)) | mask);
}

function markAll(marks: usize): void {
  // The loop is written out, so that each offset is part of its instruction.
  mark(load<u32>(marks, ADDRESSES + 0), load<u8>(marks, MASKS + 0));
  mark(load<u32>(marks, ADDRESSES + 4), load<u8>(marks, MASKS + 1));
  mark(load<u32>(marks, ADDRESSES + 8), load<u8>(marks, MASKS + 2));
  mark(load<u32>(marks, ADDRESSES + 12), load<u8>(marks, MASKS + 3));
  mark(load<u32>(marks, ADDRESSES + 16), load<u8>(marks, MASKS + 4));
  mark(load<u32>(marks, ADDRESSES + 20), load<u8>(marks, MASKS + 5));
  mark(load<u32>(marks, ADDRESSES + 24), load<u8>(marks, MASKS + 6));
  mark(load<u32>(marks, ADDRESSES + 28), load<u8>(marks, MASKS + 7));
  mark(load<u32>(marks, ADDRESSES + 32), load<u8>(marks, MASKS + 8));
  mark(load<u32>(marks, ADDRESSES + 36), load<u8>(marks, MASKS + 9));
  mark(load<u32>(marks, ADDRESSES + 40), load<u8>(marks, MASKS + 10));
  mark(load<u32>(marks, ADDRESSES + 44), load<u8>(marks, MASKS + 11));
  mark(load<u32>(marks, ADDRESSES + 48), load<u8>(marks, MASKS + 12));
  mark(load<u32>(marks, ADDRESSES + 52), load<u8>(marks, MASKS + 13));
  mark(load<u32>(marks, ADDRESSES + 56), load<u8>(marks, MASKS + 14));
  mark(load<u32>(marks, ADDRESSES + 60), load<u8>(marks, MASKS + 15));
}

/**
 * Adds the image of every entry of a gap code. This is the innermost loop of a deep look-ahead. A skip gets
 * an empty mask but still needs an address within the bitmap, and the skips that pad a code may lead past the
 * last row. That is why `rows` must end in zeroes.
 */
export function addMappedGaps(
  bitmap: usize,
  code: usize,
  bytes: u32,
  rows: usize,
  tables: usize,
  scratch: usize,
): void {
  const base = i32x4.splat(u32(bitmap));
  const ones = v128.load(scratch, ONES);
  const sevens = v128.load(scratch, SEVENS);
  const fifteens = v128.load(scratch, FIFTEENS);
  // Every lane of these holds the low or the high byte of the column that the last vector ended on.
  let lastLow = i8x16.splat(0);
  let lastHigh = i8x16.splat(0);
  // A mark is made one turn of the ring after it is computed. A store whose address is not yet known would
  // hold up the loads behind it.
  memory.fill(scratch + MARKS, 0, RING_BYTES);
  for (let done: u32 = 0; done < bytes + RING_BYTES / 8; done += 16) {
    const marks = scratch + MARKS + ((done << 3) & (RING_BYTES - 1));
    markAll(marks);
    if (done >= bytes) continue;
    const gaps = v128.load(code + done);
    const low = i8x16.add(lastLow, prefixSum(gaps));
    // A low byte has wrapped round exactly when it is less than its gap, and then 1 is carried.
    const high = i8x16.add(lastHigh, prefixSum(i8x16.add(ones, i8x16.ge_u(low, gaps))));

    const first = v128.and(low, fifteens);
    const second = v128.and(i16x8.shr_u(low, 4), fifteens);
    const third = v128.and(high, sevens);
    const masks = i8x16.swizzle(
      v128.load(scratch, BIT_MASKS),
      combine(tables + BIT_TABLES, first, second, third),
    );
    v128.store(marks, v128.andnot(masks, i8x16.eq(gaps, i8x16.splat(-1))), MASKS);
    const byteInRow = combine(tables + BYTE_TABLES, first, second, third);

    // The bits of `high` above the column count the rows that have been passed, from 0 to 2. Four times that
    // count is the offset of the row's bit address from `rows`, which always points to the current row.
    const rowAt = v128.and(i16x8.shr_u(high, 1), v128.load(scratch, TWELVES));
    const rowLow = i8x16.swizzle(v128.load(rows, ROW_NUMBER), rowAt);
    const rowHigh = i8x16.swizzle(v128.load(rows, ROW_NUMBER + 1), rowAt);
    putAddresses(
      marks + ADDRESSES,
      base,
      v128.shuffle<u8>(byteInRow, rowLow, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
      i16x8.extend_low_i8x16_u(rowHigh),
    );
    putAddresses(
      marks + ADDRESSES + 32,
      base,
      v128.shuffle<u8>(byteInRow, rowLow, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31),
      i16x8.extend_high_i8x16_u(rowHigh),
    );
    rows += i8x16.extract_lane_u(rowAt, 15);
    lastLow = i8x16.swizzle(low, fifteens);
    lastHigh = i8x16.swizzle(third, fifteens);
  }
}
