// This kernel ranks and moves states that are lists of digits, of one byte each (see arrangements.ts). A state
// is padded with zeroes to `stateBytes`, which is a whole number of vectors.
//
// A node has an edge for each value of the next digit, and one more. An edge is a u64. Its low bits are the
// node that it leads to, and the others count the arrangements that begin with a smaller value there. After the
// edges comes a byte for each of the first 256 arrangements below the node, which is the value that it begins with.
//
// States are taken four at a time, so every list needs room for three more.

export const DIGIT_VALUES: u32 = 256;
export const VECTOR_BYTES: u32 = 16;
const FIRST_VALUES: usize = 8 * (DIGIT_VALUES + 1);
const FIRST_VALUE_COUNT: u32 = 256;
export const NODE_BYTES: u32 = u32(FIRST_VALUES) + FIRST_VALUE_COUNT;
export const NODE_BITS: u32 = 16;
const NODE_MASK: u32 = (1 << NODE_BITS) - 1;

/** A path has one of these for each digit. The ranks from `first` up to `end` pass through its node. */
@unmanaged
class PathStep {
  first: u64;
  end: u64;
  node: usize;
}

export const PATH_STEP_BYTES: u32 = (offsetof<PathStep>() + 7) & ~7;

/** The edges of a node must be written in the order of their values. */
export function writeEdge(nodes: usize, node: u32, value: u32, offset: f64, next: u32): void {
  const start = nodes + node * NODE_BYTES;
  store<u64>(start + (value << 3), (u64(offset) << NODE_BITS) | next);
  if (offset < FIRST_VALUE_COUNT)
    memory.fill(start + FIRST_VALUES + u32(offset), u8(value), FIRST_VALUE_COUNT - u32(offset));
}

function nodeAfter(nodes: usize, edge: u64): usize {
  return nodes + (u32(edge) & NODE_MASK) * NODE_BYTES;
}

function stepAt(path: usize, digit: u32): PathStep {
  return changetype<PathStep>(path + digit * PATH_STEP_BYTES);
}

/** Returns the address of the last edge whose offset is at most `rest`. */
function edgeFor(node: usize, rest: u64): usize {
  if (rest < FIRST_VALUE_COUNT) return node + (usize(load<u8>(node + usize(rest), FIRST_VALUES)) << 3);
  const bound = (rest << NODE_BITS) | NODE_MASK;
  let edge = node;
  for (let stride: usize = 4 * DIGIT_VALUES; stride >= 8; stride >>= 1)
    edge += stride & (0 - usize(load<u64>(edge + stride) <= bound));
  return edge;
}

/** Each state starts as a copy of the one before, and only the digits from the first that differs are found. */
export function unrank(
  ranks: usize,
  count: u32,
  states: usize,
  stateBytes: u32,
  digits: u32,
  nodes: usize,
  path: usize,
): void {
  const root = stepAt(path, 0);
  root.first = 0;
  root.end = u64.MAX_VALUE;
  root.node = nodes;
  memory.fill(states, 0, stateBytes);
  let state = states;
  for (let at = ranks, end = ranks + (count << 3); at < end; at += 8, state += stateBytes) {
    const rank = load<u64>(at);
    let digit: u32 = 0;
    if (at !== ranks) {
      for (let byte: usize = 0; byte < stateBytes; byte += VECTOR_BYTES)
        v128.store(state + byte, v128.load(state - stateBytes + byte));
      for (digit = digits - 1; rank >= stepAt(path, digit).end || rank < stepAt(path, digit).first; ) digit--;
    }
    for (; digit < digits; digit++) {
      const step = stepAt(path, digit);
      const edge = edgeFor(step.node, rank - step.first);
      store<u8>(state + digit, (edge - step.node) >> 3);
      const next = stepAt(path, digit + 1);
      next.first = step.first + (load<u64>(edge) >> NODE_BITS);
      next.end = step.first + (load<u64>(edge, 8) >> NODE_BITS);
      next.node = nodeAfter(nodes, load<u64>(edge));
    }
  }
}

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

/** Replaces each state by its partner in `others` if that has the lesser rank. The first digit that differs decides. */
export function keepLesser(states: usize, others: usize, count: u32, stateBytes: u32): void {
  for (let at: usize = 0, end: usize = count * stateBytes; at < end; at += stateBytes) {
    let differing = 0;
    let takesOther = false;
    for (let byte = at; byte < at + stateBytes; byte += VECTOR_BYTES) {
      const own = v128.load(states + byte);
      const other = v128.load(others + byte);
      if (differing === 0) {
        differing = i8x16.bitmask(i8x16.ne(own, other));
        takesOther = (i8x16.bitmask(i8x16.lt_u(other, own)) & differing & -differing) !== 0;
      }
      v128.store(states + byte, v128.bitselect(other, own, i32x4.splat(-i32(takesOther))));
    }
  }
}

/** Follows one more edge. A path is kept as an edge is: its node in the low bits, and its offsets summed above. */
function follow(path: u64, nodes: usize, digit: usize): u64 {
  return (path & ~u64(NODE_MASK)) + load<u64>(nodeAfter(nodes, path) + (u32(load<u8>(digit)) << 3));
}

export function rank(
  states: usize,
  count: u32,
  stateBytes: u32,
  digits: u32,
  nodes: usize,
  ranks: usize,
): void {
  let state = states;
  for (let out = ranks, stop = ranks + (count << 3); out < stop; out += 32, state += 4 * stateBytes) {
    let a: u64 = 0;
    let b: u64 = 0;
    let c: u64 = 0;
    let d: u64 = 0;
    for (let at = state, end = state + digits; at < end; at++) {
      a = follow(a, nodes, at);
      b = follow(b, nodes, at + stateBytes);
      c = follow(c, nodes, at + 2 * stateBytes);
      d = follow(d, nodes, at + 3 * stateBytes);
    }
    store<u64>(out, a >> NODE_BITS);
    store<u64>(out, b >> NODE_BITS, 8);
    store<u64>(out, c >> NODE_BITS, 16);
    store<u64>(out, d >> NODE_BITS, 24);
  }
}
