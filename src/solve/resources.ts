import { InputError } from "../base/errors.js";
import type { Metric } from "../base/metric.js";
import { MiB } from "../base/units.js";
import {
  type JobContext,
  type Limits,
  type Machine,
  type MemoryBudget,
  type MemoryNeeds,
  shareMemory,
} from "../jobs/index.js";
import { fixedSolverBytes } from "./solver-memory.js";
import type { SolverSettings } from "./solver-pool.js";
import { LARGE_TABLE_BYTES, MAX_FOLDS, SMALL_TABLES_BYTES } from "./tables/coset-tables.js";
import { PruningTableCache } from "./tables/pruning-table-cache.js";

const THREAD_BYTES = 32 * MiB;
const COORDINATOR_BYTES = 160 * MiB;
/** Each of the engine's workers takes this much while it builds a table. */
const BUILDER_BYTES = 128 * MiB;
/**
 * Tables speed a search up more than threads do, so by default the threads get a small part of the memory.
 */
const THREAD_SHARE = 1 / 8;

/** A job that solves cubes may need more memory, beside the solver's small tables. */
export type FurtherNeeds = Pick<MemoryNeeds, "purpose" | "leastFreeBytes">;

const PLAIN_SOLVER: FurtherNeeds = { purpose: "of a solver", leastFreeBytes: () => 0 };

/**
 * Shares out the memory of a solver. The budget's free bytes are what is left beside the small tables and the
 * threads.
 */
export function solverMemoryFor(limits: Limits, further = PLAIN_SOLVER, machine?: Machine): MemoryBudget {
  const needs: MemoryNeeds = {
    purpose: further.purpose,
    sharedBytes: COORDINATOR_BYTES + fixedSolverBytes() + SMALL_TABLES_BYTES,
    threadBytes: THREAD_BYTES,
    leastFreeBytes: (workers) => Math.max(BUILDER_BYTES, further.leastFreeBytes(workers)),
    threadShare: THREAD_SHARE,
  };
  return shareMemory(limits, needs, machine);
}

/** Returns what the engine may use to build a table, while the solver holds its small tables and threads. */
export function builderLimits({ workers, freeBytes }: MemoryBudget): Limits {
  return {
    workers: Math.min(workers, Math.floor(freeBytes / BUILDER_BYTES)),
    memory: freeBytes + COORDINATOR_BYTES,
  };
}

/** Returns how often the large table must be halved to fit in so many bytes, or null if it cannot fit. */
export function foldsWithin(bytes: number): number | null {
  const folds = Math.max(0, Math.ceil(Math.log2(LARGE_TABLE_BYTES / Math.max(1, bytes))));
  return folds > MAX_FOLDS ? null : folds;
}

/** These are the threads, the memory and the pruning tables that one call may use for solving. */
export class SolverResources {
  readonly settings: SolverSettings;
  readonly tableCache: PruningTableCache;
  readonly freeBytes: number;
  private readonly closing = new AbortController();

  constructor(caller: JobContext, metric: Metric, further?: FurtherNeeds) {
    const budget = solverMemoryFor(caller.limits, further);
    const signal = AbortSignal.any([this.closing.signal, ...(caller.signal ? [caller.signal] : [])]);
    const context = caller.with({ signal });
    this.settings = { metric, workers: budget.workers, context };
    this.freeBytes = budget.freeBytes;
    this.tableCache = new PruningTableCache(context, builderLimits(budget));
  }

  /** Stops all work that uses these resources, and then closes the solver that was opened on them. */
  async close(solver?: { close(): Promise<void> }): Promise<void> {
    this.closing.abort(new InputError("The solver is closed."));
    await solver?.close();
    this.tableCache.close();
  }
}
