// This kernel lays out the set solver's bitmap, and has the prepass. set-search.shared.kernel.ts has the other way
// of setting bits, and set-solver.ts says how the two solve a set.
//
// The bitmap has a bit for each position h of Kociemba's subgroup H = <U, D, R2, L2, F2, B2>. In H no piece
// is turned, so h is an order of the 8 corners, one of the 8 edges of the U and D layers, and one of the 4
// middle edges. The parities of corners and edges agree, which leaves 8! 8! 4! / 2 = 19,508,428,800 bits, or
// 2.27 GiB.
//
// The prepass sets the bit of hm for each set bit h and each of H's ten moves m. That is up to 195 billion
// products, far too many to make one by one. So the bits are laid out in such a way that every move maps
// whole vectors of 128 bits to whole vectors. A move permutes slots, and so it commutes with any renaming of
// the pieces. A vector therefore holds the positions that 128 fixed renamings make of one position. A bit is
// found in five steps:
//
//   page      the corners' order, less the exchange of corners 0 and 1, which parity decides    20,160
//   pattern   which slots hold which pair, when the 8 edges are taken as 4 fixed pairs          2,520
//   vector    how the two fixed pairs of middle edges divide their 4 slots                      3
//   byte      which edge comes first, in each of the 4 pairs                                    16
//   bit       the rest of the middle edges' order                                               8
//
// A page is thus 2,520 times 48 bytes, or 120,960, and stays in the processor's cache while it is written.
//
// A half turn of R, F, L or B takes a page to a page, a pattern to a pattern and a vector to a vector.
// Whether it reverses a pair of edges depends only on the pattern, so it changes the number of the byte by an
// exclusive or, and that is one shuffle. It permutes the 8 bits of every byte alike, which takes one shuffle
// for each nibble.
//
// The six turns of U and D cost even less. They generate 16 "layer turns" u, each a turn of U times a turn of
// D, and none moves a middle edge. Pages come in 1,260 groups of 16, whose corners are cu for one order c.
// The page of cu stores the edges e as eu⁻¹. A turn of U or D multiplies both e and u on the right, which
// leaves eu⁻¹ as it is. So it takes each bit to the very same place in another page of the group. With the
// group as a 4 by 4 square, these six moves and the identity make each new page the bitwise or of its row and
// its column.
//
// bitmap-tables.ts makes the tables, and bitmap.ts decides where each page lies.

import { ORDERS_OF_8, VECTOR_BYTES } from "../../solve/solver-memory.shared.kernel";

export { VECTOR_BYTES };

export const PAGES: u32 = ORDERS_OF_8 / 2;
export const PATTERNS: u32 = 2520;
export const PATTERN_VECTORS: u32 = 3;
const PATTERN_BYTES: u32 = PATTERN_VECTORS * VECTOR_BYTES;
export const PAGE_BYTES: u32 = PATTERNS * PATTERN_BYTES;

/**
 * A page's layer turn is the page modulo GROUP_PAGES. It is 4 times the quarter turns of U, plus those of D.
 */
const QUARTERS: u32 = 4;
export const GROUP_PAGES: u32 = QUARTERS * QUARTERS;
/** These are R2, F2, L2 and B2. */
const SIDE_TURNS: u32 = 4;

/** A symmetry of the set takes the position h to left × h × right. Both factors are held as pieces. */
@unmanaged
export class Symmetry {
  leftEdges: v128;
  leftCorners: v128;
  rightEdges: v128;
  rightCorners: v128;
}

export const LEFT_FACTOR: usize = offsetof<Symmetry>("leftEdges");
export const RIGHT_FACTOR: usize = offsetof<Symmetry>("rightEdges");
export const SYMMETRY_BYTES: u32 = offsetof<Symmetry>();
export const MOST_SYMMETRIES: u32 = 16;

/**
 * A bit map permutes the bits of a byte. It has the bits that each low nibble becomes, and those that each
 * high one does.
 */
@unmanaged
class BitMap {
  low: v128;
  high: v128;
}

const BIT_MAP_BYTES: u32 = offsetof<BitMap>();

// These are the offsets of the tables, from one base address. The cache stores those from UNTURNS to
// NEIGHBOURS, and EDGE_MAPS, under these names. A "place" of the edges is 16 times the pattern plus the byte,
// and one of the middle edges is 8 times the vector plus the bit.

/** This u64 counts the bits that are set. */
export const COUNT: usize = 0;
/** This u32 counts the records at SYMMETRIES, which leave out the identity. */
export const SYMMETRY_COUNT: usize = 64;
export const SYMMETRIES: usize = 128;
/** For each layer turn, a shuffle of the edges' slots undoes it. */
export const UNTURNS: usize = SYMMETRIES + MOST_SYMMETRIES * SYMMETRY_BYTES;
/** For each number below 16, a shuffle moves each byte by an exclusive or with it. */
export const SHUFFLES: usize = UNTURNS + GROUP_PAGES * VECTOR_BYTES;
/**
 * For each side turn and vector, these have a `BitMap`, and a byte with the offset of the vector that it goes
 * to.
 */
