// This kernel applies moves and symmetries to packed states of `words` u32. Each slot's colour is a field of
// a few bits, and the fields follow each other from bit 0.
//
// A look-up reads one field, and finds it in a table of u16. A symmetry's program has a look-up for each
// slot, and writes their results as a new state. A move's program has one only for each slot that it changes. A
// test is a single look-up whose table says yes or no.

import { GROUP_BYTES, leastInEveryLane, storeGroup, tiesOfGroup } from "../image-keys.kernel";

@unmanaged
class Lookup {
  /** A move multiplies the result by this, to shift it to its place in a window. */
  weight: u64;
  table: usize;
  /** The field to read is under this mask, once the u32 at offset `byte` of a state is shifted by `shift`. */
  mask: u32;
  byte: u32;
  shift: u8;
  /** A program writes the result as a field of this many bits, which starts at bit `writeOffset` of a state. */
  width: u8;
  writeOffset: u32;
}

export const LOOKUP_BYTES: u32 = (offsetof<Lookup>() + 7) & ~7;
/** The scratch `ties` needs this much for each symmetry: the address of its program, and a colour. */
export const TIE_BYTES: u32 = 8;
/** A move passes several times over a batch of this size, which stays in the first-level cache. */
const BATCH_BYTES: u32 = 8192;

/** The field to read starts at bit `readOffset` of a state, and has `readWidth` bits. */
export function writeLookup(
  lookup: Lookup,
  table: usize,
  readOffset: u32,
  readWidth: u32,
  writeOffset: u32,
  width: u32,
): void {
  lookup.writeOffset = writeOffset;
  lookup.table = table;
  lookup.mask = (1 << readWidth) - 1;
  lookup.byte = readOffset >> 3;
  lookup.shift = u8(readOffset & 7);
  lookup.width = u8(width);
}

function lookupAt(address: usize): Lookup {
  return changetype<Lookup>(address);
}

function fieldOf(lookup: Lookup, state: usize): u32 {
  return (load<u32>(state + lookup.byte) >> u32(lookup.shift)) & lookup.mask;
}

function read(lookup: Lookup, state: usize): u32 {
  return load<u16>(lookup.table + (fieldOf(lookup, state) << 1));
}

function run(program: usize, slots: u32, state: usize, out: usize): void {
  let bits: u64 = 0;
  let filled: u32 = 0;
  let at = out;
  for (let lookup = program, end = program + slots * LOOKUP_BYTES; lookup < end; lookup += LOOKUP_BYTES) {
    bits |= u64(read(lookupAt(lookup), state)) << filled;
    filled += lookupAt(lookup).width;
    if (filled > 32) {
      store<u32>(at, u32(bits));
      at += 4;
      bits >>= 32;
      filled -= 32;
    }
  }
  store<u32>(at, u32(bits));
}

function anyHolds(tests: usize, count: u32, state: usize): bool {
  for (let test = tests, end = tests + count * LOOKUP_BYTES; test < end; test += LOOKUP_BYTES) {
    if (read(lookupAt(test), state) !== 0) return true;
  }
  return false;
}

/**
 * Copies the states that pass a test of both lists, or with `keepsPassing` false the others. Returns their
 * number. `out` may be the same list.
 */
export function filter(
  states: usize,
  count: u32,
  words: u32,
  out: usize,
  first: usize,
  firstCount: u32,
  second: usize,
  secondCount: u32,
  keepsPassing: bool,
): u32 {
  const bytes = words << 2;
  let kept = out;
  for (let state = states, end = states + count * bytes; state < end; state += bytes) {
    const passes =
      anyHolds(first, firstCount, state) && (second === first || anyHolds(second, secondCount, state));
    if (passes !== keepsPassing) continue;
    for (let at: usize = 0; at < bytes; at += 4) store<u32>(kept + at, load<u32>(state + at));
    kept += bytes;
  }
  return u32(kept - out) / bytes;
}

/** A window is 64 bits of a state, from a word's start. This returns where a look-up's field lies in it. */
function shiftIn(window: u32, lookup: usize): u32 {
  return lookupAt(lookup).writeOffset - (window << 3);
}

function overwrite(at: usize, kept: u64, bits: u64): void {
  store<u64>(at, (load<u64>(at) & kept) | bits);
}

