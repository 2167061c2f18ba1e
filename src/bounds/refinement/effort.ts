// This file decides how long each method may work on an element. It changes only the time of a refinement and
// the number of elements that each level leaves, and never makes a claim false.
//
// An element that is left costs time at the later levels, where it has about 13 times as many descendants
// with each move. But the bound is easier to meet there, so it does not pay to fight for every element. The
// best time limit is the one at which the last second spent saves just one second later on.
//
// So each task reports how much time it spent in the second half of a limit, and how many elements that
// refined. If those save more than 1.5 times what they cost, the limit doubles. If they save less than 0.8
// times, it halves. An element that the solver refines saves the cost of leaving it, which chains.ts
// estimates. One that intersection refines saves the solver's mean time.

import { z } from "zod";
import { clamp } from "../../base/arithmetic.js";
import { duration } from "../../base/format.js";
import type { RefinementTally, StepTally } from "./tally.js";

/** An effort gives each method a time limit for one element, in seconds. A limit of 0 switches it off. */
export const effortSchema = z.object({
  intersection: duration,
  solver: duration,
  /** At the last level nothing may be left, so the solver has this longer limit until an element fails. */
  lastResort: duration,
});
export type Effort = z.infer<typeof effortSchema>;

export interface RefinementMethods {
  /** False switches off image intersection. */
  readonly intersection: boolean;
  /** False switches off the solver. */
  readonly solver: boolean;
}

/**
 * A limit is judged once its second half has refined this many elements, or has cost what they would save.
 */
const SAMPLE_SIZE = 5;
const SHORTEST_LIMIT = 1e-6;
const LONGEST_FIRST_LIMIT = 0.04;

/** A time limit doubles while its second half pays, and halves when it does not. */
class TimeLimit {
  private late = { seconds: 0, refined: 0 };

  constructor(
    public seconds: number,
    private readonly longest: number,
  ) {}

  /** One refined element saves `savedSeconds`. A task that ran under an earlier limit is ignored. */
  observe(limit: number, { lateSeconds, lateRefined }: StepTally, savedSeconds: number): void {
    if (limit !== this.seconds || limit === 0) return;
    const { late } = this;
    late.seconds += lateSeconds;
    late.refined += lateRefined;
    if (late.refined < SAMPLE_SIZE && late.seconds < SAMPLE_SIZE * savedSeconds) return;
    const gain = (late.refined * savedSeconds) / late.seconds;
    this.seconds = clamp(limit * (gain > 1.5 ? 2 : gain < 0.8 ? 0.5 : 1), SHORTEST_LIMIT, this.longest);
    this.late = { seconds: 0, refined: 0 };
  }
}

/** An effort tuner shares the time of one level among the methods, by what each has refined for its cost. */
export class EffortTuner {
  private readonly intersection: TimeLimit;
  private readonly solver: TimeLimit;
  private lastResort: number;

  constructor(
    methods: RefinementMethods,
    /** An element costs this much at the later levels if it is left. */
    private readonly leavingSeconds: number,
    timeout: number,
    isLast: boolean,
    /**
     * On the corners the solver lists the same words as intersection, but for one element at a time. So
     * intersection gets all the time that it can use.
     */
    prefersIntersection = false,
  ) {
    const first = Math.min(leavingSeconds / 8, LONGEST_FIRST_LIMIT, timeout);
    this.intersection = new TimeLimit(
      methods.intersection ? (prefersIntersection ? timeout : first / 16) : 0,
      timeout,
    );
    this.solver = new TimeLimit(methods.solver ? first : 0, timeout);
    this.lastResort = isLast && methods.solver ? timeout : 0;
  }

  get effort(): Effort {
    return {
      intersection: this.intersection.seconds,
      solver: this.solver.seconds,
      lastResort: this.lastResort,
    };
  }

  /** Takes the tally of a finished task. `total` is the tally of the level so far, which includes it. */
  observe(effort: Effort, task: RefinementTally, total: RefinementTally): void {
    const { solver, intersection } = total;
    if (solver.left > 0) this.lastResort = 0;
    // The solver can refine most of what intersection can, so intersection saves only the solver's time.
    const saved = solver.seconds > 0 ? solver.seconds / intersection.left : this.leavingSeconds;
    this.intersection.observe(effort.intersection, task.intersection, saved);
    if (effort.lastResort === 0) this.solver.observe(effort.solver, task.solver, this.leavingSeconds);
  }
}
