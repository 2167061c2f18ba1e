// This is one iteration of IDA*. It finds the solutions of one exact length, and may add a move at either end
// of a solution.
//
// A pruning table gives the distance from a cube to a subgroup that holds the moves of the upright axis. That
// is a lower bound on the distance to the solved cube. A rotated cube and the inverse cube are just as far
// from solved, so the table gives six lower bounds, called depths: one with each axis upright, for the cube
// and for its inverse. A node is refuted if any of them is more than the length that is left.
//
// To solve the cube g is to choose moves at the front of the solution. To solve g⁻¹ is to choose them,
// inverted, at the back. So g is called the front cube, and g⁻¹ the back cube. A move m at the front makes
// the back cube m⁻¹g⁻¹. With m's own axis upright, m is in the subgroup, so that depth of the back stays as
// it was. This has two uses:
//
// 1. A child needs only five probes.
// 2. If a depth at one end equals the length left, no move of that axis can stand at the other end.
//
// Each node then branches at the end that has fewer moves left, by exchanging its two cubes if need be.
//
// WebAssembly cannot prefetch, so nodes are expanded in batches of 32, one probe of all their children at a
// time. The loads of such a pass wait for memory together, and a child that one probe refutes gets no other.

import {
  AXES,
  afterMove,
  blockOf,
  CORNER_SLOTS,
  CORNERS,
  COSETS,
  columnOf,
  coordinatesOf,
  descriptorAt,
  EDGE_SLOTS,
  FACELET_MAP_BYTES,
  FLIP_MOVES,
  FLIPS,
  faceOf,
  followersOfFace,
  HALF_TURNS,
  inverseMapOf,
  LAYER_MOVES,
  MOVES,
  NO_FACE,
  OUTER,
  relabel,
  rowOf,
  SCRATCH_ALIGNMENT,
  SCRATCH_BYTES,
  SLICE_MOVES,
  sumCoordinates,
  TURNS_PER_FACE,
  TWIST_MOVES,
  UPRIGHT_HALF_TURNS,
  UPRIGHT_MOVES,
  UPRIGHT_QUARTER_TURNS,
} from "./solver-memory.shared.kernel";

/** The owner reads a solution from the node's ancestors, and returns whether to go on. */
declare function found(node: usize): bool;
declare function isStopped(): bool;

// A word of depths has a byte for each axis. Its top byte may hold the length that is left.
const LEFT_SHIFT: u32 = 24;
const BYTE_MASK: u32 = 0xff;

/**
 * The front is held as coordinates, which move tables update. The back is held as facelets, since a move
 * multiplies it on the left.
 */
@unmanaged
class Node {
  backEdges: v128;
  backCorners: v128;
  /** These are what `sumCoordinates` gives for the back cube. */
  backEdgeSums: v128;
  backCornerSums: v128;
  /** Each of these is what `coordinatesOf` gives with one axis upright. */
  frontOnAxis0: u64;
  frontOnAxis1: u64;
  frontOnAxis2: u64;
  /**
   * This has the axes, a byte each, by falling depth of the front. The first is the likeliest to refute a
   * child.
   */
  axisOrder: u32;
  allowedMoves: u32;
  parent: usize;
  /** This move was made at the parent's front. */
  move: u8;
  /** This is 1 if the node's front is the back of the whole solution. */
  isInverted: u8;
  left: u8;
  /** These are the faces of the latest move at each end. */
  frontFace: u8;
  backFace: u8;
  frontDepths: u32;
  backDepths: u32;
}

export const PARENT: usize = offsetof<Node>("parent");
export const MOVE: usize = offsetof<Node>("move");
export const IS_INVERTED: usize = offsetof<Node>("isInverted");
const BACK_SUMS: usize = offsetof<Node>("backEdgeSums");
const FRONT_COORDINATES: usize = offsetof<Node>("frontOnAxis0");
const FRONT_TWIST: usize = FRONT_COORDINATES;
const FRONT_FLIP: usize = FRONT_TWIST + sizeof<u16>();
const FRONT_SLICE: usize = FRONT_FLIP + sizeof<u16>();
const FRONT_LAYERING: usize = FRONT_SLICE + sizeof<u16>();
const AXIS_ORDER: usize = offsetof<Node>("axisOrder");
const ROOT_LIST: usize = offsetof<Node>("frontDepths");
/** Nodes are aligned to this size, which leaves the low bits of their addresses free for a tag. */
const NODE_BYTES: u32 = SCRATCH_ALIGNMENT;

