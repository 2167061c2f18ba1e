// This kernel works on the whole bitmap of a block, whose length is a multiple of 512 bytes. Lists of entries
// are u32.

export function count(bitmap: usize, bytes: u32): u32 {
  let total: u64 = 0;
  for (let at = bitmap, end = bitmap + bytes; at < end; at += 32) {
    total +=
      popcnt(load<u64>(at)) +
      popcnt(load<u64>(at, 8)) +
      popcnt(load<u64>(at, 16)) +
      popcnt(load<u64>(at, 24));
  }
  return u32(total);
}

export function mark(bitmap: usize, entries: usize, length: u32): void {
  for (let at = entries, end = entries + (length << 2); at < end; at += 4) {
    const entry = load<u32>(at);
    store<u8>(bitmap + (entry >> 3), u32(load<u8>(bitmap + (entry >> 3))) | (1 << (entry & 7)));
  }
}

/** Replaces a bitmap by the bits of `whole` that it lacks. */
export function complement(bitmap: usize, whole: usize, bytes: u32): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(bitmap + at, v128.andnot(v128.load(whole + at), v128.load(bitmap + at)));
}

/**
 * Copies to `out` each entry whose key has the wanted bit in the bitmap, and counts them. `out` may overlap
 * `entries` if it starts no later. The loop never branches on a bit, so many loads are under way at once.
 */
export function keepByKey(
  entries: usize,
  keys: usize,
  length: u32,
  base: u32,
  bitmap: usize,
  wanted: u32,
  out: usize,
): u32 {
  const unwanted = wanted ^ 1;
  let end = out;
  for (let at: usize = 0, stop: usize = length << 2; at < stop; at += 4) {
    const key = load<u32>(keys + at) - base;
    store<u32>(end, load<u32>(entries + at));
    end += usize(((u32(load<u8>(bitmap + (key >> 3))) >> (key & 7)) & 1) ^ unwanted) << 2;
  }
  return u32(end - out) >> 2;
}
