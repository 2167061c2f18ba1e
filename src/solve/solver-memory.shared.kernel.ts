// This kernel lays out the start of the memory that the solvers share, and has the functions that read its
// tables. Small tables have fixed addresses, which spares the other kernels registers. solver-memory.ts reads
// the addresses from the compiled module, and fills the tables.
//
// A move is its place in FACE_TURNS, and a set of moves is a mask with a bit for each. A cube is two vectors,
// the edges and then the corners, with a byte for each slot. It comes in two forms:
//
//   facelets   The byte is the facelet of its orbit (0 to 23) that lies on the slot's reference face.
//   pieces     The byte is the piece alone. That is enough in Kociemba's subgroup, where no piece is turned.
//
// The coordinates are those of src/cube/coordinates.ts. They treat the U-D axis specially. To have another
// axis "upright" is to rotate the cube so that this axis takes the place of U-D.

export const VECTOR_BYTES: u32 = 16;
export const EDGE_SLOTS: u32 = 12;
export const CORNER_SLOTS: u32 = 8;
export const ORBIT_FACELETS: u32 = 24;
export const AXES: u32 = 3;
export const TURNS_PER_FACE: u32 = 3;
export const MOVES: u32 = 18;
export const HALF_TURNS: u32 = 0b010010010010010010;
/**
 * These are the quarter turns and the half turns of U and D. Those of the next axis are one face further on.
 */
export const UPRIGHT_QUARTER_TURNS: u32 = 0b000000101000000101;
export const UPRIGHT_HALF_TURNS: u32 = 0b000000010000000010;
/** This masks the three turns of the first face. */
export const TURNS_OF_A_FACE: u32 = 0b111;
/** A sequence that has no move yet has this for its last face, and `NO_MOVE` for its last move. */
export const NO_FACE: u32 = 6;
export const NO_MOVE: u32 = MOVES;

const SYMMETRIES: u32 = 16;
const TWISTS: u32 = 2187;
export const FLIPS: u32 = 2048;
const SLICES: u32 = 495;
const LAYERINGS: u32 = 70;
export const ORDERS_OF_4: u32 = 24;
export const ORDERS_OF_8: u32 = 40320;

/**
 * Each thread has 2.5 MiB of its own. A kernel that would need more, or a stricter alignment, fails to
 * compile.
 */
export const SCRATCH_BYTES: u32 = 2560 << 10;
export const SCRATCH_ALIGNMENT: u32 = 128;

@unmanaged
class Cube {
  edges: v128;
  corners: v128;
}

export const CUBE_BYTES: u32 = offsetof<Cube>();
export const CORNERS: u32 = offsetof<Cube>("corners");
/** A map of the 24 facelets of one orbit takes two vectors. */
export const FACELET_MAP_BYTES: u32 = 2 * VECTOR_BYTES;

// `sumCoordinates` leaves four sums, each of which is a u16 for each axis. Marks have a bit for each slot
// that holds an edge of the middle slice, or a corner of the D layer.
const FLIP_SUMS: usize = 0;
const SLICE_MARKS: usize = FLIP_SUMS + 2 * AXES;
const TWIST_SUMS: usize = CORNERS;
const LAYER_MARKS: usize = TWIST_SUMS + 2 * AXES;

/** This u32 counts the threads that have taken scratch memory. */
export const THREAD_COUNT: usize = 64;
/** This u32 is the epoch of the tasks that may go on. See `SolverPool.nextEpoch`. */
export const CURRENT_EPOCH: usize = THREAD_COUNT + 4;
/** For each last face, a u32 has the moves that may follow in a canonical sequence. */
export const FOLLOWERS: usize = 128;
/** For each axis and move, a byte has the move that it becomes once that axis is upright. */
export const UPRIGHT_MOVES: usize = 192;
/** Each move is here as pieces, which are also the slots that it takes each edge and each corner from. */
export const MOVE_PIECES: usize = 256;
/** For each move and orbit, this has the map of facelets that the move's inverse makes. */
export const INVERSE_FACELETS: usize = MOVE_PIECES + MOVES * CUBE_BYTES;
/** For each slot and facelet, a vector has what that facelet adds to its orbit's sums when it lies there. */
export const COORDINATE_TERMS: usize = INVERSE_FACELETS + MOVES * 2 * FACELET_MAP_BYTES;
/** These two tables of u16 turn marks into the slice and the layering. */
export const SLICE_RANKS: usize =
  COORDINATE_TERMS + (EDGE_SLOTS + CORNER_SLOTS) * ORBIT_FACELETS * VECTOR_BYTES;