/** A probe follows one child through its look-ups, until one of them refutes it. */
@unmanaged
class Probe {
  /**
   * At the front this is the parent, tagged with the move. At the back it is the child, tagged with the
   * move's axis.
   */
  taggedNode: usize;
  /** These are the depths found so far at this end, under the child's length left. */
  depths: u32;
  twist: u16;
  flip: u16;
  slice: u16;
  layering: u16;
  /** The entry is in the byte at this address, from bit `shift` on. */
  address: usize;
  shift: u8;
  axis: u8;
  byte: u8;
}

const COORDINATES: usize = offsetof<Probe>("twist");
const PROBE_BYTES: u32 = (offsetof<Probe>() + 7) & ~7;

const BATCH: u32 = 32;
const CHILDREN: u32 = BATCH * MOVES;
const MAX_PLIES: u32 = 32;

// The scratch memory holds the root, a probe for each child of a batch, and then the plies. A ply has a pool
// of nodes, and a list of the addresses of those that are to be expanded.
const PROBES: usize = NODE_BYTES;
const PLIES: usize = PROBES + CHILDREN * PROBE_BYTES;
const ADDRESS_BYTES: u32 = 4;
const PLY_BYTES: u32 = CHILDREN * (NODE_BYTES + ADDRESS_BYTES);

if (offsetof<Node>() > NODE_BYTES) ERROR("A node outgrows its alignment.");
if (PLIES + MAX_PLIES * PLY_BYTES > SCRATCH_BYTES) ERROR("The plies outgrow the scratch memory.");

/** One move counts for more than any sum of three depths, when the two ends of a node are compared. */
const MOVE_WEIGHT: i32 = 256;
const ALL_EDGES: i32 = (1 << EDGE_SLOTS) - 1;
const ALL_CORNERS: i32 = (1 << CORNER_SLOTS) - 1;
const BATCHES_PER_POLL: u32 = 256;

let probes: usize = 0;
/** This is the descriptor of the best table that is loaded. */
let bestTable: usize = 0;
let halfTurnCost: u32 = 1;
let children: f64 = 0;
let batches: u32 = 0;
let isOver = false;

function nodeAt(address: usize): Node {
  return changetype<Node>(address);
}

function probeAt(address: usize): Probe {
  return changetype<Probe>(address);
}

function nodeOf(probe: Probe): usize {
  return probe.taggedNode & ~(NODE_BYTES - 1);
}

function tagOf(probe: Probe): u32 {
  return u32(probe.taggedNode) & (NODE_BYTES - 1);
}

function setFront(node: usize, axis: u32, coordinates: u64): void {
  store<u64>(node + (axis << 3), coordinates, FRONT_COORDINATES);
}

/** Returns the moves that may follow a face at one end, given the depths of the other end. */
function movesAfter(face: u32, otherDepths: u32, left: u32): u32 {
  let moves = followersOfFace(face);
  for (let axis: u32 = 0; axis < AXES; axis++, otherDepths >>= 8) {
    const depth = otherDepths & BYTE_MASK;
    const barred =
      u32(depth >= left) * UPRIGHT_QUARTER_TURNS + u32(depth + halfTurnCost > left) * UPRIGHT_HALF_TURNS;
    moves &= ~(barred << (TURNS_PER_FACE * axis));
  }
  return moves;
}

// Each pass goes through the probes up to `end`. One that adds or drops probes returns their new end.

