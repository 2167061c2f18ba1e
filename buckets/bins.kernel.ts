// Sorts values of one size into bins. A bin is a chain of equal chunks from one pool, newest first.
// A chunk is aligned to its size and starts with the address of the chunk before it, or 0.
// Its values end exactly at its end, so none is ever split.
// A bin's cursor is where its next value goes. On a chunk boundary, or at 0, it needs a new chunk.

// The fields of the header that describes one set of bins.
const CURSORS: usize = 0;
const CHUNK_BYTES: usize = 4;
const POOL_NEXT: usize = 8;
const POOL_END: usize = 12;
const FIRST_VALUE: usize = 16;

/** Appends a run of values to one bin. Returns false if the pool ran out. */
function append(bins: usize, bin: u32, values: usize, end: usize): bool {
  const slot = load<usize>(bins, CURSORS) + (bin << 2);
  const chunkBytes = load<usize>(bins, CHUNK_BYTES);
  let cursor = load<usize>(slot);
  while (values < end) {
    if ((cursor & (chunkBytes - 1)) === 0) {
      const chunk = load<usize>(bins, POOL_NEXT);
      if (chunk === load<usize>(bins, POOL_END)) return false;
      store<usize>(bins, chunk + chunkBytes, POOL_NEXT);
      store<usize>(chunk, cursor === 0 ? 0 : cursor - chunkBytes);
      cursor = chunk + load<usize>(bins, FIRST_VALUE);
    }
    const stop = min(end, values + chunkBytes - (cursor & (chunkBytes - 1)));
    for (; values + 16 <= stop; values += 16, cursor += 16) v128.store(cursor, v128.load(values));
    for (; values < stop; values += 4, cursor += 4) store<u32>(cursor, load<u32>(values));
  }
  store<usize>(slot, cursor);
  return true;
}

// Products come in long runs for one bin, so both entry points find a run and then copy it whole.

/** Puts each value of `words` u32 in the bin that `keys` names for it, or drops it if that is negative. */
export function addByKey(bins: usize, keys: usize, values: usize, count: u32, words: u32): bool {
  const bytes: usize = count << 2;
  for (let from: usize = 0; from < bytes; ) {
    const key = load<u32>(keys + from);
    let to = from + 4;
    while (to + 16 <= bytes && i32x4.all_true(i32x4.eq(v128.load(keys + to), i32x4.splat(key)))) to += 16;
    while (to < bytes && load<u32>(keys + to) === key) to += 4;
    if (i32(key) >= 0 && !append(bins, key, values + from * words, values + to * words)) return false;
    from = to;
  }
  return true;
}

/** Puts each value in bin `value / divisor`, and drops it unless that bin is in `[firstBin, endBin)`. */
export function addByQuotient(
  bins: usize,
  values: usize,
  count: u32,
  divisor: u32,
  firstBin: u32,
  endBin: u32,
): bool {
  const end = values + (count << 2);
  const width = i32x4.splat(divisor);
  for (let from = values; from < end; ) {
    const bin = load<u32>(from) / divisor;
    const least = bin * divisor;
    let to = from + 4;
    while (to + 16 <= end && i32x4.all_true(i32x4.lt_u(i32x4.sub(v128.load(to), i32x4.splat(least)), width)))
      to += 16;
    while (to < end && load<u32>(to) - least < divisor) to += 4;
    if (bin >= firstBin && bin < endBin && !append(bins, bin, from, to)) return false;
    from = to;
  }
  return true;
}
