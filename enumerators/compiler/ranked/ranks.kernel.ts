// This kernel works on lists of ranks, which are u64. Lists of entries, buckets and offsets are u32.

export function keepSmaller(least: usize, others: usize, count: u32): void {
  for (let at: usize = 0, end: usize = count << 3; at < end; at += 8)
    store<u64>(least + at, min(load<u64>(least + at), load<u64>(others + at)));
}

export function locate(ranks: usize, count: u32, offsetBits: u32, buckets: usize, offsets: usize): void {
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 4) {
    const rank = load<u64>(ranks + (at << 1));
    store<u32>(buckets + at, u32(rank >> offsetBits));
    store<u32>(offsets + at, u32(rank) & ((1 << offsetBits) - 1));
  }
}

/** Writes each rank less `first`, as an i32. A rank that is out of that range keeps its side of every entry. */
export function toEntries(ranks: usize, count: u32, first: f64, entries: usize): void {
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 4)
    store<i32>(
      entries + at,
      i32(max<i64>(-1, min<i64>(i32.MAX_VALUE, load<i64>(ranks + (at << 1)) - i64(first)))),
    );
}

/** Copies a list, and tells whether the copy was different before. */
export function copyChanged(entries: usize, count: u32, copy: usize): bool {
  let difference: u32 = 0;
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 4) {
    const entry = load<u32>(entries + at);
    difference |= entry ^ load<u32>(copy + at);
    store<u32>(copy + at, entry);
  }
  return difference !== 0;
}

export function toRanks(entries: usize, count: u32, first: f64, ranks: usize): void {
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 4)
    store<u64>(ranks + (at << 1), u64(first) + load<u32>(entries + at));
}

/** A piece has the numbers from its start up to that of the next piece. */
@unmanaged
class Piece {
  start: u64;
  change: i64;
}

const PIECE_BYTES: u32 = offsetof<Piece>();

/**
 * Adds to each number the change of its piece. The last piece only ends the one before. For each 2^shift numbers,
 * the directory has a u16 with the piece of the first.
 */
export function shiftPiecewise(list: usize, count: u32, pieces: usize, directory: usize, shift: u32): void {
  for (let at = list, end = list + (count << 3); at < end; at += 8) {
    const number = load<u64>(at);
    let piece = pieces + PIECE_BYTES * load<u16>(directory + (u32(number >> shift) << 1));
    while (changetype<Piece>(piece + PIECE_BYTES).start <= number) piece += PIECE_BYTES;
    store<u64>(at, number + changetype<Piece>(piece).change);
  }
}
