// Counts the positions of one coset by distance. A coset is a permutation of the corners, and the twists of the first
// few. Its sequences are heads times tails: each head leaves one bucket of tails that end in the coset.

import {
  CORNERS,
  CUBE_BYTES,
  copy,
  cornerProduct,
  edgeProduct,
  multiply,
  stateAfter,
} from "../../cube/packed-cubes.kernel";

// The fixed part of its memory: each move and its inverse, and what may follow each state.
export const MOVES: usize = 0;
export const FOLLOWERS: usize = 18 * 2 * CUBE_BYTES;
/** For each ply, the head, and its inverse times a cube of the coset. */
export const PLIES: usize = FOLLOWERS + 128;
const PLY_BYTES: u32 = 2 * CUBE_BYTES;
const KEYS: usize = PLIES + 64 * PLY_BYTES;
const BATCH: u32 = 256;
/** A head that waits for its tails is its cube, and then as u32 where they start and end, and their tags. */
const HEADS: usize = KEYS + 16 * BATCH;
const FIRST_TAIL: u32 = CUBE_BYTES;
const TAILS_END: u32 = CUBE_BYTES + 4;
const TAGS: u32 = CUBE_BYTES + 8;
const FETCHED: u32 = CUBE_BYTES + 12;
const HEAD_BYTES: u32 = CUBE_BYTES + 16;
export const FIXED_BYTES: usize = HEADS + 64 * HEAD_BYTES;

/** An unused byte of a tail: its first move, or 18 plus its length if it is shorter than the others. */
const TAG: u32 = CORNERS + 15;

let fixed: usize = 0;
let digits: u32 = 0;
/** For each bucket, where its tails end. */
let ends: usize = 0;
let tailLength: u32 = 0;
let table: usize = 0;
let tableShift: u64 = 0;
let tableMask: u32 = 0;
let room: i32 = 0;
let keysEnd: usize = 0;
let headsEnd: usize = 0;

function bucketOf(cube: usize): usize {
  let bucket: u32 = 0;
  let unseen: u32 = 0xff;
  let corners = load<u64>(cube, CORNERS);
  for (let left: u32 = 8; left > 1; left--, corners >>= 8) {
    const bit: u32 = 1 << (u32(corners) & 7);
    bucket = bucket * left + popcnt(unseen & (bit - 1));
    unseen ^= bit;
  }
  for (let slot: u32 = 0; slot < digits; slot++) bucket = 3 * bucket + (load<u8>(cube + slot, CORNERS) >> 4);
  return ends + (bucket << 2);
}

function listTails(ply: usize, state: u32, length: u32, first: u32, isPlacing: bool): void {
  const bucket = bucketOf(ply);
  const end = load<u32>(bucket);
  store<u32>(bucket, end + CUBE_BYTES);
  if (isPlacing) {
    copy(ply, end);
    store<u8>(end, length < tailLength || length === 0 ? 18 + length : first, TAG);
  }
  if (length === tailLength) return;
  for (let moves = load<u32>(fixed + (state << 2), FOLLOWERS); moves !== 0; moves &= moves - 1) {
    const move = ctz(moves);
    multiply(ply, fixed + move * 2 * CUBE_BYTES, ply + PLY_BYTES);
    listTails(ply + PLY_BYTES, stateAfter(state, move), length + 1, length === 0 ? move : first, isPlacing);
  }
}

/** A counting sort of all sequences through a length, which is not 0. `index` is clear, and has a word to spare. */
export function tabulateTails(
  memory: usize,
  twistDigits: u32,
  length: u32,
  index: usize,
  buckets: u32,
  tails: usize,
): void {
  fixed = memory;
  digits = twistDigits;
  tailLength = length;
  ends = index + 4;
  listTails(fixed + PLIES, 18, 0, 0, false);
  store<u32>(index, tails);
  for (let bucket = ends, start = tails; bucket < ends + 4 * buckets; bucket += 4) {
    const bytes = load<u32>(bucket);
    store<u32>(bucket, start);
    start += bytes;
  }
  listTails(fixed + PLIES, 18, 0, 0, true);
}

/** Within a coset, ten edges, a flip and seven twists tell a position. They take 63 bits, and the top one is set. */
function keyOf(edges: v128, corners: v128): u64 {
  const low = u64(i64x2.extract_lane(edges, 0));
  const pairs = (low & 0x001f001f001f001f) | ((low >> 3) & 0x03e003e003e003e0);
  const fours = (pairs & 0x000003ff000003ff) | ((pairs >> 6) & 0x000ffc00000ffc00);
  const high = u32(i32x4.extract_lane(edges, 2));
  const twists = (u64(i64x2.extract_lane(corners, 0)) >> 4) & 0x0003030303030303;
  const ternary = ((u32(twists) * 0x0103091b) >> 24) + 81 * ((u32(twists >> 32) * 0x01030900) >> 24);
  const rest = (high & 31) | ((high >> 3) & 0x3e0) | ((high >> 10) & 0x400) | (ternary << 11) | (1 << 23);
  return (fours & 0xfffff) | ((fours >> 32) << 20) | (u64(rest) << 40);
}

