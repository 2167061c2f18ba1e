// The growth of a space is forecast in states, but its time and disk follow from its classes. The states near the
// start are the most symmetric, so their classes are small. With 240 symmetries, a class at depth 3 may have only eight.

import { clamp, sum } from "../../base/arithmetic.js";
import type { Tally } from "../../base/layout/index.js";

/**
 * Turns the states of each level into classes, given at least two known levels. A class is taken to go on growing as
 * the same power of the ball, but at most so fast that it has a state for each symmetry when the ball reaches `size`.
 */
export function classesOf(
  levels: readonly number[],
  known: readonly Tally[],
  size: number,
  symmetryCount: number,
): number[] {
  const [previous, last] = known.slice(-2);
  const classSizeOf = ({ count, unreduced }: Tally): number => unreduced / count;
  const classSize = classSizeOf(last);
  const knownBall = sum(known, ({ unreduced }) => unreduced);
  const measured =
    Math.log(classSize / classSizeOf(previous)) / Math.log(knownBall / (knownBall - last.unreduced));
  const steepest = Math.log(symmetryCount / classSize) / Math.log(Math.max(2, size / knownBall));
  const power = clamp(measured, 0, steepest);
  let ball = 0;
  return levels.map((states, depth) => {
    ball += states;
    return known[depth]?.count ?? Math.max(1, Math.round(states / (classSize * (ball / knownBall) ** power)));
  });
}