function listChildren(nodes: usize, nodesEnd: usize): usize {
  const costlyMoves = halfTurnCost === 2 ? HALF_TURNS : 0;
  let end = probes;
  for (let at = nodes; at < nodesEnd; at += ADDRESS_BYTES) {
    const node = load<usize>(at);
    const left = u32(nodeAt(node).left) - 1;
    for (let moves = nodeAt(node).allowedMoves; moves !== 0; moves &= moves - 1, end += PROBE_BYTES) {
      probeAt(end).taggedNode = node | ctz(moves);
      probeAt(end).depths = (left - ((costlyMoves >> ctz(moves)) & 1)) << LEFT_SHIFT;
    }
  }
  return end;
}

/** Gives each probe its child's front coordinates, on the axis that has this place in the parent's order. */
function takeFrontCoordinates(end: usize, place: u32): void {
  for (let at = probes; at < end; at += PROBE_BYTES) {
    const probe = probeAt(at);
    const axis: u32 = load<u8>(nodeOf(probe) + place, AXIS_ORDER);
    const from = nodeOf(probe) + (axis << 3);
    const move: u32 = load<u8>(axis * MOVES + tagOf(probe), UPRIGHT_MOVES);
    probe.twist = u16(afterMove(TWIST_MOVES, load<u16>(from, FRONT_TWIST), move));
    probe.flip = u16(afterMove(FLIP_MOVES, load<u16>(from, FRONT_FLIP), move));
    probe.slice = u16(afterMove(SLICE_MOVES, load<u16>(from, FRONT_SLICE), move));
    probe.layering = u16(afterMove(LAYER_MOVES, load<u16>(from, FRONT_LAYERING), move));
    probe.axis = u8(axis);
  }
}

/** Gives each probe its child's back coordinates, on the axis that comes `step` after that of the move. */
function takeBackCoordinates(end: usize, step: u32): void {
  for (let at = probes; at < end; at += PROBE_BYTES) {
    const probe = probeAt(at);
    const axis = (tagOf(probe) + step) % AXES;
    store<u64>(at, coordinatesOf(nodeOf(probe) + BACK_SUMS, axis), COORDINATES);
    probe.axis = u8(axis);
  }
}

/** Loads the byte of the table that holds each probe's entry. */
function fetch(table: usize, end: usize): void {
  for (let at = probes; at < end; at += PROBE_BYTES) {
    const probe = probeAt(at);
    const outerValue = probe.slice + probe.layering * descriptorAt(table).layeringStride;
    const outer = load<u32>(table + (outerValue << 2), OUTER);
    const bit = columnOf(table, outer, probe.flip, FLIPS);
    const row = rowOf(table, outer, probe.twist) * descriptorAt(table).rowStride;
    probe.address = blockOf(table, outer) + row + (bit >> 3);
    probe.shift = u8(bit & 7);
  }
  for (let at = probes; at < end; at += PROBE_BYTES) probeAt(at).byte = load<u8>(probeAt(at).address);
}

/**
 * Keeps the probes that their look-up does not refute. An entry of 0 may be any depth up to the table's
 * first, so it bounds nothing.
 */
function prune(table: usize, end: usize): usize {
  fetch(table, end);
  const mask = descriptorAt(table).valueMask;
  const firstDepth = descriptorAt(table).firstDepth;
  let kept = probes;
  for (let at = probes; at < end; at += PROBE_BYTES) {
    const probe = probeAt(at);
    const value = (u32(probe.byte) >> probe.shift) & mask;
    const depth = select<u32>(value + firstDepth, 0, value !== 0);
    const depths = probe.depths | (depth << (u32(probe.axis) << 3));
    probeAt(kept).taggedNode = probe.taggedNode;
    probeAt(kept).depths = depths;
    kept += u32(depth <= depths >> LEFT_SHIFT) * PROBE_BYTES;
  }
  return kept;
}

/**
 * Drops the children whose front depths bar every move at the back. One with no length left needs no move.
 */
