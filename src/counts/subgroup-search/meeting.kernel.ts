// Finds the sequences that end in a subgroup, by meeting in the middle: a head times the inverse of a tail is in it
// just when the two lie in one coset. A coset has a key, which is a cube that each move multiplies on both sides.
// Tails are found by the hash of their key, and each product is then tested for membership, so a collision is harmless.

import {
  CORNERS,
  CUBE_BYTES,
  cornerProduct,
  edgeProduct,
  multiply,
  stateAfter,
} from "../../cube/packed-cubes.kernel";
import { classOf, OUTSIDE } from "./members.kernel";

export * from "./members.kernel";

/** Takes the classes in the buffer, and returns whether to go on. */
declare function flush(count: u32): bool;

// The fixed part of its memory. A move is four cubes: itself, its inverse, and the two factors of the key.
export const MOVES: usize = 0;
const INVERSE: usize = CUBE_BYTES;
const LEFT_FACTOR: usize = 2 * CUBE_BYTES;
const RIGHT_FACTOR: usize = 3 * CUBE_BYTES;
const MOVE_BYTES: u32 = 4 * CUBE_BYTES;
export const FOLLOWERS: usize = MOVES + 18 * MOVE_BYTES;
/** For each move, the last moves of a tail that would merge with it. */
export const CLASHES: usize = FOLLOWERS + 4 * 20;
/** The moves that count 1, and each one's place among them, which is its digit in a tail. */
export const STEPS: usize = CLASHES + 4 * 20;
export const STEP_DIGITS: usize = STEPS + 32;
/** The moves of the sequence that was last found. */
export const PATH: usize = STEP_DIGITS + 32;
const PRODUCT: usize = PATH + 64;
/** For each ply, a key and a cube. */
export const PLIES: usize = PRODUCT + CUBE_BYTES;
const PLY_BYTES: u32 = 2 * CUBE_BYTES;
/** The classes that were reported lately, which are not reported again. */
export const RECENT: usize = PLIES + 64 * PLY_BYTES;
const RECENT_BITS: u32 = 20;
export const BUFFER: u32 = 16384;
export const BUCKETS: usize = RECENT + (8 << RECENT_BITS);
export const OFFSETS: usize = BUCKETS + 4 * BUFFER;
export const FIXED_BYTES: usize = OFFSETS + 4 * BUFFER;
export const BUCKET_BITS: u32 = 24;

// A tail is three u32: the tail before it with the same head of the table, more of its hash, and its digits.
const CHECK: usize = 4;
const DIGITS_OF_TAIL: usize = 8;
export const TAIL_BYTES: u32 = 12;
/** The filter has 2 to this many bits for each head. Nearly every probe ends there. */
export const FILTER_BITS: u32 = 4;

let fixed: usize = 0;
let stepCount: u32 = 0;
let filter: usize = 0;
let heads: usize = 0;
let tailsEnd: usize = 0;
let hashShift: u32 = 0;
let tailLength: u32 = 0;
let buffered: u32 = 0;
let capacity: u32 = 0;
let isOver = false;

/** Also leaves the child's key in the next ply. */
function hashAfter(ply: usize, move: usize): u64 {
  const edges = edgeProduct(
    v128.load(move, LEFT_FACTOR),
    edgeProduct(v128.load(ply), v128.load(move, RIGHT_FACTOR)),
  );
  const corners = cornerProduct(
    v128.load(move, LEFT_FACTOR + CORNERS),
    cornerProduct(v128.load(ply, CORNERS), v128.load(move, RIGHT_FACTOR + CORNERS)),
  );
  v128.store(ply, edges, PLY_BYTES);
  v128.store(ply, corners, PLY_BYTES + CORNERS);
  const first = u64(i64x2.extract_lane(edges, 0)) * 0x9e3779b97f4a7c15;
  const second = (rotl<u64>(first, 29) ^ u64(i64x2.extract_lane(corners, 0))) * 0xc2b2ae3d27d4eb4f;
  return (rotl<u64>(second, 29) ^ u64(i64x2.extract_lane(edges, 1))) * 0x165667b19e3779f9;
}

