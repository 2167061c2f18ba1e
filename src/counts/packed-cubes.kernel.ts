// A packed cube is a whole position in two vectors, so that a product of cubes takes a few instructions.
// Other kernels include this file, and packed-cubes.ts converts to and from permutations.
//
// The first vector has a byte for each slot of the edges, and the second for each slot of the corners. The
// low nibble is the piece in that slot. The high nibble is its orientation: the facelet of the piece that
// lies on the slot's reference face. Each unused byte holds its own place, so that products leave it as it
// is.
//
// In the product ab, each slot takes the piece that a has in the slot which b names, and the two orientations
// add up. That is one swizzle and one addition for each orbit.

@unmanaged
class PackedCube {
  edges: v128;
  corners: v128;
}

export const CUBE_BYTES: u32 = offsetof<PackedCube>();
export const CORNERS: u32 = offsetof<PackedCube>("corners");
export const ORIENTATION_SHIFT: u32 = 4;
const EDGE_SLOTS: u32 = 12;
export const CORNER_SLOTS: u32 = 8;
const PIECE_MASK: u32 = (1 << ORIENTATION_SHIFT) - 1;
const ONE_TURN: u32 = 1 << ORIENTATION_SHIFT;
const TWO_TURNS: u32 = 2 * ONE_TURN;
/** This is a whole rotation of a corner, and also the mask of any orientation. */
const THREE_TURNS: u32 = 3 * ONE_TURN;

export const FACE_TURNS: u32 = 18;
/** This is the state of a canonical sequence that has no move yet. */
export const AT_START: u32 = FACE_TURNS;

export function cubeAt(address: usize): PackedCube {
  return changetype<PackedCube>(address);
}

function piecesOf(orbit: v128): v128 {
  return v128.and(orbit, i8x16.splat(i8(PIECE_MASK)));
}

function orientationsOf(orbit: v128): v128 {
  return v128.and(orbit, i8x16.splat(i8(THREE_TURNS)));
}

/**
 * Takes twists of 3 to 5 back to 0 to 2. For a smaller twist the difference wraps round, and is not the
 * minimum.
 */
function reduced(corners: v128): v128 {
  return i8x16.min_u(corners, i8x16.sub(corners, i8x16.splat(i8(THREE_TURNS))));
}

export function edgeProduct(first: v128, second: v128): v128 {
  return v128.xor(i8x16.swizzle(first, piecesOf(second)), orientationsOf(second));
}

export function cornerProduct(first: v128, second: v128): v128 {
  return reduced(i8x16.add(i8x16.swizzle(first, piecesOf(second)), orientationsOf(second)));
}

/** This is the product for a first factor that is a reflection, which reverses the twists of the second. */
export function mirroredCornerProduct(first: v128, second: v128): v128 {
  return reduced(
    i8x16.add(
      i8x16.swizzle(first, piecesOf(second)),
      reduced(i8x16.sub(i8x16.splat(i8(THREE_TURNS)), orientationsOf(second))),
    ),
  );
}

/** The product may replace either factor. */
export function multiply(first: usize, second: usize, product: usize): void {
  cubeAt(product).edges = edgeProduct(cubeAt(first).edges, cubeAt(second).edges);
  cubeAt(product).corners = cornerProduct(cubeAt(first).corners, cubeAt(second).corners);
}

export function copy(from: usize, to: usize): void {
  cubeAt(to).edges = cubeAt(from).edges;
  cubeAt(to).corners = cubeAt(from).corners;
}

/** The inverse exchanges each piece with its slot. It keeps a flip, and exchanges the twists 1 and 2. */
export function invert(cube: usize, inverse: usize): void {
  copy(cube, inverse);
  for (let slot: u32 = 0; slot < EDGE_SLOTS; slot++) {
    const byte: u32 = load<u8>(cube + slot);
    store<u8>(inverse + (byte & PIECE_MASK), slot | (byte & ONE_TURN));
  }
  for (let slot: u32 = 0; slot < CORNER_SLOTS; slot++) {
    const byte: u32 = load<u8>(cube + slot, CORNERS);
    store<u8>(
      inverse + (byte & PIECE_MASK),
      slot | ((byte & ONE_TURN) << 1) | ((byte & TWO_TURNS) >> 1),
      CORNERS,
    );
  }
}

export function isSame(cube: usize, edges: v128, corners: v128): bool {
  return !v128.any_true(
    v128.or(v128.xor(cubeAt(cube).edges, edges), v128.xor(cubeAt(cube).corners, corners)),
  );
}

/**
 * Returns the state of a canonical sequence after one more move (see canonical-sequences.ts). The state is
 * the last move, except that a quarter turn which is made twice gives the half turn.
 */
export function stateAfter(state: u32, move: u32): u32 {
  return move + u32(move === state);
}
