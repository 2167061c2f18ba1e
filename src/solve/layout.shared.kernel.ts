// The start of the memory that the solvers share. Small tables have fixed addresses, which spares the kernels
// registers. solver-memory.ts reads these constants from the compiled module, and fills the tables.
//
// A move is its place in FACE_TURNS. A cube is two vectors, the edges and then the corners: for each slot, the
// facelet of its orbit (0 to 23) that lies on the slot's reference face.

export const MOVES: u32 = 18;
/** A set of moves has a bit for each. */
export const HALF_TURNS: u32 = 0b010010010010010010;
export const NO_FACE: u32 = 6;
const SYMMETRIES: u32 = 16;
const TWISTS: u32 = 2187;
const FLIPS: u32 = 2048;
const SLICES: u32 = 495;
const LAYERINGS: u32 = 70;
const ORDERS_OF_8: u32 = 40320;

/** Two counters: of the threads that have taken scratch memory, and of the search that may go on. */
export const THREAD_COUNT: usize = 64;
export const CURRENT_SEARCH: usize = THREAD_COUNT + 4;
/** For each last face, as a mask, the moves of a canonical sequence. */
export const FOLLOWERS: usize = 128;
/** For each axis, each move as it is once that axis is upright. */
export const UPRIGHT_MOVES: usize = 192;
/** For each move, two vectors: the slot that each edge, and each corner, comes from. */
export const PIECE_SOURCES: usize = 256;
/** For each move, four vectors: what it makes of each facelet in the inverse of a cube. */
export const INVERSE_FACELETS: usize = PIECE_SOURCES + MOVES * 32;
/** For each slot and facelet, a vector of u16: its part of the orientations, then of the marks, on each axis. */
export const WEIGHTS: usize = INVERSE_FACELETS + MOVES * 64;
/** From the marks of the slots that hold slice edges, or D corners, to the coordinate, as u16. */
export const SLICE_RANKS: usize = WEIGHTS + 20 * 24 * 16;
export const LAYER_RANKS: usize = SLICE_RANKS + 2 * 4096;

// For each value of a coordinate, its value after each move, as u16.
export const TWIST_MOVES: usize = LAYER_RANKS + 2 * 256;
export const FLIP_MOVES: usize = TWIST_MOVES + 2 * MOVES * TWISTS;
export const SLICE_MOVES: usize = FLIP_MOVES + 2 * MOVES * FLIPS;
export const LAYER_MOVES: usize = SLICE_MOVES + 2 * MOVES * SLICES;
export const MIDDLE_MOVES: usize = LAYER_MOVES + 2 * MOVES * LAYERINGS;
export const CORNER_MOVES: usize = MIDDLE_MOVES + 2 * MOVES * 24;
export const EDGE_MOVES: usize = CORNER_MOVES + 2 * MOVES * ORDERS_OF_8;

// The guide to a pruning table. These are offsets within it; the first seven are u32.
export const DATA: usize = 0;
export const BLOCK_BYTES: usize = 4;
export const ROW_BYTES: usize = 8;
/** What the layering counts for in an outer value: 0 in a table that ignores it. */
export const LAYER_UNIT: usize = 12;
export const VALUE_MASK: usize = 16;
export const FIRST_DEPTH: usize = 20;
/** In a table of the subgroup: past this length, it is quicker to try the next way through phase one. */
export const LONGEST_SEARCH: usize = 24;
/** For each outer value, a u32: its block, above that a symmetry that leads there, and above that a shift. */
export const OUTER: usize = 64;
/** For each symmetry, as u16: each twist's row, and the bit at which each shifted flip starts within a row. */
export const ROWS: usize = OUTER + 4 * ORDERS_OF_8;
export const COLUMNS: usize = ROWS + 2 * SYMMETRIES * TWISTS;
const GUIDE_BYTES: usize = COLUMNS + 2 * SYMMETRIES * ORDERS_OF_8;

