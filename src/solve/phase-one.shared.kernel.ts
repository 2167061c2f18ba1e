// This is phase one of Kociemba's algorithm. It lists the canonical sequences of one length that take a cube
// into the subgroup H = <U, D, R2, L2, F2, B2>. The two-phase kernel and the set solver's kernel both include
// it.
//
// The twist, the flip and the slice of a cube name its coset of H, one of 2,217,093,120. The pruning table
// gives a lower bound on the moves from each coset to H, which is called its depth. A move is "good" if the
// depth after it is no more than the length that is then left. Only good moves are followed, so every leaf
// has depth 0, and lies in H. A node carries its pieces along, because they say which position of H a leaf
// is.
//
// Nearly all the time goes into waiting for the table, and WebAssembly cannot prefetch. So nodes are expanded
// in batches of 32, in passes: one pass works out the addresses, the next only loads, and the last uses what
// was loaded. The loads of a pass then wait for memory together.

import {
  AXES,
  afterMove,
  blockOf,
  CORNERS,
  COSETS,
  columnOf,
  coordinatesOf,
  cornersOfMove,
  descriptorAt,
  edgesOfMove,
  FLIP_MOVES,
  FLIPS,
  faceOf,
  followersOfFace,
  HALF_TURNS,
  MEMO,
  MEMO_BITS,
  MOVE_IMAGES,
  MOVE_ORIGINS,
  MOVES,
  mapMoves,
  NO_MOVE,
  OUTER,
  rankOfEight,
  rankOfFour,
  rowOf,
  SCRATCH_ALIGNMENT,
  SLICE_MOVES,
  symmetryOf,
  TURNS_PER_FACE,
  TWIST_MOVES,
  UPRIGHT_HALF_TURNS,
  UPRIGHT_QUARTER_TURNS,
  VECTOR_BYTES,
} from "./solver-memory.shared.kernel";

/**
 * A leaf has only its pieces, `move`, `parent` and `origin`. The caller may use the other bytes of a leaf.
 */
@unmanaged
class Node {
  /** The cube is held as pieces. */
  edges: v128;
  corners: v128;
  twist: u16;
  flip: u16;
  slice: u16;
  /** The sequences from this node must have exactly this length. */
  left: u8;
  /** This move led here from the parent. */
  move: u8;
  parent: usize;
  goodMoves: u32;
  /** This is the memo's entry, less the node's own tag. So if the entry is this node's, only the moves are left. */
  recalled: u64;
  /** These moves may follow in a canonical sequence. */
  allowedMoves: u32;
  /** This word is the caller's own. Each node inherits it from its root. */
  origin: u32;
}

export const NODE_BYTES: u32 = offsetof<Node>();
/** A root keeps its depth in the last byte of its corners, which holds no piece. */
const ROOT_DEPTH: usize = CORNERS + VECTOR_BYTES - 1;

/** A probe is one look-up in the pruning table. */
@unmanaged
class Probe {
  /**
   * This is the address of a node plus a move. Nodes are aligned to their size, so the two can be told apart.
   */
  child: usize;
  /** The child's depth is in the byte at this address, from bit `shift` on. */
  address: usize;
  shift: u8;
  byte: u8;
}

const PROBE_BYTES: u32 = (offsetof<Probe>() + 3) & ~3;

export const BATCH_BYTES: u32 = 32 * NODE_BYTES;
/** A pool has room for all the children of a batch. */
const POOL_BYTES: u32 = BATCH_BYTES * MOVES;

// The scratch memory starts with a part that is the caller's own. Then come two lists of probes, room for
// twice the leaves of a batch, and a pool of nodes for each ply.
export const CALLER_BYTES: usize = 4096;
const FIRST_PROBES: usize = CALLER_BYTES;
const OTHER_PROBES: usize = FIRST_PROBES + 4096;
export const LEAVES: usize = OTHER_PROBES + 8192;
const POOLS: usize = LEAVES + 2 * POOL_BYTES;
const MOST_PLIES: u32 = 50;
export const PHASE_ONE_BYTES: usize = POOLS + MOST_PLIES * POOL_BYTES;

if (SCRATCH_ALIGNMENT % NODE_BYTES !== 0) ERROR("Nodes must be aligned to their size.");