function dropDeadEnds(end: usize): usize {
  let kept = probes;
  for (let at = probes; at < end; at += PROBE_BYTES) {
    const depths = probeAt(at).depths;
    const hasMoves = movesAfter(nodeAt(nodeOf(probeAt(at))).backFace, depths, depths >> LEFT_SHIFT) !== 0;
    // This copies the tagged node and the depths at once.
    store<u64>(kept, load<u64>(at));
    kept += (u32(hasMoves) | u32(depths === 0)) * PROBE_BYTES;
  }
  return kept;
}

/**
 * Makes each child a node of the pool. Its probe then turns to the back, and starts with the one depth that
 * it inherits.
 */
function createNodes(end: usize, pool: usize): void {
  for (let place: u32 = 0; place < AXES; place++) {
    takeFrontCoordinates(end, place);
    for (let at = probes, node = pool; at < end; at += PROBE_BYTES, node += NODE_BYTES)
      setFront(node, probeAt(at).axis, load<u64>(at, COORDINATES));
  }
  for (let at = probes, node = pool; at < end; at += PROBE_BYTES, node += NODE_BYTES) {
    const probe = probeAt(at);
    const child = nodeAt(node);
    const parent = nodeAt(nodeOf(probe));
    const move = tagOf(probe);
    const axis = faceOf(move) % AXES;
    const depths = probe.depths;
    child.backEdges = relabel(parent.backEdges, inverseMapOf(move));
    child.backCorners = relabel(parent.backCorners, inverseMapOf(move) + FACELET_MAP_BYTES);
    sumCoordinates(node, node + BACK_SUMS);
    child.parent = changetype<usize>(parent);
    child.move = u8(move);
    child.isInverted = parent.isInverted;
    child.left = u8(depths >> LEFT_SHIFT);
    child.frontFace = u8(faceOf(move));
    child.backFace = parent.backFace;
    child.frontDepths = depths;
    probe.taggedNode = node | axis;
    probe.depths = (depths & (BYTE_MASK << LEFT_SHIFT)) | (parent.backDepths & (BYTE_MASK << (axis << 3)));
  }
}

/**
 * Exchanges a node's two cubes. Once the sums have given the new front, they hold the old back while it is
 * inverted.
 */
function exchangeCubes(node: usize): void {
  for (let axis: u32 = 0; axis < AXES; axis++) setFront(node, axis, coordinatesOf(node + BACK_SUMS, axis));
  nodeAt(node).backEdgeSums = nodeAt(node).backEdges;
  nodeAt(node).backCornerSums = nodeAt(node).backCorners;
  // A facelet is 2 or 3 times its piece, plus its orientation. The inverse exchanges piece and slot, and
  // negates the orientation.
  for (let slot: u32 = 0; slot < EDGE_SLOTS; slot++) {
    const facelet: u32 = load<u8>(node + slot, BACK_SUMS);
    store<u8>(node + (facelet >> 1), 2 * slot + (facelet & 1));
  }
  for (let slot: u32 = 0; slot < CORNER_SLOTS; slot++) {
    const facelet: u32 = load<u8>(node + slot, BACK_SUMS + CORNERS);
    store<u8>(node + facelet / 3, 3 * slot + ((2 * facelet) % 3), CORNERS);
  }
}

function isSolved(node: Node): bool {
  const edges = i8x16.eq(node.backEdges, i8x16(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 0, 0, 0, 0));
  const corners = i8x16.eq(node.backCorners, i8x16(0, 3, 6, 9, 12, 15, 18, 21, 0, 0, 0, 0, 0, 0, 0, 0));
  return (
    (i8x16.bitmask(edges) & ALL_EDGES) === ALL_EDGES && (i8x16.bitmask(corners) & ALL_CORNERS) === ALL_CORNERS
  );
}

/** The product's third byte is the sum of the three depths. */
function totalOf(depths: u32): u32 {
  return ((depths * 0x010101) >> 16) & BYTE_MASK;
}

