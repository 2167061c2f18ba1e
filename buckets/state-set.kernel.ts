// This kernel keeps a set of packed states, of `words` u32 each. The states stand end to end at `held`, in
// the order of their arrival. A hash table with linear probing finds them: a cell holds the place of a state
// plus one, or 0 if it is empty. The hash only says where to look, and states are always compared whole.

export const CELL_BYTES: u32 = 4;
const VECTOR_BYTES: u32 = 16;
const VECTOR_WORDS: u32 = 4;
/** A flag has its top bit set, which is the one that a bitmask reads. */
const REMOVED: u8 = 0xff;

function rotated(lanes: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(lanes, bits), i32x4.shr_u(lanes, 32 - bits));
}

function folded(lanes: v128, bits: i32): v128 {
  return v128.xor(lanes, i32x4.shr_u(lanes, bits));
}

function absorbed(sums: v128, words: v128): v128 {
  const scrambled = i32x4.mul(
    rotated(i32x4.mul(words, i32x4.splat(0xcc9e2d51)), 15),
    i32x4.splat(0x1b873593),
  );
  const mixed = rotated(v128.xor(sums, scrambled), 13);
  return i32x4.add(i32x4.add(i32x4.shl(mixed, 2), mixed), i32x4.splat(0xe6546b64));
}

/**
 * Hashes four states that lie `stride` bytes apart. This is the 32-bit MurmurHash3 with seed 0, written from its
 * published description. The length is not mixed in. A vector of each state is read at a time, and the four are
 * transposed, so that each lane follows one state.
 */
function hashFour(states: usize, bytes: u32, stride: u32): v128 {
  let sums = i32x4.splat(0);
  for (let at = states, end = states + bytes; at < end; at += VECTOR_BYTES) {
    const a = v128.load(at);
    const b = v128.load(at + stride);
    const c = v128.load(at + 2 * stride);
    const d = v128.load(at + 3 * stride);
    let firstPair = v128.shuffle<u32>(a, b, 0, 4, 1, 5);
    let secondPair = v128.shuffle<u32>(c, d, 0, 4, 1, 5);
    sums = absorbed(sums, v128.shuffle<u64>(firstPair, secondPair, 0, 2));
    if (at + 4 === end) break;
    sums = absorbed(sums, v128.shuffle<u64>(firstPair, secondPair, 1, 3));
    if (at + 8 === end) break;
    firstPair = v128.shuffle<u32>(a, b, 2, 6, 3, 7);
    secondPair = v128.shuffle<u32>(c, d, 2, 6, 3, 7);
    sums = absorbed(sums, v128.shuffle<u64>(firstPair, secondPair, 0, 2));
    if (at + 12 === end) break;
    sums = absorbed(sums, v128.shuffle<u64>(firstPair, secondPair, 1, 3));
  }
  sums = i32x4.mul(folded(sums, 16), i32x4.splat(0x85ebca6b));
  return folded(i32x4.mul(folded(sums, 13), i32x4.splat(0xc2b2ae35)), 16);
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
  const bytes = words << 2;
  // The last few states are hashed one by one, since a list has room for only a little more than it holds.
  for (let place: u32 = 0; place < count; ) {
    const isWhole = place + 4 <= count;
    const hashes = hashFour(states + place * bytes, bytes, isWhole ? bytes : 0);
    const found = v128.and(i32x4.shr_u(hashes, shift), i32x4.splat(mask));
    const isOutside = i32x4.ge_u(i32x4.sub(found, i32x4.splat(first)), i32x4.splat(end - first));
    v128.store(out + (place << 2), v128.or(found, isOutside));
    place += isWhole ? 4 : 1;
  }
}

const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/** This is `tableHash` for a state that is padded with zeroes to one vector. */
function shortHash(state: v128): u32 {
  const sum = rotl<u64>(u64(i64x2.extract_lane(state, 0)) * MULTIPLIER, 29) ^ i64x2.extract_lane(state, 1);
  return u32(((sum ^ (sum >> 32)) * MULTIPLIER) >> 32);
}