export const COSETS: usize = EDGE_MOVES + 2 * MOVES * ORDERS_OF_8;
export const LAYERED_COSETS: usize = COSETS + GUIDE_BYTES;
/** The edges pick ROW_BYTES nibbles by COLUMNS, and the middle edges one of those by ROWS, 24 for each symmetry. */
export const SUBGROUP: usize = LAYERED_COSETS + GUIDE_BYTES;
/** A hash table of u64, which the two-phase kernel fills as it goes. */
export const MEMO: usize = (SUBGROUP + GUIDE_BYTES + 7) & ~7;
export const MEMO_BITS: u32 = 22;
export const FIXED_BYTES: usize = MEMO + (8 << MEMO_BITS);

export function after(moves: usize, value: u32, move: u32): u32 {
  return load<u16>(moves + ((value * MOVES + move) << 1));
}

export function blockOf(guide: usize, outer: u32): usize {
  return load<u32>(guide, DATA) + (outer & 0xfff) * load<u32>(guide, BLOCK_BYTES);
}

export function rowOf(guide: usize, outer: u32, twist: u32): u32 {
  return load<u16>(guide + ((((outer >> 12) & 15) * TWISTS + twist) << 1), ROWS);
}

export function columnOf(guide: usize, outer: u32, value: u32, valueCount: u32): u32 {
  return load<u16>(guide + ((((outer >> 12) & 15) * valueCount + (value ^ (outer >> 16))) << 1), COLUMNS);
}

/** The inverse of a move, times one orbit of a cube. */
export function relabel(facelets: v128, images: usize): v128 {
  const high = i8x16.swizzle(v128.load(images, 16), i8x16.sub(facelets, i8x16.splat(16)));
  return v128.or(i8x16.swizzle(v128.load(images), facelets), high);
}

/** Each coordinate is a sum over the slots, so one pass gives all four on all three axes. */
export function weigh(cube: usize, sums: usize): void {
  let edges = i16x8.splat(0);
  let corners = i16x8.splat(0);
  for (let slot: u32 = 0; slot < 12; slot++)
    edges = i16x8.add(edges, v128.load((slot * 24 + load<u8>(cube + slot)) << 4, WEIGHTS));
  for (let slot: u32 = 0; slot < 8; slot++)
    corners = i16x8.add(corners, v128.load(((slot + 12) * 24 + load<u8>(cube + slot, 16)) << 4, WEIGHTS));
  v128.store(sums, edges);
  v128.store(sums, corners, 16);
}

/** Twist, flip, slice and layering, as the four u16 of one word. */
export function coordinatesOf(sums: usize, axis: u32): u64 {
  const at = sums + (axis << 1);
  const slice: u64 = load<u16>(u32(load<u16>(at, 6)) << 1, SLICE_RANKS);
  const layering: u64 = load<u16>(u32(load<u16>(at, 22)) << 1, LAYER_RANKS);
  return u64(load<u16>(at, 16)) | (u64(load<u16>(at)) << 16) | (slice << 32) | (layering << 48);
}

/** Halves rows of 2-bit values in place, keeping the lesser of each pair. A lower bound stays one. */
export function foldRows(start: usize, rows: u32, rowBytes: u32): void {
  const half = rowBytes >> 1;
  const highs = i8x16.splat(i8(0xaa));
  for (let row: u32 = 0; row < rows; row++) {
    for (let at: u32 = 0; at < half; at += 16) {
      const first = v128.load(start + row * rowBytes + at);
      const second = v128.load(start + row * rowBytes + at + half);
      const firstIsMore = i32x4.shr_u(v128.and(v128.andnot(first, second), highs), 1);
      const secondIsMore = i32x4.shr_u(v128.and(v128.andnot(second, first), highs), 1);
      v128.store(
        start + row * half + at,
        v128.and(v128.or(first, firstIsMore), v128.or(second, secondIsMore)),
      );
    }
  }
}
