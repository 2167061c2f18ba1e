// This file estimates the time that the coset solver takes for a level, and that the solvers take for single
// positions. The rates are those of docs/performance.md, and all times are for one worker. Nothing here can
// change a count.

import type { Metric } from "../../base/metric.js";
import { countCanonicalSequences } from "../../cube/index.js";
import { bestTailLength } from "../subgroup-search/index.js";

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
  /** Each worker has this much memory for its tails. */
  readonly tailBytes: number;
}

const HEAD_SECONDS = 30e-9;
/** A meeting is a head and a tail with the same key, whose product must be made and numbered. */
const MEETING_SECONDS = 1e-6;
/**
 * It takes this long to solve a position optimally, if it has one symmetry and lies at the usual distance.
 */
const SOLVE_SECONDS = { htm: 10, qtm: 10 };
const USUAL_DISTANCE = { htm: 18, qtm: 21 };
const GROWTH = { htm: 13.35, qtm: 9.37 };
/** Sequences that are symmetric by their very form multiply by about this for each move. */
const SYMMETRIC_GROWTH = { htm: 3.6, qtm: 3 };
const CUBE_GROUP = 4.3252e19;
/** If no more classes than this are left, the solvers take them, whatever the next level would cost. */
const FEW_CLASSES = 64;

const sequences = (metric: Metric, length: number): number => Number(countCanonicalSequences(metric, length));

export function levelSeconds(
  { metric, keyOrder, normalizerOrder, tailBytes }: SubgroupShape,
  length: number,
): number {
  if (length < 2) return 0;
  // Some sequences are symmetric by their form, and the others end in the key's subgroup by chance.
  const meetings =
    (SYMMETRIC_GROWTH[metric] ** length * Math.sqrt(keyOrder)) / 1e4 +
    (sequences(metric, length) * keyOrder) / CUBE_GROUP;
  return (
    HEAD_SECONDS * bestTailLength(metric, length, normalizerOrder, tailBytes).work +
    (MEETING_SECONDS * meetings) / normalizerOrder
  );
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
