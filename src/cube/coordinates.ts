// These are the coordinates of Kociemba's two-phase method, which the solvers' kernels use. Each is 0 for the
// solved cube. Twists, flips and slices together name a coset of the subgroup <U, D, R2, L2, F2, B2>. The
// three orders name a position within that subgroup.

import { factorial, identity, multiply, type Permutation, rank, unrank } from "../group/index.js";
import type { DenseCoordinate } from "./coordinate.js";
import { SYMMETRIES } from "./geometry.js";
import { arrange, CORNERS, EDGES, type Orbit, orientationsOf, piecesOf } from "./pieces.js";
import { axisOf, movesUnder } from "./sequences.js";

/** A combination coordinate says which slots hold some marked pieces, and ignores their order. */
export interface CombinationCoordinate extends DenseCoordinate {
  /** The pieces from this one on are marked. */
  readonly firstMarked: number;
  /** For each value, this has a mask with a bit for each slot that holds a marked piece. */
  readonly masks: readonly number[];
}

/** Makes the coordinate that says which slots hold the last four pieces of an orbit. */
function combinationOfLastFour(orbit: Orbit): CombinationCoordinate {
  const slots = identity(orbit.names.length);
  const firstMarked = slots.length - 4;
  const masks = identity(2 ** slots.length)
    .filter((mask) => slots.filter((slot) => (mask >> slot) & 1).length === 4)
    .reverse();
  const values = new Map(masks.map((mask, value) => [mask, value]));
  return {
    firstMarked,
    masks,
    size: masks.length,
    valueOf: (state) =>
      values.get(
        piecesOf(state, orbit).reduceRight((mask, piece) => 2 * mask + Number(piece >= firstMarked), 0),
      ) as number,
    representative(value) {
      const next = [0, firstMarked];
      return arrange(
        orbit,
        slots.map((slot) => next[(masks[value] >> slot) & 1]++),
      );
    },
  };
}

/**
 * Makes the coordinate for the order of some pieces. It is valid only while they stay among their own slots.
 */
function orderOfPieces(orbit: Orbit, first: number, count: number): DenseCoordinate {
  return {
    size: factorial(count),
    valueOf: (state) => rank(piecesOf(state, orbit).slice(first, first + count)),
    representative: (value) =>
      arrange(
        orbit,
        identity(orbit.names.length).toSpliced(
          first,
          count,
          ...unrank(value, count).map((piece) => first + piece),
        ),
      ),
  };
}

const FREE_TWISTS = CORNERS.names.length - 1;
const FREE_FLIPS = EDGES.names.length - 1;

/**
 * The 2,187 values have a digit in base 3 for each slot but the last, whose twist makes the sum a multiple of
 * 3.
 */
export const twists: DenseCoordinate = {
  size: 3 ** FREE_TWISTS,
  valueOf: (state) =>
    orientationsOf(state, CORNERS)
      .slice(0, FREE_TWISTS)
      .reduceRight((value, twist) => value * 3 + twist),
  representative(value) {
    const digits = identity(FREE_TWISTS).map((slot) => Math.floor(value / 3 ** slot) % 3);
    return arrange(CORNERS, identity(CORNERS.names.length), [
      ...digits,
      (2 * digits.reduce((total, twist) => total + twist)) % 3,
    ]);
  },
};

/**
 * The 2,048 values have a bit for each slot but the last. Of the face turns, only quarter turns of F and B
 * flip edges.
 */
export const flips: DenseCoordinate = {
  size: 2 ** FREE_FLIPS,
  valueOf: (state) =>
    orientationsOf(state, EDGES)
      .slice(0, FREE_FLIPS)
      .reduceRight((value, flip) => 2 * value + flip),
  representative(value) {
    const bits = identity(FREE_FLIPS).map((slot) => (value >> slot) & 1);
    return arrange(EDGES, identity(FREE_FLIPS + 1), [...bits, bits.reduce((total, bit) => total ^ bit)]);
  },
};

/** The 495 values say which slots hold the four edges that belong between the U and D layers. */
export const slices: CombinationCoordinate = combinationOfLastFour(EDGES);
/** The 70 values say which slots hold the four corners that belong in the D layer. */
export const layerings: CombinationCoordinate = combinationOfLastFour(CORNERS);
export const cornerOrders: DenseCoordinate = orderOfPieces(CORNERS, 0, 8);
/** This covers the eight edges of the U and D layers, and `middleOrders` the other four. */
export const edgeOrders: DenseCoordinate = orderOfPieces(EDGES, 0, 8);
export const middleOrders: DenseCoordinate = orderOfPieces(EDGES, 8, 4);

export const layeredSlices: DenseCoordinate = {
  size: slices.size * layerings.size,
  valueOf: (state) => slices.valueOf(state) + slices.size * layerings.valueOf(state),
  representative: (value) =>
    multiply(
      slices.representative(value % slices.size),
      layerings.representative(Math.floor(value / slices.size)),
    ),
};

/** For each axis, this has a rotation that makes it the U-D axis. The first is the identity. */
export const UPRIGHT: readonly Permutation[] = [0, 1, 2].map(
  (axis) => SYMMETRIES.find((by) => movesUnder(by)[3 * axis] === 0) as Permutation,
);

/** Lists the 16 symmetries that keep the U-D axis. */
export function axisSymmetries(): Permutation[] {
  return SYMMETRIES.filter((by) => axisOf(movesUnder(by)[0]) === 0);
}
