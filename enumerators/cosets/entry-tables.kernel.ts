// This kernel multiplies entries `row << columnBits | column` by table. Lists and maps are u32. Each table is
// a list of u16 for one move, symmetry or shift.

function lookUp(table: usize, value: u32): u32 {
  return load<u16>(table + (value << 1));
}

/** Writes `base` plus each entry after a move and then a symmetry, with the symmetry's shift of the row. */
export function multiply(
  entries: usize,
  count: u32,
  out: usize,
  base: u32,
  columnBits: u32,
  rowAfterMove: usize,
  rowAfterSymmetry: usize,
  rowAfterShift: usize,
  columnAfterMove: usize,
  columnAfterSymmetry: usize,
): void {
  const mask: u32 = (1 << columnBits) - 1;
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 4) {
    const entry = load<u32>(entries + at);
    const row = lookUp(rowAfterShift, lookUp(rowAfterSymmetry, lookUp(rowAfterMove, entry >> columnBits)));
    const column = lookUp(columnAfterSymmetry, lookUp(columnAfterMove, entry & mask));
    store<u32>(out + at, base + (row << columnBits) + column);
  }
}

/** Starts a map as `out[x] = second[first[x]]`. */
export function startMap(out: usize, count: u32, first: usize, second: usize): void {
  for (let value: u32 = 0; value < count; value++)
    store<u32>(out + (value << 2), lookUp(second, lookUp(first, value)));
}

/** Extends a map by one more table, as `map[x] = table[map[x]]`. */
export function extendMap(map: usize, count: u32, table: usize): void {
  for (let at = map, end = map + (count << 2); at < end; at += 4)
    store<u32>(at, lookUp(table, load<u32>(at)));
}
