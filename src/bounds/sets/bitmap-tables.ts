// This file makes the tables of bitmap.shared.kernel.ts. That kernel explains where each position has its
// bit, and what pages, patterns, groups and layer turns are.

import { kernelConstants } from "../../base/workspace.js";
import { CORNERS, EDGES, FACE_TURNS, moveNamed, piecesOf } from "../../cube/index.js";
import {
  factorial,
  identity,
  invert,
  multiply,
  type Permutation,
  power,
  rank,
  unrank,
} from "../../group/index.js";

/**
 * Raise this with any change to the places of the bits or to these tables, so that cached ones are rebuilt.
 */
export const BITMAP_REVISION = "1";
const UNPLACED = 0xffff;

type FixedTable =
  | "UNTURNS"
  | "SHUFFLES"
  | "BIT_MAPS"
  | "VECTOR_MAPS"
  | "MIDDLE_PLACES"
  | "CORNER_PLACES"
  | "EDGE_PLACES"
  | "NEIGHBOURS"
  | "EDGE_MAPS";
type PageTable = "ADDRESSES" | "NEXT_ADDRESSES" | "PAGE_COUNTS";
type Size =
  | "PAGES"
  | "GROUP_PAGES"
  | "PATTERNS"
  | "PATTERN_VECTORS"
  | `${"PAGE" | "VECTOR" | "TABLE" | "SYMMETRY"}_BYTES`;
type Offset = "COUNT" | "SYMMETRY_COUNT" | "SYMMETRIES" | "LEFT_FACTOR" | "RIGHT_FACTOR";

export type BitmapConstants = Readonly<Record<FixedTable | PageTable | Size | Offset, number>>;

export function bitmapConstants(): BitmapConstants {
  return kernelConstants("bitmap.shared");
}

/** The cache stores this record, with the names of its fields. */
export interface BitmapTables {
  /** Each of these is copied to the kernel's offset of the same name. */
  readonly fixed: Record<FixedTable, Uint8Array | Uint16Array>;
  /**
   * These lead back from a page, a place of the edges and a place of the middle edges to the rank of an
   * order.
   */
  readonly cornerRanks: Uint16Array;
  readonly edgeRanks: Uint16Array;
  readonly middleRanks: Uint16Array;
  /** A prepass takes the groups in this order, which frees old pages early. */
  readonly order: Uint16Array;
  /** A prepass in that order holds at most this many pages beyond one bitmap. */
  readonly overhang: number;
}

interface PieceOrders {
  readonly corners: Permutation;
  readonly edges: Permutation;
  readonly middle: Permutation;
}

function ordersOf(position: Permutation): PieceOrders {
  const edges = piecesOf(position, EDGES);
  return {
    corners: piecesOf(position, CORNERS),
    edges: edges.slice(0, 8),
    middle: edges.slice(8).map((edge) => edge - 8),
  };
}

const named = (name: string): Permutation => FACE_TURNS[moveNamed(name)].permutation;
const SIDE_TURNS = ["R2", "F2", "L2", "B2"].map((name) => ordersOf(named(name)));
/** Each page of a group has one of these. Its number is 4 times the quarter turns of U, plus those of D. */
export const LAYER_TURNS: readonly PieceOrders[] = identity(4).flatMap((up) =>
  identity(4).map((down) => ordersOf(multiply(power(named("U"), up), power(named("D"), down)))),
);
/**
 * Two orders of the corners that differ by this exchange share a page. Only one of them has the parity of the
 * edges.
 */
export const EXCHANGE: Permutation = [1, 0, 2, 3, 4, 5, 6, 7];

/** Returns the page of each order of the corners. Each order that has none yet starts a group. */
function placeCorners(orders: readonly Permutation[]): Uint16Array {
  const places = new Uint16Array(orders.length).fill(UNPLACED);
  let page = 0;
  orders.forEach((order, place) => {
    if (places[place] !== UNPLACED) return;
    for (const { corners } of LAYER_TURNS) {
      const turned = multiply(order, corners);
      places[rank(turned)] = page;
      places[rank(multiply(EXCHANGE, turned))] = page++;
    }
  });
  return places;
}

/**
 * Numbers the classes of some orders as they come. Returns the place of each order, which is `size` times its
 * class plus its part.
 */
function placeBy(
  orders: readonly Permutation[],
  size: number,
  classOf: (order: Permutation) => number,
  partOf: (order: Permutation) => number,
): Uint16Array {
  const classes = new Map<number, number>();
  return Uint16Array.from(orders, (order) => {
    if (!classes.has(classOf(order))) classes.set(classOf(order), classes.size);
    return size * (classes.get(classOf(order)) as number) + partOf(order);
  });
}

/**
 * Pieces 2k and 2k + 1 are a pair. Returns a bit for each pair, which is set if its second piece comes first.
 */
function pairOrders(order: Permutation): number {
  return identity(order.length / 2).reduce(
    (bits, pair) => bits | (Number(order.indexOf(2 * pair + 1) < order.indexOf(2 * pair)) << pair),
    0,
  );
}

function ranksOf(places: Uint16Array, count: number): Uint16Array {
  const ranks = new Uint16Array(count);
  for (const [order, place] of places.entries()) ranks[place] = order;
  return ranks;
}

/** Returns the groups whose prepass reads a page. They are its own, and those of its neighbours. */
export function readersOf(neighbours: ArrayLike<number>, page: number): Set<number> {
  return new Set(
    [page, ...SIDE_TURNS.map((_, turn) => neighbours[SIDE_TURNS.length * page + turn])].map((other) =>
      Math.floor(other / LAYER_TURNS.length),
    ),
  );
}

