// This kernel keeps a set of packed states, of `words` u32 each. The states stand end to end at `held`, in
// the order of their arrival. A hash table with linear probing finds them: a cell holds the place of a state
// plus one, or 0 if it is empty. The hash only says where to look, and states are always compared whole.

export const CELL_BYTES: u32 = 4;
/** The hash with seed 0 picks a state's block, so the table within a block needs another seed. */
const TABLE_SEED: u32 = 1;

/** This is the 32-bit MurmurHash3, written from its published description. The length is not mixed in. */
function hash(state: usize, words: u32, seed: u32): u32 {
  let sum = seed;
  for (let at = state, end = state + (words << 2); at < end; at += 4) {
    sum = rotl<u32>(sum ^ (rotl<u32>(load<u32>(at) * 0xcc9e2d51, 15) * 0x1b873593), 13) * 5 + 0xe6546b64;
  }
  sum = (sum ^ (sum >> 16)) * 0x85ebca6b;
  sum = (sum ^ (sum >> 13)) * 0xc2b2ae35;
  return sum ^ (sum >> 16);
}

/** Writes `(hash >> shift) & mask` for each state, or -1 where that is outside `[first, end)`. */
export function keys(
  states: usize,
  count: u32,
  words: u32,
  out: usize,
  shift: u32,
  mask: u32,
  first: u32,
  end: u32,
): void {
  for (let place: u32 = 0; place < count; place++) {
    const key = (hash(states + ((place * words) << 2), words, 0) >> shift) & mask;
    store<i32>(out + (place << 2), key - first < end - first ? i32(key) : -1);
  }
}

function isSame(first: usize, second: usize, words: u32): bool {
  let difference: u32 = 0;
  for (let at: usize = 0, end: usize = words << 2; at < end; at += 4)
    difference |= load<u32>(first + at) ^ load<u32>(second + at);
  return difference === 0;
}

function copy(to: usize, from: usize, words: u32): void {
  for (let at: usize = 0, end: usize = words << 2; at < end; at += 4)
    store<u32>(to + at, load<u32>(from + at));
}

/** Returns the cell of the table that holds the state, or else the empty one where it belongs. */
function cellOf(table: usize, mask: u32, held: usize, state: usize, words: u32): usize {
  let cell = hash(state, words, TABLE_SEED) & mask;
  while (true) {
    const place = load<u32>(table + cell * CELL_BYTES);
    if (place === 0 || isSame(held + (((place - 1) * words) << 2), state, words))
      return table + cell * CELL_BYTES;
    cell = (cell + 1) & mask;
  }
}

/** Adds the states that the set lacks, and returns its new size. The table must have room for all of them. */
export function add(
  table: usize,
  mask: u32,
  held: usize,
  size: u32,
  states: usize,
  count: u32,
  words: u32,
): u32 {
  for (let state = states, end = states + ((count * words) << 2); state < end; state += words << 2) {
    const cell = cellOf(table, mask, held, state, words);
    if (load<u32>(cell) !== 0) continue;
    copy(held + ((size * words) << 2), state, words);
    store<u32>(cell, ++size);
  }
  return size;
}

/**
 * Flags the given states as removed. `removed` has a byte for each value of a cell, so a state that the set
 * does not hold sets byte 0, which nothing reads.
 */
export function remove(
  table: usize,
  mask: u32,
  held: usize,
  removed: usize,
  states: usize,
  count: u32,
  words: u32,
): void {
  for (let state = states, end = states + ((count * words) << 2); state < end; state += words << 2) {
    store<u8>(removed + load<u32>(cellOf(table, mask, held, state, words)), 1);
  }
}

/** Closes the gaps that removed states leave, and returns how many are left. */
export function compact(held: usize, size: u32, removed: usize, words: u32): u32 {
  let kept: u32 = 0;
  for (let place: u32 = 0; place < size; place++) {
    copy(held + ((kept * words) << 2), held + ((place * words) << 2), words);
    kept += 1 - u32(load<u8>(removed + place, 1));
  }
  return kept;
}