const CLOCKWISE_TURNS: u32 = HALF_TURNS >> 1;
/** The table of cosets has four bits for each entry, and is never folded. */
const ROW_BYTES: u32 = FLIPS / 2;
const DEEPEST: i32 = 15;
/** A shorter sequence that leaves H and comes back does nothing that H's own moves cannot do as quickly. */
const SHORTEST_DETOUR: i32 = 5;

// Every sequence ends among the 12 million cosets that lie within seven moves of H. The pruning table has only a
// million entries for those, since it is reduced by symmetry, and the search meets them again and again. All threads
// therefore share a memo of the good moves of nodes that have at most that length left. It has the moves of the
// coset that the table's entry stands for, which the node's symmetry maps to its own. An entry of the memo is one
// u64, which is read and written atomically. Its low bits are the moves, and the rest is a tag that holds all that
// they depend on.
const MEMO_LENGTH: u32 = 7;
const TAG_SHIFT: u32 = 24;
const CLASS_SHIFT: u32 = 32;
const SLICE_BITS: u32 = 9;
const FLIP_BITS: u32 = 11;
export const HASH_MULTIPLIER: u32 = 0x9e3779b1;

let scratch: usize = 0;
/** These moves count 2 in the metric. */
export let costlyMoves: u32 = 0;
/** The leaves that the last `expand` made lie from LEAVES up to here. */
export let leavesEnd: usize = 0;

export function nodeAt(address: usize): Node {
  return changetype<Node>(address);
}

function probeAt(address: usize): Probe {
  return changetype<Probe>(address);
}

/**
 * The search leaves out the sequences that end in one of H's own moves, or in a detour that those could replace.
 * The caller must make such moves by itself.
 */
export function begin(memory: usize, halfTurnCost: u32): void {
  scratch = memory;
  costlyMoves = halfTurnCost === 2 ? HALF_TURNS : 0;
}

/** Packs the three coordinates of a coset into one word, which is 0 for H. */
export function cosetKey(twist: u32, flip: u32, slice: u32): u32 {
  return (twist << (FLIP_BITS + SLICE_BITS)) | (flip << SLICE_BITS) | slice;
}

export function cosetOf(node: usize): u32 {
  return cosetKey(nodeAt(node).twist, nodeAt(node).flip, nodeAt(node).slice);
}

export function costOf(move: u32): i32 {
  return 1 + ((costlyMoves >> move) & 1);
}

export function followersOf(move: u32): u32 {
  return followersOfFace(faceOf(move));
}

/**
 * Completes a node that has its pieces, from what `sumCoordinates` gave for its cube. Returns whether it is
 * in H.
 */
export function makeRoot(root: usize, sums: usize, left: u32, allowed: u32): bool {
  // This writes the three coordinates at once. The layering lands on the two fields that are set next.
  store<u64>(root, coordinatesOf(sums, 0), offsetof<Node>("twist"));
  nodeAt(root).left = u8(left);
  nodeAt(root).move = u8(NO_MOVE);
  nodeAt(root).allowedMoves = allowed;
  return cosetOf(root) === 0;
}

// In H the eight edges of the U and D layers come first, and the four middle edges last.
const MIDDLE_EDGES: usize = 8;

export function cornerOrderOf(leaf: usize): u32 {
  return rankOfEight(load<u64>(leaf, CORNERS));
}

export function edgeOrderOf(leaf: usize): u32 {
  return rankOfEight(load<u64>(leaf));
}

export function middleOrderOf(leaf: usize): u32 {
  return rankOfFour(load<u32>(leaf, MIDDLE_EDGES));
}

/**
 * Returns a mask of the depths from which a sequence of exactly `left` moves is worth following. One that is
 * longer than the depth makes a detour together with the shortest way, of `depth + left` moves.
 */
function usefulDepths(left: i32): u32 {
  if (left < 0) return 0;
  const within: u32 = (2 << min(left, DEEPEST)) - 1;
  return left >= SHORTEST_DETOUR ? within : (within & (~0 << (SHORTEST_DETOUR - left))) | (1 << left);
}

function outerOf(slice: u32): u32 {
  return load<u32>(slice << 2, COSETS + OUTER);
}

function locate(probe: Probe, twist: u32, flip: u32, slice: u32): void {
  const outer = outerOf(slice);
  const bit = columnOf(COSETS, outer, flip, FLIPS);
  probe.address = blockOf(COSETS, outer) + rowOf(COSETS, outer, twist) * ROW_BYTES + (bit >> 3);
  probe.shift = u8(bit & 7);
}

