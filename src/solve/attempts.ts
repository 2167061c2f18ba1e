import { setImmediate as nextTurn } from "node:timers/promises";
import { clamp } from "../base/arithmetic.js";
import type { SolverPool } from "./solver-pool.js";
import type { Attempt, AttemptResult } from "./solver-thread.js";

interface Waiting {
  readonly attempt: Attempt;
  resolve(result: AttemptResult): void;
  reject(error: unknown): void;
}

const MAX_ATTEMPTS_PER_TASK = 64;

/** Sends attempts to the threads in bundles, since most take less time than a message does. */
export class AttemptQueue {
  private readonly waiting: Waiting[] = [];
  private lanes = 0;
  /** As many as the last task got through, or more if that was all of them. */
  private bundleSize = 1;

  constructor(
    private readonly pool: SolverPool,
    /** How long an attempt may take with the tables as they are. */
    private readonly patience: () => number,
  ) {}

  run(attempt: Attempt): Promise<AttemptResult> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ attempt, resolve, reject });
      if (this.lanes < this.pool.queue.lanes) void this.lane();
    });
  }

  private async lane(): Promise<void> {
    const { pool, waiting } = this;
    this.lanes++;
    await nextTurn();
    while (waiting.length > 0) {
      const bundle = waiting.splice(
        0,
        Math.min(this.bundleSize, Math.ceil(waiting.length / pool.queue.lanes)),
      );
      const attempts = bundle.map(({ attempt }) => attempt);
      try {
        const results = await pool.run("quick", () => ({
          attempts,
          seconds: this.patience(),
        }));
        waiting.unshift(...bundle.slice(results.length));
        this.bundleSize = clamp(
          results.length * (results.length === bundle.length ? 2 : 1),
          1,
          MAX_ATTEMPTS_PER_TASK,
        );
        for (const [place, result] of results.entries()) bundle[place].resolve(result);
      } catch (error) {
        for (const { reject } of bundle) reject(error);
      }
    }
    this.lanes--;
  }
}
