// This is Kociemba's two-phase algorithm, which finds short solutions quickly but does not prove them
// shortest.
//
// Phase one lists, by increasing length, the sequences that take the cube into the subgroup
// H = <U, D, R2, L2, F2, B2> (see phase-one.shared.kernel.ts). Phase two tries to finish each of them by H's
// own ten moves, within the bound. Each solution lowers the bound. The shortest phase one, of at most 12
// moves, seldom gives the shortest whole. But longer ones are plentiful, and nearly all are refuted by one
// look-up in the table of H.
//
// Two things give more ways into H for each length:
//
// 1. The search has up to six starts, which are the cube and its inverse with each axis upright.
// 2. H's moves need not come last. If g s t p is solved then so is p g s t, which is its conjugate. So phase
//    one also starts from the cube g with a few "pre-moves" p before it, and those end the solution.
//
// Each start with its pre-moves is one root of phase one. Roots are collected in batches, as other nodes are.

import {
  BATCH_BYTES,
  begin,
  CALLER_BYTES,
  cornerOrderOf,
  costlyMoves,
  costOf,
  dropFarRoots,
  edgeOrderOf,
  expand,
  followersOf,
  LEAVES,
  leavesEnd,
  makeRoot,
  middleOrderOf,
  NODE_BYTES,
  nodeAt,
  PHASE_ONE_BYTES,
  poolAt,
  shortenRoots,
} from "./phase-one.shared.kernel";
import {
  afterMove,
  blockOf,
  CORNER_MOVES,
  CUBE_BYTES,
  columnOf,
  cornersOfMove,
  descriptorAt,
  EDGE_MOVES,
  edgesOfMove,
  FACELET_MAP_BYTES,
  faceOf,
  HALF_TURNS,
  inverseMapOf,
  inverseOf,
  MIDDLE_MOVES,
  NO_MOVE,
  nibbleAt,
  ORDERS_OF_4,
  ORDERS_OF_8,
  OUTER,
  ROWS,
  relabel,
  SCRATCH_BYTES,
  SUBGROUP,
  sumCoordinates,
  symmetryOf,
  TURNS_OF_A_FACE,
  TURNS_PER_FACE,
  UPRIGHT_QUARTER_TURNS,
} from "./solver-memory.shared.kernel";

/**
 * The owner takes the first `count` moves of the path as a solution of one start, and returns the new bound.
 */
declare function found(start: u32, count: u32): i32;
declare function isStopped(): bool;

/**
 * A leaf of phase one lies in H. Its coordinates there take the place of the node's twist, flip and slice.
 */
@unmanaged
class Leaf {
  edges: v128;
  corners: v128;
  cornerOrder: u16;
  edgeOrder: u16;
  middleOrder: u8;
  /** Phase two needs at least this many moves. */
  depth: u8;
}

/** A start holds a cube in both forms, and so does each cube that pre-moves make of it. */
@unmanaged
class Start {
  edgeFacelets: v128;
  cornerFacelets: v128;
  edges: v128;
  corners: v128;
}

export const START_BYTES: u32 = offsetof<Start>();
export const PIECES: u32 = offsetof<Start>("edges");
const MOST_STARTS: u32 = 6;
const MOST_PREMOVES: u32 = 5;

// These lie in the part of the scratch memory that phase one leaves to its caller.
/** The path has a byte for each move of the solution. */
export const PATH: usize = 0;
export const STARTS: usize = 64;
/** For each start, a u32 has the moves that phase one may begin with. */
export const FIRST_MOVES: usize = STARTS + MOST_STARTS * START_BYTES;
const SUMS: usize = 512;
/** This holds the cube after each pre-move so far. */
const PREMOVED: usize = 576;
const ROOTS: usize = CALLER_BYTES - BATCH_BYTES;

if (PHASE_ONE_BYTES > SCRATCH_BYTES) ERROR("Phase one outgrows the scratch memory.");

// A node's origin says which root it comes from. Its low bits are the number of the start. Above those is the
// count of the pre-moves, and above that are the pre-moves themselves, with the first lowest.
const COUNT_SHIFT: u32 = 3;
const PREMOVES_SHIFT: u32 = 6;
const MOVE_BITS: u32 = 5;

