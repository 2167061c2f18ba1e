// A state has two bits for the peg of each disc, the smallest disc lowest. `discs` has the low bit of each.
// The permutations of pegs 1 to 3 are the six invertible linear maps of those two bits.

/** A bit for each disc that lies on the peg. */
function onPeg(state: u64, discs: u64, peg: u32): u64 {
  const difference = state ^ (discs * u64(peg));
  return ~(difference | (difference >> 1)) & discs;
}

/** `pegs` holds the images of pegs 1 and 2, two bits each. */
function relabel(state: u64, discs: u64, pegs: u32): u64 {
  return ((state & discs) * u64(pegs & 3)) ^ (((state >> 1) & discs) * u64((pegs >> 2) & 3));
}

function maskOf(discCount: u32): u64 {
  return ((u64(1) << (discCount << 1)) - 1) / 3;
}

/** `symmetries` holds four bits for each one but the identity. */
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
    const state = u64(first) + load<u32>(at);
    const movable = onPeg(state, discs, from) | onPeg(state, discs, to);
    const product = state ^ ((movable & (0 - movable)) * u64(from ^ to));
    let least = product;
    for (let rest = symmetries; rest !== 0; rest >>= 4) least = min(least, relabel(product, discs, rest));
    store<u32>(buckets + found, u32(least >> offsetBits));
    store<u32>(offsets + found, u32(least) & ((1 << offsetBits) - 1));
    found += usize(movable !== 0) << 2;
  }
  return u32(found) >> 2;
}

let unreduced: u32 = 0;

/** The states in the classes that the last call of `keepLeast` kept. */
export function weight(): u32 {
  return unreduced;
}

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
    const state = u64(first) + load<u32>(at);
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