export const LAYER_RANKS: usize = SLICE_RANKS + (2 << EDGE_SLOTS);

// A move table has, for each value of a coordinate, its value after each move, as u16. The cache stores the
// tables under these names.
export const TWIST_MOVES: usize = LAYER_RANKS + (2 << CORNER_SLOTS);
export const FLIP_MOVES: usize = TWIST_MOVES + 2 * MOVES * TWISTS;
export const SLICE_MOVES: usize = FLIP_MOVES + 2 * MOVES * FLIPS;
export const LAYER_MOVES: usize = SLICE_MOVES + 2 * MOVES * SLICES;
export const MIDDLE_MOVES: usize = LAYER_MOVES + 2 * MOVES * LAYERINGS;
export const CORNER_MOVES: usize = MIDDLE_MOVES + 2 * MOVES * ORDERS_OF_4;
export const EDGE_MOVES: usize = CORNER_MOVES + 2 * MOVES * ORDERS_OF_8;

/**
 * A descriptor says where a pruning table lies and how to read it. These fields are followed by the three
 * arrays of tables/addressing.ts, at OUTER, ROWS and COLUMNS.
 */
@unmanaged
class Descriptor {
  /** This is the address of the table's first block. */
  data: usize;
  blockBytes: u32;
  /**
   * Rows lie this many bytes apart in a table of cosets, and this many entries in a table of the subgroup.
   */
  rowStride: u32;
  /**
   * The outer coordinate is the slice plus this times the layering. It is 0 in a table that ignores the
   * layering.
   */
  layeringStride: u32;
  valueMask: u32;
  /** An entry holds its depth less this. It holds 0 for any depth up to this one. */
  firstDepth: u32;
  /**
   * With a table of the subgroup, it is quicker to try the next way through phase one than a longer phase
   * two.
   */
  longestPhaseTwo: i32;
}

export const DATA: usize = offsetof<Descriptor>("data");
export const BLOCK_BYTES: usize = offsetof<Descriptor>("blockBytes");
export const ROW_STRIDE: usize = offsetof<Descriptor>("rowStride");
export const LAYERING_STRIDE: usize = offsetof<Descriptor>("layeringStride");
export const VALUE_MASK: usize = offsetof<Descriptor>("valueMask");
export const FIRST_DEPTH: usize = offsetof<Descriptor>("firstDepth");
export const LONGEST_PHASE_TWO: usize = offsetof<Descriptor>("longestPhaseTwo");
/**
 * For each value of the outer coordinate, a u32 has its block, a symmetry that leads there, and a mask of
 * flips.
 */
export const OUTER: usize = 64;
export const SYMMETRY_SHIFT: u32 = 12;
export const FLIP_MASK_SHIFT: u32 = 16;
/** For each symmetry and twist, a u16 has the row. */
export const ROWS: usize = OUTER + 4 * ORDERS_OF_8;
/** For each symmetry and flip, a u16 has the bit of the row at which the entry starts. */
export const COLUMNS: usize = ROWS + 2 * SYMMETRIES * TWISTS;
const DESCRIPTOR_BYTES: usize = COLUMNS + 2 * SYMMETRIES * ORDERS_OF_8;

// These are the descriptors of the three tables of tables/coset-tables.ts.
export const COSETS: usize = EDGE_MOVES + 2 * MOVES * ORDERS_OF_8;
export const LAYERED_COSETS: usize = COSETS + DESCRIPTOR_BYTES;
/**
 * In this one COLUMNS takes the order of the U and D edges to a row, and ROWS takes that of the middle edges
 * to an entry of the row. Only COLUMNS has room for 40,320 values.
 */
export const SUBGROUP: usize = LAYERED_COSETS + DESCRIPTOR_BYTES;

/**
 * The rank of an order of eight pieces is the sum of two parts. For each four pieces, with three bits for each,
 * these have a u16 with their part if they come first, and a byte with their part if they come last.
 */
export const FIRST_HALF_RANKS: usize = SUBGROUP + DESCRIPTOR_BYTES;
const HALF_ORDERS: u32 = 1 << 12;
export const LAST_HALF_RANKS: usize = FIRST_HALF_RANKS + 2 * HALF_ORDERS;

/**
 * For each of the symmetries that keep the U-D axis, MOVE_IMAGES has a map of sets of moves, and MOVE_ORIGINS has
 * its inverse. A map takes a mask in three parts, and has a u32 for each value of each part.
 */