/**
 * Each further pre-move makes about 13 times as many roots. It is allowed once the search has cost about as
 * much as listing those will.
 */
const WORK_FOR_A_PREMOVE: u64 = 10;
const GROWTH: u64 = 13;
/**
 * The first pre-move comes right after phase two, which can make H's moves by itself. So it is a quarter turn
 * of R, F, L or B. Only the clockwise one is searched, since the anticlockwise one leads to the same coset:
 * see `addTwins`.
 */
const FIRST_PREMOVES: u32 = 0b001001000001001000;

const SUBGROUP_MOVES: u32 = HALF_TURNS | UPRIGHT_QUARTER_TURNS;
const NODES_PER_POLL: u32 = 8;

let scratch: usize = 0;
let rootsEnd: usize = 0;
/** This is the length of phase one, with the pre-moves. */
let firstLength: i32 = 0;
/** No longer solution is of use. A bound of -1 ends the search. */
let bound: i32 = 0;
let nodes: u32 = 0;
/** This counts the nodes and leaves of phase one so far. */
let work: u64 = 0;
/**
 * Roots with a count of pre-moves that has only just been allowed must be searched at the shorter lengths
 * too.
 */
let areRootsNew: bool = false;

function leafAt(address: usize): Leaf {
  return changetype<Leaf>(address);
}

function startAt(address: usize): Start {
  return changetype<Start>(address);
}

function startOf(origin: u32): u32 {
  return origin & ((1 << COUNT_SHIFT) - 1);
}

function premoveCountOf(origin: u32): u32 {
  return (origin >> COUNT_SHIFT) & ((1 << (PREMOVES_SHIFT - COUNT_SHIFT)) - 1);
}

function premoveOf(origin: u32, place: u32): u32 {
  return (origin >> (PREMOVES_SHIFT + place * MOVE_BITS)) & ((1 << MOVE_BITS) - 1);
}

function countNode(): void {
  if (++nodes % NODES_PER_POLL === 0 && isStopped()) bound = -1;
}

/**
 * Returns a lower bound on H's moves that solve a position of H. For a table without the middle edges, ROWS
 * is all 0.
 */
function subgroupDepth(corners: u32, edges: u32, middle: u32): i32 {
  const outer = load<u32>(corners << 2, SUBGROUP + OUTER);
  const within: u32 = load<u16>((symmetryOf(outer) * ORDERS_OF_4 + middle) << 1, SUBGROUP + ROWS);
  const entry = columnOf(SUBGROUP, outer, edges, ORDERS_OF_8) * descriptorAt(SUBGROUP).rowStride + within;
  return nibbleAt(blockOf(SUBGROUP, outer), entry);
}

/**
 * Returns the number of moves in the path, or -1 if no `left` moves solve the cube. The table counts a half
 * turn as one move in both metrics, so `left` does too, and `spare` is how many of the moves may cost 2.
 */
function phaseTwo(corners: u32, edges: u32, middle: u32, left: i32, spare: i32, allowed: u32, ply: u32): i32 {
  if (left === 0) return (corners | edges | middle) === 0 ? i32(ply) : -1;
  countNode();
  let good: u32 = 0;
  for (
    let moves = allowed & SUBGROUP_MOVES & ~(spare > 0 ? 0 : costlyMoves);
    moves !== 0;
    moves &= moves - 1
  ) {
    const move = ctz(moves);
    const depth = subgroupDepth(
      afterMove(CORNER_MOVES, corners, move),
      afterMove(EDGE_MOVES, edges, move),
      afterMove(MIDDLE_MOVES, middle, move),
    );
    good |= u32(depth < left) << move;
  }
  for (; good !== 0 && bound >= 0; good &= good - 1) {
    const move = ctz(good);
    store<u8>(scratch + ply, move, PATH);
    const count = phaseTwo(
      afterMove(CORNER_MOVES, corners, move),
      afterMove(EDGE_MOVES, edges, move),
      afterMove(MIDDLE_MOVES, middle, move),
      left - 1,
      spare + 1 - costOf(move),
      followersOf(move),
      ply + 1,
    );
    if (count >= 0) return count;
  }
  return -1;
}

