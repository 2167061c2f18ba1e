// This kernel transposes a matrix of bits, and permutes its rows and columns on the way. bit-matrix.ts says
// why. It works on one tile of 128 by 128 bits at a time, in three steps that stay in a scratch of 2 KiB:
//
// 1. `transposeBits` takes eight rows, and transposes each square of 8 by 8 bits. Every byte then holds eight
//    rows of one column.
// 2. `interleave` joins four such bytes, into a 32-bit lane that holds 32 rows of one column.
// 3. `finishColumns` joins four such lanes, into a vector that holds the whole column.
//
// The tables `rows`, `columns` and `offsets` hold offsets in bytes, as u32.

import { bitNumberOf, byteOffsetOf, MASK_BITS } from "./bit-address.kernel";

export const TILE: u32 = 128;
export const VECTOR_BYTES: u32 = TILE / 8;
const LINE_BYTES: u32 = 64;
const TILE_BYTES: u32 = TILE * VECTOR_BYTES;
/** The scratch keeps a tile as eight planes. Plane `k` has the columns whose number is `k` modulo 8. */
const PLANE_BYTES: u32 = TILE_BYTES / 8;

// Three masks follow the tile in the scratch. They pick the low half of each 8, 4 and 2 bits.
const FOURS: usize = TILE_BYTES;
const TWOS: usize = FOURS + VECTOR_BYTES;
const ONES: usize = TWOS + VECTOR_BYTES;
export const SCRATCH_BYTES: u32 = u32(ONES) + VECTOR_BYTES;

export function prepareScratch(scratch: usize): void {
  v128.store(scratch, i8x16.splat(0x0f), FOURS);
  v128.store(scratch, i8x16.splat(0x33), TWOS);
  v128.store(scratch, i8x16.splat(0x55), ONES);
}

/**
 * Compares the bits of `second` under the mask with the bits of `first` that lie `distance` higher. An xor of
 * the result into both rows swaps those bits.
 */
function swapDelta(first: v128, second: v128, distance: i32, mask: v128): v128 {
  return v128.and(v128.xor(i16x8.shr_u(first, distance), second), mask);
}

/** Transposes eight rows within each byte, and writes one vector to each plane. */
function transposeBits(base: usize, offsets: usize, out: usize, fours: v128, twos: v128, ones: v128): void {
  let a = v128.load(base + load<u32>(offsets, 0));
  let b = v128.load(base + load<u32>(offsets, 4));
  let c = v128.load(base + load<u32>(offsets, 8));
  let d = v128.load(base + load<u32>(offsets, 12));
  let e = v128.load(base + load<u32>(offsets, 16));
  let f = v128.load(base + load<u32>(offsets, 20));
  let g = v128.load(base + load<u32>(offsets, 24));
  let h = v128.load(base + load<u32>(offsets, 28));
  // The swaps are written out, since a helper could not return two vectors in registers.
  let bits = swapDelta(a, e, 4, fours);
  a = v128.xor(a, i16x8.shl(bits, 4));
  e = v128.xor(e, bits);
  bits = swapDelta(b, f, 4, fours);
  b = v128.xor(b, i16x8.shl(bits, 4));
  f = v128.xor(f, bits);
  bits = swapDelta(c, g, 4, fours);
  c = v128.xor(c, i16x8.shl(bits, 4));
  g = v128.xor(g, bits);
  bits = swapDelta(d, h, 4, fours);
  d = v128.xor(d, i16x8.shl(bits, 4));
  h = v128.xor(h, bits);
  bits = swapDelta(a, c, 2, twos);
  a = v128.xor(a, i16x8.shl(bits, 2));
  c = v128.xor(c, bits);
  bits = swapDelta(b, d, 2, twos);
  b = v128.xor(b, i16x8.shl(bits, 2));
  d = v128.xor(d, bits);
  bits = swapDelta(e, g, 2, twos);
  e = v128.xor(e, i16x8.shl(bits, 2));
  g = v128.xor(g, bits);
  bits = swapDelta(f, h, 2, twos);
  f = v128.xor(f, i16x8.shl(bits, 2));
  h = v128.xor(h, bits);
  bits = swapDelta(a, b, 1, ones);
  a = v128.xor(a, i16x8.shl(bits, 1));
  b = v128.xor(b, bits);
  bits = swapDelta(c, d, 1, ones);
  c = v128.xor(c, i16x8.shl(bits, 1));
  d = v128.xor(d, bits);
  bits = swapDelta(e, f, 1, ones);
  e = v128.xor(e, i16x8.shl(bits, 1));
  f = v128.xor(f, bits);
  bits = swapDelta(g, h, 1, ones);
  g = v128.xor(g, i16x8.shl(bits, 1));
  h = v128.xor(h, bits);
  v128.store(out, a, 0 * PLANE_BYTES);
  v128.store(out, b, 1 * PLANE_BYTES);
  v128.store(out, c, 2 * PLANE_BYTES);
  v128.store(out, d, 3 * PLANE_BYTES);
  v128.store(out, e, 4 * PLANE_BYTES);
  v128.store(out, f, 5 * PLANE_BYTES);
  v128.store(out, g, 6 * PLANE_BYTES);
  v128.store(out, h, 7 * PLANE_BYTES);
}

