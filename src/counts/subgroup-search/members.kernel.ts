// The members of a subgroup: their numbers, their classes and their symmetries.

import {
  CORNERS,
  CUBE_BYTES,
  copy,
  cornerProduct,
  edgeProduct,
  invert,
  isSame,
  mirroredCornerProduct,
  multiply,
} from "../../cube/packed-cubes.kernel";

// A link of the stabilizer chain: for each byte of its slot a digit, and for each digit the inverse of an element.
export const SLOT: usize = 0;
export const RADIX: usize = 4;
export const DIGITS: usize = 16;
export const INVERSES: usize = 64;
export const LINK_BYTES: u32 = 64 + 24 * CUBE_BYTES;
export const NO_DIGIT: u32 = 255;

// A symmetry is its cube, that of its inverse, and two flags.
export const IS_MIRROR: usize = 64;
export const KEEPS_SUBGROUP: usize = 65;
export const SYMMETRY_BYTES: u32 = 80;

/** What a member that is not in the subgroup has for a number. */
export const OUTSIDE: u64 = u64.MAX_VALUE;

let links: usize = 0;
let linksEnd: usize = 0;
let symmetries: usize = 0;
let reducers: usize = 0;
let reducersEnd: usize = 0;
/** The identity, and room for three cubes. */
let solved: usize = 0;

/** `all` has the 48 symmetries. `some` has one for each way in which those that keep the subgroup act on it. */
export function describe(
  chain: usize,
  linkCount: u32,
  all: usize,
  some: usize,
  someCount: u32,
  cubes: usize,
): void {
  links = chain;
  linksEnd = chain + linkCount * LINK_BYTES;
  symmetries = all;
  reducers = some;
  reducersEnd = some + someCount * SYMMETRY_BYTES;
  solved = cubes;
}

function edgeImage(cube: usize, symmetry: usize): v128 {
  return edgeProduct(v128.load(symmetry, CUBE_BYTES), edgeProduct(v128.load(cube), v128.load(symmetry)));
}

function cornerImage(cube: usize, symmetry: usize): v128 {
  const turned = cornerProduct(v128.load(cube, CORNERS), v128.load(symmetry, CORNERS));
  const back = v128.load(symmetry, CUBE_BYTES + CORNERS);
  return load<u8>(symmetry, IS_MIRROR) ? mirroredCornerProduct(back, turned) : cornerProduct(back, turned);
}

/** Negative if the first is less. */
function compare(first: v128, second: v128): i32 {
  const differing = i8x16.bitmask(i8x16.ne(first, second));
  const lowest = differing & -differing;
  return select<i32>(-lowest, lowest, (i8x16.bitmask(i8x16.lt_s(first, second)) & lowest) !== 0);
}

function lower(least: usize, cube: usize): void {
  for (let symmetry = reducers; symmetry < reducersEnd; symmetry += SYMMETRY_BYTES) {
    const edges = edgeImage(cube, symmetry);
    const order = compare(edges, v128.load(least));
    if (order > 0) continue;
    const corners = cornerImage(cube, symmetry);
    if (order === 0 && compare(corners, v128.load(least, CORNERS)) >= 0) continue;
    v128.store(least, edges);
    v128.store(least, corners, CORNERS);
  }
}

/** The number of the least member of a cube's class, under inversion and the symmetries that keep the subgroup. */
export function classOf(cube: usize): u64 {
  const least = solved + CUBE_BYTES;
  const inverse = least + CUBE_BYTES;
  invert(cube, inverse);
  copy(cube, least);
  lower(least, cube);
  lower(least, inverse);
  let number: u64 = 0;
  for (let link = links; link < linksEnd; link += LINK_BYTES) {
    const digit: u32 = load<u8>(link + load<u8>(least + load<u32>(link, SLOT)), DIGITS);
    if (digit === NO_DIGIT) return OUTSIDE;
    number = number * load<u32>(link, RADIX) + digit;
    multiply(link + INVERSES + digit * CUBE_BYTES, least, least);
  }
  return isSame(solved, v128.load(least), v128.load(least, CORNERS)) ? number : OUTSIDE;
}

/** Leaves the inverse of the member with this number in the last of the cubes, and returns where that is. */
export function inverseAt(number: f64): usize {
  const cube = solved + 3 * CUBE_BYTES;
  copy(solved, cube);
  let rest = u64(number);
  for (let link = linksEnd; link > links; ) {
    link -= LINK_BYTES;
    const radix: u64 = load<u32>(link, RADIX);
    multiply(cube, link + INVERSES + u32(rest % radix) * CUBE_BYTES, cube);
    rest /= radix;
  }
  return cube;
}

/** -1 if the cube is not in the subgroup. */
export function numberOfClass(cube: usize): f64 {
  return f64(i64(classOf(cube)));
}

/**
 * Adds the members of each listed class to a tally. That has three u64 for each group of symmetries: the group as a
 * mask, and the members with exactly that group that are not, and that are, antisymmetric.
 */
export function tallyClasses(first: f64, offsets: usize, count: u32, tally: usize): void {
  const inverse = solved + CUBE_BYTES;
  for (let place: u32 = 0; place < count; place++) {
    const cube = inverseAt(first + f64(load<u32>(offsets + (place << 2))));
    invert(cube, inverse);
    let group: u64 = 0;
    let isAntisymmetric: u32 = 0;
    let keepers: u32 = 0;
    let fixers: u32 = 0;
    for (let number: u32 = 0; number < 48; number++) {
      const symmetry = symmetries + number * SYMMETRY_BYTES;
      const edges = edgeImage(cube, symmetry);
      const corners = cornerImage(cube, symmetry);
      const fixes = u32(isSame(cube, edges, corners));
      const inverts = u32(isSame(inverse, edges, corners));
      const keeps: u32 = load<u8>(symmetry, KEEPS_SUBGROUP);
      group |= u64(fixes) << number;
      isAntisymmetric |= inverts;
      keepers += keeps;
      fixers += keeps * (fixes + inverts);
    }
    let row = tally;
    while (load<u64>(row) !== group && load<u64>(row) !== 0) row += 24;
    store<u64>(row, group);
    row += 8 + 8 * isAntisymmetric;
    store<u64>(row, load<u64>(row) + (2 * keepers) / fixers);
  }
}
