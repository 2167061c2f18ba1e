import { roundUp } from "../base/arithmetic.js";
import type { Metric } from "../base/metric.js";
import { MiB } from "../base/units.js";
import { sharedMemory } from "../base/workspace.js";
import { type SearchEvent, TaskQueue } from "../engine/index.js";
import { ThreadPool } from "../jobs/index.js";
import { SolverMemory } from "./solver-memory.js";
import type { HostSettings, SolverTask } from "./solver-thread.js";

export interface SolverSettings {
  readonly metric: Metric;
  readonly workers: number;
  readonly emit: (event: SearchEvent) => void;
  readonly signal: AbortSignal;
}

/** The optimal kernel's SCRATCH_BYTES, which is the most, rounded up. */
const SCRATCH_BYTES = 2.5 * MiB;
/** That kernel keeps a move in the low bits of a node's address. */
const SCRATCH_ALIGNMENT = 128;
/** For threads that replace dead ones. Memory that is never touched costs nothing. */
const SPARE_SCRATCHES = 32;
/** The layout kernel's, rounded up. */
export const FIXED_BYTES = 48 * MiB;

/** For threads that have other work beside solving. */
export interface Annex {
  /** Its default export takes the solvers' tasks too. */
  readonly worker: URL;
  /** Of the shared memory. */
  readonly bytes?: number;
  /** Its threads find this in their settings. */
  readonly data?: unknown;
}

/** A pool of threads, and the memory that they share. */
export class SolverPool {
  readonly shared: SolverMemory;
  readonly queue: TaskQueue<{ readonly kind: string }>;
  private readonly running = new Set<Promise<unknown>>();
  private refitting: Promise<void> | null = null;

  constructor(
    readonly settings: SolverSettings,
    tableBytes: number,
    { worker, bytes = 0, data }: Annex = { worker: new URL("worker.js", import.meta.url) },
  ) {
    const { metric, workers, emit, signal } = settings;
    const length = workers + SPARE_SCRATCHES;
    this.shared = new SolverMemory(sharedMemory(FIXED_BYTES + length * SCRATCH_BYTES + tableBytes + bytes));
    this.shared.putFollowers();
    const first = roundUp(
      this.shared.allocate(length * SCRATCH_BYTES + SCRATCH_ALIGNMENT),
      SCRATCH_ALIGNMENT,
    );
    const scratches = Array.from({ length }, (_, thread) => first + thread * SCRATCH_BYTES);
    const pool = new ThreadPool<{ readonly kind: string }, HostSettings>(
      workers,
      { memory: this.shared.memory, metric, scratches, data },
      worker,
    );
    this.queue = new TaskQueue(pool, emit, signal);
  }

  /** `describe` is called once no table is being changed. */
  run<Result, Task extends { readonly kind: string } = SolverTask>(describe: () => Task): Promise<Result> {
    return this.withTables(() => this.queue.submit(describe) as Promise<Result>);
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
