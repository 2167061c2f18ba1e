// A state has two bits for the peg of each disc, with the smallest disc lowest. The mask `discs` has the low
// bit of each pair. An entry is the number of a state (see disc-stems.ts) less `first`, which is the first
// number of its block.
//
// The symmetries permute pegs 1 to 3. Those six permutations are exactly the invertible linear maps of two
// bits over GF(2), so two multiplications and an xor relabel all the discs at once. `symmetries` lists them
// end to end, leaving out the identity. None is 0, so the list ends where its bits do.

let stems: usize = 0;
let ranks: usize = 0;
let tailBits: u64 = 0;

/** Takes the tables of a `DiscStems`. */
export function useStems(stemTable: usize, rankTable: usize, bitsBelowStem: u32): void {
  stems = stemTable;
  ranks = rankTable;
  tailBits = bitsBelowStem;
}

/** With `stems` this turns a number into its state, and with `ranks` a least member into its number. */
function replaceStem(value: u64, table: usize): u64 {
  const stem = value >> tailBits;
  return value ^ ((stem ^ u64(load<u16>(table + (usize(stem) << 1)))) << tailBits);
}

/** Puts a relabelling in front of a list. It is given by the images of pegs 1 and 2, in two bits each. */
export function prependRelabelling(list: u32, imageOfOne: u32, imageOfTwo: u32): u32 {
  return (list << 4) | (imageOfTwo << 2) | imageOfOne;
}

/** Returns a bit for each disc that lies on the peg. */
function onPeg(state: u64, discs: u64, peg: u32): u64 {
  const difference = state ^ (discs * u64(peg));
  return ~(difference | (difference >> 1)) & discs;
}

/** Applies the relabelling in the low bits of `pegs`. */
function relabel(state: u64, discs: u64, pegs: u32): u64 {
  return ((state & discs) * u64(pegs & 3)) ^ (((state >> 1) & discs) * u64((pegs >> 2) & 3));
}

function maskOf(discCount: u32): u64 {
  return ((u64(1) << (discCount << 1)) - 1) / 3;
}

/**
 * Moves the smallest disc on the pegs `from` and `to` to the other one. It skips a state in which both are
 * empty.
 */
export function multiply(
  entries: usize,
  count: u32,
  first: f64,
  discCount: u32,
  from: u32,
  to: u32,
  symmetries: u32,
  offsetBits: u32,
  buckets: usize,
  offsets: usize,
): u32 {
  const discs = maskOf(discCount);
  let found: usize = 0;
  for (let at = entries, end = entries + (count << 2); at < end; at += 4) {
    const state = replaceStem(u64(first) + load<u32>(at), stems);
    const movable = onPeg(state, discs, from) | onPeg(state, discs, to);
    const product = state ^ ((movable & (0 - movable)) * u64(from ^ to));
    let least = product;
    for (let rest = symmetries; rest !== 0; rest >>= 4) least = min(least, relabel(product, discs, rest));
    const index = replaceStem(least, ranks);
    store<u32>(buckets + found, u32(index >> offsetBits));
    store<u32>(offsets + found, u32(index) & ((1 << offsetBits) - 1));
    found += usize(movable !== 0) << 2;
  }
  return u32(found) >> 2;
}

let unreduced: u32 = 0;

/** Returns the number of states in the classes that the last call of `keepLeast` kept. */
export function unreducedCount(): u32 {
  return unreduced;
}

/** Drops the entries that are not the least of their class, and returns how many are left. */
export function keepLeast(
  entries: usize,
  count: u32,
  first: f64,
  discCount: u32,
  symmetries: u32,
  symmetryCount: u32,
): u32 {
  const discs = maskOf(discCount);
  let kept = entries;
  unreduced = 0;
  for (let at = entries, end = entries + (count << 2); at < end; at += 4) {
    const state = replaceStem(u64(first) + load<u32>(at), stems);
    let fixers: u32 = 1;
    let isLeast = true;
    for (let rest = symmetries; rest !== 0; rest >>= 4) {
      const image = relabel(state, discs, rest);
      fixers += u32(image === state);
      if (image < state) isLeast = false;
    }
    if (!isLeast) continue;
    unreduced += symmetryCount / fixers;
    store<u32>(kept, load<u32>(at));
    kept += 4;
  }
  return u32(kept - entries) >> 2;
}
