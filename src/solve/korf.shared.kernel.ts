// This is one iteration of Korf's IDA*. A pattern database holds the exact distance of some pieces from their
// solved places, which is a lower bound for the whole cube. The three databases together see every piece, so
// a cube is solved just when all three give 0.
//
// Each database is indexed as the engine indexes its space, by a block, a row and a column. A move sends a
// whole block to one block, and permutes its rows and its columns separately. So a node needs no cube, only
// its three indexes. Only clockwise quarter turns are tabulated, and the other moves repeat them.

import {
  faceOf,
  followersOfFace,
  MOVES,
  nibbleAt,
  TURNS_OF_A_FACE,
  TURNS_PER_FACE,
  VECTOR_BYTES,
} from "./solver-memory.shared.kernel";

/** The owner takes the first `count` moves of the path as a solution, and returns whether to go on. */
declare function found(count: u32): bool;
declare function isStopped(): bool;

/** A block has a link for each face, which says what a clockwise quarter turn does. */
@unmanaged
class Link {
  /** These point to the links and to the entries of the block that the turn leads to. */
  nextLinks: usize;
  nextData: usize;
  /** These point to tables of u16. */
  rowMap: usize;
  columnMap: usize;
}

export const NEXT_LINKS: usize = offsetof<Link>("nextLinks");
export const NEXT_DATA: usize = offsetof<Link>("nextData");
export const ROW_MAP: usize = offsetof<Link>("rowMap");
export const COLUMN_MAP: usize = offsetof<Link>("columnMap");
export const LINK_BYTES: u32 = offsetof<Link>();

/** An index is the place of a cube in one database. */
@unmanaged
class Index {
  /** The address of the block's links stands for the block. */
  links: usize;
  row: u32;
  column: u32;
  columnBits: u32;
}

export const LINKS: usize = offsetof<Index>("links");
export const ROW: usize = offsetof<Index>("row");
export const COLUMN: usize = offsetof<Index>("column");
export const COLUMN_BITS: usize = offsetof<Index>("columnBits");
export const INDEX_BYTES: u32 = offsetof<Index>();

const DATABASES: u32 = 3;
const NODE_BYTES: u32 = DATABASES * INDEX_BYTES;

// The scratch memory holds the path, with a byte for each move, and then a node for each ply.
export const PATH: usize = 0;
export const ROOT: usize = 64;

/** A node that is expanded has about this many children. */
const BRANCHING: f64 = 13;
const NODES_PER_POLL: u32 = 65536;

let scratch: usize = 0;
let halfTurnCost: i32 = 1;
let nodes: u64 = 0;
let isOver = false;

/** Turns a face of a node clockwise, in place. Returns the greatest of its new depths. */
export function turn(node: usize, face: u32): i32 {
  let greatest: u32 = 0;
  for (let at = node; at < node + NODE_BYTES; at += INDEX_BYTES) {
    const index = changetype<Index>(at);
    const link = changetype<Link>(index.links + face * LINK_BYTES);
    const row: u32 = load<u16>(link.rowMap + (index.row << 1));
    const column: u32 = load<u16>(link.columnMap + (index.column << 1));
    index.links = link.nextLinks;
    index.row = row;
    index.column = column;
    const entry = (row << index.columnBits) | column;
    greatest = max(greatest, nibbleAt(link.nextData, entry));
  }
  return greatest;
}

function copy(from: usize, to: usize): void {
  for (let at: u32 = 0; at < NODE_BYTES; at += VECTOR_BYTES) v128.store(to + at, v128.load(from + at));
}

function expand(node: usize, left: i32, allowed: u32, ply: u32): void {
  if (++nodes % NODES_PER_POLL === 0 && isStopped()) isOver = true;
  const child = node + NODE_BYTES;
  // All children are probed before any is followed, so that the probes wait for memory together.
  let good: u32 = 0;
  for (let move: u32 = 0; move < MOVES; move += TURNS_PER_FACE) {
    if (((allowed >> move) & TURNS_OF_A_FACE) === 0) continue;
    copy(node, child);
    good |= u32(turn(child, faceOf(move)) < left) << move;
    good |= u32(turn(child, faceOf(move)) + halfTurnCost <= left) << (move + 1);
    good |= u32(turn(child, faceOf(move)) < left) << (move + 2);
  }
  for (good &= allowed; good !== 0 && !isOver; good &= good - 1) {
    const move = ctz(good);
    const rest = left - (move % TURNS_PER_FACE === 1 ? halfTurnCost : 1);
    store<u8>(scratch + ply, move, PATH);
    copy(node, child);
    for (let quarter: u32 = 0; quarter <= move % TURNS_PER_FACE; quarter++) turn(child, faceOf(move));
    if (rest > 0) expand(child, rest, followersOfFace(faceOf(move)), ply + 1);
    else isOver = !found(ply + 1);
  }
}

/**
 * Finds the solutions of exactly this length, which must not be 0, from the node at ROOT. Returns about how
 * many nodes were made.
 */
export function search(memory: usize, cost: i32, length: i32, allowed: u32): f64 {
  scratch = memory;
  halfTurnCost = cost;
  nodes = 0;
  isOver = false;
  expand(memory + ROOT, length, allowed, 0);
  return BRANCHING * f64(nodes);
}
