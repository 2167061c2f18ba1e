// This kernel finds the sequences that end in a subgroup, by meeting in the middle. subgroup-search.ts
// explains the method.
//
// The tails lie in a hash table, by the hash of their coset's key. The table has a linked list in each entry.
// Before it stands a filter, a bitmap with 16 bits for each entry, in which a tail sets the bit of its hash.
// Nearly every head finds its bit clear, and so costs one key, one hash and one load. For a head that passes,
// each tail with the same hash is multiplied out and tested for membership. A collision therefore costs time,
// but never gives a wrong result.

import {
  AT_START,
  CUBE_BYTES,
  cornerProduct,
  edgeProduct,
  FACE_TURNS,
  multiply,
  stateAfter,
} from "../packed-cubes.kernel";
import { classOf, OUTSIDE } from "./members.kernel";

export * from "./members.kernel";

/** The owner takes this many classes from BUCKETS and OFFSETS, and returns whether to go on. */
declare function flush(count: u32): bool;

/** A move is four cubes: itself, its inverse, and the factors by which it multiplies a key on each side. */
@unmanaged
class Move {
  edges: v128;
  corners: v128;
  inverseEdges: v128;
  inverseCorners: v128;
  leftEdges: v128;
  leftCorners: v128;
  rightEdges: v128;
  rightCorners: v128;
}

/** A ply holds the key of a sequence's coset, and the sequence's own cube. */
@unmanaged
class Ply {
  keyEdges: v128;
  keyCorners: v128;
  edges: v128;
  corners: v128;
}

@unmanaged
class Tail {
  /** This is the next tail in the same entry of the table, or 0. */
  next: usize;
  /** These are further bits of the hash, which turn most collisions away. */
  check: u32;
  /** The tail's moves are the digits of this number, with the last move lowest. */
  digits: u32;
}

const MOVE_BYTES: u32 = offsetof<Move>();
const INVERSE: usize = offsetof<Move>("inverseEdges");
const PLY_BYTES: u32 = offsetof<Ply>();
const CUBE: usize = offsetof<Ply>("edges");
export const TAIL_BYTES: u32 = offsetof<Tail>();
export const TABLE_ENTRY_BYTES: u32 = sizeof<usize>();
/** The filter has 2 to this power of bits for each entry of the table. */
export const FILTER_BITS: u32 = 4;
const CHECK_SHIFT: u32 = 12;

const MOST_PLIES: u32 = 64;
/** These tables have room for a u32, or a byte, for each move and for AT_START. */
const MASKS_BYTES: u32 = 80;
const DIGIT_TABLE_BYTES: u32 = 32;
const RECENT_BITS: u32 = 20;
/** At most this many classes are handed to the owner at once. */
export const BUFFER_CLASSES: u32 = 16384;
/** A class is reported as a bucket, and an offset of this many bits. Stored runs depend on it. */
export const OFFSET_BITS: u32 = 24;

// These are the offsets in the fixed part of the kernel's memory.
export const MOVES: usize = 0;
/** For each state of a canonical sequence, a u32 has the moves that may follow. */
export const FOLLOWERS: usize = MOVES + FACE_TURNS * MOVE_BYTES;
/** For each last move of a head, a u32 has the last moves of a tail that would merge or cancel with it. */
export const CLASHES: usize = FOLLOWERS + MASKS_BYTES;
/**
 * A step is a move that counts 1 in the metric. These have the step for each digit of a tail, and the digit
 * for each step.
 */
export const STEPS: usize = CLASHES + MASKS_BYTES;
export const STEP_DIGITS: usize = STEPS + DIGIT_TABLE_BYTES;
/** The path has the moves of the head that was last found, and then those of its tail, from last to first. */
export const PATH: usize = STEP_DIGITS + DIGIT_TABLE_BYTES;
const PRODUCT: usize = PATH + MOST_PLIES;
export const PLIES: usize = PRODUCT + CUBE_BYTES;
/**
 * This is a direct-mapped cache of the classes that were reported lately, which are not reported again. Each
 * is a u64, plus 1.
 */
export const RECENT: usize = PLIES + MOST_PLIES * PLY_BYTES;
export const RECENT_BYTES: u32 = sizeof<u64>() << RECENT_BITS;
/** These two arrays of u32 hold the classes that wait for `flush`. */
export const BUCKETS: usize = RECENT + RECENT_BYTES;
export const OFFSETS: usize = BUCKETS + sizeof<u32>() * BUFFER_CLASSES;
export const FIXED_BYTES: usize = OFFSETS + sizeof<u32>() * BUFFER_CLASSES;

let fixed: usize = 0;
let stepCount: u32 = 0;
let filter: usize = 0;
let table: usize = 0;
let tailsEnd: usize = 0;
/** A hash, shifted right by this, is its bit in the filter. */
let hashShift: u32 = 0;
let tailLength: u32 = 0;
let buffered: u32 = 0;
let capacity: u32 = 0;
let isOver = false;

function tailAt(address: usize): Tail {
  return changetype<Tail>(address);
}

function addressOfMove(move: u32): usize {
  return fixed + move * MOVE_BYTES;
}

function followersOf(state: u32): u32 {
  return load<u32>(fixed + (state << 2), FOLLOWERS);
}

function lastStepOf(digits: u32): u32 {
  return load<u8>(fixed + (digits % stepCount), STEPS);
}