/**
 * Orders the groups so that a prepass needs few spare pages. An old page is free once its last reader is
 * done. So the next group is always the one whose sources are nearest to that: a page counts twice as much
 * for each reader fewer that it waits for.
 */
function orderGroups(neighbours: Uint16Array): { order: Uint16Array; overhang: number } {
  const { PAGES, GROUP_PAGES } = bitmapConstants();
  const waiting = identity(PAGES).map((page) => readersOf(neighbours, page));
  const groups = identity(waiting.length / GROUP_PAGES);
  const sources = groups.map((): number[] => []);
  const scores = groups.map(() => 0);
  const credit = (page: number, sign: number): void => {
    for (const group of waiting[page]) scores[group] += sign * 2 ** -waiting[page].size;
  };
  waiting.forEach((readers, page) => {
    for (const group of readers) sources[group].push(page);
    credit(page, 1);
  });
  let [held, overhang] = [0, 0];
  const order = Uint16Array.from(groups, () => {
    const best = scores.indexOf(Math.max(...scores));
    held += GROUP_PAGES;
    overhang = Math.max(overhang, held);
    for (const page of sources[best]) {
      credit(page, -1);
      waiting[page].delete(best);
      credit(page, 1);
      held -= Number(waiting[page].size === 0);
    }
    scores[best] = Number.NEGATIVE_INFINITY;
    return best;
  });
  return { order, overhang };
}

export function tabulateBitmap(): BitmapTables {
  const { PAGES, PATTERNS, PATTERN_VECTORS, VECTOR_BYTES } = bitmapConstants();
  const [orders, middles] = [8, 4].map((degree) =>
    identity(factorial(degree)).map((place) => unrank(place, degree)),
  );
  const cornerPlaces = placeCorners(orders);
  const edgePlaces = placeBy(
    orders,
    VECTOR_BYTES,
    (order) => order.reduce((pattern, edge) => 4 * pattern + (edge >> 1), 0),
    pairOrders,
  );
  // The slot that is paired with the first decides the vector. The bit tells each pair's order, and which
  // pair is first.
  const middlePlaces = placeBy(
    middles,
    8,
    (order) => order.indexOf(order[0] ^ 1),
    (order) => pairOrders(order) + 2 * (order[0] & 2),
  );
  const cornerRanks = ranksOf(cornerPlaces, PAGES);
  const edgeRanks = ranksOf(edgePlaces, orders.length);
  const middleRanks = ranksOf(middlePlaces, middles.length);

  // An edge map has the place that byte 0 of each pattern goes to. Any other byte follows by an exclusive or.
  const edgeMapOf = (edges: Permutation): Uint16Array =>
    new Uint16Array(PATTERNS).map(
      (_, pattern) => edgePlaces[rank(multiply(orders[edgeRanks[VECTOR_BYTES * pattern]], edges))],
    );
  const chained = (first: Uint16Array, second: Uint16Array): Uint16Array =>
    first.map((place) => second[Math.floor(place / VECTOR_BYTES)] ^ (place % VECTOR_BYTES));
  const [sideTurns, undoings] = [
    SIDE_TURNS.map(({ edges }) => edges),
    LAYER_TURNS.map(({ edges }) => invert(edges)),
  ].map((turns) => turns.map(edgeMapOf));
  // Stored edges go through the source's layer turn, then the side turn, and then the inverse of the target's
  // layer turn.
  const edgeMaps = LAYER_TURNS.flatMap(({ edges }) => {
    const turned = edgeMapOf(edges);
    return sideTurns
      .map((sideTurn) => chained(turned, sideTurn))
      .flatMap((both) => undoings.map((undoing) => chained(both, undoing)));
  });

  // For each side turn and vector, this has the place that each of the 8 bits goes to.
  const vectors = SIDE_TURNS.flatMap(({ middle }) =>
    identity(PATTERN_VECTORS).map((vector) =>
      identity(8).map((bit) => middlePlaces[rank(multiply(middles[middleRanks[8 * vector + bit]], middle))]),
    ),
  );
  const nibbleMap = (places: number[]): number[] =>
    identity(16).map((nibble) =>
      places.reduce((bits, place, bit) => bits | (((nibble >> bit) & 1) << (place & 7)), 0),
    );
  const neighbours = Uint16Array.from(
    [...cornerRanks].flatMap((order) =>
      SIDE_TURNS.map(({ corners }) => cornerPlaces[rank(multiply(orders[order], corners))]),
    ),
  );
  return {
    fixed: {
      UNTURNS: Uint8Array.from(LAYER_TURNS.flatMap(({ edges }) => [...invert(edges), ...identity(8)])),
      SHUFFLES: Uint8Array.from(
        identity(VECTOR_BYTES).flatMap((mask) => identity(VECTOR_BYTES).map((byte) => byte ^ mask)),
      ),
      BIT_MAPS: Uint8Array.from(
        vectors.flatMap((places) => [...nibbleMap(places.slice(0, 4)), ...nibbleMap(places.slice(4))]),
      ),
      VECTOR_MAPS: Uint8Array.from(vectors, ([place]) => VECTOR_BYTES * (place >> 3)),
      MIDDLE_PLACES: Uint8Array.from(middlePlaces),
      CORNER_PLACES: cornerPlaces,
      EDGE_PLACES: edgePlaces,
      NEIGHBOURS: neighbours,
      EDGE_MAPS: Uint8Array.from(Buffer.concat(edgeMaps.map(({ buffer }) => new Uint8Array(buffer)))),
    },
    cornerRanks,
    edgeRanks,
    middleRanks,
    ...orderGroups(neighbours),
  };
}
