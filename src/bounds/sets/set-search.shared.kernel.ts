// This kernel is the set solver's search. It lists the sequences of one length that take a cube into Kociemba's
// subgroup, and sets the bit of each position that they lead to, a "leaf". bitmap.shared.kernel.ts says where that
// lies. Phase one of the two-phase solver makes all but the last five moves, and tails.shared.kernel.ts has those.

import {
  BATCH_BYTES,
  begin,
  cornerOrderOf,
  cosetOf,
  expand,
  makeRoot,
  middleOrderOf,
  NODE_BYTES,
  nodeAt,
  PHASE_ONE_BYTES,
  poolAt,
} from "../../solve/phase-one.shared.kernel";
import {
  CUBE_BYTES,
  rankOfEight,
  SCRATCH_BYTES,
  sumCoordinates,
  VECTOR_BYTES,
} from "../../solve/solver-memory.shared.kernel";
import {
  ADDRESSES,
  byteOf,
  CORNER_PLACES,
  COUNT,
  EDGE_PLACES,
  layerTurnOf,
  MIDDLE_PLACES,
  MOST_SYMMETRIES,
  pageAt,
  patternOffsetOf,
  SYMMETRIES,
  SYMMETRY_BYTES,
  SYMMETRY_COUNT,
  Symmetry,
  UNTURNS,
} from "./bitmap.shared.kernel";
import { barredTraits, bucketOf, TAIL_BYTES, TAIL_LENGTH, Tail } from "./tails.shared.kernel";

export { TAIL_TABLE_BYTES, tabulateTails } from "./tails.shared.kernel";

@unmanaged
class Leaf {
  edges: v128;
  corners: u64;
  /** The leaf's bit is in the byte at this address. */
  address: usize;
  mask: u8;
  /** This is a copy of that byte, which may be out of date. */
  byte: u8;
}

const LEAF_BYTES: u32 = CUBE_BYTES;

/** A run has the tails of one node's bucket. */
@unmanaged
class Run {
  start: usize;
  end: usize;
  /** This word is read only to bring the first tails into the cache. */
  fetched: u32;
}

const RUN_BYTES: u32 = offsetof<Run>();

// The scratch memory starts with the cube as facelets, its sums, and the root, whose pieces the owner writes.
// Past all that phase one uses lie the runs of a batch, the images of one leaf, and the leaves that wait to be marked.
const SUMS: usize = CUBE_BYTES;
export const ROOT: usize = SUMS + CUBE_BYTES;
const RUNS: usize = 2 << 20;
const IMAGES: usize = RUNS + (BATCH_BYTES / NODE_BYTES) * RUN_BYTES;
const WAITING: usize = IMAGES + MOST_SYMMETRIES * LEAF_BYTES;
const WAITING_END: usize = WAITING + 256 * LEAF_BYTES;

if (RUNS < PHASE_ONE_BYTES || WAITING_END > SCRATCH_BYTES)
  ERROR("The search's own lists must lie between phase one and the end of the scratch memory.");

let tables: usize = 0;
let tails: usize = 0;
let scratch: usize = 0;
/** The tails that are taken end at the address which lies this far into their bucket. */
let endInBucket: usize = 0;
let waitingEnd: usize = 0;
let enough: u64 = 0;
let isOver = false;

function leafAt(address: usize): Leaf {
  return changetype<Leaf>(address);
}

function runAt(address: usize): Run {
  return changetype<Run>(address);
}

function locateBits(first: usize, end: usize): void {
  for (let at = first; at < end; at += LEAF_BYTES) {
    const leaf = leafAt(at);
    const page: u32 = load<u16>(tables + (cornerOrderOf(at) << 1), CORNER_PLACES);
    const edges = i8x16.swizzle(leaf.edges, v128.load(tables + layerTurnOf(page) * VECTOR_BYTES, UNTURNS));
    const place: u32 = load<u16>(tables + (rankOfEight(i64x2.extract_lane(edges, 0)) << 1), EDGE_PLACES);
    const middle: u32 = load<u8>(tables + middleOrderOf(at), MIDDLE_PLACES);
    leaf.address =
      pageAt(tables + ADDRESSES, page) +
      patternOffsetOf(place) +
      (VECTOR_BYTES / 8) * (middle & ~7) +
      byteOf(place);
    leaf.mask = u8(u32(1) << (middle & 7));
  }
}

/** The bytes are fetched in a pass of their own, so that they wait for memory together. */
function fetchBytes(first: usize, end: usize): void {
  for (let at = first; at < end; at += LEAF_BYTES) leafAt(at).byte = load<u8>(leafAt(at).address);
}

/**
 * Sets a leaf's bit, and returns whether it was clear. Of threads that race for one bit, exactly one is told
 * so.
 */
function setBit(leaf: Leaf): bool {
  const mask = leaf.mask;
  return (leaf.byte & mask) === 0 && (atomic.or<u8>(leaf.address, mask) & mask) === 0;
}