function fetch(first: usize, end: usize): void {
  for (let at = first; at < end; at += PROBE_BYTES) probeAt(at).byte = load<u8>(probeAt(at).address);
}

function depthOf(probe: Probe): u32 {
  return (u32(probe.byte) >> probe.shift) & DEEPEST;
}

/** Copies a node to the end of a list, and returns the new end. */
function append(node: usize, end: usize): usize {
  for (let part: u32 = 0; part < NODE_BYTES; part += VECTOR_BYTES)
    v128.store(end + part, v128.load(node + part));
  return end + NODE_BYTES;
}

/** Drops the roots of a batch that lie too far from H, at the cost of one probe each. Returns the new end. */
export function dropFarRoots(first: usize, end: usize): usize {
  let at = scratch + FIRST_PROBES;
  for (let root = first; root < end; root += NODE_BYTES, at += PROBE_BYTES)
    locate(probeAt(at), nodeAt(root).twist, nodeAt(root).flip, nodeAt(root).slice);
  fetch(scratch + FIRST_PROBES, at);
  at = scratch + FIRST_PROBES;
  let kept = first;
  for (let root = first; root < end; root += NODE_BYTES, at += PROBE_BYTES) {
    if (depthOf(probeAt(at)) > nodeAt(root).left) continue;
    store<u8>(root, depthOf(probeAt(at)), ROOT_DEPTH);
    kept = append(root, kept);
  }
  return kept;
}

/**
 * Takes 1 off the length of each root that `dropFarRoots` has kept, and drops those that are then too far.
 */
export function shortenRoots(first: usize, end: usize): usize {
  let kept = first;
  for (let root = first; root < end; root += NODE_BYTES) {
    const left = nodeAt(root).left - 1;
    nodeAt(root).left = left;
    if (left > 0 && load<u8>(root, ROOT_DEPTH) <= left) kept = append(root, kept);
  }
  return kept;
}

/**
 * Makes a list of probes, and marks each good move in its node. After a clockwise turn it lists the other two
 * turns of that face at `others`, if they may be good. Returns the end of that list.
 */
function probeMoves(first: usize, end: usize, others: usize): usize {
  for (let at = first; at < end; at += PROBE_BYTES) {
    const node = probeAt(at).child & ~(NODE_BYTES - 1);
    const move = u32(probeAt(at).child - node);
    locate(
      probeAt(at),
      afterMove(TWIST_MOVES, nodeAt(node).twist, move),
      afterMove(FLIP_MOVES, nodeAt(node).flip, move),
      afterMove(SLICE_MOVES, nodeAt(node).slice, move),
    );
  }
  fetch(first, end);
  for (let at = first; at < end; at += PROBE_BYTES) {
    const node = probeAt(at).child & ~(NODE_BYTES - 1);
    const move = u32(probeAt(at).child - node);
    const left: u32 = nodeAt(node).left;
    const depth = depthOf(probeAt(at));
    nodeAt(node).goodMoves |= ((usefulDepths(left - costOf(move)) >> depth) & 1) << move;
    // Where half turns count 1, the three children of a face are one move apart. So if one is two moves too
    // deep, the others are too deep as well. In quarter turns `costlyMoves` is so large that the test always
    // passes.
    probeAt(others).child = node + move + 1;
    store<u32>(others, node + move + 2, PROBE_BYTES + offsetof<Probe>("child"));
    others += 2 * PROBE_BYTES * (u32(depth <= left + costlyMoves) & (CLOCKWISE_TURNS >> move));
  }
  return others;
}

/** A tag has the length that is left, and names the node's entry in the pruning table by its place in nibbles. */
function memoTag(node: Node): u64 {
  const outer = outerOf(node.slice);
  const row =
    blockOf(COSETS, outer) - descriptorAt(COSETS).data + rowOf(COSETS, outer, node.twist) * ROW_BYTES;
  const entry = 2 * u32(row) + (columnOf(COSETS, outer, node.flip, FLIPS) >> 2);
  return (u64(entry) << CLASS_SHIFT) | (u64(node.left) << TAG_SHIFT);
}

function memoPlace(tag: u64): usize {
  return (((u32(tag >> CLASS_SHIFT) + u32(tag)) * HASH_MULTIPLIER) >> (32 - MEMO_BITS)) << 3;
}

function usesMemo(node: Node): bool {
  return node.left <= MEMO_LENGTH;
}

