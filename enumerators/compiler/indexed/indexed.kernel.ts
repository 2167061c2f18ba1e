// This kernel applies moves to the rows and columns of a compiled space. Lists are u32. Points and maps are
// u16.
//
// A value is a set of `width` points, and a move permutes the points. To number the image of a value, it is
// enough to add up the weights of its points in the first few places: inner-tables.ts has chosen weights for
// which no two values have the same sum. A hash table of 2^`bits` cells, with linear probing, takes that sum to
// the value's number. The list `keys` names the places of a value whose images lie in those first places.

@unmanaged
class Cell {
  sum: u32;
  /** This is 0 in an empty cell. */
  valuePlusOne: u32;
}

export const CELL_BYTES: u32 = offsetof<Cell>();

function sumOf(points: usize, keys: usize, keyWidth: u32, weights: usize): u32 {
  let sum: u32 = 0;
  for (let key = keys, end = keys + (keyWidth << 2); key < end; key += 4)
    sum += load<u32>(weights + (u32(load<u16>(points + (load<u32>(key) << 1))) << 2));
  return sum;
}

/** Returns the cell that has this sum, or else the empty one where it belongs. */
function cellOf(hashTable: usize, bits: u32, sum: u32): Cell {
  let place = (sum * 0x9e3779b1) >> (32 - bits);
  while (true) {
    const cell = changetype<Cell>(hashTable + place * CELL_BYTES);
    if (cell.sum === sum || cell.valuePlusOne === 0) return cell;
    place = (place + 1) & ((1 << bits) - 1);
  }
}

/** Enters every value in a hash table that starts as zeroes. */
export function fillHashTable(
  hashTable: usize,
  bits: u32,
  values: usize,
  count: u32,
  width: u32,
  keys: usize,
  keyWidth: u32,
  weights: usize,
): void {
  for (let value: u32 = 0; value < count; value++) {
    const sum = sumOf(values + ((value * width) << 1), keys, keyWidth, weights);
    const cell = cellOf(hashTable, bits, sum);
    cell.sum = sum;
    cell.valuePlusOne = value + 1;
  }
}

/** Replaces each value by its image. `weights` gives each point the weight of its own image. */
export function translate(
  list: usize,
  count: u32,
  hashTable: usize,
  bits: u32,
  values: usize,
  width: u32,
  keys: usize,
  keyWidth: u32,
  weights: usize,
): void {
  // There are two passes, so that the look-ups of many values are under way at once.
  const end = list + (count << 2);
  for (let at = list; at < end; at += 4)
    store<u32>(at, sumOf(values + ((load<u32>(at) * width) << 1), keys, keyWidth, weights));
  for (let at = list; at < end; at += 4)
    store<u32>(at, cellOf(hashTable, bits, load<u32>(at)).valuePlusOne - 1);
}

export function countUp(list: usize, count: u32): void {
  for (let value: u32 = 0; value < count; value++) store<u32>(list + (value << 2), value);
}

/** Copies a list to a map of u16. `widen` copies the other way. */
export function narrow(list: usize, count: u32, map: usize): void {
  for (let at: usize = 0, end: usize = count << 1; at < end; at += 16) {
    v128.store(map + at, i16x8.narrow_i32x4_u(v128.load(list + (at << 1)), v128.load(list + (at << 1), 16)));
  }
}

export function widen(map: usize, count: u32, list: usize): void {
  for (let at: usize = 0, end: usize = count << 1; at < end; at += 8)
    v128.store(list + (at << 1), v128.load16x4_u(map + at));
}

function imageUnder(map: usize, value: u32): u32 {
  return load<u16>(map + (value << 1));
}

/** Replaces each value of a list by its image under a map. Four at a time save most of the loop's own work. */
export function gather(list: usize, count: u32, map: usize): void {
  let at = list;
  for (const end = list + ((count & ~3) << 2); at < end; at += 16) {
    const a = imageUnder(map, load<u32>(at, 0));
    const b = imageUnder(map, load<u32>(at, 4));
    const c = imageUnder(map, load<u32>(at, 8));
    const d = imageUnder(map, load<u32>(at, 12));
    store<u32>(at, a, 0);
    store<u32>(at, b, 4);
    store<u32>(at, c, 8);
    store<u32>(at, d, 12);
  }
  for (const end = list + (count << 2); at < end; at += 4) store<u32>(at, imageUnder(map, load<u32>(at)));
}

export function separate(entries: usize, count: u32, rows: usize, columns: usize, columnBits: u32): void {
  const mask = i32x4.splat((1 << columnBits) - 1);
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 16) {
    const four = v128.load(entries + at);
    v128.store(rows + at, i32x4.shr_u(four, columnBits));
    v128.store(columns + at, v128.and(four, mask));
  }
}

/** Undoes `separate`, and adds `base`. The results overwrite the list of rows. */
export function join(rows: usize, columns: usize, count: u32, columnBits: u32, base: u32): void {
  const bases = i32x4.splat(base);
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 16) {
    const entries = v128.or(i32x4.shl(v128.load(rows + at), columnBits), v128.load(columns + at));
    v128.store(rows + at, i32x4.add(entries, bases));
  }
}
