// This file estimates the time that the coset solver takes for a level, and that the solvers take for single
// positions. The rates are those of the Zen 3 in docs/performance.md, and all times are for one worker. Nothing here
// can change a count.

import type { Metric } from "../../base/metric.js";
import { countCanonicalSequences, halfTurnCost } from "../../cube/index.js";
import { bestTailLength } from "../subgroup-search/index.js";
import type { LevelEffort } from "./manifest.js";

export interface SubgroupShape {
  readonly metric: Metric;
  readonly order: number;
  /** This many symmetries keep the subgroup as a whole. */
  readonly normalizerOrder: number;
  /** This many of them leave each member as it is. */
  readonly degree: number;
  /**
   * The key tells apart the cosets of a subgroup of this order, which may be larger than the one that is
   * counted.
   */
  readonly keyOrder: number;
  /** Each worker makes its own table of tails, in this much memory. */
  readonly workers: number;
  readonly tailBytes: number;
  /** These levels have been measured so far, in order. */
  readonly efforts: readonly LevelEffort[];
}

const TAIL_SECONDS = 40e-9;
/** The filter of many tails is too large for even a part of it to stay in the cache. */
const HEAD_SECONDS = { amongFew: 40e-9, amongMany: 58e-9 };
const MANY_TAILS = 2e7;
/** A product is made and numbered, and each of its images is tried for being the least of its class. */
const PRODUCT_SECONDS = 340e-9;
const IMAGE_SECONDS = 4e-9;
/** A level with fewer products says little about the next ones, and one that is quicker little about the machine. */
const TELLING_PRODUCTS = 1e3;
const TELLING_SECONDS = 1;
/** The workers are busy for this share of the time. At the end of each sweep, they wait for its last task. */
const BUSY_SHARE = 0.92;
/**
 * It takes this long to solve a position optimally, if it has one symmetry and lies at the usual distance.
 */
const SOLVE_SECONDS = { htm: 10, qtm: 10 };
const USUAL_DISTANCE = { htm: 18, qtm: 21 };
const GROWTH = { htm: 13.35, qtm: 9.37 };
/** Sequences that are symmetric by their very form multiply by about this for each move. */
const SYMMETRIC_GROWTH = { htm: 4.5, qtm: 3.5 };
const CUBE_GROUP = 4.3252e19;
/** If no more classes than this are left, the solvers take them, whatever the next level would cost. */
const FEW_CLASSES = 64;

const sequences = (metric: Metric, length: number): number => Number(countCanonicalSequences(metric, length));

/** This many sequences end in the key's subgroup by chance, of those that are searched. */
function productsByChance({ metric, keyOrder, normalizerOrder }: SubgroupShape, length: number): number {
  return (sequences(metric, length) * keyOrder) / CUBE_GROUP / normalizerOrder;
}

/** The other products are symmetric by their form. Their number goes on growing as it did last. */
function productsByForm(shape: SubgroupShape, length: number): number {
  const { efforts, metric, keyOrder, normalizerOrder } = shape;
  // In quarter turns, the even and the odd levels can differ many times over.
  const step = halfTurnCost(metric);
  const last = efforts.findLast((effort) => effort.length <= length && (length - effort.length) % step === 0);
  const earlier = efforts.find((effort) => effort.length + step === last?.length);
  if (!last || !earlier || earlier.products < TELLING_PRODUCTS)
    return (SYMMETRIC_GROWTH[metric] ** length * Math.sqrt(keyOrder)) / 1e5 / normalizerOrder;
  const [before, after] = [earlier, last].map((effort) =>
    Math.max(1, effort.products - productsByChance(shape, effort.length)),
  );
  return after * (after / before) ** ((length - last.length) / step);
}

/** The number of products is a forecast too, unless it is given. */
export function levelSeconds(
  shape: SubgroupShape,
  length: number,
  products = productsByForm(shape, length) + productsByChance(shape, length),
): number {
  const { metric, normalizerOrder, degree, workers, tailBytes } = shape;
  if (length < 2) return 0;
  const { tails, heads } = bestTailLength(metric, length, normalizerOrder, tailBytes);
  return (
    TAIL_SECONDS * workers * tails +
    HEAD_SECONDS[tails > MANY_TAILS ? "amongMany" : "amongFew"] * heads +
    (PRODUCT_SECONDS + (IMAGE_SECONDS * 2 * normalizerOrder) / degree) * products
  );
}

/** Turns an estimate for one worker into the time that all of them take, at the pace of the measured levels. */
export function elapsedSeconds(shapes: readonly SubgroupShape[], workerSeconds: number): number {
  let [measured, estimated] = [0, 0];
  for (const shape of shapes) {
    for (const { length, products, seconds } of shape.efforts) {
      const estimate = levelSeconds(shape, length, products);
      if (estimate < TELLING_SECONDS) continue;
      measured += seconds;
      estimated += estimate;
    }
  }
  const pace = estimated > 0 ? measured / estimated : 1;
  return (pace * workerSeconds) / (BUSY_SHARE * shapes[0].workers);
}

/**
 * Nearly every class has one member for each distinct action of the symmetries, with and without inversion.
 */
function classesIn({ normalizerOrder, degree }: SubgroupShape, members: number): number {
  return (members * degree) / (2 * normalizerOrder);
}

function solvingSeconds(shape: SubgroupShape, members: number, lastDepth: number): number {
  const { metric } = shape;
  return (
    classesIn(shape, members) *
    SOLVE_SECONDS[metric] *
    Math.max(1e-4, GROWTH[metric] ** Math.min(0, lastDepth - USUAL_DISTANCE[metric]))
  );
}

/**
 * Returns whether the solvers would finish the members that are left sooner than the next level would run.
 */
export function shouldHandOver(
  shape: SubgroupShape,
  members: number,
  length: number,
  lastDepth: number,
): boolean {
  return (
    classesIn(shape, members) <= FEW_CLASSES ||
    solvingSeconds(shape, members, lastDepth) < levelSeconds(shape, length)
  );
}

/** Estimates the time from a level to the last depth, as if the sequences fell on the members at random. */
export function secondsFrom(
  shape: SubgroupShape,
  members: number,
  firstLength: number,
  lastDepth: number,
): number {
  let [seconds, left] = [0, members];
  for (let length = firstLength; length <= lastDepth && left > 0; length++) {
    if (shouldHandOver(shape, left, length, lastDepth))
      return seconds + solvingSeconds(shape, left, lastDepth);
    seconds += levelSeconds(shape, length);
    // A symmetric position's solutions come in whole orbits, so fewer positions have one.
    left *= Math.exp(-sequences(shape.metric, length) / CUBE_GROUP / (1.5 * shape.degree));
  }
  return seconds;
}
