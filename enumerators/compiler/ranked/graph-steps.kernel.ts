// This kernel ranks states by a graph (see graph-steps.ts). A state is a list of digits, of one byte each, and is
// padded with zeroes to `stateBytes`, which is a whole number of vectors.
//
// A node has an edge for each value of its step, and one more. An edge is a u64. Its low `nodeBits` are the node
// that it leads to, and the others count the states that begin with a smaller value there. After the edges comes a byte
// for each of the first few states below the node, which is the value that it begins with.

const VECTOR_BYTES: u32 = 16;

@unmanaged
class Step {
  /** The ranks from `first` up to `end` pass through `node`, on the path of the state that was last unranked. */
  first: u64;
  end: u64;
  node: usize;
  /** On that path, the earlier steps of the same digit have this value. */
  digitSoFar: u32;
  /** This is 1 if the next step reads the same digit, and otherwise 0. */
  isContinued: u32;
  digit: u32;
  /** This table gives the step's value for each value of its digit, or is 0 if they are the same. */
  parts: usize;
  values: u32;
  nodes: usize;
  nodeBytes: u32;
}

export const STEP_BYTES: u32 = (offsetof<Step>() + 7) & ~7;

export function writeStep(
  step: Step,
  digit: u32,
  isContinued: u32,
  parts: usize,
  values: u32,
  nodes: usize,
  nodeBytes: u32,
): void {
  step.digit = digit;
  step.isContinued = isContinued;
  step.parts = parts;
  step.values = values;
  step.nodes = nodes;
  step.nodeBytes = nodeBytes;
}

function firstValuesOf(step: Step, node: usize): usize {
  return node + ((step.values + 1) << 3);
}

/**
 * Writes all the nodes of a step. For each node and value, `targets` has the next node as an i32, or a negative
 * number. `endings` has an f64 for each next node.
 */
export function writeNodes(
  step: Step,
  first: u32,
  count: u32,
  targets: usize,
  endings: usize,
  nodeBits: u32,
): void {
  const values = step.values;
  let target = targets;
  for (let number = first; number < first + count; number++) {
    const node = step.nodes + number * step.nodeBytes;
    let offset: u64 = 0;
    for (let value: u32 = 0; value < values; value++, target += 4) {
      const next = load<i32>(target);
      store<u64>(node + (value << 3), (offset << nodeBits) | u32(max(0, next)));
      const end = offset + (next < 0 ? 0 : u64(load<f64>(endings + (next << 3))));
      for (; offset < min<u64>(end, values); offset++)
        store<u8>(firstValuesOf(step, node) + u32(offset), value);
      offset = end;
    }
    store<u64>(node + (values << 3), offset << nodeBits);
  }
}

function nodeMaskOf(nodeBits: u32): u32 {
  return (1 << nodeBits) - 1;
}

function stepAt(address: usize): Step {
  return changetype<Step>(address);
}

/** Returns the address of the last edge whose offset is at most `rest`. */
function edgeFor(step: Step, rest: u64, nodeBits: u32): usize {
  let edge = step.node;
  if (rest < step.values) return edge + (usize(load<u8>(firstValuesOf(step, edge) + usize(rest))) << 3);
  const bound = (rest << nodeBits) | nodeMaskOf(nodeBits);
  for (let left = step.values; left > 1; left -= left >> 1) {
    const stride: usize = (left >> 1) << 3;
    edge += stride & (0 - usize(load<u64>(edge + stride) <= bound));
  }
  return edge;
}

/**
 * Each state starts as a copy of the one before, and only the steps from the first that differs are taken. The steps
 * from `steps` up to `stepsEnd` are followed by a spare one.
 */
export function unrank(
  ranks: usize,
  count: u32,
  states: usize,
  stateBytes: u32,
  steps: usize,
  stepsEnd: usize,
  nodeBits: u32,
): void {
  const nodeMask = nodeMaskOf(nodeBits);
  const root = stepAt(steps);
  root.first = 0;
  root.end = u64.MAX_VALUE;
  root.node = root.nodes;
  root.digitSoFar = 0;
  memory.fill(states, 0, stateBytes);
  let state = states;
  for (let at = ranks, end = ranks + (count << 3); at < end; at += 8, state += stateBytes) {
    const rank = load<u64>(at);
    let place = steps;
    if (at !== ranks) {
      for (let byte: usize = 0; byte < stateBytes; byte += VECTOR_BYTES)
        v128.store(state + byte, v128.load(state - stateBytes + byte));
      place = stepsEnd - STEP_BYTES;
      while (rank >= stepAt(place).end || rank < stepAt(place).first) place -= STEP_BYTES;
    }
    for (; place < stepsEnd; place += STEP_BYTES) {
      const step = stepAt(place);
      const edge = edgeFor(step, rank - step.first, nodeBits);
      const value = step.digitSoFar * step.values + u32((edge - step.node) >> 3);
      store<u8>(state + step.digit, value);
      const next = stepAt(place + STEP_BYTES);
      next.digitSoFar = value * step.isContinued;
      next.first = step.first + (load<u64>(edge) >> nodeBits);
      next.end = step.first + (load<u64>(edge, 8) >> nodeBits);
      next.node = next.nodes + (load<u32>(edge) & nodeMask) * next.nodeBytes;
    }
  }
}

/** Follows one more edge. A path is kept as an edge is: its node in the low bits, and its offsets summed above. */
function follow(path: usize, nodes: usize, nodeBytes: u32, nodeMask: u32, value: u32): void {
  const soFar = load<u64>(path);
  const edge = load<u64>(nodes + (u32(soFar) & nodeMask) * nodeBytes + (value << 3));
  store<u64>(path, (soFar & ~u64(nodeMask)) + edge);
}

/** All the states take one step before any takes the next, so that their loads overlap. */
export function rank(
  states: usize,
  count: u32,
  stateBytes: u32,
  steps: usize,
  stepsEnd: usize,
  ranks: usize,
  nodeBits: u32,
): void {
  const nodeMask = nodeMaskOf(nodeBits);
  const end = ranks + (count << 3);
  memory.fill(ranks, 0, count << 3);
  for (let place = steps; place < stepsEnd; place += STEP_BYTES) {
    const step = stepAt(place);
    const nodes = step.nodes;
    const nodeBytes = step.nodeBytes;
    const parts = step.parts;
    let digit = states + step.digit;
    if (parts === 0) {
      for (let path = ranks; path < end; path += 16, digit += 2 * stateBytes) {
        follow(path, nodes, nodeBytes, nodeMask, load<u8>(digit));
        if (path + 8 < end) follow(path + 8, nodes, nodeBytes, nodeMask, load<u8>(digit + stateBytes));
      }
    } else {
      for (let path = ranks; path < end; path += 8, digit += stateBytes)
        follow(path, nodes, nodeBytes, nodeMask, load<u8>(parts + load<u8>(digit)));
    }
  }
  for (let path = ranks; path < end; path += VECTOR_BYTES)
    v128.store(path, i64x2.shr_u(v128.load(path), nodeBits));
}