function addTails(ply: usize, state: u32, left: u32, digits: u32): void {
  for (let moves = load<u32>(fixed + (state << 2), FOLLOWERS); moves !== 0; moves &= moves - 1) {
    const move = ctz(moves);
    const hash = hashAfter(ply, fixed + move * MOVE_BYTES);
    const longer = digits * stepCount + load<u8>(fixed + move, STEP_DIGITS);
    if (left > 1) {
      addTails(ply + PLY_BYTES, stateAfter(state, move), left - 1, longer);
      continue;
    }
    const bit = u32(hash >> hashShift);
    const head = heads + ((bit >> FILTER_BITS) << 2);
    store<u8>(filter + (bit >> 3), load<u8>(filter + (bit >> 3)) | (1 << u8(bit & 7)));
    store<u32>(tailsEnd, load<u32>(head));
    store<u32>(tailsEnd, u32(hash >> 12), CHECK);
    store<u32>(tailsEnd, longer, DIGITS_OF_TAIL);
    store<u32>(head, tailsEnd);
    tailsEnd += TAIL_BYTES;
  }
}

/** The first ply holds the subgroup's own key. The filter and the heads must be clear. */
export function tabulateTails(
  memory: usize,
  steps: u32,
  length: u32,
  bits: u32,
  filterAt: usize,
  headsAt: usize,
  tails: usize,
): void {
  fixed = memory;
  stepCount = steps;
  tailLength = length;
  hashShift = 64 - bits - FILTER_BITS;
  filter = filterAt;
  heads = headsAt;
  tailsEnd = tails;
  addTails(fixed + PLIES, 18, length, 0);
}

function report(number: u64): void {
  const recent = fixed + ((u32(number ^ (number >> RECENT_BITS)) & ((1 << RECENT_BITS) - 1)) << 3);
  if (load<u64>(recent, RECENT) === number + 1) return;
  store<u64>(recent, number + 1, RECENT);
  store<u32>(fixed + (buffered << 2), u32(number >> BUCKET_BITS), BUCKETS);
  store<u32>(fixed + (buffered << 2), u32(number) & ((1 << BUCKET_BITS) - 1), OFFSETS);
  if (++buffered < capacity) return;
  isOver = !flush(buffered);
  buffered = 0;
}

function meet(ply: usize, move: u32, hash: u64, pathEnd: usize): void {
  const product = fixed + PRODUCT;
  const clashes = load<u32>(fixed + (move << 2), CLASHES);
  store<u8>(pathEnd, move);
  for (
    let tail = load<u32>(heads + (u32(hash >> (hashShift + FILTER_BITS)) << 2));
    tail !== 0 && !isOver;
    tail = load<u32>(tail)
  ) {
    let digits = load<u32>(tail, DIGITS_OF_TAIL);
    if (
      load<u32>(tail, CHECK) !== u32(hash >> 12) ||
      (clashes >> load<u8>(fixed + (digits % stepCount), STEPS)) & 1
    )
      continue;
    multiply(ply + CUBE_BYTES, fixed + move * MOVE_BYTES, product);
    for (let made: u32 = 1; made <= tailLength; made++, digits /= stepCount) {
      const step: u32 = load<u8>(fixed + (digits % stepCount), STEPS);
      store<u8>(pathEnd + made, step);
      multiply(product, fixed + step * MOVE_BYTES + INVERSE, product);
    }
    const number = classOf(product);
    if (number !== OUTSIDE) report(number);
  }
}

function extend(ply: usize, allowed: u32, state: u32, left: u32, pathEnd: usize): void {
  for (let moves = allowed; moves !== 0 && !isOver; moves &= moves - 1) {
    const move = ctz(moves);
    const hash = hashAfter(ply, fixed + move * MOVE_BYTES);
    if (left === 1) {
      const bit = u32(hash >> hashShift);
      if ((load<u8>(filter + (bit >> 3)) >> u8(bit & 7)) & 1) meet(ply, move, hash, pathEnd);
      continue;
    }
    const next = stateAfter(state, move);
    store<u8>(pathEnd, move);
    multiply(ply + CUBE_BYTES, fixed + move * MOVE_BYTES, ply + PLY_BYTES + CUBE_BYTES);
    extend(ply + PLY_BYTES, load<u32>(fixed + (next << 2), FOLLOWERS), next, left - 1, pathEnd + 1);
  }
}

/** Tries the heads that begin with the path's first `made` moves, go on with one of `allowed`, and have `left` more. */
export function search(made: u32, allowed: u32, left: u32, bufferSize: u32): bool {
  capacity = bufferSize;
  isOver = false;
  let ply = fixed + PLIES;
  for (let place: u32 = 0; place < made; place++, ply += PLY_BYTES) {
    const move = fixed + u32(load<u8>(fixed + place, PATH)) * MOVE_BYTES;
    hashAfter(ply, move);
    multiply(ply + CUBE_BYTES, move, ply + PLY_BYTES + CUBE_BYTES);
  }
  extend(ply, allowed, 18, left, fixed + PATH + made);
  if (buffered > 0) isOver = !flush(buffered);
  buffered = 0;
  return !isOver;
}
