import { roundUp } from "../base/arithmetic.js";
import type { Metric } from "../base/metric.js";
import { sharedMemory } from "../base/workspace.js";
import { type InputOf, type JobContext, type ResultOf, TaskQueue } from "../jobs/index.js";
import { fixedSolverBytes, SolverMemory, solverConstants } from "./solver-memory.js";
import type { SolverThread, SolverThreadSettings } from "./solver-thread.js";

export interface SolverSettings {
  readonly metric: Metric;
  readonly workers: number;
  readonly context: JobContext;
}

/** A thread that replaces a dead one takes new scratch memory. Memory that is never touched costs nothing. */
const SPARE_SCRATCHES = 32;

/**
 * A job whose tasks use the solver's tables extends the pool, and so runs those tasks on the solver's
 * threads.
 */
export interface PoolExtension {
  /** This is the URL of the job's `job.ts`, whose threads are given `SolverThreadSettings`. */
  readonly jobUrl: string | URL;
  /** The job needs this much of the shared memory for itself. */
  readonly bytes?: number;
  /** The job's threads find this in their settings. */
  readonly extension?: unknown;
}

/**
 * A solver pool is a pool of threads, and the memory in which they share the pruning tables. Tables are
 * loaded as a job grows, so the pool also keeps tasks and changes of tables from running at the same time.
 */
export class SolverPool {
  readonly shared: SolverMemory;
  readonly queue: TaskQueue<SolverThread>;
  private readonly running = new Set<Promise<unknown>>();
  private tableChange: Promise<void> | null = null;

  constructor(
    readonly settings: SolverSettings,
    tableBytes: number,
    { jobUrl, bytes = 0, extension }: PoolExtension = { jobUrl: new URL("job.js", import.meta.url) },
  ) {
    const { metric, workers, context } = settings;
    const { SCRATCH_BYTES, SCRATCH_ALIGNMENT } = solverConstants();
    const length = workers + SPARE_SCRATCHES;
    this.shared = new SolverMemory(
      sharedMemory(fixedSolverBytes() + length * SCRATCH_BYTES + tableBytes + bytes),
    );
    this.shared.putFollowers();
    const first = roundUp(
      this.shared.allocate(length * SCRATCH_BYTES + SCRATCH_ALIGNMENT),
      SCRATCH_ALIGNMENT,
    );
    const scratches = Array.from({ length }, (_, thread) => first + thread * SCRATCH_BYTES);
    const threadSettings = { memory: this.shared.memory, metric, scratches, extension };
    const threads = context.startThreads<SolverThreadSettings>(jobUrl, workers, threadSettings);
    this.queue = new TaskQueue(threads, context.emit, context.signal);
  }

  /** `describe` is called once no table is being changed. */
  run<Kind extends "solveBatch" | "searchPrefixes">(
    kind: Kind,
    describe: () => InputOf<SolverThread, Kind>,
  ): Promise<ResultOf<SolverThread, Kind>> {
    return this.withTables(() => this.queue.run(kind, describe));
  }

  /** No table changes while the work is under way. */
  async withTables<Result>(work: () => Promise<Result>): Promise<Result> {
    while (this.tableChange) await this.tableChange;
    const result = work();
    this.running.add(result);
    try {
      return await result;
    } finally {
      this.running.delete(result);
    }
  }

  /**
   * Makes a change while no task runs. If it fails, the tables may be half written, and so all later work
   * fails too.
   */
  async changeTables(isNeeded: () => boolean, change: () => Promise<void>): Promise<void> {
    while (this.tableChange) await this.tableChange;
    if (!isNeeded()) return;
    this.tableChange = Promise.allSettled(this.running).then(change);
    await this.tableChange;
    this.tableChange = null;
  }

  /**
   * Starts a new epoch, and returns its number. A task of IDA* carries the number of its epoch, and stops
   * once that is no longer current. So this cancels all such tasks that are under way.
   */
  nextEpoch(): number {
    return Atomics.add(this.shared.u32, this.shared.constants.CURRENT_EPOCH / 4, 1) + 1;
  }

  async close(): Promise<void> {
    await this.tableChange?.catch(() => {});
    await this.queue.runner.close();
  }
}