/**
 * Runs some look-ups, whose fields lie in one window, on a batch. `window` is the offset of that in a state. The
 * fields are gathered in registers, for four states at a time, so that each look-up is read once for all four.
 */
function rewriteWindow(
  first: usize,
  end: usize,
  window: u32,
  states: usize,
  bytes: u32,
  stateBytes: u32,
  out: usize,
): void {
  let kept = u64.MAX_VALUE;
  for (let at = first; at < end; at += LOOKUP_BYTES) {
    const lookup = lookupAt(at);
    lookup.weight = u64(1) << shiftIn(window, at);
    kept ^= ((u64(1) << lookup.width) - 1) * lookup.weight;
  }
  let done: u32 = 0;
  for (; done + 4 * stateBytes <= bytes; done += 4 * stateBytes) {
    let a: u64 = 0;
    let b: u64 = 0;
    let c: u64 = 0;
    let d: u64 = 0;
    for (let at = first; at < end; at += LOOKUP_BYTES) {
      const lookup = lookupAt(at);
      let field = states + done + lookup.byte;
      const table = lookup.table;
      const shift = u32(lookup.shift);
      const mask = lookup.mask;
      const weight = lookup.weight;
      a |= u64(load<u16>(table + (((load<u32>(field) >> shift) & mask) << 1))) * weight;
      field += stateBytes;
      b |= u64(load<u16>(table + (((load<u32>(field) >> shift) & mask) << 1))) * weight;
      field += stateBytes;
      c |= u64(load<u16>(table + (((load<u32>(field) >> shift) & mask) << 1))) * weight;
      field += stateBytes;
      d |= u64(load<u16>(table + (((load<u32>(field) >> shift) & mask) << 1))) * weight;
    }
    const product = out + done + window;
    overwrite(product, kept, a);
    overwrite(product + stateBytes, kept, b);
    overwrite(product + 2 * stateBytes, kept, c);
    overwrite(product + 3 * stateBytes, kept, d);
  }
  for (; done < bytes; done += stateBytes) {
    let bits: u64 = 0;
    for (let at = first; at < end; at += LOOKUP_BYTES)
      bits |= u64(read(lookupAt(at), states + done)) * lookupAt(at).weight;
    overwrite(out + done + window, kept, bits);
  }
}

/**
 * Copies the states, and then runs the look-ups of a move, a window at a time. They must be in the order of the
 * fields that they write. The lists must not overlap, and `out` needs room for two more words.
 */
export function multiply(
  states: usize,
  count: u32,
  words: u32,
  out: usize,
  program: usize,
  lookups: u32,
): void {
  const stateBytes = words << 2;
  const batchBytes = 4 * stateBytes * max<u32>(1, BATCH_BYTES / (4 * stateBytes));
  const end = program + lookups * LOOKUP_BYTES;
  for (let done: u32 = 0, total = count * stateBytes; done < total; done += batchBytes) {
    const bytes = min(batchBytes, total - done);
    memory.copy(out + done, states + done, bytes);
    for (let first = program, next = first; first < end; first = next) {
      const window = (lookupAt(first).writeOffset >> 5) << 2;
      while (next < end && shiftIn(window, next) + lookupAt(next).width <= 64) next += LOOKUP_BYTES;
      rewriteWindow(first, next, window, states + done, bytes, stateBytes, out + done);
    }
  }
}

@unmanaged
class Symmetries {
  /** There are `count` programs, end to end, of `slots` look-ups each. The first is the identity. */
  programs: usize;
  count: u32;
  slots: u32;
  /** The keys of the images (see ../image-keys.ts) cover this many slots, which may be none. */
  keySlots: u32;
  /** The tables of these look-ups have `keyBytes` for each colour, with what that adds to the key of each image. */
  keyLookups: usize;
  keyLookupsEnd: usize;
  keyBytes: u32;
  /** These are scratch, for one state. */
  keys: usize;
  ties: usize;
}

export const SYMMETRIES_BYTES: u32 = offsetof<Symmetries>();

