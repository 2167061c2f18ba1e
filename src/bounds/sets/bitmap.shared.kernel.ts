// A bit for each element of Kociemba's subgroup, laid out so that its ten moves are shuffles of whole vectors.
//
// A page is a permutation of the corners, less the exchange of two that parity decides. Pages come in groups of 16 that
// differ by a turn u of the U and D faces, and within a page the edges are stored as they were before u. Those six
// moves then lead to the very same place in the other pages of the group.
//
// Within a page, pair the eight U and D edges. Which slots hold which pair picks one of 2,520 patterns, and the order
// within each pair picks one of 16 bytes: a move changes the pattern, and the byte by an exclusive or. The order of
// the middle edges picks one of a pattern's three vectors, and a bit.

import { weigh } from "../../solve/layout.shared.kernel";
import {
  BATCH_BYTES,
  begin,
  expand,
  LEAVES,
  leavesEnd,
  makeRoot,
  NODE_BYTES,
  poolAt,
  rank,
} from "../../solve/phase-one.shared.kernel";

export const PATTERNS: u32 = 2520;
const PATTERN_BYTES: u32 = 48;
export const PAGE_BYTES: u32 = PATTERNS * PATTERN_BYTES;
export const PAGES: u32 = 20160;

// Its tables, from one base address.
/** A u64: the bits that are set. */
export const COUNT: usize = 0;
/** The symmetries of the set: their number, and for each the vectors that act on edges and corners, left and right. */
export const IMAGE_COUNT: usize = 64;
export const IMAGES: usize = 128;
/** For each u, the slots that undo it. For each exclusive or, its shuffle. */
export const UNTURNS: usize = IMAGES + 16 * 64;
export const SHUFFLES: usize = UNTURNS + 16 * 16;
/** For each half turn and vector: the bits that each low and each high nibble become, and the vector that they go to. */
export const BIT_MAPS: usize = SHUFFLES + 16 * 16;
export const VECTOR_MAPS: usize = BIT_MAPS + 12 * 32;
/** By the rank of a permutation: 8 times the vector plus the bit; the page; 16 times the pattern plus the byte. */
export const MIDDLE_PLACES: usize = VECTOR_MAPS + 32;
export const CORNER_PLACES: usize = MIDDLE_PLACES + 32;
export const EDGE_PLACES: usize = CORNER_PLACES + 2 * 40320;
/** For each page, as u16: the page after each half turn. */
export const NEIGHBOURS: usize = EDGE_PLACES + 2 * 40320;
/** For each page, as u32: where it is, where the prepass is to write it, and the bits that that set. */
export const ADDRESSES: usize = NEIGHBOURS + 8 * PAGES;
export const NEXT_ADDRESSES: usize = ADDRESSES + 4 * PAGES;
export const PAGE_COUNTS: usize = NEXT_ADDRESSES + 4 * PAGES;
/** For the u of a source, a half turn and the u of a target: each pattern's place with byte 0, as u16. */
export const EDGE_MAPS: usize = PAGE_COUNTS + 4 * PAGES;
export const TABLE_BYTES: usize = EDGE_MAPS + 16 * 4 * 16 * 2 * PATTERNS;

function pageAt(table: usize, page: u32): usize {
  return load<u32>(table + (page << 2));
}

function orOfFour(first: usize, second: usize, third: usize, fourth: usize, into: usize): void {
  for (let at: u32 = 0; at < PAGE_BYTES; at += 16) {
    const either = v128.or(v128.load(first + at), v128.load(second + at));
    v128.store(into + at, v128.or(either, v128.or(v128.load(third + at), v128.load(fourth + at))));
  }
}

function addVector(from: usize, to: usize, shuffle: v128, bitMap: usize): void {
  const bytes = i8x16.swizzle(v128.load(from), shuffle);
  const low = i8x16.swizzle(v128.load(bitMap), v128.and(bytes, i8x16.splat(15)));
  const high = i8x16.swizzle(v128.load(bitMap, 16), v128.and(i16x8.shr_u(bytes, 4), i8x16.splat(15)));
  v128.store(to, v128.or(v128.load(to), v128.or(low, high)));
}

/** It reads in order, from memory, and writes anywhere in a page that is in the cache. */
function addHalfTurn(tables: usize, source: usize, target: usize, turn: u32, edgeMap: usize): void {
  const bitMaps = tables + BIT_MAPS + turn * 96;
  const first = target + load<u8>(tables + 3 * turn, VECTOR_MAPS);
  const second = target + load<u8>(tables + 3 * turn, VECTOR_MAPS + 1);
  const third = target + load<u8>(tables + 3 * turn, VECTOR_MAPS + 2);
  for (let from = source, map = edgeMap; from < source + PAGE_BYTES; from += PATTERN_BYTES, map += 2) {
    const place: u32 = load<u16>(map);
    const shuffle = v128.load(tables + ((place & 15) << 4), SHUFFLES);
    const to = 3 * (place & ~15);
    addVector(from, first + to, shuffle, bitMaps);
    addVector(from + 16, second + to, shuffle, bitMaps + 32);
    addVector(from + 32, third + to, shuffle, bitMaps + 64);
  }
}

function countBits(page: usize): u32 {
  let count: u64 = 0;
  for (let at = page; at < page + PAGE_BYTES; at += 32)
    count +=
      popcnt(load<u64>(at)) +
      popcnt(load<u64>(at, 8)) +
      popcnt(load<u64>(at, 16)) +
      popcnt(load<u64>(at, 24));
  return u32(count);
}

