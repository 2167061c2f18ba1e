// This kernel finds the sequences that end in a subgroup, by meeting in the middle. subgroup-search.ts
// explains the method.
//
// The tails lie in a hash table, by the hash of their coset's key. The table has a linked list in each entry.
// Before it stands a filter, with 16 bits for each entry, in which a tail sets two bits of one word. Nearly every
// head finds one of its bits clear, and so costs one key, one hash and one load. For a head that passes, each tail
// with the same hash is multiplied out and tested for membership. A collision therefore costs time, but never gives
// a wrong result.
//
// The filter and the table are far larger than the cache. So the sequences that differ only in their last three
// moves are first listed, and each kind of load is made in a pass of its own, in which they wait for memory together.

import {
  AT_START,
  CUBE_BYTES,
  cornerProduct,
  cubeAt,
  edgeProduct,
  FACE_TURNS,
  multiply,
  stateAfter,
} from "../packed-cubes.kernel";
import { classOf, inverseAt, OUTSIDE } from "./members.kernel";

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

/** This is a listed sequence. */
@unmanaged
class Listed {
  hash: u64;
  digits: u32;
  /** This holds what the last pass has loaded. */
  fetched: u32;
}

const MOVE_BYTES: u32 = offsetof<Move>();
const PLY_BYTES: u32 = offsetof<Ply>();
const CUBE: usize = offsetof<Ply>("edges");
export const TAIL_BYTES: u32 = offsetof<Tail>();
export const TABLE_ENTRY_BYTES: u32 = sizeof<usize>();
/** The filter has 2 to this power of bits for each entry of the table. */
export const FILTER_BITS: u32 = 4;
/** The word of the filter and the entry of the table come from the top of a hash, and these from lower down. */
const CHECK_SHIFT: u32 = 12;
const FIRST_BIT_SHIFT: u32 = 33;
const SECOND_BIT_SHIFT: u32 = 28;
const LISTED_BYTES: u32 = offsetof<Listed>();
const LISTED_MOVES: u32 = 3;

const MOST_PLIES: u32 = 64;
/** These tables have room for a u32, or a byte, for each move and for AT_START. */
const MASKS_BYTES: u32 = 80;
const DIGIT_TABLE_BYTES: u32 = 32;
const RECENT_BITS: u32 = 16;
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
const LIST: usize = OFFSETS + sizeof<u32>() * BUFFER_CLASSES;
export const FIXED_BYTES: usize = LIST + LISTED_BYTES * FACE_TURNS ** LISTED_MOVES;

let fixed: usize = 0;
let stepCount: u32 = 0;
let filter: usize = 0;
let table: usize = 0;
let tailsEnd: usize = 0;
/** A hash, shifted right by this, is its entry in the table. */
let entryShift: u32 = 0;
let tailLength: u32 = 0;
/** For each number that this many digits make, a byte says whether the tails that begin so are left out. */
let skips: usize = 0;
let skipLength: u32 = 0;
let buffered: u32 = 0;
let capacity: u32 = 0;
let isOver = false;
let products: u64 = 0;

/** Returns how many products have been classified in all. */
export function productCount(): f64 {
  return f64(products);
}

function tailAt(address: usize): Tail {
  return changetype<Tail>(address);
}

function listedAt(address: usize): Listed {
  return changetype<Listed>(address);
}

function entryOf(hash: u64): usize {
  return table + u32(hash >> entryShift) * TABLE_ENTRY_BYTES;
}

/** A word has 2^5 bits. */
function filterWordOf(hash: u64): usize {
  return filter + (u32(hash >> (entryShift + 5 - FILTER_BITS)) << 2);
}

