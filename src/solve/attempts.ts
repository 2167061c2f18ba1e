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

/** This queue sends attempts to the threads in batches, since most take less time than a message does. */
export class AttemptQueue {
  private readonly waiting: Waiting[] = [];
  private lanes = 0;
  /**
   * A batch has as many attempts as the last task got through, or twice as many if that task finished them
   * all.
   */
  private batchSize = 1;

  constructor(
    private readonly pool: SolverPool,
    /** This returns how long an attempt may take with the tables as they are. */
    private readonly secondsPerAttempt: () => number,
  ) {}

  run(attempt: Attempt): Promise<AttemptResult> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ attempt, resolve, reject });
      if (this.lanes < this.pool.queue.lanes) void this.runLane();
    });
  }

  /** A lane sends one batch after another, until no attempt waits. */
  private async runLane(): Promise<void> {
    const { pool, waiting } = this;
    this.lanes++;
    // Attempts that are made in the same turn of the event loop can then share a batch.
    await nextTurn();
    while (waiting.length > 0) {
      const batch = waiting.splice(0, Math.min(this.batchSize, Math.ceil(waiting.length / pool.queue.lanes)));
      const attempts = batch.map(({ attempt }) => attempt);
      try {
        const results = await pool.run("solveBatch", () => ({
          attempts,
          seconds: this.secondsPerAttempt(),
        }));
        waiting.unshift(...batch.slice(results.length));
        this.batchSize = clamp(
          results.length * (results.length === batch.length ? 2 : 1),
          1,
          MAX_ATTEMPTS_PER_TASK,
        );
        for (const [place, result] of results.entries()) batch[place].resolve(result);
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    this.lanes--;
  }
}