function lowBytes(first: v128, second: v128): v128 {
  return v128.shuffle<u8>(first, second, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function highBytes(first: v128, second: v128): v128 {
  return v128.shuffle<u8>(first, second, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

function lowPairs(first: v128, second: v128): v128 {
  return v128.shuffle<u16>(first, second, 0, 8, 1, 9, 2, 10, 3, 11);
}

function highPairs(first: v128, second: v128): v128 {
  return v128.shuffle<u16>(first, second, 4, 12, 5, 13, 6, 14, 7, 15);
}

/** Interleaves four vectors in place, byte by byte. Each 32-bit lane then holds 32 rows of one column. */
function interleave(at: usize): void {
  const a = v128.load(at, 0);
  const b = v128.load(at, 16);
  const c = v128.load(at, 32);
  const d = v128.load(at, 48);
  const firstLow = lowBytes(a, b);
  const firstHigh = highBytes(a, b);
  const secondLow = lowBytes(c, d);
  const secondHigh = highBytes(c, d);
  v128.store(at, lowPairs(firstLow, secondLow), 0);
  v128.store(at, highPairs(firstLow, secondLow), 16);
  v128.store(at, lowPairs(firstHigh, secondHigh), 32);
  v128.store(at, highPairs(firstHigh, secondHigh), 48);
}

function accumulate(at: usize, bits: v128): void {
  v128.store(at, v128.or(v128.load(at), bits));
}

/** Gathers the lanes of four vectors into four whole columns, which are eight apart, and adds them to the target. */
function finishColumns(at: usize, base: usize, offsets: usize): void {
  const a = v128.load(at, 0);
  const b = v128.load(at, 64);
  const c = v128.load(at, 128);
  const d = v128.load(at, 192);
  const firstLow = v128.shuffle<u32>(a, b, 0, 4, 1, 5);
  const firstHigh = v128.shuffle<u32>(a, b, 2, 6, 3, 7);
  const secondLow = v128.shuffle<u32>(c, d, 0, 4, 1, 5);
  const secondHigh = v128.shuffle<u32>(c, d, 2, 6, 3, 7);
  accumulate(base + load<u32>(offsets, 0), v128.shuffle<u64>(firstLow, secondLow, 0, 2));
  accumulate(base + load<u32>(offsets, 32), v128.shuffle<u64>(firstLow, secondLow, 1, 3));
  accumulate(base + load<u32>(offsets, 64), v128.shuffle<u64>(firstHigh, secondHigh, 0, 2));
  accumulate(base + load<u32>(offsets, 96), v128.shuffle<u64>(firstHigh, secondHigh, 1, 3));
}

/**
 * Adds the transpose of a matrix to a target. Row `r` has its tile `t` at `source + rows[r] + t *
 * sourceStep`, and column `c` has its tile `g` at `target + columns[c] + g * targetStep`. `scratch` must have
 * been prepared.
 */
export function addTranspose(
  source: usize,
  rows: usize,
  rowTiles: u32,
  sourceStep: u32,
  target: usize,
  columns: usize,
  columnTiles: u32,
  targetStep: u32,
  scratch: usize,
): void {
  // The masks are loaded so that they stay in registers. V8 would build a constant again for each use.
  const fours = v128.load(scratch, FOURS);
  const twos = v128.load(scratch, TWOS);
  const ones = v128.load(scratch, ONES);
  for (let rowTile: u32 = 0; rowTile < rowTiles; rowTile++) {
    for (let columnTile: u32 = 0; columnTile < columnTiles; columnTile++) {
      const from = source + columnTile * sourceStep;
      const to = target + rowTile * targetStep;
      for (let eight: u32 = 0; eight < 16; eight++) {
        transposeBits(
          from,
          rows + ((rowTile * TILE + eight * 8) << 2),
          scratch + eight * VECTOR_BYTES,
          fours,
          twos,
          ones,
        );
      }
      for (let at = scratch, end = scratch + TILE_BYTES; at < end; at += 64) interleave(at);
      for (let part: u32 = 0; part < 32; part++) {
        const plane = part >> 2;
        const quarter = part & 3;
        finishColumns(
          scratch + plane * PLANE_BYTES + quarter * VECTOR_BYTES,
          to,
          columns + ((columnTile * TILE + quarter * 32 + plane) << 2),
        );
      }
    }
  }
}

/** Reads a word of each cache line in turn. It returns their sum only so that the loads are not optimised away. */
export function touch(start: usize, bytes: u32): u32 {
  let total: u32 = 0;
  for (let at = start, end = start + bytes; at + 4 * LINE_BYTES <= end; at += 4 * LINE_BYTES)
    total +=
      load<u32>(at) +
      load<u32>(at, LINE_BYTES) +
      load<u32>(at, 2 * LINE_BYTES) +
      load<u32>(at, 3 * LINE_BYTES);
  return total;
}

/**
 * Turns a prepared map into the tables of `addTranspose`. Rows are gathered, so `rows` gets the offset of the
 * source of each target row. Columns are scattered, so `columns` gets the offset of the target of each one.
 */
export function writeOffsets(
  rowMap: usize,
  rowCount: u32,
  columnMap: usize,
  columnCount: u32,
  columnBits: u32,
  rows: usize,
  columns: usize,
): void {
  for (let row: u32 = 0; row < rowCount; row++) {
    store<u32>(
      rows + ((load<u32>(rowMap + (row << 2)) >> (columnBits + (MASK_BITS - 3))) << 2),
      row << (columnBits - 3),
    );
  }
  for (let at: usize = 0, end: usize = columnCount << 2; at < end; at += 4) {
    store<u32>(columns + at, bitNumberOf(load<u32>(columnMap + at)) * VECTOR_BYTES);
  }
}

/** Adds each row of a bitmap to the row of the target that a prepared map names. No column moves. */
export function addRows(
  source: usize,
  rowMap: usize,
  rowCount: u32,
  rowBytes: u32,
  usedBytes: u32,
  target: usize,
): void {
  for (let row: u32 = 0, from = source; row < rowCount; row++, from += rowBytes) {
    const to = target + byteOffsetOf(load<u32>(rowMap + (row << 2)));
    let at: usize = 0;
    for (; at + VECTOR_BYTES <= usedBytes; at += VECTOR_BYTES) accumulate(to + at, v128.load(from + at));
    // A stored bitmap ends with the word that has its last column.
    if (at < usedBytes) accumulate(to + at, v128.load64_zero(from + at));
  }
}
