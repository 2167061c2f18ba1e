import { z } from "zod";
import { clamp } from "../../base/arithmetic.js";
import { duration } from "../../base/files/index.js";
import type { RefinementTally, StepTally } from "./tally.js";

/** Seconds for each element. 0 switches a method off. */
export const effortSchema = z.object({
  intersection: duration,
  solver: duration,
  /** Where nothing may be left: the solver's limit in place of the other, until an element fails. */
  lastResort: duration,
});
export type Effort = z.infer<typeof effortSchema>;

export interface RefinementMethods {
  readonly intersection: boolean;
  readonly solver: boolean;
}

/** A limit is judged once its second half has refined, or has cost, about this many elements. */
const SAMPLE_SIZE = 5;
const SHORTEST_LIMIT = 1e-6;
const LONGEST_FIRST_LIMIT = 0.04;

/** A time limit that doubles while its second half pays, and halves when it does not. */
class TimeLimit {
  private late = { seconds: 0, refined: 0 };

  constructor(
    public seconds: number,
    private readonly longest: number,
  ) {}

  /** `savedSeconds` is the time that one refined element saves. */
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

/** Shares the time of one level among the methods, by what each has refined for its cost. */
export class EffortTuner {
  private readonly intersection: TimeLimit;
  private readonly solver: TimeLimit;
  private lastResort: number;

  constructor(
    methods: RefinementMethods,
    /** The time that an element costs at the later levels if it is left. */
    private readonly leavingSeconds: number,
    timeout: number,
    isLast: boolean,
    /** Whether the solver is itself a search by the oracle, which intersection makes for all elements at once. */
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

  /** `total` is the level so far, with the task. */
  observe(effort: Effort, task: RefinementTally, total: RefinementTally): void {
    const { solver, intersection } = total;
    if (solver.left > 0) this.lastResort = 0;
    // What longer words can refine, the solver mostly can too.
    const saved = solver.seconds > 0 ? solver.seconds / intersection.left : this.leavingSeconds;
    this.intersection.observe(effort.intersection, task.intersection, saved);
    if (effort.lastResort === 0) this.solver.observe(effort.solver, task.solver, this.leavingSeconds);
  }
}
