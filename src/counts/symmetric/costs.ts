// What the coset solver and the solvers take, from the rates in docs/performance.md. Nothing here can change a count.

import type { Metric } from "../../base/metric.js";
import { countCanonicalSequences } from "../../cube/index.js";
import { splitOf } from "../subgroup-search/index.js";

export interface SubgroupShape {
  readonly metric: Metric;
  readonly order: number;
  /** The symmetries that keep the subgroup, and those of them that leave each member as it is. */
  readonly normalizer: number;
  readonly degree: number;
  /** The order of the subgroup whose cosets the key tells apart. */
  readonly keyOrder: number;
  /** Of one worker, for tails. */
  readonly bytes: number;
}

const HEAD_SECONDS = 30e-9;
const MEETING_SECONDS = 1e-6;
/** Of one worker, for a position with one symmetry, at the usual distance. */
const SOLVE_SECONDS = { htm: 10, qtm: 10 };
const USUAL_DISTANCE = { htm: 18, qtm: 21 };
const GROWTH = { htm: 13.35, qtm: 9.37 };
/** Sequences that are symmetric by their very form multiply by about this for each move. */
const SYMMETRIC_GROWTH = { htm: 3.6, qtm: 3 };
const CUBE_GROUP = 4.3252e19;
/** The solvers take this many classes at once, whatever the next level would cost. */
const FEW_CLASSES = 64;

const sequences = (metric: Metric, length: number): number => Number(countCanonicalSequences(metric, length));

/** Of one worker. */
export function levelSeconds({ metric, keyOrder, normalizer, bytes }: SubgroupShape, length: number): number {
  if (length < 2) return 0;
  const meetings =
    (SYMMETRIC_GROWTH[metric] ** length * Math.sqrt(keyOrder)) / 1e4 +
    (sequences(metric, length) * keyOrder) / CUBE_GROUP;
  return (
    HEAD_SECONDS * splitOf(metric, length, normalizer, bytes).work + (MEETING_SECONDS * meetings) / normalizer
  );
}

function classesIn({ normalizer, degree }: SubgroupShape, members: number): number {
  return (members * degree) / (2 * normalizer);
}

function solvingSeconds(shape: SubgroupShape, members: number, lastDepth: number): number {
  const { metric } = shape;
  return (
    classesIn(shape, members) *
    SOLVE_SECONDS[metric] *
    Math.max(1e-4, GROWTH[metric] ** Math.min(0, lastDepth - USUAL_DISTANCE[metric]))
  );
}

/** Whether the solvers would finish the members that are left sooner than the next level would run. */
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

/** Of one worker, from a level to the last depth, as if the sequences fell on the members at random. */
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
