// Maps a one-byte gap code (see block-codec.kernel.ts) into a bitmap, 16 gaps at a time, without listing it.
// A row has 2048 columns, so 16 gaps end within three rows, whose places fit one vector. The map of the columns
// is affine over GF(2), so it is the xor of three tables of a nibble each, and each table fits a vector too.

const COLUMNS: u32 = 2048;

// The vectors of a map: for each nibble of a column, its share of the target's byte, and of the bit in that byte.
const BYTE_SHARES: usize = 0;
const BIT_SHARES: usize = 48;

// The vectors of the scratch. Constants are loaded from it, since the compiler would build them for each use.
const BIT_MASKS: usize = 0;
const ONES: usize = 16;
const SEVENS: usize = 32;
const TWELVES: usize = 48;
const FIFTEENS: usize = 64;
/** Then comes a ring of marks: for each vector of gaps, 16 masks and 16 addresses. */
const MARKS: usize = 128;
const ADDRESSES: usize = 16;
const MARKS_BYTES: u32 = 128;
const RING_BYTES: u32 = 2 * MARKS_BYTES;

export function prepareScratch(scratch: usize): void {
  v128.store(scratch, i8x16(1, 2, 4, 8, 16, 32, 64, -128, 0, 0, 0, 0, 0, 0, 0, 0), BIT_MASKS);
  v128.store(scratch, i8x16.splat(1), ONES);
  v128.store(scratch, i8x16.splat(7), SEVENS);
  v128.store(scratch, i8x16.splat(12), TWELVES);
  v128.store(scratch, i8x16.splat(15), FIFTEENS);
}

/** From a map's places (see block-set.kernel.ts). */
function imageOf(places: usize, column: u32): u32 {
  const place = load<u32>(places + (column << 2));
  return ((place >> 8) << 3) + ctz(place);
}

/** Writes the shares of a map of the columns. Returns false if it is not affine. */
export function splitColumns(places: usize, shares: usize): bool {
  const constant = imageOf(places, 0);
  for (let column: u32 = 1; column < COLUMNS; column++) {
    const rest = column & (column - 1);
    if (imageOf(places, column) !== (imageOf(places, rest) ^ imageOf(places, column ^ rest) ^ constant))
      return false;
  }
  // Each share holds the constant, and three of it leave one.
  for (let at: u32 = 0; at < 48; at++) {
    const share = imageOf(places, ((at & 15) << ((at >> 4) << 2)) & (COLUMNS - 1));
    store<u8>(shares + at, share >> 3, BYTE_SHARES);
    store<u8>(shares + at, share & 7, BIT_SHARES);
  }
  return true;
}

/** Sums of the bytes so far, modulo 256. */
function prefixSum(bytes: v128): v128 {
  const twos = i8x16.add(bytes, i64x2.shl(bytes, 8));
  const fours = i8x16.add(twos, i64x2.shl(twos, 16));
  const eights = i8x16.add(fours, i64x2.shl(fours, 32));
  return i8x16.add(
    eights,
    i8x16.swizzle(eights, i8x16(-1, -1, -1, -1, -1, -1, -1, -1, 7, 7, 7, 7, 7, 7, 7, 7)),
  );
}

function combine(shares: usize, low: v128, middle: v128, high: v128): v128 {
  return v128.xor(
    v128.xor(i8x16.swizzle(v128.load(shares), low), i8x16.swizzle(v128.load(shares, 16), middle)),
    i8x16.swizzle(v128.load(shares, 32), high),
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
  // Written out, so that each offset is part of its instruction.
  mark(load<u32>(marks, ADDRESSES + 0), load<u8>(marks, 0));
  mark(load<u32>(marks, ADDRESSES + 4), load<u8>(marks, 1));
  mark(load<u32>(marks, ADDRESSES + 8), load<u8>(marks, 2));
  mark(load<u32>(marks, ADDRESSES + 12), load<u8>(marks, 3));
  mark(load<u32>(marks, ADDRESSES + 16), load<u8>(marks, 4));
  mark(load<u32>(marks, ADDRESSES + 20), load<u8>(marks, 5));
  mark(load<u32>(marks, ADDRESSES + 24), load<u8>(marks, 6));
  mark(load<u32>(marks, ADDRESSES + 28), load<u8>(marks, 7));
  mark(load<u32>(marks, ADDRESSES + 32), load<u8>(marks, 8));
  mark(load<u32>(marks, ADDRESSES + 36), load<u8>(marks, 9));
  mark(load<u32>(marks, ADDRESSES + 40), load<u8>(marks, 10));
  mark(load<u32>(marks, ADDRESSES + 44), load<u8>(marks, 11));
  mark(load<u32>(marks, ADDRESSES + 48), load<u8>(marks, 12));
  mark(load<u32>(marks, ADDRESSES + 52), load<u8>(marks, 13));
  mark(load<u32>(marks, ADDRESSES + 56), load<u8>(marks, 14));
  mark(load<u32>(marks, ADDRESSES + 60), load<u8>(marks, 15));
}

/** The innermost loop of a deep look-ahead. A skip marks no bit, but needs a place: `rows` ends in zeroes. */
export function addMappedGaps(
  bitmap: usize,
  code: usize,
  bytes: u32,
  rows: usize,
  shares: usize,
  scratch: usize,
): void {
  const base = i32x4.splat(u32(bitmap));
  const ones = v128.load(scratch, ONES);
  const sevens = v128.load(scratch, SEVENS);
  const fifteens = v128.load(scratch, FIFTEENS);
  // The two bytes of the last entry's column, in every lane.
  let lastLow = i8x16.splat(0);
  let lastHigh = i8x16.splat(0);
  // Marks wait a turn of the ring: a store whose address is still being worked out holds up the loads behind it.
  memory.fill(scratch + MARKS, 0, RING_BYTES);
  for (let done: u32 = 0; done < bytes + RING_BYTES / 8; done += 16) {
    const marks = scratch + MARKS + ((done << 3) & (RING_BYTES - 1));
    markAll(marks);
    if (done >= bytes) continue;
    const gaps = v128.load(code + done);
    const low = i8x16.add(lastLow, prefixSum(gaps));
    const high = i8x16.add(lastHigh, prefixSum(i8x16.add(ones, i8x16.ge_u(low, gaps))));

    const first = v128.and(low, fifteens);
    const second = v128.and(i16x8.shr_u(low, 4), fifteens);
    const third = v128.and(high, sevens);
    const masks = i8x16.swizzle(
      v128.load(scratch, BIT_MASKS),
      combine(shares + BIT_SHARES, first, second, third),
    );
    v128.store(marks, v128.andnot(masks, i8x16.eq(gaps, i8x16.splat(-1))));
    const byteInRow = combine(shares + BYTE_SHARES, first, second, third);

    // The upper two bytes of a row's place are its number.
    const rowAt = v128.and(i16x8.shr_u(high, 1), v128.load(scratch, TWELVES));
    const rowLow = i8x16.swizzle(v128.load(rows, 2), rowAt);
    const rowHigh = i8x16.swizzle(v128.load(rows, 3), rowAt);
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