export const BIT_MAPS: usize = SHUFFLES + VECTOR_BYTES * VECTOR_BYTES;
export const VECTOR_MAPS: usize = BIT_MAPS + SIDE_TURNS * PATTERN_VECTORS * BIT_MAP_BYTES;
const SMALL_TABLE_BYTES: u32 = 32;
/**
 * By the rank of an order, these have the middle edges' place as a byte, and the page and the edges' place as
 * u16.
 */
export const MIDDLE_PLACES: usize = VECTOR_MAPS + SMALL_TABLE_BYTES;
export const CORNER_PLACES: usize = MIDDLE_PLACES + SMALL_TABLE_BYTES;
export const EDGE_PLACES: usize = CORNER_PLACES + 2 * ORDERS_OF_8;
/** For each page and side turn, a u16 has the page that the turn leads to. */
export const NEIGHBOURS: usize = EDGE_PLACES + 2 * ORDERS_OF_8;
/**
 * These have a u32 for each page: where it is, where the prepass is to write it, and how many bits the
 * prepass left set.
 */
export const ADDRESSES: usize = NEIGHBOURS + 2 * SIDE_TURNS * PAGES;
export const NEXT_ADDRESSES: usize = ADDRESSES + 4 * PAGES;
export const PAGE_COUNTS: usize = NEXT_ADDRESSES + 4 * PAGES;
/**
 * For the layer turn of a source page, a side turn and the layer turn of the target, a map has the place that
 * byte 0 of each pattern goes to, as u16.
 */
export const EDGE_MAPS: usize = PAGE_COUNTS + 4 * PAGES;
const EDGE_MAP_BYTES: u32 = 2 * PATTERNS;
export const TABLE_BYTES: usize = EDGE_MAPS + GROUP_PAGES * SIDE_TURNS * GROUP_PAGES * EDGE_MAP_BYTES;

const NIBBLE: i8 = 15;

export function pageAt(addresses: usize, page: u32): usize {
  return load<u32>(addresses + (page << 2));
}

export function layerTurnOf(page: u32): u32 {
  return page & (GROUP_PAGES - 1);
}

export function byteOf(edgePlace: u32): u32 {
  return edgePlace & (VECTOR_BYTES - 1);
}

export function patternOffsetOf(edgePlace: u32): u32 {
  return PATTERN_VECTORS * (edgePlace & ~(VECTOR_BYTES - 1));
}

function orOfFour(first: usize, second: usize, third: usize, fourth: usize, into: usize): void {
  for (let at: u32 = 0; at < PAGE_BYTES; at += VECTOR_BYTES) {
    const either = v128.or(v128.load(first + at), v128.load(second + at));
    v128.store(into + at, v128.or(either, v128.or(v128.load(third + at), v128.load(fourth + at))));
  }
}

function addVector(from: usize, to: usize, shuffle: v128, lowMap: v128, highMap: v128): void {
  const bytes = i8x16.swizzle(v128.load(from), shuffle);
  const low = i8x16.swizzle(lowMap, v128.and(bytes, i8x16.splat(NIBBLE)));
  const high = i8x16.swizzle(highMap, v128.and(i16x8.shr_u(bytes, 4), i8x16.splat(NIBBLE)));
  v128.store(to, v128.or(v128.load(to), v128.or(low, high)));
}

/**
 * Adds to a page what a side turn makes of some patterns, whose bytes 0 go to the places at `map`. The source
 * comes from main memory, so it is read in order. The target is in the cache, and may be written in any order.
 */
function addPatterns(tables: usize, source: usize, count: u32, target: usize, turn: u32, map: usize): void {
  const bitMaps = tables + BIT_MAPS + turn * (PATTERN_VECTORS * BIT_MAP_BYTES);
  const firstLow = changetype<BitMap>(bitMaps).low;
  const firstHigh = changetype<BitMap>(bitMaps).high;
  const secondLow = changetype<BitMap>(bitMaps + BIT_MAP_BYTES).low;
  const secondHigh = changetype<BitMap>(bitMaps + BIT_MAP_BYTES).high;
  const thirdLow = changetype<BitMap>(bitMaps + 2 * BIT_MAP_BYTES).low;
  const thirdHigh = changetype<BitMap>(bitMaps + 2 * BIT_MAP_BYTES).high;
  const first = target + load<u8>(tables + PATTERN_VECTORS * turn, VECTOR_MAPS);
  const second = target + load<u8>(tables + PATTERN_VECTORS * turn, VECTOR_MAPS + 1);
  const third = target + load<u8>(tables + PATTERN_VECTORS * turn, VECTOR_MAPS + 2);
  for (let from = source, end = source + count * PATTERN_BYTES; from < end; from += PATTERN_BYTES, map += 2) {
    const place: u32 = load<u16>(map);
    const shuffle = v128.load(tables + byteOf(place) * VECTOR_BYTES, SHUFFLES);
    const to = patternOffsetOf(place);
    addVector(from, first + to, shuffle, firstLow, firstHigh);
    addVector(from + VECTOR_BYTES, second + to, shuffle, secondLow, secondHigh);
    addVector(from + 2 * VECTOR_BYTES, third + to, shuffle, thirdLow, thirdHigh);
  }
}

