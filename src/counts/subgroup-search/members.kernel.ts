// This kernel numbers the members of a subgroup, and finds their classes and their symmetries.
// meeting.kernel.ts includes it.
//
// A stabilizer chain writes each member in exactly one way as a product t₁t₂…tₖ, with one factor from each of
// its transversals. Each transversal belongs to a slot of the cube, which all later factors leave solved. So
// what lies in the first slot tells t₁. Dividing by t₁ leaves t₂…tₖ, and so on. The places of the factors in
// their transversals are the digits of the member's number, in a mixed radix. A cube that does not come down
// to the identity in this way is not a member.

import {
  CUBE_BYTES,
  copy,
  cornerProduct,
  cubeAt,
  edgeProduct,
  invert,
  isSame,
  mirroredCornerProduct,
  multiply,
} from "../packed-cubes.kernel";

export { CORNERS, CUBE_BYTES } from "../packed-cubes.kernel";

/** The fields of a transversal are followed by two arrays, at DIGITS and INVERSES. */
@unmanaged
class Transversal {
  /** This is the offset of its slot in a packed cube. */
  slot: u32;
  /** This is the number of its elements. */
  radix: u32;
}

export const SLOT: usize = offsetof<Transversal>("slot");
export const RADIX: usize = offsetof<Transversal>("radix");
/**
 * For each byte that the slot can hold, a byte has the digit of the element that puts it there, or NO_DIGIT.
 */
export const DIGITS: usize = 16;
export const NO_DIGIT: u32 = 255;
const SLOT_VALUES: u32 = 48;
/**
 * For each digit, this has the inverse of its element. There is at most one for each facelet of the slot's
 * orbit.
 */
export const INVERSES: usize = DIGITS + SLOT_VALUES;
const MOST_DIGITS: u32 = 24;
export const TRANSVERSAL_BYTES: u32 = u32(INVERSES) + MOST_DIGITS * CUBE_BYTES;

@unmanaged
class Symmetry {
  edges: v128;
  corners: v128;
  inverseEdges: v128;
  inverseCorners: v128;
  /** These are its first eight edges, from the last to the first, so that the first is the top byte of a u64. */
  leadingEdges: v128;
  /** `leastLead` leaves these. */
  lead: u64;
  inverseLead: u64;
  isMirror: u8;
  keepsSubgroup: u8;
}

export const IS_MIRROR: usize = offsetof<Symmetry>("isMirror");
export const KEEPS_SUBGROUP: usize = offsetof<Symmetry>("keepsSubgroup");
export const SYMMETRY_BYTES: u32 = (offsetof<Symmetry>() + 15) & ~15;
const SYMMETRIES: u32 = 48;
const EIGHT_LANES_REVERSED: i64 = 0x0001020304050607;

/** A row of a tally counts members by their group of symmetries. A row that is not in use is all 0. */
@unmanaged
class TallyRow {
  /** This has a bit for each symmetry. */
  group: u64;
  plain: u64;
  antisymmetric: u64;
}

export const GROUP: usize = offsetof<TallyRow>("group");
export const PLAIN: usize = offsetof<TallyRow>("plain");
export const ANTISYMMETRIC: usize = offsetof<TallyRow>("antisymmetric");
export const TALLY_ROW_BYTES: u32 = offsetof<TallyRow>();
/** The 48 symmetries have this many subgroups. */
export const TALLY_ROWS: u32 = 98;

/** `classOf` gives this for a cube that is not in the subgroup. */
export const OUTSIDE: u64 = u64.MAX_VALUE;

/** The owner gives this many cubes, all solved. The first stays so, and the kernel works in the others. */
export const WORKING_CUBES: u32 = 4;

let chain: usize = 0;
let chainEnd: usize = 0;
let symmetries: usize = 0;
let reducers: usize = 0;
let reducersEnd: usize = 0;
/** This is the first of the working cubes. */
let solved: usize = 0;