export const MOVE_IMAGES: usize = (LAST_HALF_RANKS + HALF_ORDERS + 7) & ~7;
export const MASK_PART_BITS: u32 = MOVES / 3;
const MASK_PART_BYTES: u32 = 4 << MASK_PART_BITS;
const MOVE_MAP_BYTES: u32 = 3 * MASK_PART_BYTES;
export const MOVE_ORIGINS: usize = MOVE_IMAGES + SYMMETRIES * MOVE_MAP_BYTES;

/** This is a hash table of u64, which phase-one.shared.kernel.ts fills as it goes. */
export const MEMO: usize = MOVE_ORIGINS + SYMMETRIES * MOVE_MAP_BYTES;
export const MEMO_BITS: u32 = 22;
export const FIXED_BYTES: usize = MEMO + (8 << MEMO_BITS);

export function cubeAt(address: usize): Cube {
  return changetype<Cube>(address);
}

export function descriptorAt(address: usize): Descriptor {
  return changetype<Descriptor>(address);
}

export function faceOf(move: u32): u32 {
  return move / TURNS_PER_FACE;
}

export function inverseOf(move: u32): u32 {
  return move + 2 - 2 * (move % TURNS_PER_FACE);
}

export function followersOfFace(face: u32): u32 {
  return load<u32>(face << 2, FOLLOWERS);
}

export function edgesOfMove(move: u32): v128 {
  return v128.load(move * CUBE_BYTES, MOVE_PIECES);
}

export function cornersOfMove(move: u32): v128 {
  return v128.load(move * CUBE_BYTES, MOVE_PIECES + CORNERS);
}

export function afterMove(moveTable: usize, value: u32, move: u32): u32 {
  return load<u16>(moveTable + ((value * MOVES + move) << 1));
}

/** Sends a set of moves through one of the maps at MOVE_IMAGES or MOVE_ORIGINS. */
export function mapMoves(maps: usize, symmetry: u32, moves: u32): u32 {
  const map = maps + symmetry * MOVE_MAP_BYTES;
  const part: u32 = (1 << MASK_PART_BITS) - 1;
  return (
    load<u32>(map + ((moves & part) << 2)) |
    load<u32>(map + (((moves >> MASK_PART_BITS) & part) << 2), MASK_PART_BYTES) |
    load<u32>(map + ((moves >> (2 * MASK_PART_BITS)) << 2), 2 * MASK_PART_BYTES)
  );
}

/** Gathers the low three bits of each byte into the low twelve bits of each half of a word. */
function gatherHalves(pieces: u64): u64 {
  const low = pieces & 0x0707070707070707;
  const pairs = (low | (low >> 5)) & 0x003f003f003f003f;
  return pairs | (pairs >> 10);
}

/** Returns the place in lexicographic order of eight bytes, whose low three bits are a permutation. */
export function rankOfEight(pieces: u64): u32 {
  const halves = gatherHalves(pieces);
  return (
    u32(load<u16>((u32(halves) & (HALF_ORDERS - 1)) << 1, FIRST_HALF_RANKS)) +
    load<u8>(u32(halves >> 32) & (HALF_ORDERS - 1), LAST_HALF_RANKS)
  );
}

export function rankOfFour(pieces: u32): u32 {
  return load<u8>(u32(gatherHalves(pieces)) & (HALF_ORDERS - 1), LAST_HALF_RANKS);
}

export function tabulateRanks(): void {
  for (let half: u32 = 0; half < HALF_ORDERS; half++) {
    let asFirst: u32 = 0;
    let asLast: u32 = 0;
    let own: u32 = 0;
    for (let place: u32 = 0; place < 4; place++) own |= 1 << ((half >> (3 * place)) & 7);
    // A digit of the rank counts the smaller pieces that come later.
    for (let place: u32 = 0, unseen: u32 = 0xff; place < 4; place++) {
      const bit: u32 = 1 << ((half >> (3 * place)) & 7);
      asFirst = asFirst * (8 - place) + popcnt(unseen & (bit - 1));
      asLast = asLast * (4 - place) + popcnt(unseen & own & (bit - 1));
      unseen ^= bit;
    }
    store<u16>(half << 1, asFirst * ORDERS_OF_4, FIRST_HALF_RANKS);
    store<u8>(half, asLast, LAST_HALF_RANKS);
  }
}

// In the next four functions, `outer` is a word of the descriptor's array at OUTER.

export function symmetryOf(outer: u32): u32 {
  return (outer >> SYMMETRY_SHIFT) & (SYMMETRIES - 1);
}