/** A side turn is its own inverse, so a page's neighbours are also its sources. */
function neighbourOf(tables: usize, page: u32, turn: u32): u32 {
  return load<u16>(tables + ((SIDE_TURNS * page + turn) << 1), NEIGHBOURS);
}

function edgeMapOf(tables: usize, from: u32, turn: u32, to: u32): usize {
  const map = (layerTurnOf(from) * SIDE_TURNS + turn) * GROUP_PAGES + layerTurnOf(to);
  return tables + EDGE_MAPS + map * EDGE_MAP_BYTES;
}

function pushSideTurns(tables: usize, page: u32, target: usize): void {
  for (let turn: u32 = 0; turn < SIDE_TURNS; turn++) {
    const source = neighbourOf(tables, page, turn);
    const map = edgeMapOf(tables, source, turn, page);
    addPatterns(tables, pageAt(tables + ADDRESSES, source), PATTERNS, target, turn, map);
  }
}

function isFull(pattern: usize): bool {
  const both = v128.and(v128.load(pattern), v128.load(pattern, VECTOR_BYTES));
  return !v128.any_true(v128.not(v128.and(both, v128.load(pattern, 2 * VECTOR_BYTES))));
}

/** Gives the same page as `pushSideTurns`, but reads only the sources of the patterns that still lack a bit. */
function pullSideTurns(tables: usize, page: u32, target: usize): void {
  for (let pattern: u32 = 0; pattern < PATTERNS; pattern++) {
    for (let turn: u32 = 0; turn < SIDE_TURNS && !isFull(target + pattern * PATTERN_BYTES); turn++) {
      const source = neighbourOf(tables, page, turn);
      const origin = u32(load<u16>(edgeMapOf(tables, page, turn, source) + (pattern << 1))) / VECTOR_BYTES;
      const from = pageAt(tables + ADDRESSES, source) + origin * PATTERN_BYTES;
      addPatterns(tables, from, 1, target, turn, edgeMapOf(tables, source, turn, page) + (origin << 1));
    }
  }
}

function countBits(page: usize): u32 {
  let count: u64 = 0;
  for (let at = page; at < page + PAGE_BYTES; at += 4 * sizeof<u64>())
    count +=
      popcnt(load<u64>(at)) +
      popcnt(load<u64>(at, sizeof<u64>())) +
      popcnt(load<u64>(at, 2 * sizeof<u64>())) +
      popcnt(load<u64>(at, 3 * sizeof<u64>()));
  return u32(count);
}

/**
 * Writes the new pages of one group, and only reads the old bitmap. The scratch memory holds five pages: the
 * or of each row of the group, and that of one column. Pulling gives the same pages, and is quicker if the bitmap
 * is nearly full.
 */
export function prepass(tables: usize, scratch: usize, group: u32, pulls: bool): void {
  const old = tables + ADDRESSES + group * (4 * GROUP_PAGES);
  for (let up: u32 = 0; up < QUARTERS; up++) {
    const row = old + up * (4 * QUARTERS);
    orOfFour(pageAt(row, 0), pageAt(row, 1), pageAt(row, 2), pageAt(row, 3), scratch + up * PAGE_BYTES);
  }
  const column = scratch + QUARTERS * PAGE_BYTES;
  for (let down: u32 = 0; down < QUARTERS; down++) {
    orOfFour(
      pageAt(old, down),
      pageAt(old, down + QUARTERS),
      pageAt(old, down + 2 * QUARTERS),
      pageAt(old, down + 3 * QUARTERS),
      column,
    );
    for (let up: u32 = 0; up < QUARTERS; up++) {
      const page = GROUP_PAGES * group + QUARTERS * up + down;
      const target = pageAt(tables + NEXT_ADDRESSES, page);
      const row = scratch + up * PAGE_BYTES;
      for (let at: u32 = 0; at < PAGE_BYTES; at += VECTOR_BYTES)
        v128.store(target + at, v128.or(v128.load(row + at), v128.load(column + at)));
      if (pulls) pullSideTurns(tables, page, target);
      else pushSideTurns(tables, page, target);
      store<u32>(tables + (page << 2), countBits(target), PAGE_COUNTS);
    }
  }
}
