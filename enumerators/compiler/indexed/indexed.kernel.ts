// Moves on the rows and columns of a compiled space. Lists are u32; points and maps are u16.
// A value is found by the sum of its points' weights, which is known to differ between any two values.
// The dictionary is open-addressed, with a sum and its value plus one in each cell.

const CELL_SHIFT: u32 = 3;

function sumOf(points: usize, width: u32, weights: usize): u32 {
  let sum: u32 = 0;
  for (let at = points, end = points + (width << 1); at < end; at += 2)
    sum += load<u32>(weights + (u32(load<u16>(at)) << 2));
  return sum;
}

function cellOf(dictionary: usize, bits: u32, sum: u32): usize {
  let cell = (sum * 0x9e3779b1) >> (32 - bits);
  while (true) {
    const at = dictionary + (cell << CELL_SHIFT);
    if (load<u32>(at) === sum || load<u32>(at, 4) === 0) return at;
    cell = (cell + 1) & ((1 << bits) - 1);
  }
}

export function enter(
  dictionary: usize,
  bits: u32,
  values: usize,
  count: u32,
  width: u32,
  weights: usize,
): void {
  for (let value: u32 = 0; value < count; value++) {
    const sum = sumOf(values + ((value * width) << 1), width, weights);
    const cell = cellOf(dictionary, bits, sum);
    store<u32>(cell, sum);
    store<u32>(cell, value + 1, 4);
  }
}

/** Replaces each value by its image. `weights` gives each point the weight of its own image. */
export function translate(
  list: usize,
  count: u32,
  dictionary: usize,
  bits: u32,
  values: usize,
  width: u32,
  weights: usize,
): void {
  // Two passes, so that the look-ups of many values are under way at once.
  const end = list + (count << 2);
  for (let at = list; at < end; at += 4)
    store<u32>(at, sumOf(values + ((load<u32>(at) * width) << 1), width, weights));
  for (let at = list; at < end; at += 4)
    store<u32>(at, load<u32>(cellOf(dictionary, bits, load<u32>(at)), 4) - 1);
}

export function countUp(list: usize, count: u32): void {
  for (let value: u32 = 0; value < count; value++) store<u32>(list + (value << 2), value);
}

export function narrow(list: usize, count: u32, map: usize): void {
  for (let at: usize = 0, end: usize = count << 1; at < end; at += 16) {
    v128.store(map + at, i16x8.narrow_i32x4_u(v128.load(list + (at << 1)), v128.load(list + (at << 1), 16)));
  }
}

export function widen(map: usize, count: u32, list: usize): void {
  for (let at: usize = 0, end: usize = count << 1; at < end; at += 8)
    v128.store(list + (at << 1), v128.load16x4_u(map + at));
}

export function gather(list: usize, count: u32, map: usize): void {
  for (let at = list, end = list + (count << 2); at < end; at += 4)
    store<u32>(at, load<u16>(map + (load<u32>(at) << 1)));
}

export function separate(entries: usize, count: u32, rows: usize, columns: usize, columnBits: u32): void {
  const mask = i32x4.splat((1 << columnBits) - 1);
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 16) {
    const four = v128.load(entries + at);
    v128.store(rows + at, i32x4.shr_u(four, columnBits));
    v128.store(columns + at, v128.and(four, mask));
  }
}

/** The entries take the place of the rows. */
export function join(rows: usize, columns: usize, count: u32, columnBits: u32): void {
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 16) {
    v128.store(rows + at, v128.or(i32x4.shl(v128.load(rows + at), columnBits), v128.load(columns + at)));
  }
}
