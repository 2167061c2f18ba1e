import { z } from "zod";
import { duration, natural } from "../../base/format.js";

export const STEPS = ["start", "intersection", "solver"] as const;

const step = z.object({
  /** This many elements are still unrefined after the step. */
  left: natural,
  seconds: duration,
  /** This much time was spent, and this many elements were refined, in the second half of a time limit. */
  lateSeconds: duration,
  lateRefined: natural,
});

/**
 * A tally says what became of the elements of some cells. The step `start` is the first word of each coset at
 * a chain's first level, and the projection at a later one.
 */
export const tallySchema = z.object({
  start: step,
  intersection: step,
  solver: step,
  /** This many cells are left. */
  cells: natural,
  /** A complete search showed this many elements to lie beyond the bound. */
  refuted: natural,
});

export type RefinementTally = z.infer<typeof tallySchema>;
export type StepTally = z.infer<typeof step>;

export function emptyTally(): RefinementTally {
  const [start, intersection, solver] = STEPS.map(() => ({
    left: 0,
    seconds: 0,
    lateSeconds: 0,
    lateRefined: 0,
  }));
  return { start, intersection, solver, cells: 0, refuted: 0 };
}

export function addTally(total: RefinementTally, part: RefinementTally): void {
  for (const name of STEPS) {
    for (const field of step.keyof().options) total[name][field] += part[name][field];
  }
  total.cells += part.cells;
  total.refuted += part.refuted;
}

export function secondsOf(tally: RefinementTally): number {
  return tally.start.seconds + tally.intersection.seconds + tally.solver.seconds;
}