/** The states of one block have much of their stored hash in common, so its table needs another. */
function tableHash(state: usize, words: u32): u32 {
  if (words <= VECTOR_WORDS) return shortHash(v128.and(v128.load(state), lanesOf(words)));
  let sum: u64 = words & 1 ? load<u32>(state + ((words - 1) << 2)) : 0;
  for (let at = state, end = state + ((words & ~1) << 2); at < end; at += 8)
    sum = rotl<u64>((sum ^ load<u64>(at)) * MULTIPLIER, 29);
  return u32((sum * MULTIPLIER) >> 32);
}

function isSame(first: usize, second: usize, words: u32): bool {
  let at: usize = 0;
  const end: usize = words << 2;
  for (; at + 16 <= end; at += 16)
    if (v128.any_true(v128.xor(v128.load(first + at), v128.load(second + at)))) return false;
  for (; at < end; at += 4) if (load<u32>(first + at) !== load<u32>(second + at)) return false;
  return true;
}

function copy(to: usize, from: usize, words: u32): void {
  let at: usize = 0;
  const end: usize = words << 2;
  for (; at + 16 <= end; at += 16) v128.store(to + at, v128.load(from + at));
  for (; at < end; at += 4) store<u32>(to + at, load<u32>(from + at));
}

/** Returns the cell of the table that holds the state, or else the empty one where it belongs. */
function cellOf(table: usize, mask: u32, held: usize, state: usize, words: u32): usize {
  let cell = tableHash(state, words) & mask;
  while (true) {
    const place = load<u32>(table + cell * CELL_BYTES);
    if (place === 0 || isSame(held + (((place - 1) * words) << 2), state, words))
      return table + cell * CELL_BYTES;
    cell = (cell + 1) & mask;
  }
}

/** Returns ones in the lanes that a state of at most one vector fills. */
function lanesOf(words: u32): v128 {
  return i32x4.lt_u(i32x4(0, 1, 2, 3), i32x4.splat(words));
}

/**
 * Works as `add` for states of at most one vector. Whether a state is new cannot be predicted, so it is copied and
 * entered in either case, and counted only if it is. The only branch is for a cell that holds another state.
 */
function addShort(
  table: usize,
  mask: u32,
  held: usize,
  size: u32,
  states: usize,
  count: u32,
  words: u32,
): u32 {
  const bytes = words << 2;
  const lanes = lanesOf(words);
  for (let at = states, end = states + count * bytes; at < end; at += bytes) {
    const whole = v128.load(at);
    const state = v128.and(whole, lanes);
    let cell = shortHash(state) & mask;
    // An empty cell is compared as if it held this copy.
    v128.store(held + size * bytes, whole);
    while (true) {
      const found = load<u32>(table + cell * CELL_BYTES);
      const isNew = u32(found === 0);
      const place = found | ((size + 1) & (0 - isNew));
      if (!v128.any_true(v128.and(v128.xor(v128.load(held + (place - 1) * bytes), state), lanes))) {
        store<u32>(table + cell * CELL_BYTES, place);
        size += isNew;
        break;
      }
      cell = (cell + 1) & mask;
    }
  }
  return size;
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
  if (words <= VECTOR_WORDS) return addShort(table, mask, held, size, states, count, words);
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
    store<u8>(removed + load<u32>(cellOf(table, mask, held, state, words)), REMOVED);
  }
}

/** Closes the gaps that removed states leave, clears their flags, and returns how many states are left. */
export function compact(held: usize, size: u32, removed: usize, words: u32): u32 {
  const bytes = words << 2;
  let kept: u32 = 0;
  let next: u32 = 0;
  // Few states are removed, so the flags are searched a vector at a time, and the states between them move together.
  for (let first: u32 = 0; first < size; first += VECTOR_BYTES) {
    for (let flags = i8x16.bitmask(v128.load(removed + first, 1)); flags !== 0; flags &= flags - 1) {
      const gap = first + ctz(flags);
      if (kept !== next) copy(held + kept * bytes, held + next * bytes, (gap - next) * words);
      kept += gap - next;
      next = gap + 1;
    }
    v128.store(removed + first, i8x16.splat(0), 1);
  }
  if (kept !== next) copy(held + kept * bytes, held + next * bytes, (size - next) * words);
  return kept + size - next;
}
