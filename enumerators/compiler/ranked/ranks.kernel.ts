// This kernel works on lists of ranks, which are u64. Lists of entries, buckets and offsets are u32.

export function locate(ranks: usize, count: u32, offsetBits: u32, buckets: usize, offsets: usize): void {
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 4) {
    const rank = load<u64>(ranks + (at << 1));
    store<u32>(buckets + at, u32(rank >> offsetBits));
    store<u32>(offsets + at, u32(rank) & ((1 << offsetBits) - 1));
  }
}

/** Flags each entry whose class has a lesser rank than `first` plus the entry, by the sign bit of its u32 in `fixers`. */
export function flagOthers(entries: usize, ranks: usize, count: u32, first: f64, fixers: usize): void {
  for (let at: usize = 0, end: usize = count << 2; at < end; at += 4) {
    if (load<u64>(ranks + (at << 1)) !== u64(first) + load<u32>(entries + at))
      store<i32>(fixers + at, i32.MIN_VALUE);
  }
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

/** Replaces each number by that item of a list of u32. */
export function lookUp(list: usize, count: u32, items: usize): void {
  for (let at = list, end = list + (count << 3); at < end; at += 8)
    store<u64>(at, load<u32>(items + (load<u32>(at) << 2)));
}

/**
 * Replaces each number by its place in a sorted list of u32, which must have it. For each 2^shift numbers, the
 * directory has a u32 with the place of the first item that is not below them.
 */
export function findPlaces(list: usize, count: u32, items: usize, directory: usize, shift: u32): void {
  const end = list + (count << 3);
  // A pass of its own loads the first item of each search, so that the waits for memory overlap. It
  // stores that in the unused upper half of the number, only so that the load is not optimised away.
  for (let at = list; at < end; at += 8)
    store<u32>(at, load<u32>(items + (load<u32>(directory + ((load<u32>(at) >> shift) << 2)) << 2)), 4);
  for (let at = list; at < end; at += 8) {
    const number = load<u32>(at);
    const cell = directory + ((number >> shift) << 2);
    let place = load<u32>(cell);
    for (let left = load<u32>(cell, 4) - place; left > 1; left -= left >> 1)
      place += (left >> 1) & (0 - u32(load<u32>(items + ((place + (left >> 1)) << 2)) <= number));
    store<u64>(at, place);
  }
}

/** Divides each number by `span`, and writes what is left over to a list of u64. */
export function divide(list: usize, count: u32, span: f64, remainders: usize): void {
  for (let at: usize = 0, end: usize = count << 3; at < end; at += 8) {
    const number = load<u64>(list + at);
    const quotient = number / u64(span);
    store<u64>(list + at, quotient);
    store<u64>(remainders + at, number - quotient * u64(span));
  }
}

/** This undoes `divide`. */
export function recombine(list: usize, count: u32, span: f64, remainders: usize): void {
  for (let at: usize = 0, end: usize = count << 3; at < end; at += 8)
    store<u64>(list + at, load<u64>(list + at) * u64(span) + load<u64>(remainders + at));
}

/**
 * Each u32 of `parents` gives `radix` leads, which have one more digit. This writes `count` of all those, from the
 * `first` on, as u32. Each lead stands for `span` ranks, and the first of these goes to `ranks`.
 */
export function extendLeads(
  parents: usize,
  radix: u32,
  first: u32,
  count: u32,
  span: f64,
  leads: usize,
  ranks: usize,
): void {
  for (let place: u32 = 0; place < count; place++) {
    const parent = (first + place) / radix;
    const lead = (load<u32>(parents + (parent << 2)) - parent) * radix + first + place;
    store<u32>(leads + (place << 2), lead);
    store<u64>(ranks + (place << 3), u64(lead) * u64(span));
  }
}

/** Writes the ranks from `first` on. */
export function countFrom(first: u32, count: u32, ranks: usize): void {
  for (let place: u32 = 0; place < count; place++) store<u64>(ranks + (place << 3), first + place);
}

/** The list has the least rank in the class of each rank from `first` on. This lists those that are their own, as u32. */
export function keepOwn(least: usize, count: u32, first: u32, out: usize): u32 {
  let kept: u32 = 0;
  for (let place: u32 = 0; place < count; place++) {
    store<u32>(out + (kept << 2), first + place);
    kept += u32(load<u64>(least + (place << 3)) === first + place);
  }
  return kept;
}