export function blockOf(table: usize, outer: u32): usize {
  return descriptorAt(table).data + (outer & ((1 << SYMMETRY_SHIFT) - 1)) * descriptorAt(table).blockBytes;
}

export function rowOf(table: usize, outer: u32, twist: u32): u32 {
  return load<u16>(table + ((symmetryOf(outer) * TWISTS + twist) << 1), ROWS);
}

export function columnOf(table: usize, outer: u32, value: u32, valueCount: u32): u32 {
  return load<u16>(
    table + ((symmetryOf(outer) * valueCount + (value ^ (outer >> FLIP_MASK_SHIFT))) << 1),
    COLUMNS,
  );
}

/** Returns an entry of an array that has two in each byte, the first in the low bits. */
export function nibbleAt(array: usize, entry: u32): u32 {
  return (u32(load<u8>(array + (entry >> 1))) >> ((entry & 1) << 2)) & 15;
}

/**
 * Sends one orbit's facelets through a map, which multiplies the cube on the left. A swizzle gives 0 for an
 * index that is out of its range, so the two halves of the map can be joined by an or.
 */
export function relabel(facelets: v128, map: usize): v128 {
  const high = i8x16.swizzle(
    v128.load(map, VECTOR_BYTES),
    i8x16.sub(facelets, i8x16.splat(i8(VECTOR_BYTES))),
  );
  return v128.or(i8x16.swizzle(v128.load(map), facelets), high);
}

/**
 * Returns the address of the map of edge facelets that a move's inverse makes. The map of the corners follows
 * it.
 */
export function inverseMapOf(move: u32): usize {
  return INVERSE_FACELETS + move * (2 * FACELET_MAP_BYTES);
}

/**
 * Each coordinate comes from a sum over the slots, so one pass over the facelets gives all four on all three
 * axes.
 */
export function sumCoordinates(cube: usize, sums: usize): void {
  let edges = i16x8.splat(0);
  let corners = i16x8.splat(0);
  for (let slot: u32 = 0; slot < EDGE_SLOTS; slot++)
    edges = i16x8.add(
      edges,
      v128.load((slot * ORBIT_FACELETS + load<u8>(cube + slot)) * VECTOR_BYTES, COORDINATE_TERMS),
    );
  for (let slot: u32 = 0; slot < CORNER_SLOTS; slot++)
    corners = i16x8.add(
      corners,
      v128.load(
        ((slot + EDGE_SLOTS) * ORBIT_FACELETS + load<u8>(cube + slot, CORNERS)) * VECTOR_BYTES,
        COORDINATE_TERMS,
      ),
    );
  v128.store(sums, edges, FLIP_SUMS);
  v128.store(sums, corners, TWIST_SUMS);
}

/**
 * Returns the twist, the flip, the slice and the layering with one axis upright, as the four u16 of one word.
 */
export function coordinatesOf(sums: usize, axis: u32): u64 {
  const at = sums + (axis << 1);
  const slice: u64 = load<u16>(u32(load<u16>(at, SLICE_MARKS)) << 1, SLICE_RANKS);
  const layering: u64 = load<u16>(u32(load<u16>(at, LAYER_MARKS)) << 1, LAYER_RANKS);
  return (
    u64(load<u16>(at, TWIST_SUMS)) | (u64(load<u16>(at, FLIP_SUMS)) << 16) | (slice << 32) | (layering << 48)
  );
}

/**
 * Halves rows of 2-bit entries in place. Each entry becomes the lesser of itself and the one half a row
 * further on, and so is a lower bound for both.
 *
 * The bitwise and of two entries is their minimum, unless they are 2 and 1. So where only one of them has its
 * high bit, that one is first given its low bit too.
 */
export function foldRows(start: usize, rows: u32, rowBytes: u32): void {
  const half = rowBytes >> 1;
  const highBits = i8x16.splat(i8(0b10101010));
  for (let row: u32 = 0; row < rows; row++) {
    for (let at: u32 = 0; at < half; at += VECTOR_BYTES) {
      const first = v128.load(start + row * rowBytes + at);
      const second = v128.load(start + row * rowBytes + at + half);
      const firstIsMore = i32x4.shr_u(v128.and(v128.andnot(first, second), highBits), 1);
      const secondIsMore = i32x4.shr_u(v128.and(v128.andnot(second, first), highBits), 1);
      v128.store(
        start + row * half + at,
        v128.and(v128.or(first, firstIsMore), v128.or(second, secondIsMore)),
      );
    }
  }
}