export function writeSymmetries(
  record: Symmetries,
  programs: usize,
  count: u32,
  slots: u32,
  keySlots: u32,
  keyLookups: usize,
  keyLookupCount: u32,
  keyBytes: u32,
  keys: usize,
  ties: usize,
): void {
  record.programs = programs;
  record.count = count;
  record.slots = slots;
  record.keySlots = keySlots;
  record.keyLookups = keyLookups;
  record.keyLookupsEnd = keyLookups + keyLookupCount * LOOKUP_BYTES;
  record.keyBytes = keyBytes;
  record.keys = keys;
  record.ties = ties;
}

/** Lists in `ties` the programs whose images have the least key, and returns the bytes of that list. */
function findLeastKeys(state: usize, symmetries: Symmetries): u32 {
  const keyBytes = symmetries.keyBytes;
  const keys = symmetries.keys;
  const end = symmetries.keyLookupsEnd;
  let least = i16x8.splat(-1);
  for (let group: usize = 0; group < keyBytes; group += GROUP_BYTES) {
    let a = i16x8.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at = symmetries.keyLookups; at < end; at += LOOKUP_BYTES) {
      const terms = lookupAt(at).table + fieldOf(lookupAt(at), state) * keyBytes + group;
      a = i16x8.add(a, v128.load(terms, 0));
      b = i16x8.add(b, v128.load(terms, 16));
      c = i16x8.add(c, v128.load(terms, 32));
      d = i16x8.add(d, v128.load(terms, 48));
    }
    least = storeGroup(keys + group, a, b, c, d, least);
  }
  least = leastInEveryLane(least);
  const programBytes = symmetries.slots * LOOKUP_BYTES;
  let bytes: u32 = 0;
  for (let group: u32 = 0; group < keyBytes; group += GROUP_BYTES) {
    for (let bits = tiesOfGroup(keys + group, least); bits !== 0; bits &= bits - 1, bytes += 4)
      store<usize>(symmetries.ties + bytes, symmetries.programs + (group / 2 + ctz(bits)) * programBytes);
  }
  return bytes;
}

/**
 * Leaves in `ties` the programs that give the least image of the state, and counts them. After the keys, it goes on
 * slot by slot, and drops those that give more than the least.
 */
function findLeast(state: usize, symmetries: Symmetries): u32 {
  const ties = symmetries.ties;
  const colours = ties + (symmetries.count << 2);
  const end = symmetries.slots * LOOKUP_BYTES;
  let bytes: usize = findLeastKeys(state, symmetries);
  for (let offset = symmetries.keySlots * LOOKUP_BYTES; offset < end && bytes > 4; offset += LOOKUP_BYTES) {
    let least: u32 = u32.MAX_VALUE;
    for (let at: usize = 0; at < bytes; at += 4) {
      const colour = read(lookupAt(load<usize>(ties + at) + offset), state);
      store<u32>(colours + at, colour);
      least = min(least, colour);
    }
    let kept: usize = 0;
    for (let at: usize = 0; at < bytes; at += 4) {
      store<usize>(ties + kept, load<usize>(ties + at));
      kept += usize(load<u32>(colours + at) === least) << 2;
    }
    bytes = kept;
  }
  return u32(bytes) >> 2;
}

export function leastImages(states: usize, count: u32, words: u32, out: usize, symmetries: Symmetries): void {
  for (let at: usize = 0, end: usize = (count * words) << 2; at < end; at += words << 2) {
    findLeast(states + at, symmetries);
    run(load<usize>(symmetries.ties), symmetries.slots, states + at, out + at);
  }
}

let unreduced: u32 = 0;

/** Returns the number of states in the classes that the last call of `keepLeast` kept. */
export function unreducedCount(): u32 {
  return unreduced;
}

/** Drops the states that are not the least of their class. */
export function keepLeast(states: usize, count: u32, words: u32, symmetries: Symmetries): u32 {
  let kept: u32 = 0;
  unreduced = 0;
  for (let state = states, end = states + ((count * words) << 2); state < end; state += words << 2) {
    const fixers = findLeast(state, symmetries);
    // A state is the least exactly when the identity is among the ties, and those are then its stabilizer.
    if (load<usize>(symmetries.ties) !== symmetries.programs) continue;
    unreduced += symmetries.count / fixers;
    const place = states + ((kept++ * words) << 2);
    if (place !== state) memory.copy(place, state, words << 2);
  }
  return kept;
}
