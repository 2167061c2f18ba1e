// The tables of bitmap.shared.kernel.ts, which explains the layout.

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

/** Raise it with any change to the layout. */
export const BITMAP_REVISION = "1";
export const GROUP_PAGES = 16;
const UNPLACED = 0xffff;

export interface BitmapTables {
  /** By the names of their places in the kernel. */
  readonly fixed: Record<Uppercase<string>, Uint8Array | Uint16Array>;
  /** The rank of a permutation for each page, for each place of the edges, and for each of the middle edges. */
  readonly cornerRanks: Uint16Array;
  readonly edgeRanks: Uint16Array;
  readonly middleRanks: Uint16Array;
  /** The groups, in an order that frees pages early. */
  readonly order: Uint16Array;
  /** The most pages that a prepass in that order holds, beyond one bitmap. */
  readonly overhang: number;
}

interface PieceOrders {
  readonly corners: Permutation;
  readonly edges: Permutation;
  readonly middle: Permutation;
}

function turnOf(position: Permutation): PieceOrders {
  const edges = piecesOf(position, EDGES);
  return {
    corners: piecesOf(position, CORNERS),
    edges: edges.slice(0, 8),
    middle: edges.slice(8).map((edge) => edge - 8),
  };
}

const named = (name: string): Permutation => FACE_TURNS[moveNamed(name)].permutation;
const HALF_TURNS = ["R2", "F2", "L2", "B2"].map((name) => turnOf(named(name)));
/** Each u of a group. */
export const LAYER_TURNS: readonly PieceOrders[] = identity(GROUP_PAGES).map((u) =>
  turnOf(multiply(power(named("U"), u >> 2), power(named("D"), u & 3))),
);
export const EXCHANGE: Permutation = [1, 0, 2, 3, 4, 5, 6, 7];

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

/** Numbers the classes of some orders as they come, and gives each order `size` times its class plus its part. */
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

/** The groups that a page is a source for: its own, and those of its neighbours. */
export function readersOf(neighbours: ArrayLike<number>, page: number): Set<number> {
  return new Set(
    [page, ...identity(4).map((turn) => neighbours[4 * page + turn])].map((other) =>
      Math.floor(other / GROUP_PAGES),
    ),
  );
}

/** Greedily, the group that brings most pages nearest to their last reader. */
function orderGroups(neighbours: Uint16Array): { order: Uint16Array; overhang: number } {
  const waiting = identity(neighbours.length / 4).map((page) => readersOf(neighbours, page));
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
  const [orders, middles] = [8, 4].map((degree) =>
    identity(factorial(degree)).map((place) => unrank(place, degree)),
  );
  const cornerPlaces = placeCorners(orders);
  const edgePlaces = placeBy(
    orders,
    16,
    (order) => order.reduce((pattern, edge) => 4 * pattern + (edge >> 1), 0),
    pairOrders,
  );
  const middlePlaces = placeBy(
    middles,
    8,
    (order) => order.indexOf(order[0] ^ 1),
    (order) => pairOrders(order) + 2 * (order[0] & 2),
  );
  const cornerRanks = ranksOf(cornerPlaces, orders.length / 2);
  const edgeRanks = ranksOf(edgePlaces, orders.length);
  const middleRanks = ranksOf(middlePlaces, middles.length);

  const edgeMapOf = (edges: Permutation): Uint16Array =>
    new Uint16Array(orders.length / 16).map(
      (_, pattern) => edgePlaces[rank(multiply(orders[edgeRanks[16 * pattern]], edges))],
    );
  const chained = (first: Uint16Array, second: Uint16Array): Uint16Array =>
    first.map((place) => second[place >> 4] ^ (place & 15));
  const [halves, undoings] = [
    HALF_TURNS.map(({ edges }) => edges),
    LAYER_TURNS.map(({ edges }) => invert(edges)),
  ].map((turns) => turns.map(edgeMapOf));
  const edgeMaps = LAYER_TURNS.flatMap(({ edges }) => {
    const turned = edgeMapOf(edges);
    return halves
      .map((half) => chained(turned, half))
      .flatMap((both) => undoings.map((undoing) => chained(both, undoing)));
  });

  const vectors = HALF_TURNS.flatMap(({ middle }) =>
    identity(3).map((vector) =>
      identity(8).map((bit) => middlePlaces[rank(multiply(middles[middleRanks[8 * vector + bit]], middle))]),
    ),
  );
  const nibbleMap = (places: number[]): number[] =>
    identity(16).map((nibble) =>
      places.reduce((bits, place, bit) => bits | (((nibble >> bit) & 1) << (place & 7)), 0),
    );
  const neighbours = Uint16Array.from(
    [...cornerRanks].flatMap((order) =>
      HALF_TURNS.map(({ corners }) => cornerPlaces[rank(multiply(orders[order], corners))]),
    ),
  );
  return {
    fixed: {
      UNTURNS: Uint8Array.from(LAYER_TURNS.flatMap(({ edges }) => [...invert(edges), ...identity(8)])),
      SHUFFLES: new Uint8Array(256).map((_, at) => (at >> 4) ^ (at & 15)),
      BIT_MAPS: Uint8Array.from(
        vectors.flatMap((places) => [...nibbleMap(places.slice(0, 4)), ...nibbleMap(places.slice(4))]),
      ),
      VECTOR_MAPS: Uint8Array.from(vectors, ([place]) => 16 * (place >> 3)),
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