/** Axes 1 and 2 each go to the byte that counts the axes ahead of them. The byte that is left holds 0. */
function orderAxes(depths: u32): u32 {
  const first = depths & BYTE_MASK;
  const second = (depths >> 8) & BYTE_MASK;
  const third = (depths >> 16) & BYTE_MASK;
  return (
    (1 << (8 * (u32(first >= second) + u32(third > second)))) |
    (2 << (8 * (u32(first >= third) + u32(second >= third))))
  );
}

/**
 * Reports the solved nodes, and lists those that have moves at both ends. Each will branch at the end with
 * fewer moves, or in a tie at the one with greater depths. Returns the end of the list.
 */
function listNodes(end: usize, list: usize): usize {
  for (let at = probes; at < end && !isOver; at += PROBE_BYTES) {
    const address = nodeOf(probeAt(at));
    const node = nodeAt(address);
    const left: u32 = node.left;
    if (left === 0 && isSolved(node)) isOver = !found(address);
    let front = node.frontDepths;
    let back = probeAt(at).depths;
    const frontFace = node.frontFace;
    const backFace = node.backFace;
    let moves = movesAfter(frontFace, back, left);
    const backMoves = movesAfter(backFace, front, left);
    if (moves === 0) continue;
    if (MOVE_WEIGHT * popcnt(backMoves) + totalOf(front) < MOVE_WEIGHT * popcnt(moves) + totalOf(back)) {
      exchangeCubes(address);
      node.isInverted ^= 1;
      node.backFace = frontFace;
      back = front;
      front = probeAt(at).depths;
      moves = backMoves;
    }
    node.backDepths = back;
    node.axisOrder = orderAxes(front);
    node.allowedMoves = moves;
    store<usize>(list, address);
    list += ADDRESS_BYTES;
  }
  return list;
}

/** Searches below a batch of nodes, which are given as a list of addresses. */
function expand(nodes: usize, nodesEnd: usize, pool: usize): void {
  if (++batches % BATCHES_PER_POLL === 0 && isStopped()) isOver = true;
  // The large table does not tell small depths apart, so near the leaves the small table prunes more.
  const table = nodeAt(load<usize>(nodes)).left > descriptorAt(bestTable).firstDepth ? bestTable : COSETS;
  let end = listChildren(nodes, nodesEnd);
  children += f64((end - probes) / PROBE_BYTES);
  for (let place: u32 = 0; place < AXES; place++) {
    takeFrontCoordinates(end, place);
    end = prune(table, end);
  }
  end = dropDeadEnds(end);
  createNodes(end, pool);
  for (let step: u32 = 1; step < AXES; step++) {
    takeBackCoordinates(end, step);
    end = prune(table, end);
  }
  const list = pool + CHILDREN * NODE_BYTES;
  const listEnd = listNodes(end, list);
  for (let at = list; at < listEnd && !isOver; at += ADDRESS_BYTES * BATCH)
    expand(at, min(at + ADDRESS_BYTES * BATCH, listEnd), pool + PLY_BYTES);
}

/**
 * Finds the solutions of exactly this length, which must not be 0, that begin with an allowed move. The cube
 * lies at the start of the scratch memory, as facelets. Returns the number of nodes that were made.
 */
export function search(scratch: usize, table: usize, cost: u32, length: u32, allowed: u32): f64 {
  probes = scratch + PROBES;
  bestTable = table;
  halfTurnCost = cost;
  children = 0;
  isOver = false;
  // The cube lies where a node has its back, so an exchange makes it the front.
  sumCoordinates(scratch, scratch + BACK_SUMS);
  exchangeCubes(scratch);
  const root = nodeAt(scratch);
  root.parent = 0;
  root.isInverted = 0;
  root.left = u8(length);
  root.backFace = u8(NO_FACE);
  root.backDepths = 0;
  root.axisOrder = orderAxes(0);
  root.allowedMoves = movesAfter(NO_FACE, 0, length) & allowed;
  // The first batch is the root alone. Its list lies in a field that the root does not need.
  store<usize>(scratch, scratch, ROOT_LIST);
  expand(scratch + ROOT_LIST, scratch + ROOT_LIST + ADDRESS_BYTES, scratch + PLIES);
  return children;
}