/**
 * Sets the subgroup. `all` has the 48 symmetries. `distinct` has those that reduce a member to its class: one
 * for each way in which the symmetries that keep the subgroup act on it.
 */
export function setSubgroup(
  transversals: usize,
  transversalCount: u32,
  all: usize,
  distinct: usize,
  distinctCount: u32,
  cubes: usize,
): void {
  chain = transversals;
  chainEnd = transversals + transversalCount * TRANSVERSAL_BYTES;
  symmetries = all;
  reducers = distinct;
  reducersEnd = distinct + distinctCount * SYMMETRY_BYTES;
  solved = cubes;
  for (let at = reducers; at < reducersEnd; at += SYMMETRY_BYTES) {
    const symmetry = changetype<Symmetry>(at);
    symmetry.leadingEdges = i8x16.swizzle(symmetry.edges, i64x2.splat(EIGHT_LANES_REVERSED));
  }
}

function transversalAt(address: usize): Transversal {
  return changetype<Transversal>(address);
}

function edgeImage(cube: usize, symmetry: Symmetry): v128 {
  return edgeProduct(symmetry.inverseEdges, edgeProduct(cubeAt(cube).edges, symmetry.edges));
}

function cornerImage(cube: usize, symmetry: Symmetry): v128 {
  const turned = cornerProduct(cubeAt(cube).corners, symmetry.corners);
  const back = symmetry.inverseCorners;
  return symmetry.isMirror ? mirroredCornerProduct(back, turned) : cornerProduct(back, turned);
}

/**
 * Compares two vectors by the first byte in which they differ. The result is negative if the first is less,
 * and 0 if they are equal.
 */
function compare(first: v128, second: v128): i32 {
  const differing = i8x16.bitmask(i8x16.ne(first, second));
  const lowest = differing & -differing;
  return select<i32>(-lowest, lowest, (i8x16.bitmask(i8x16.lt_s(first, second)) & lowest) !== 0);
}

/** Returns the first eight edges of an image as one number. Those nearly always decide which image is less. */
function leadOf(edges: v128, symmetry: Symmetry): u64 {
  return i64x2.extract_lane(edgeProduct(symmetry.inverseEdges, edgeProduct(edges, symmetry.leadingEdges)), 0);
}

/** Notes the leads of all images of a cube and of its inverse, and returns the least. It has no branch to guess wrong. */
function leastLead(cube: usize, inverse: usize): u64 {
  const edges = cubeAt(cube).edges;
  const inverseEdges = cubeAt(inverse).edges;
  let least = u64.MAX_VALUE;
  for (let at = reducers, end = reducersEnd; at < end; at += SYMMETRY_BYTES) {
    const symmetry = changetype<Symmetry>(at);
    const lead = inline.always(leadOf(edges, symmetry));
    const inverseLead = inline.always(leadOf(inverseEdges, symmetry));
    symmetry.lead = lead;
    symmetry.inverseLead = inverseLead;
    least = min(least, min(lead, inverseLead));
  }
  return least;
}

/** Replaces `least` by an image of the cube if that is less, by its edges first. */
function keepIfLess(least: usize, cube: usize, symmetry: Symmetry): void {
  const edges = edgeImage(cube, symmetry);
  const corners = cornerImage(cube, symmetry);
  const order = compare(edges, cubeAt(least).edges);
  if (order > 0 || (order === 0 && compare(corners, cubeAt(least).corners) >= 0)) return;
  cubeAt(least).edges = edges;
  cubeAt(least).corners = corners;
}

