import { roundUp } from "../base/arithmetic.js";
import type { Metric } from "../base/metric.js";
import { MiB } from "../base/units.js";
import { sharedMemory } from "../base/workspace.js";
import { type InputOf, type JobContext, type ResultOf, TaskQueue } from "../jobs/index.js";
import { SolverMemory } from "./solver-memory.js";
import type { SolverThread, SolverThreadSettings } from "./solver-thread.js";

export interface SolverSettings {
  readonly metric: Metric;
  readonly workers: number;
  readonly context: JobContext;
}

/** The optimal kernel's SCRATCH_BYTES, which is the most, rounded up. */
const SCRATCH_BYTES = 2.5 * MiB;
/** That kernel keeps a move in the low bits of a node's address. */
const SCRATCH_ALIGNMENT = 128;
/** For threads that replace dead ones. Memory that is never touched costs nothing. */
const SPARE_SCRATCHES = 32;
/** The layout kernel's, rounded up. */
export const FIXED_BYTES = 48 * MiB;

/** For a job whose own tasks run on the solver's threads, because they use its tables. */
export interface PoolExtension {
  /** The job's `job.ts`. Its threads are given `SolverThreadSettings`. */
  readonly jobUrl: string | URL;
  /** The shared memory that the job needs for itself. */
  readonly bytes?: number;
  /** Its threads find this in their settings. */
  readonly extension?: unknown;
}

/** A pool of threads, and the memory in which they share the pruning tables. */
export class SolverPool {
  readonly shared: SolverMemory;
  readonly queue: TaskQueue<SolverThread>;
  private readonly running = new Set<Promise<unknown>>();
  private refitting: Promise<void> | null = null;

  constructor(
    readonly settings: SolverSettings,
    tableBytes: number,
    { jobUrl, bytes = 0, extension }: PoolExtension = { jobUrl: new URL("job.js", import.meta.url) },
  ) {
    const { metric, workers, context } = settings;
    const length = workers + SPARE_SCRATCHES;
    this.shared = new SolverMemory(sharedMemory(FIXED_BYTES + length * SCRATCH_BYTES + tableBytes + bytes));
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
  run<Kind extends "quick" | "deep">(
    kind: Kind,
    describe: () => InputOf<SolverThread, Kind>,
  ): Promise<ResultOf<SolverThread, Kind>> {
    return this.withTables(() => this.queue.run(kind, describe));
  }

  /** No table changes while the work is under way. */
  async withTables<Result>(work: () => Promise<Result>): Promise<Result> {
    while (this.refitting) await this.refitting;
    const result = work();
    this.running.add(result);
    try {
      return await result;
    } finally {
      this.running.delete(result);
    }
  }

  /** Changes tables while no task runs. If that fails, the tables are unfit, and so all later work fails too. */
  async refit(isNeeded: () => boolean, change: () => Promise<void>): Promise<void> {
    while (this.refitting) await this.refitting;
    if (!isNeeded()) return;
    this.refitting = Promise.allSettled(this.running).then(change);
    await this.refitting;
    this.refitting = null;
  }

  /** Ends the deep tasks that are under way, and returns the ticket for new ones. */
  newTicket(): number {
    return Atomics.add(this.shared.u32, this.shared.layout.CURRENT_SEARCH / 4, 1) + 1;
  }

  async close(): Promise<void> {
    await this.refitting?.catch(() => {});
    await this.queue.runner.close();
  }
}
