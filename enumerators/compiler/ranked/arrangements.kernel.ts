// This kernel applies moves and symmetries to states that are lists of digits, of one byte each (see digits.ts). A
// state is padded with zeroes to `stateBytes`, which is a whole number of vectors. A move or a symmetry is a table of
// terms, with a state for each digit and each of its values.
//
// States are moved four at a time, so every list needs room for three more.

import { GROUP_BYTES, GROUP_KEYS, leastInEveryLane, storeGroup, tiesOfGroup } from "../image-keys.kernel";

const DIGIT_VALUES: u32 = 256;
export const VECTOR_BYTES: u32 = 16;

function plusTerm(total: v128, table: usize, digit: usize, stateBytes: u32): v128 {
  return i8x16.add_sat_u(total, v128.load(table + u32(load<u8>(digit)) * stateBytes));
}

/** Adds up the terms of each state's digits. */
export function apply(
  states: usize,
  count: u32,
  stateBytes: u32,
  digits: u32,
  terms: usize,
  out: usize,
): void {
  const digitBytes = DIGIT_VALUES * stateBytes;
  for (let byte: usize = 0; byte < stateBytes; byte += VECTOR_BYTES) {
    for (let done: usize = 0, total: usize = count * stateBytes; done < total; done += 4 * stateBytes) {
      let a = i8x16.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (
        let at = states + done, end = at + digits, table = terms + byte;
        at < end;
        at++, table += digitBytes
      ) {
        a = plusTerm(a, table, at, stateBytes);
        b = plusTerm(b, table, at + stateBytes, stateBytes);
        c = plusTerm(c, table, at + 2 * stateBytes, stateBytes);
        d = plusTerm(d, table, at + 3 * stateBytes, stateBytes);
      }
      const product = out + done + byte;
      v128.store(product, a);
      v128.store(product + stateBytes, b);
      v128.store(product + 2 * stateBytes, c);
      v128.store(product + 3 * stateBytes, d);
    }
  }
}

/** Drops the products that break a rule, and returns the number of the others. */
export function keepLawful(products: usize, count: u32, stateBytes: u32, digits: u32): u32 {
  let kept = products;
  for (let at = products, end = products + count * stateBytes; at < end; at += stateBytes) {
    const isLawful = load<u8>(at + digits) === 0;
    for (let byte: usize = 0; byte < stateBytes; byte += VECTOR_BYTES)
      v128.store(kept + byte, v128.load(at + byte));
    kept += stateBytes & (0 - u32(isLawful));
  }
  return u32(kept - products) / stateBytes;
}

/** These tables find the least image of a state. ../image-keys.ts describes the keys. */
@unmanaged
class Symmetries {
  /** The terms of each symmetry lie `termBytes` after those of the one before. */
  terms: usize;
  termBytes: u32;
  /** For each digit and each of its values, this has `keyBytes` with what that adds to the key of each image. */
  keyTerms: usize;
  keyBytes: u32;
  /** These have room for the keys of one state, and for one more state. */
  keys: usize;
  spare: usize;
}

export const SYMMETRIES_BYTES: u32 = offsetof<Symmetries>();

export function writeSymmetries(
  record: Symmetries,
  terms: usize,
  termBytes: u32,
  keyTerms: usize,
  keyBytes: u32,
  keys: usize,
  spare: usize,
): void {
  record.terms = terms;
  record.termBytes = termBytes;
  record.keyTerms = keyTerms;
  record.keyBytes = keyBytes;
  record.keys = keys;
  record.spare = spare;
}

/** Writes the keys of all the images of a state, and returns the least of them in every lane. */
function findKeys(state: usize, digits: u32, keyTerms: usize, keyBytes: u32, keys: usize): v128 {
  let least = i16x8.splat(-1);
  for (let group: usize = 0; group < keyBytes; group += GROUP_BYTES) {
    let a = i16x8.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let table = keyTerms + group;
    for (let at = state, end = state + digits; at < end; at++, table += DIGIT_VALUES * keyBytes) {
      const terms = table + u32(load<u8>(at)) * keyBytes;
      a = i16x8.add(a, v128.load(terms, 0));
      b = i16x8.add(b, v128.load(terms, 16));
      c = i16x8.add(c, v128.load(terms, 32));
      d = i16x8.add(d, v128.load(terms, 48));
    }
    least = storeGroup(keys + group, a, b, c, d, least);
  }
  return leastInEveryLane(least);
}

