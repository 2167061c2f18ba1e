// Sets of vertices of the set graph. A vertex is a class of the slice, a twist and a flip. A row has a bit for each
// flip, and after all the rows a byte for each says whether it may hold anything, so that a small set is quick.

export const ROW_BYTES: u32 = 256;
const TWISTS: u32 = 2187;
export const ROWS: u32 = 45 * TWISTS;
export const USED: u32 = ROWS * ROW_BYTES;

/** A link leads into one class by one move. It is a u32 for each twist, its row there, and then a u16 for each flip. */
export const FLIP_MAP: u32 = 4 * TWISTS;
export const LINK_BYTES: u32 = FLIP_MAP + 2 * 2048;

/** Adds to `to` the neighbours of the vertices of one class in `from`. `list` has room for a row's flips. */
export function spread(
  from: usize,
  to: usize,
  firstRow: u32,
  links: usize,
  linksEnd: usize,
  list: usize,
): void {
  for (let twist: u32 = 0; twist < TWISTS; twist++) {
    if (!load<u8>(from + firstRow + twist, USED)) continue;
    const row = from + (firstRow + twist) * ROW_BYTES;
    let end = list;
    for (let at: u32 = 0; at < ROW_BYTES; at += 8) {
      for (let bits = load<u64>(row + at); bits !== 0; bits &= bits - 1, end += 2)
        store<u16>(end, 16 * at + 2 * u32(ctz(bits)));
    }
    for (let link = links; link < linksEnd && end > list; link += LINK_BYTES) {
      const targetRow = load<u32>(link + (twist << 2));
      const target = to + targetRow * ROW_BYTES;
      store<u8>(to + targetRow, 1, USED);
      for (let at = list; at < end; at += 2) {
        const flip: u32 = load<u16>(link + load<u16>(at), FLIP_MAP);
        const word = target + ((flip >> 5) << 2);
        store<u32>(word, load<u32>(word) | (1 << flip));
      }
    }
  }
}

export function clear(set: usize): void {
  for (let row: u32 = 0; row < ROWS; row++) {
    if (!load<u8>(set + row, USED)) continue;
    store<u8>(set + row, 0, USED);
    for (let at = set + row * ROW_BYTES, end = at + ROW_BYTES; at < end; at += 16)
      v128.store(at, i64x2.splat(0));
  }
}

/** Adds `fresh` to `known`, and leaves in it only what was not there. */
export function absorb(known: usize, fresh: usize): void {
  for (let row: u32 = 0; row < ROWS; row++) {
    if (!load<u8>(fresh + row, USED)) continue;
    store<u8>(known + row, 1, USED);
    for (let at = row * ROW_BYTES, end = at + ROW_BYTES; at < end; at += 16) {
      const before = v128.load(known + at);
      v128.store(known + at, v128.or(before, v128.load(fresh + at)));
      v128.store(fresh + at, v128.andnot(v128.load(fresh + at), before));
    }
  }
}

/** Leaves in `set` only what `other` has too. */
export function intersect(set: usize, other: usize): void {
  for (let row: u32 = 0; row < ROWS; row++) {
    if (!load<u8>(set + row, USED)) continue;
    let any = i64x2.splat(0);
    for (let at = row * ROW_BYTES, end = at + ROW_BYTES; at < end; at += 16) {
      const both = v128.and(v128.load(set + at), v128.load(other + at));
      v128.store(set + at, both);
      any = v128.or(any, both);
    }
    store<u8>(set + row, u8(v128.any_true(any)), USED);
  }
}

/** The vertices of `set`, within some rows, that `other` lacks, or with a mask of 0 that it has. */
export function count(set: usize, other: usize, mask: i32, firstRow: u32, rows: u32): u32 {
  let total: u64 = 0;
  for (let row = firstRow; row < firstRow + rows; row++) {
    if (!load<u8>(set + row, USED)) continue;
    for (let at = row * ROW_BYTES, end = at + ROW_BYTES; at < end; at += 8)
      total += popcnt(load<u64>(set + at) & (load<u64>(other + at) ^ i64(mask)));
  }
  return u32(total);
}

/** The first vertex from this word on, going round, that the set has, or with a mask of -1 that it lacks; or -1. */
export function find(set: usize, mask: i32, firstWord: u32): i32 {
  for (
    let word = firstWord, left = USED >> 3;
    left > 0;
    left--, word = word + 1 === USED >> 3 ? 0 : word + 1
  ) {
    const bits = load<u64>(set + (word << 3)) ^ i64(mask);
    if (bits !== 0) return 64 * word + u32(ctz(bits));
  }
  return -1;
}