/** Leaves in the next ply the key after a move, and returns its hash. */
function hashAfter(ply: usize, moveAddress: usize): u64 {
  const move = changetype<Move>(moveAddress);
  const edges = edgeProduct(move.leftEdges, edgeProduct(changetype<Ply>(ply).keyEdges, move.rightEdges));
  const corners = cornerProduct(
    move.leftCorners,
    cornerProduct(changetype<Ply>(ply).keyCorners, move.rightCorners),
  );
  v128.store(ply, edges, PLY_BYTES + offsetof<Ply>("keyEdges"));
  v128.store(ply, corners, PLY_BYTES + offsetof<Ply>("keyCorners"));
  // The key's 20 slots lie in three words. Each is mixed in by a large odd multiplier.
  const first = u64(i64x2.extract_lane(edges, 0)) * 0x9e3779b97f4a7c15;
  const second = (rotl<u64>(first, 29) ^ u64(i64x2.extract_lane(corners, 0))) * 0xc2b2ae3d27d4eb4f;
  return (rotl<u64>(second, 29) ^ u64(i64x2.extract_lane(edges, 1))) * 0x165667b19e3779f9;
}

function addTails(ply: usize, state: u32, left: u32, digits: u32): void {
  for (let moves = followersOf(state); moves !== 0; moves &= moves - 1) {
    const move = ctz(moves);
    const hash = hashAfter(ply, addressOfMove(move));
    const longer = digits * stepCount + load<u8>(fixed + move, STEP_DIGITS);
    if (left > 1) {
      addTails(ply + PLY_BYTES, stateAfter(state, move), left - 1, longer);
      continue;
    }
    const bit = u32(hash >> hashShift);
    const entry = table + (bit >> FILTER_BITS) * TABLE_ENTRY_BYTES;
    store<u8>(filter + (bit >> 3), load<u8>(filter + (bit >> 3)) | (1 << u8(bit & 7)));
    tailAt(tailsEnd).next = load<usize>(entry);
    tailAt(tailsEnd).check = u32(hash >> CHECK_SHIFT);
    tailAt(tailsEnd).digits = longer;
    store<usize>(entry, tailsEnd);
    tailsEnd += TAIL_BYTES;
  }
}

/**
 * The first ply must hold the subgroup's own key. The table has 2^bits entries, and it and the filter must be
 * clear.
 */
export function tabulateTails(
  memory: usize,
  steps: u32,
  length: u32,
  bits: u32,
  filterAt: usize,
  tableAt: usize,
  tails: usize,
): void {
  fixed = memory;
  stepCount = steps;
  tailLength = length;
  hashShift = 64 - bits - FILTER_BITS;
  filter = filterAt;
  table = tableAt;
  tailsEnd = tails;
  addTails(fixed + PLIES, AT_START, length, 0);
}

function report(number: u64): void {
  const recent = fixed + ((u32(number ^ (number >> RECENT_BITS)) & ((1 << RECENT_BITS) - 1)) << 3);
  if (load<u64>(recent, RECENT) === number + 1) return;
  store<u64>(recent, number + 1, RECENT);
  store<u32>(fixed + (buffered << 2), u32(number >> OFFSET_BITS), BUCKETS);
  store<u32>(fixed + (buffered << 2), u32(number) & ((1 << OFFSET_BITS) - 1), OFFSETS);
  if (++buffered < capacity) return;
  isOver = !flush(buffered);
  buffered = 0;
}

/**
 * The head is the ply's sequence and one more move. Reports each member that it makes with the inverse of a
 * tail.
 */
function meet(ply: usize, move: u32, hash: u64, pathEnd: usize): void {
  const product = fixed + PRODUCT;
  const clashes = load<u32>(fixed + (move << 2), CLASHES);
  store<u8>(pathEnd, move);
  for (
    let tail = load<usize>(table + u32(hash >> (hashShift + FILTER_BITS)) * TABLE_ENTRY_BYTES);
    tail !== 0 && !isOver;
    tail = tailAt(tail).next
  ) {
    let digits = tailAt(tail).digits;
    if (tailAt(tail).check !== u32(hash >> CHECK_SHIFT) || (clashes >> lastStepOf(digits)) & 1) continue;
    multiply(ply + CUBE, addressOfMove(move), product);
    for (let made: u32 = 1; made <= tailLength; made++, digits /= stepCount) {
      const step = lastStepOf(digits);
      store<u8>(pathEnd + made, step);
      multiply(product, addressOfMove(step) + INVERSE, product);
    }
    const number = classOf(product);
    if (number !== OUTSIDE) report(number);
  }
}

function extendHead(ply: usize, allowed: u32, state: u32, left: u32, pathEnd: usize): void {
  for (let moves = allowed; moves !== 0 && !isOver; moves &= moves - 1) {
    const move = ctz(moves);
    const hash = hashAfter(ply, addressOfMove(move));
    if (left === 1) {
      const bit = u32(hash >> hashShift);
      if ((load<u8>(filter + (bit >> 3)) >> u8(bit & 7)) & 1) meet(ply, move, hash, pathEnd);
      continue;
    }
    const next = stateAfter(state, move);
    store<u8>(pathEnd, move);
    multiply(ply + CUBE, addressOfMove(move), ply + PLY_BYTES + CUBE);
    extendHead(ply + PLY_BYTES, followersOf(next), next, left - 1, pathEnd + 1);
  }
}

/**
 * Tries the heads that begin with the path's first `made` moves and have `left` more, of which the first is
 * one of `allowed`. Returns false if `flush` stopped it.
 */
export function search(made: u32, allowed: u32, left: u32, bufferSize: u32): bool {
  capacity = bufferSize;
  isOver = false;
  let ply = fixed + PLIES;
  for (let place: u32 = 0; place < made; place++, ply += PLY_BYTES) {
    const move = addressOfMove(load<u8>(fixed + place, PATH));
    hashAfter(ply, move);
    multiply(ply + CUBE, move, ply + PLY_BYTES + CUBE);
  }
  extendHead(ply, allowed, AT_START, left, fixed + PATH + made);
  if (buffered > 0) isOver = !flush(buffered);
  buffered = 0;
  return !isOver;
}
