import { z } from "zod";
import { duration, natural } from "../../base/files/index.js";

export const STEPS = ["start", "intersection", "solver"] as const;

const step = z.object({
  /** The elements that are unrefined after it. */
  left: natural,
  seconds: duration,
  /** The time that was spent, and the elements that were refined, in the second half of a time limit. */
  lateSeconds: duration,
  lateRefined: natural,
});

/** What became of the elements of some cells. `start` is the first word of each coset, or the projection. */
export const tallySchema = z.object({
  start: step,
  intersection: step,
  solver: step,
  /** The cells that are left. */
  cells: natural,
  /** Elements that a complete search showed to lie beyond the bound. */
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