/**
 * The search lists only one sequence of each class under the set's symmetries. So the thread that first marks
 * a position marks its images too. Returns how many of those were new.
 */
function markImages(leaf: Leaf): u32 {
  const first = scratch + IMAGES;
  let end = first;
  for (
    let at = tables + SYMMETRIES, left = load<u32>(tables, SYMMETRY_COUNT);
    left > 0;
    left--, at += SYMMETRY_BYTES, end += LEAF_BYTES
  ) {
    const symmetry = changetype<Symmetry>(at);
    const corners = i8x16.swizzle(i64x2.splat(leaf.corners), symmetry.rightCorners);
    leafAt(end).edges = i8x16.swizzle(symmetry.leftEdges, i8x16.swizzle(leaf.edges, symmetry.rightEdges));
    leafAt(end).corners = i64x2.extract_lane(i8x16.swizzle(symmetry.leftCorners, corners), 0);
  }
  locateBits(first, end);
  fetchBytes(first, end);
  let count: u32 = 0;
  for (let at = first; at < end; at += LEAF_BYTES) count += u32(setBit(leafAt(at)));
  return count;
}

function markWaiting(end: usize): void {
  const first = scratch + WAITING;
  locateBits(first, end);
  fetchBytes(first, end);
  const hasImages = load<u32>(tables, SYMMETRY_COUNT) > 0;
  let count: u32 = 0;
  for (let at = first; at < end; at += LEAF_BYTES) {
    if (setBit(leafAt(at))) count += 1 + (hasImages ? markImages(leafAt(at)) : 0);
  }
  if (count > 0) isOver = atomic.add<u64>(tables, count, COUNT) >= enough;
}

/** Makes the leaves of a batch of nodes, each of which has no more than a tail left. */
function joinTails(first: usize, end: usize): void {
  for (let at = first, run = scratch + RUNS; at < end; at += NODE_BYTES, run += RUN_BYTES) {
    const bucket = bucketOf(tails, cosetOf(at), nodeAt(at).left);
    runAt(run).start = load<usize>(bucket);
    runAt(run).end = load<usize>(bucket + endInBucket);
  }
  for (let at = first, run = scratch + RUNS; at < end; at += NODE_BYTES, run += RUN_BYTES)
    runAt(run).fetched = load<u32>(runAt(run).start) ^ load<u32>(runAt(run).end - TAIL_BYTES);
  const limit = scratch + WAITING_END;
  let leaf = waitingEnd;
  for (let at = first, run = scratch + RUNS; at < end; at += NODE_BYTES, run += RUN_BYTES) {
    const node = nodeAt(at);
    const coset = cosetOf(at);
    const barred = barredTraits(node.left, node.allowedMoves);
    for (let next = runAt(run).start, last = runAt(run).end; next < last; next += TAIL_BYTES) {
      const tail = changetype<Tail>(next);
      leafAt(leaf).edges = i8x16.swizzle(node.edges, tail.edges);
      leafAt(leaf).corners = i64x2.extract_lane(i8x16.swizzle(node.corners, i64x2.splat(tail.corners)), 0);
      // A leaf that is not wanted is written over, since a branch would be guessed wrong too often.
      leaf += LEAF_BYTES * u32(((tail.coset ^ coset) | (tail.traits & barred)) === 0);
      if (leaf < limit) continue;
      markWaiting(leaf);
      leaf = scratch + WAITING;
    }
  }
  waitingEnd = leaf;
}

/** All the nodes of a batch have the same length left. */
function descend(first: usize, end: usize, ply: u32): void {
  if (nodeAt(first).left <= TAIL_LENGTH) {
    joinTails(first, end);
    return;
  }
  const poolEnd = expand(first, end, ply);
  for (let at = poolAt(ply); at < poolEnd && !isOver; at += BATCH_BYTES)
    descend(at, min(at + BATCH_BYTES, poolEnd), ply + 1);
}

/**
 * Marks the positions of the subgroup that `left` moves take the cube in the scratch memory to. Unless
 * `takesAnyEnding` is set, it leaves out the sequences that end in one of the subgroup's own moves. Returns false if
 * it stopped early, because `most` bits were set.
 */
export function search(
  bitmapTables: usize,
  tailTable: usize,
  memory: usize,
  left: u32,
  allowed: u32,
  takesAnyEnding: bool,
  most: f64,
): bool {
  tables = bitmapTables;
  tails = tailTable;
  scratch = memory;
  endInBucket = sizeof<usize>() * (takesAnyEnding ? 2 : 1);
  waitingEnd = scratch + WAITING;
  enough = u64(most);
  isOver = atomic.load<u64>(tables, COUNT) >= enough;
  if (isOver) return false;
  begin(scratch, 1);
  sumCoordinates(scratch, scratch + SUMS);
  const root = scratch + ROOT;
  makeRoot(root, scratch + SUMS, left, allowed);
  descend(root, root + NODE_BYTES, 0);
  markWaiting(waitingEnd);
  return !isOver;
}