function filterBitsOf(hash: u64): u32 {
  return (u32(1) << u32(hash >> FIRST_BIT_SHIFT)) | (u32(1) << u32(hash >> SECOND_BIT_SHIFT));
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

/**
 * Appends to a list the sequences that go on from a ply by `left` moves, of which the first is one of `allowed`.
 * Returns the list's new end.
 */
function list(ply: usize, allowed: u32, state: u32, left: u32, digits: u32, end: usize): usize {
  const memory = fixed;
  const shifted = digits * stepCount;
  if (left === 1) {
    for (let moves = allowed; moves !== 0; moves &= moves - 1, end += LISTED_BYTES) {
      listedAt(end).hash = inline.always(hashAfter(ply, memory + ctz(moves) * MOVE_BYTES));
      listedAt(end).digits = shifted + load<u8>(memory + ctz(moves), STEP_DIGITS);
    }
    return end;
  }
  for (let moves = allowed; moves !== 0; moves &= moves - 1) {
    const move = ctz(moves);
    const next = stateAfter(state, move);
    hashAfter(ply, addressOfMove(move));
    end = list(
      ply + PLY_BYTES,
      followersOf(next),
      next,
      left - 1,
      shifted + load<u8>(memory + move, STEP_DIGITS),
      end,
    );
  }
  return end;
}

function fetchFilterWords(first: usize, end: usize): void {
  for (let at = first; at < end; at += LISTED_BYTES)
    listedAt(at).fetched = load<u32>(filterWordOf(listedAt(at).hash));
}

function fetchEntries(first: usize, end: usize): void {
  for (let at = first; at < end; at += LISTED_BYTES)
    listedAt(at).fetched = load<u32>(entryOf(listedAt(at).hash));
}

function enterTails(first: usize, end: usize): void {
  // These two passes only bring the words into the cache.
  fetchFilterWords(first, end);
  fetchEntries(first, end);
  for (let at = first; at < end; at += LISTED_BYTES, tailsEnd += TAIL_BYTES) {
    const hash = listedAt(at).hash;
    store<u32>(filterWordOf(hash), load<u32>(filterWordOf(hash)) | filterBitsOf(hash));
    tailAt(tailsEnd).next = load<usize>(entryOf(hash));
    tailAt(tailsEnd).check = u32(hash >> CHECK_SHIFT);
    tailAt(tailsEnd).digits = listedAt(at).digits;
    store<usize>(entryOf(hash), tailsEnd);
  }
}

function addTails(ply: usize, state: u32, made: u32, digits: u32): void {
  if (made === skipLength && load<u8>(skips + digits)) return;
  const left = tailLength - made;
  // The lists of tails are shorter than those of heads, since all that they fetch must stay in the cache.
  if (left === 1 || (left < LISTED_MOVES && made >= skipLength)) {
    enterTails(fixed + LIST, list(ply, followersOf(state), state, left, digits, fixed + LIST));
    return;
  }
  for (let moves = followersOf(state); moves !== 0; moves &= moves - 1) {
    const move = ctz(moves);
    hashAfter(ply, addressOfMove(move));
    addTails(
      ply + PLY_BYTES,
      stateAfter(state, move),
      made + 1,
      digits * stepCount + load<u8>(fixed + move, STEP_DIGITS),
    );
  }
}

export function setMemory(memory: usize, steps: u32): void {
  fixed = memory;
  stepCount = steps;
}

/**
 * The first ply must hold the subgroup's own key. The table has 2^bits entries, and it and the filter must be
 * clear.
 */
export function tabulateTails(
  length: u32,
  bits: u32,
  filterAt: usize,
  tableAt: usize,
  tails: usize,
  skipsAt: usize,
  skippedMoves: u32,
): void {
  skips = skipsAt;
  skipLength = skippedMoves;
  tailLength = length;
  entryShift = 64 - bits;
  filter = filterAt;
  table = tableAt;
  tailsEnd = tails;
  addTails(fixed + PLIES, AT_START, 0, 0);
}

function report(number: u64): void {
  products++;
  if (number === OUTSIDE) return;
  const recent = fixed + ((u32(number ^ (number >> RECENT_BITS)) & ((1 << RECENT_BITS) - 1)) << 3);
  if (load<u64>(recent, RECENT) === number + 1) return;
  store<u64>(recent, number + 1, RECENT);
  store<u32>(fixed + (buffered << 2), u32(number >> OFFSET_BITS), BUCKETS);
  store<u32>(fixed + (buffered << 2), u32(number) & ((1 << OFFSET_BITS) - 1), OFFSETS);
  if (++buffered < capacity) return;
  isOver = !flush(buffered);
  buffered = 0;
}

function flushRest(): bool {
  if (buffered > 0 && !isOver) isOver = !flush(buffered);
  buffered = 0;
  return !isOver;
}

/** Writes the last moves of a listed head to the path, and leaves its cube in the ply that follows them. */
function completeHead(ply: usize, digits: u32, left: u32, pathEnd: usize): void {
  for (let at = pathEnd + left; at > pathEnd; at--, digits /= stepCount)
    store<u8>(at - 1, lastStepOf(digits));
  for (let at = pathEnd; at < pathEnd + left; at++, ply += PLY_BYTES)
    multiply(ply + CUBE, addressOfMove(load<u8>(at)), ply + PLY_BYTES + CUBE);
}

/** Reports the product of a head and the inverse of a tail, if that is a member. */
function join(head: usize, digits: u32, pathEnd: usize): void {
  let edges = cubeAt(head).edges;
  let corners = cubeAt(head).corners;
  for (let at = pathEnd, last = pathEnd + tailLength; at < last; at++) {
    const earlier = digits / stepCount;
    const step = load<u8>(fixed + digits - earlier * stepCount, STEPS);
    digits = earlier;
    store<u8>(at, step);
    edges = edgeProduct(edges, changetype<Move>(addressOfMove(step)).inverseEdges);
    corners = cornerProduct(corners, changetype<Move>(addressOfMove(step)).inverseCorners);
  }
  cubeAt(fixed + PRODUCT).edges = edges;
  cubeAt(fixed + PRODUCT).corners = corners;
  report(classOf(fixed + PRODUCT));
}

/** A head is the ply's sequence and `left` more moves. Joins it to each tail that has its hash. */
function meet(ply: usize, head: Listed, left: u32, pathEnd: usize): void {
  let clashes: u32 = 0;
  for (let tail = load<usize>(entryOf(head.hash)); tail !== 0 && !isOver; tail = tailAt(tail).next) {
    if (tailAt(tail).check !== u32(head.hash >> CHECK_SHIFT)) continue;
    // Every move clashes with some other, so this is 0 only at the first tail.
    if (clashes === 0) {
      completeHead(ply, head.digits, left, pathEnd);
      clashes = load<u32>(fixed + (lastStepOf(head.digits) << 2), CLASHES);
    }
    if (((clashes >> lastStepOf(tailAt(tail).digits)) & 1) === 0)
      join(ply + left * PLY_BYTES + CUBE, tailAt(tail).digits, pathEnd + left);
  }
}

/** Keeps, in place, the listed heads that pass the filter. Returns the list's new end. */
function filtered(first: usize, end: usize): usize {
  fetchFilterWords(first, end);
  let kept = first;
  for (let at = first; at < end; at += LISTED_BYTES) {
    const passes = (filterBitsOf(listedAt(at).hash) & ~listedAt(at).fetched) === 0;
    v128.store(kept, v128.load(at));
    kept += LISTED_BYTES * u32(passes);
  }
  return kept;
}

function extendHead(ply: usize, allowed: u32, state: u32, left: u32, pathEnd: usize): void {
  if (left <= LISTED_MOVES) {
    const first = fixed + LIST;
    const end = filtered(first, list(ply, allowed, state, left, 0, first));
    fetchEntries(first, end);
    // This brings the first tail of each entry into the cache.
    for (let at = first; at < end; at += LISTED_BYTES) listedAt(at).fetched = load<u32>(listedAt(at).fetched);
    for (let at = first; at < end; at += LISTED_BYTES) meet(ply, listedAt(at), left, pathEnd);
    return;
  }
  for (let moves = allowed; moves !== 0 && !isOver; moves &= moves - 1) {
    const move = ctz(moves);
    const next = stateAfter(state, move);
    hashAfter(ply, addressOfMove(move));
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
  return flushRest();
}

/**
 * Reports the products of some classes with some members, on both sides. The number of each class is `first` plus
 * its offset, a u32.
 */
export function multiplyClasses(
  first: f64,
  offsets: usize,
  count: u32,
  factors: usize,
  factorsEnd: usize,
): bool {
  capacity = BUFFER_CLASSES;
  isOver = false;
  const product = fixed + PRODUCT;
  for (let at = offsets; at < offsets + (count << 2) && !isOver; at += 4) {
    const member = inverseAt(first + f64(load<u32>(at)));
    for (let factor = factors; factor < factorsEnd; factor += CUBE_BYTES) {
      multiply(member, factor, product);
      report(classOf(product));
      multiply(factor, member, product);
      report(classOf(product));
    }
  }
  return flushRest();
}