/** Line 4 of Algorithm 2, for one group. A page's u is 4 times its turn of U, plus its turn of D. */
export function prepass(tables: usize, scratch: usize, group: u32): void {
  const old = tables + ADDRESSES + (group << 6);
  for (let line: u32 = 0; line < 4; line++) {
    const row = old + (line << 4);
    orOfFour(pageAt(row, 0), pageAt(row, 1), pageAt(row, 2), pageAt(row, 3), scratch + line * PAGE_BYTES);
  }
  const column = scratch + 4 * PAGE_BYTES;
  for (let down: u32 = 0; down < 4; down++) {
    orOfFour(pageAt(old, down), pageAt(old, down + 4), pageAt(old, down + 8), pageAt(old, down + 12), column);
    for (let up: u32 = 0; up < 4; up++) {
      const page = 16 * group + 4 * up + down;
      const target = pageAt(tables + NEXT_ADDRESSES, page);
      const row = scratch + up * PAGE_BYTES;
      for (let at: u32 = 0; at < PAGE_BYTES; at += 16)
        v128.store(target + at, v128.or(v128.load(row + at), v128.load(column + at)));
      for (let turn: u32 = 0; turn < 4; turn++) {
        const source: u32 = load<u16>(tables + ((4 * page + turn) << 1), NEIGHBOURS);
        const edgeMap = tables + EDGE_MAPS + (((source & 15) * 4 + turn) * 16 + (page & 15)) * 2 * PATTERNS;
        addHalfTurn(tables, pageAt(tables + ADDRESSES, source), target, turn, edgeMap);
      }
      store<u32>(tables + (page << 2), countBits(target), PAGE_COUNTS);
    }
  }
}

// The search. A leaf has where its bit lies after its pieces.
const ADDRESS: usize = 32;
const BIT: usize = 36;
const BYTE: usize = 37;

// Its own part of the scratch memory is a cube, its sums, its node, and the images of one leaf.
const SUMS: usize = 32;
export const PIECES: usize = 64;
const IMAGE_LEAVES: usize = 2 << 20;

let base: usize = 0;
let memory: usize = 0;
let enough: u64 = 0;
let isOver = false;

function locate(first: usize, end: usize): void {
  for (let leaf = first; leaf < end; leaf += NODE_BYTES) {
    const page: u32 = load<u16>(base + (rank(load<u64>(leaf, 16), 8) << 1), CORNER_PLACES);
    const edges = i8x16.swizzle(v128.load(leaf), v128.load(base + ((page & 15) << 4), UNTURNS));
    const place: u32 = load<u16>(base + (rank(i64x2.extract_lane(edges, 0), 8) << 1), EDGE_PLACES);
    const middle: u32 = load<u8>(base + rank(load<u64>(leaf, 8), 4), MIDDLE_PLACES);
    store<u32>(
      leaf,
      pageAt(base + ADDRESSES, page) + 3 * (place & ~15) + 2 * (middle & ~7) + (place & 15),
      ADDRESS,
    );
    store<u8>(leaf, u32(1) << (middle & 7), BIT);
  }
  for (let leaf = first; leaf < end; leaf += NODE_BYTES)
    store<u8>(leaf, load<u8>(load<u32>(leaf, ADDRESS)), BYTE);
}

function isNew(leaf: usize): bool {
  const bit = load<u8>(leaf, BIT);
  return (load<u8>(leaf, BYTE) & bit) === 0 && (atomic.or<u8>(load<u32>(leaf, ADDRESS), bit) & bit) === 0;
}

/** The search lists one sequence of each symmetry class, and whoever first marks a position marks its images. */
function markImages(leaf: usize): u32 {
  const first = memory + IMAGE_LEAVES;
  let end = first;
  for (
    let image = base + IMAGES, left = load<u32>(base, IMAGE_COUNT);
    left > 0;
    left--, image += 64, end += NODE_BYTES
  ) {
    v128.store(end, i8x16.swizzle(v128.load(image), i8x16.swizzle(v128.load(leaf), v128.load(image, 32))));
    v128.store(
      end,
      i8x16.swizzle(v128.load(image, 16), i8x16.swizzle(v128.load(leaf, 16), v128.load(image, 48))),
      16,
    );
  }
  locate(first, end);
  let count: u32 = 0;
  for (let at = first; at < end; at += NODE_BYTES) count += u32(isNew(at));
  return count;
}

function markAll(first: usize, end: usize): void {
  locate(first, end);
  const hasImages = load<u32>(base, IMAGE_COUNT) > 0;
  let count: u32 = 0;
  for (let leaf = first; leaf < end; leaf += NODE_BYTES) {
    if (isNew(leaf)) count += 1 + (hasImages ? markImages(leaf) : 0);
  }
  if (count > 0) isOver = atomic.add<u64>(base, count, COUNT) >= enough;
}

function descend(first: usize, end: usize, ply: u32): void {
  const poolEnd = expand(first, end, ply);
  markAll(memory + LEAVES, leavesEnd);
  for (let at = poolAt(ply); at < poolEnd && !isOver; at += BATCH_BYTES)
    descend(at, min(at + BATCH_BYTES, poolEnd), ply + 1);
}

/** Lines 9 to 11, from the cube in the scratch memory. Returns false if it stopped because enough bits were set. */
export function search(
  tables: usize,
  scratch: usize,
  left: u32,
  allowed: u32,
  takesAnyEnding: bool,
  most: f64,
): bool {
  base = tables;
  memory = scratch;
  enough = u64(most);
  isOver = atomic.load<u64>(base, COUNT) >= enough;
  if (isOver) return false;
  begin(scratch, 1, takesAnyEnding);
  weigh(scratch, scratch + SUMS);
  const root = scratch + PIECES;
  const isInSubgroup = makeRoot(root, scratch + SUMS, left, allowed);
  if (left > 0) descend(root, root + NODE_BYTES, 0);
  else if (isInSubgroup) markAll(root, root + NODE_BYTES);
  return !isOver;
}