/** Returns the number of a cube, or OUTSIDE. The cube is used up. */
function numberOf(cube: usize): u64 {
  let edges = cubeAt(cube).edges;
  let corners = cubeAt(cube).corners;
  let number: u64 = 0;
  for (let at = chain, end = chainEnd; at < end; at += TRANSVERSAL_BYTES) {
    const digit: u32 = load<u8>(at + load<u8>(cube + transversalAt(at).slot), DIGITS);
    if (digit === NO_DIGIT) return OUTSIDE;
    number = number * transversalAt(at).radix + digit;
    const inverse = cubeAt(at + INVERSES + digit * CUBE_BYTES);
    edges = edgeProduct(inverse.edges, edges);
    corners = cornerProduct(inverse.corners, corners);
    cubeAt(cube).edges = edges;
    cubeAt(cube).corners = corners;
  }
  return isSame(solved, edges, corners) ? number : OUTSIDE;
}

/**
 * Returns the number of the least member of a cube's class, under inversion and the symmetries that keep the
 * subgroup.
 */
export function classOf(cube: usize): u64 {
  const least = solved + CUBE_BYTES;
  const inverse = least + CUBE_BYTES;
  // Left to itself, the compiler would make this a call.
  inline.always(invert(cube, inverse));
  copy(cube, least);
  const lead = leastLead(cube, inverse);
  for (let at = reducers, end = reducersEnd; at < end; at += SYMMETRY_BYTES) {
    const symmetry = changetype<Symmetry>(at);
    if (symmetry.lead === lead) keepIfLess(least, cube, symmetry);
    if (symmetry.inverseLead === lead) keepIfLess(least, inverse, symmetry);
  }
  return numberOf(least);
}

/** Makes the inverse of the member with this number, which is in the same class, and returns its address. */
export function inverseAt(number: f64): usize {
  const cube = solved + (WORKING_CUBES - 1) * CUBE_BYTES;
  copy(solved, cube);
  let rest = u64(number);
  for (let at = chainEnd; at > chain; ) {
    at -= TRANSVERSAL_BYTES;
    const radix: u64 = transversalAt(at).radix;
    multiply(cube, at + INVERSES + u32(rest % radix) * CUBE_BYTES, cube);
    rest /= radix;
  }
  return cube;
}

/** This is `classOf` for the owner. It returns -1 if the cube is not in the subgroup. */
export function numberOfClass(cube: usize): f64 {
  return f64(i64(classOf(cube)));
}

/**
 * Adds to a tally the members of the classes whose numbers are `first` plus each offset, a u32. All members
 * of a class go to the row of one of them. Their own groups are conjugate to that one, and so have the same
 * type.
 *
 * A class is an orbit under the symmetries that keep the subgroup, each with and without inversion. Its size
 * is the number of those actions, divided by the number that fix one member.
 */
export function tallyClasses(first: f64, offsets: usize, count: u32, tally: usize): void {
  const inverse = solved + CUBE_BYTES;
  for (let place: u32 = 0; place < count; place++) {
    const cube = inverseAt(first + f64(load<u32>(offsets + (place << 2))));
    inline.always(invert(cube, inverse));
    let group: u64 = 0;
    let isAntisymmetric: u32 = 0;
    let keepers: u32 = 0;
    let fixers: u32 = 0;
    for (let number: u32 = 0; number < SYMMETRIES; number++) {
      const symmetry = changetype<Symmetry>(symmetries + number * SYMMETRY_BYTES);
      const edges = edgeImage(cube, symmetry);
      const corners = cornerImage(cube, symmetry);
      const fixes = u32(isSame(cube, edges, corners));
      const inverts = u32(isSame(inverse, edges, corners));
      const keeps: u32 = symmetry.keepsSubgroup;
      group |= u64(fixes) << number;
      isAntisymmetric |= inverts;
      keepers += keeps;
      fixers += keeps * (fixes + inverts);
    }
    let row = tally;
    while (changetype<TallyRow>(row).group !== group && changetype<TallyRow>(row).group !== 0)
      row += TALLY_ROW_BYTES;
    changetype<TallyRow>(row).group = group;
    const counter = row + (PLAIN + (ANTISYMMETRIC - PLAIN) * isAntisymmetric);
    store<u64>(counter, load<u64>(counter) + (2 * keepers) / fixers);
  }
}