function longestSecondLength(): i32 {
  return min(bound - firstLength, descriptorAt(SUBGROUP).longestPhaseTwo);
}

/** Runs phase two, by increasing length, from a leaf that `ply` moves have led to. */
function finish(leaf: usize, ply: u32): void {
  for (let node = leaf, at = scratch + ply; at > scratch; node = nodeAt(node).parent)
    store<u8>(--at, nodeAt(node).move, PATH);
  const corners = leafAt(leaf).cornerOrder;
  const edges = leafAt(leaf).edgeOrder;
  const middle = leafAt(leaf).middleOrder;
  // The opposite face may follow even against the canonical order, since the other order needs a longer phase
  // one.
  const allowed: u32 = ~(TURNS_OF_A_FACE << (TURNS_PER_FACE * faceOf(nodeAt(leaf).move)));
  for (let length: i32 = leafAt(leaf).depth; length <= longestSecondLength(); length++) {
    const count = phaseTwo(corners, edges, middle, length, bound - firstLength - length, allowed, ply);
    if (count < 0) continue;
    const origin = nodeAt(leaf).origin;
    const premoves = premoveCountOf(origin);
    for (let place: u32 = 0; place < premoves; place++)
      store<u8>(scratch + count + place, premoveOf(origin, place), PATH);
    bound = found(startOf(origin), count + premoves);
    return;
  }
}

/** The look-ups have a pass of their own, so that they wait for memory together. */
function finishAll(first: usize, end: usize, ply: u32): void {
  for (let at = first; at < end; at += NODE_BYTES) {
    const leaf = leafAt(at);
    leaf.cornerOrder = u16(cornerOrderOf(at));
    leaf.edgeOrder = u16(edgeOrderOf(at));
    leaf.middleOrder = u8(middleOrderOf(at));
  }
  for (let at = first; at < end; at += NODE_BYTES) {
    const leaf = leafAt(at);
    leaf.depth = u8(subgroupDepth(leaf.cornerOrder, leaf.edgeOrder, leaf.middleOrder));
  }
  for (let at = first; at < end; at += NODE_BYTES) {
    if (i32(leafAt(at).depth) <= longestSecondLength()) finish(at, ply);
  }
}

/**
 * Gives each leaf that has pre-moves a twin, whose first pre-move is anticlockwise. R' is R2 R, and R2 is in
 * H, so the twin is R2 times the leaf and lies in H too. Returns the new end of the leaves.
 */
function addTwins(first: usize, end: usize): usize {
  let twin = end;
  for (let leaf = first; leaf < end; leaf += NODE_BYTES) {
    const origin = nodeAt(leaf).origin;
    if (origin >> COUNT_SHIFT === 0) continue;
    const halfTurn = premoveOf(origin, 0) + 1;
    nodeAt(twin).edges = i8x16.swizzle(edgesOfMove(halfTurn), nodeAt(leaf).edges);
    nodeAt(twin).corners = i8x16.swizzle(cornersOfMove(halfTurn), nodeAt(leaf).corners);
    // The vector after the pieces holds the move and the parent.
    v128.store(twin, v128.load(leaf, CUBE_BYTES), CUBE_BYTES);
    nodeAt(twin).origin = origin + (2 << PREMOVES_SHIFT);
    twin += NODE_BYTES;
  }
  return twin;
}

function phaseOne(first: usize, end: usize, ply: u32): void {
  countNode();
  const poolEnd = expand(first, end, ply);
  work += (end - first + leavesEnd - scratch - LEAVES) / NODE_BYTES;
  finishAll(scratch + LEAVES, addTwins(scratch + LEAVES, leavesEnd), ply + 1);
  for (let at = poolAt(ply); at < poolEnd && firstLength <= bound; at += BATCH_BYTES)
    phaseOne(at, min(at + BATCH_BYTES, poolEnd), ply + 1);
}

