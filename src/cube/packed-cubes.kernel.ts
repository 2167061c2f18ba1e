// Whole cubes in vectors. A cube is 32 bytes, the edges and then the corners. A slot's byte is its piece, plus 16
// times the facelet of that piece that lies on the slot's reference face. Unused bytes hold their own place.

export const CUBE_BYTES: u32 = 32;
export const CORNERS: u32 = 16;

function piecesOf(orbit: v128): v128 {
  return v128.and(orbit, i8x16.splat(15));
}

function turnsOf(orbit: v128): v128 {
  return v128.and(orbit, i8x16.splat(48));
}

/** Takes twists of 3 to 5 back to 0 to 2. */
function reduced(corners: v128): v128 {
  return i8x16.min_u(corners, i8x16.sub(corners, i8x16.splat(48)));
}

export function edgeProduct(first: v128, second: v128): v128 {
  return v128.xor(i8x16.swizzle(first, piecesOf(second)), turnsOf(second));
}

export function cornerProduct(first: v128, second: v128): v128 {
  return reduced(i8x16.add(i8x16.swizzle(first, piecesOf(second)), turnsOf(second)));
}

/** The same, where the first is a reflection, which reverses the twists of the second. */
export function mirroredCornerProduct(first: v128, second: v128): v128 {
  return reduced(
    i8x16.add(i8x16.swizzle(first, piecesOf(second)), reduced(i8x16.sub(i8x16.splat(48), turnsOf(second)))),
  );
}

/** The product may replace either factor. */
export function multiply(first: usize, second: usize, product: usize): void {
  v128.store(product, edgeProduct(v128.load(first), v128.load(second)));
  v128.store(product, cornerProduct(v128.load(first, CORNERS), v128.load(second, CORNERS)), CORNERS);
}

export function copy(from: usize, to: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, CORNERS), CORNERS);
}

export function invert(cube: usize, inverse: usize): void {
  copy(cube, inverse);
  for (let slot: u32 = 0; slot < 12; slot++) {
    const byte: u32 = load<u8>(cube + slot);
    store<u8>(inverse + (byte & 15), slot | (byte & 16));
  }
  for (let slot: u32 = 0; slot < 8; slot++) {
    const byte: u32 = load<u8>(cube + slot, CORNERS);
    store<u8>(inverse + (byte & 15), slot | ((byte & 16) << 1) | ((byte & 32) >> 1), CORNERS);
  }
}

export function isSame(cube: usize, edges: v128, corners: v128): bool {
  return !v128.any_true(
    v128.or(v128.xor(v128.load(cube), edges), v128.xor(v128.load(cube, CORNERS), corners)),
  );
}

/**
 * Canonical sequences, move by move. The state is the last turn, or 18 at the start, and a table of u32 has the moves
 * that may follow each. In quarter turns, a move made twice is the half turn.
 */
export function stateAfter(state: u32, move: u32): u32 {
  return move + u32(move === state);
}
