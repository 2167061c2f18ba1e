// In some spaces, each step away from the start uses up about one of the moves that lead further away. A stack of 14
// pancakes grows 12 times at depth 3, and then 11, 10 and 9 times. Such a growth "dwindles" long before the space is
// crowded, and the model of growth.ts would put its widest level two or three depths too early.
//
// The ratio of each level to the last is therefore taken to fall by a constant step. Only one step makes the levels
// add up to the size of the space. If the known levels show nearly that step, the space is of this kind.
//
// A space with many moves has too few known levels to show a step. Its disk must also do if each ratio is a constant
// share of the last. The levels then form a bell, which is somewhat wider than that of sorting by reversals.

import { sum } from "../../base/arithmetic.js";

/** The ratios fall for other reasons before this depth. */
export const FIRST_TELLING_DEPTH = 4;
/** The ratios of a slower growth ripple by more than they fall. */
const LEAST_RATIO = 3;
/** The step that fits the size must lie between these multiples of the known one. */
const FITTING_STEPS = { least: 0.75, most: 1.25 };
/** If the known levels hold this share of the space, their ratios fall by crowding. */
const CROWDED_SHARE = 0.01;
const BISECTIONS = 50;
/** A ratio that falls by this much in its logarithm ends any space at once. */
const STEEPEST_FALL = 500;

/** A function of this type gives the ratio that follows another. The greater the `fall`, the smaller that is. */
type Decline = (ratio: number, fall: number) => number;

/** This takes about one step from a large ratio, and keeps a small one above 0. */
const byStep: Decline = (ratio, step) => ratio * Math.exp(-step / ratio);
const byFactor: Decline = (ratio, fall) => ratio * Math.exp(-fall);

function total(levels: readonly number[]): number {
  return sum(levels, (states) => states);
}

/** Continues the levels, until they end or hold more than `most` states. */
function continued(known: readonly number[], decline: Decline, fall: number, most: number): number[] {
  const levels = [...known];
  let ball = total(known);
  const [previous, last] = known.slice(-2);
  for (let [ratio, states] = [last / previous, last]; ball <= most; ball += states) {
    ratio = decline(ratio, fall);
    states *= ratio;
    if (states < 1) break;
    levels.push(states);
  }
  return levels;
}

/** Continues the levels by the fall that fills the space. If that is not between `low` and `high`, it adds none. */
function filling(
  known: readonly number[],
  size: number,
  decline: Decline,
  [low, high]: readonly [number, number],
): readonly number[] {
  const overflows = (fall: number): boolean => total(continued(known, decline, fall, size)) > size;
  if (!overflows(low) || overflows(high)) return known;
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = (low + high) / 2;
    if (overflows(middle)) low = middle;
    else high = middle;
  }
  const added = continued(known, decline, high, size).slice(known.length);
  // The bisection and the end of the levels leave a few states over, and all the new levels share those.
  const scale = (size - total(known)) / total(added);
  return [...known, ...added.map((states) => scale * states)];
}

/** Returns the known levels, and if their growth dwindles, further ones that hold all the other states. */
export function withDwindling(known: readonly number[], size: number): readonly number[] {
  if (known.length <= FIRST_TELLING_DEPTH || total(known) >= CROWDED_SHARE * size) return known;
  const [earlier, previous, last] = known.slice(-3);
  const [before, ratio] = [previous / earlier, last / previous];
  const knownStep = before * Math.log(before / ratio);
  if (!(knownStep > 0 && ratio >= LEAST_RATIO)) return known;
  return filling(known, size, byStep, [FITTING_STEPS.least * knownStep, FITTING_STEPS.most * knownStep]);
}

/** Returns the known levels, and if they grow fast, further ones in a bell that holds all the other states. */
export function withBell(known: readonly number[], size: number): readonly number[] {
  const [previous, last] = known.slice(-2);
  return last >= LEAST_RATIO * previous ? filling(known, size, byFactor, [0, STEEPEST_FALL]) : known;
}