/** Searches the batch of roots, and empties it. */
function searchRoots(): void {
  const roots = scratch + ROOTS;
  const longest = firstLength;
  let end = dropFarRoots(roots, rootsEnd);
  for (; end > roots && firstLength <= bound; firstLength--) {
    phaseOne(roots, end, 0);
    end = areRootsNew ? shortenRoots(roots, end) : roots;
  }
  firstLength = longest;
  rootsEnd = roots;
}

function addRoot(cube: usize, left: i32, origin: u32): void {
  const root = rootsEnd;
  nodeAt(root).edges = startAt(cube).edges;
  nodeAt(root).corners = startAt(cube).corners;
  nodeAt(root).origin = origin;
  sumCoordinates(cube, scratch + SUMS);
  const isInSubgroup = makeRoot(
    root,
    scratch + SUMS,
    left,
    load<u32>(scratch + (startOf(origin) << 2), FIRST_MOVES),
  );
  if (left > 0) rootsEnd += NODE_BYTES;
  else if (isInSubgroup) finishAll(root, root + NODE_BYTES, 0);
  if (rootsEnd === scratch + ROOTS + BATCH_BYTES) searchRoots();
}

/**
 * Adds a root for each sequence of as many pre-moves as the origin says. Each multiplies the cube on the
 * left, so they are chosen from the last to the first. `later` has the `ply` that are chosen already.
 */
function addPremoves(cube: usize, allowed: u32, left: i32, origin: u32, later: u32, ply: u32): void {
  const next = scratch + PREMOVED + ply * START_BYTES;
  const isFirst = ply + 1 === origin >> COUNT_SHIFT;
  for (
    let moves = allowed & (isFirst ? FIRST_PREMOVES : ~0);
    moves !== 0 && firstLength <= bound;
    moves &= moves - 1
  ) {
    const move = ctz(moves);
    const rest = left - costOf(move);
    if (rest <= 0) continue;
    const inverse = inverseOf(move);
    startAt(next).edgeFacelets = relabel(startAt(cube).edgeFacelets, inverseMapOf(inverse));
    startAt(next).cornerFacelets = relabel(
      startAt(cube).cornerFacelets,
      inverseMapOf(inverse) + FACELET_MAP_BYTES,
    );
    startAt(next).edges = i8x16.swizzle(edgesOfMove(move), startAt(cube).edges);
    startAt(next).corners = i8x16.swizzle(cornersOfMove(move), startAt(cube).corners);
    const premoves = (later << MOVE_BITS) | move;
    if (isFirst) addRoot(next, rest, origin | (premoves << PREMOVES_SHIFT));
    else addPremoves(next, followersOf(move), rest, origin, premoves, ply + 1);
  }
}

function searchWithPremoves(count: u32, startCount: u32): void {
  for (let start: u32 = 0; start < startCount; start++) {
    const cube = scratch + STARTS + start * START_BYTES;
    if (count === 0) addRoot(cube, firstLength, start);
    else addPremoves(cube, followersOf(NO_MOVE), firstLength, start | (count << COUNT_SHIFT), 0, 0);
  }
  searchRoots();
}

/**
 * Searches from the starts in the scratch memory. At each length the roots with pre-moves go first, because
 * their leaves have twins and their nodes cost no more.
 */
export function search(memory: usize, startCount: u32, halfTurnCost: u32, firstBound: i32): void {
  begin(memory, halfTurnCost);
  scratch = memory;
  bound = firstBound;
  rootsEnd = scratch + ROOTS;
  work = 0;
  let mostPremoves: u32 = 0;
  let workForMore = WORK_FOR_A_PREMOVE;
  for (firstLength = 0; firstLength <= bound; firstLength++) {
    for (let premoves: u32 = 1; premoves <= mostPremoves; premoves++)
      searchWithPremoves(premoves, startCount);
    areRootsNew = true;
    for (; mostPremoves < MOST_PREMOVES && work >= workForMore; workForMore *= GROWTH)
      searchWithPremoves(++mostPremoves, startCount);
    areRootsNew = false;
    searchWithPremoves(0, startCount);
  }
}