function isRecalled(node: Node): bool {
  return node.recalled >> TAG_SHIFT === 0;
}

/** The tags are made in a pass of their own, so that the entries wait for memory together. */
function recall(first: usize, end: usize): void {
  for (let at = first; at < end; at += NODE_BYTES) {
    const node = nodeAt(at);
    node.recalled = usesMemo(node) ? memoTag(node) : ~0;
  }
  for (let at = first; at < end; at += NODE_BYTES) {
    const node = nodeAt(at);
    if (usesMemo(node)) node.recalled ^= atomic.load<u64>(memoPlace(node.recalled), MEMO);
  }
}

function memorize(node: Node): void {
  const tag = memoTag(node);
  const moves = mapMoves(MOVE_IMAGES, symmetryOf(outerOf(node.slice)), node.goodMoves);
  atomic.store<u64>(memoPlace(tag), tag | moves, MEMO);
}

function findGoodMoves(first: usize, end: usize): void {
  recall(first, end);
  let probes = scratch + FIRST_PROBES;
  for (let at = first; at < end; at += NODE_BYTES) {
    const node = nodeAt(at);
    if (isRecalled(node)) {
      node.goodMoves = mapMoves(MOVE_ORIGINS, symmetryOf(outerOf(node.slice)), u32(node.recalled));
      continue;
    }
    node.goodMoves = 0;
    // An entry of the memo must serve whatever move came before.
    const allowed: u32 = usesMemo(node) ? ~0 : node.allowedMoves;
    let moves = CLOCKWISE_TURNS & (allowed | (allowed >> 1) | (allowed >> 2));
    for (; moves !== 0; moves &= moves - 1, probes += PROBE_BYTES) probeAt(probes).child = at + ctz(moves);
  }
  if (probes === scratch + FIRST_PROBES) return;
  const others = probeMoves(scratch + FIRST_PROBES, probes, scratch + OTHER_PROBES);
  probeMoves(scratch + OTHER_PROBES, others, scratch + FIRST_PROBES);
  for (let at = first; at < end; at += NODE_BYTES) {
    if (usesMemo(nodeAt(at)) && !isRecalled(nodeAt(at))) memorize(nodeAt(at));
  }
}

/** Returns the six turns of the two faces on a move's axis. */
function turnsOnAxisOf(move: u32): u32 {
  return (UPRIGHT_QUARTER_TURNS | UPRIGHT_HALF_TURNS) << (TURNS_PER_FACE * (faceOf(move) % AXES));
}

export function poolAt(ply: u32): usize {
  return scratch + POOLS + ply * POOL_BYTES;
}

/**
 * Makes the children of a batch. Leaves go to LEAVES, and the others to the ply's pool, whose new end is
 * returned.
 */
export function expand(first: usize, end: usize, ply: u32): usize {
  findGoodMoves(first, end);
  let poolEnd = poolAt(ply);
  let leaf = scratch + LEAVES;
  for (let at = first; at < end; at += NODE_BYTES) {
    const node = nodeAt(at);
    // Turns on one axis commute. So one that leads too far from H here cannot be good after the opposite face's,
    // and the child need not probe it. Near the leaves a move may be bad for being a detour instead.
    const tooFar = node.left > MEMO_LENGTH ? node.allowedMoves & ~node.goodMoves : 0;
    for (let good = node.goodMoves & node.allowedMoves; good !== 0; good &= good - 1) {
      const move = ctz(good);
      const left = i32(node.left) - costOf(move);
      const child = nodeAt(left === 0 ? leaf : poolEnd);
      child.edges = i8x16.swizzle(node.edges, edgesOfMove(move));
      child.corners = i8x16.swizzle(node.corners, cornersOfMove(move));
      child.move = u8(move);
      child.parent = at;
      child.origin = node.origin;
      if (left === 0) {
        leaf += NODE_BYTES;
        continue;
      }
      child.twist = u16(afterMove(TWIST_MOVES, node.twist, move));
      child.flip = u16(afterMove(FLIP_MOVES, node.flip, move));
      child.slice = u16(afterMove(SLICE_MOVES, node.slice, move));
      child.left = u8(left);
      child.allowedMoves = followersOf(move) & ~(tooFar & turnsOnAxisOf(move));
      poolEnd += NODE_BYTES;
    }
  }
  leavesEnd = leaf;
  return poolEnd;
}