function slotOf(key: u64): u32 {
  return u32(((key ^ (key >> 29)) * 0x9e3779b97f4a7c15) >> tableShift) << 3;
}

function insertBatch(): void {
  // The first pass only fetches, so that all the slots wait for memory together.
  for (let at = fixed + KEYS; at < keysEnd; at += 8)
    store<u64>(at, load<u64>(table + slotOf(load<u64>(at))), 8 * BATCH);
  for (let at = fixed + KEYS; at < keysEnd && room > 0; at += 8) {
    const key = load<u64>(at);
    let slot = slotOf(key);
    let held = load<u64>(table + slot);
    while (held !== 0 && held !== key) {
      slot = (slot + 8) & tableMask;
      held = load<u64>(table + slot);
    }
    store<u64>(table + slot, key);
    room -= i32(held === 0);
  }
  keysEnd = fixed + KEYS;
}

function addTails(): void {
  for (let head = fixed + HEADS; head < headsEnd; head += HEAD_BYTES) {
    const first = load<u32>(head, FIRST_TAIL);
    store<u32>(
      head,
      load<u32>(first) |
        load<u32>(first, 64) |
        load<u32>(first, 128) |
        load<u32>(load<u32>(head, TAILS_END) - 4),
      FETCHED,
    );
  }
  let end = keysEnd;
  for (let head = fixed + HEADS; head < headsEnd; head += HEAD_BYTES) {
    const edges = v128.load(head);
    const corners = v128.load(head, CORNERS);
    const tags = load<u32>(head, TAGS);
    for (
      let tail = load<u32>(head, FIRST_TAIL), last = load<u32>(head, TAILS_END);
      tail < last;
      tail += CUBE_BYTES
    ) {
      store<u64>(
        end,
        keyOf(edgeProduct(edges, v128.load(tail)), cornerProduct(corners, v128.load(tail, CORNERS))),
      );
      end += ((tags >> load<u8>(tail, TAG)) & 1) << 3;
      if (end < fixed + KEYS + 8 * BATCH) continue;
      keysEnd = end;
      insertBatch();
      end = keysEnd;
    }
  }
  keysEnd = end;
  headsEnd = fixed + HEADS;
}

function addHead(ply: usize, tags: u32): void {
  const bucket = bucketOf(ply + CUBE_BYTES);
  copy(ply, headsEnd);
  store<u64>(headsEnd, load<u64>(bucket - 4), FIRST_TAIL);
  store<u32>(headsEnd, tags, TAGS);
  headsEnd += HEAD_BYTES;
  if (headsEnd === fixed + FIXED_BYTES) addTails();
}

function addHeads(ply: usize, state: u32, left: u32): void {
  let moves = load<u32>(fixed + (state << 2), FOLLOWERS);
  if (left === 0) addHead(ply, moves);
  for (; left > 0 && moves !== 0 && room > 0; moves &= moves - 1) {
    const move = fixed + ctz(moves) * 2 * CUBE_BYTES;
    multiply(ply, move, ply + PLY_BYTES);
    v128.store(
      ply,
      cornerProduct(v128.load(move, CUBE_BYTES + CORNERS), v128.load(ply, CUBE_BYTES + CORNERS)),
      PLY_BYTES + CUBE_BYTES + CORNERS,
    );
    addHeads(ply + PLY_BYTES, stateAfter(state, ctz(moves)), left - 1);
  }
}

/** The table is clear, and the first ply has a cube of the coset. */
export function beginCoset(slots: usize, bits: u32): void {
  table = slots;
  tableShift = 64 - bits;
  tableMask = (8 << bits) - 1;
  room = 3 << (bits - 2);
  headsEnd = fixed + HEADS;
  keysEnd = fixed + KEYS;
}

/** Lengths must come in order. Returns how many positions are new, or -1 if the table is too small. */
export function countLength(length: u32): i32 {
  const before = room;
  if (length < tailLength) addHead(fixed + PLIES, 1 << (18 + length));
  else addHeads(fixed + PLIES, 18, length - tailLength);
  addTails();
  insertBatch();
  return room > 0 ? before - room : -1;
}