function writeImage(state: usize, stateBytes: u32, digits: u32, terms: usize, out: usize): void {
  for (let byte: usize = 0; byte < stateBytes; byte += VECTOR_BYTES) {
    let total = i8x16.splat(0);
    for (let at = state, table = terms + byte; at < state + digits; at++, table += DIGIT_VALUES * stateBytes)
      total = plusTerm(total, table, at, stateBytes);
    v128.store(out + byte, total);
  }
}

/** Replaces the least state so far if the other is less. Returns how many images equal the least, given `equals` so far. */
function keepLesser(least: usize, other: usize, stateBytes: u32, equals: u32): u32 {
  let differing = 0;
  let takesOther = false;
  for (let byte: usize = 0; byte < stateBytes; byte += VECTOR_BYTES) {
    const own = v128.load(least + byte);
    const rival = v128.load(other + byte);
    if (differing === 0) {
      differing = i8x16.bitmask(i8x16.ne(own, rival));
      takesOther = (i8x16.bitmask(i8x16.lt_u(rival, own)) & differing & -differing) !== 0;
    }
    v128.store(least + byte, v128.bitselect(rival, own, i32x4.splat(-i32(takesOther))));
  }
  return select<u32>(1, equals + u32(differing === 0), takesOther);
}

/**
 * Writes the least image of each state. It also writes, as u32, how many symmetries give that image, which is as
 * many as fix the state. The first pass only lists the ties, so that no branch waits for the keys.
 */
export function leastImages(
  states: usize,
  count: u32,
  stateBytes: u32,
  digits: u32,
  symmetries: Symmetries,
  ties: usize,
  out: usize,
  fixers: usize,
): void {
  const keyTerms = symmetries.keyTerms;
  const keyBytes = symmetries.keyBytes;
  const keys = symmetries.keys;
  const end = states + count * stateBytes;
  let tie = ties;
  for (let state = states; state < end; state += stateBytes) {
    const least = findKeys(state, digits, keyTerms, keyBytes, keys);
    for (let group = keys; group < keys + keyBytes; group += GROUP_BYTES, tie += 4)
      store<u32>(tie, tiesOfGroup(group, least));
  }

  const groups = keyBytes / GROUP_BYTES;
  const terms = symmetries.terms;
  const termBytes = symmetries.termBytes;
  const spare = symmetries.spare;
  tie = ties;
  for (let state = states, fixer = fixers; state < end; state += stateBytes, fixer += 4, tie += groups << 2) {
    const least = out + (state - states);
    let equals: u32 = 0;
    // Two groups are read at once. Which of them has the tie is unpredictable, and would cost a wrong branch.
    for (let group: u32 = 0; group < groups; group += 2) {
      let bits = load<u64>(tie + (group << 2));
      if (group + 1 === groups) bits = u32(bits);
      for (; bits !== 0; bits &= bits - 1) {
        const symmetry = group * GROUP_KEYS + u32(ctz(bits));
        writeImage(state, stateBytes, digits, terms + symmetry * termBytes, equals === 0 ? least : spare);
        equals = equals === 0 ? 1 : keepLesser(least, spare, stateBytes, equals);
      }
    }
    store<u32>(fixer, equals);
  }
}

/** Lists, as u8, the symmetries that give each state its least image. It reads what `leastImages` has written. */
export function listTies(
  states: usize,
  count: u32,
  stateBytes: u32,
  digits: u32,
  symmetries: Symmetries,
  ties: usize,
  images: usize,
  fixers: usize,
  out: usize,
): void {
  const groups = symmetries.keyBytes / GROUP_BYTES;
  const spare = symmetries.spare;
  for (let at: usize = 0; at < count * stateBytes; at += stateBytes, fixers += 4, ties += groups << 2) {
    let equalKeys: u32 = 0;
    for (let group: u32 = 0; group < groups; group++) equalKeys += popcnt(load<u32>(ties + (group << 2)));
    // A key sees only the first slots, so an image that has the least key may yet be greater.
    const mayDiffer = equalKeys > load<u32>(fixers);
    for (let group: u32 = 0; group < groups; group++) {
      for (let bits = load<u32>(ties + (group << 2)); bits !== 0; bits &= bits - 1) {
        const symmetry = group * GROUP_KEYS + ctz(bits);
        if (mayDiffer)
          writeImage(
            states + at,
            stateBytes,
            digits,
            symmetries.terms + symmetry * symmetries.termBytes,
            spare,
          );
        store<u8>(out, symmetry);
        out += usize(!mayDiffer || memory.compare(spare, images + at, digits) === 0);
      }
    }
  }
}
