import { clamp } from "../base/arithmetic.js";
import { now } from "../base/clock.js";
import { InputError } from "../base/errors.js";
import { formatSize, MiB } from "../base/units.js";
import { Optimal, TwoPhase } from "./coset-solvers.js";
import { DoubleEndedSearch } from "./double-ended.js";
import { Korf } from "./korf.js";
import type { SolveRequest, SolveResult, SolverMethod, SolverName, TableMethod } from "./request.js";
import { FIXED_BYTES, type SolverSettings } from "./solver-pool.js";
import { LARGE_TABLE_BYTES, MAX_FOLDS, SMALL_TABLES_BYTES } from "./tables/coset-tables.js";
import type { PruningTableCache } from "./tables/pruning-table-cache.js";
import { Thistlethwaite } from "./thistlethwaite.js";

const THREAD_BYTES = 32 * MiB;
/** The coordinator, and each of the engine's workers while it builds a table. */
const COORDINATOR_BYTES = 160 * MiB;
const BUILDER_BYTES = 128 * MiB;
/** Past this, a batch of near positions is quicker with the tables. */
const DOUBLE_ENDED_SECONDS = 1;

export interface Shares {
  /** What the engine may use beside the solver's small tables and threads. */
  readonly builders: { readonly workers: number; readonly memory: number };
  /** How often the large table must be halved, or null if it cannot fit. */
  readonly largeFolds: number | null;
  /** What is left beside the small tables and the threads. */
  readonly spareBytes: number;
}

/** What one machine gives to a solver or a study. */
export interface SolverResources extends Shares {
  readonly settings: SolverSettings;
  readonly tableCache: PruningTableCache;
}

/** One for each core, as long as their threads take a small part of the memory. */
export function defaultWorkers(memory: number, cores: number): number {
  return clamp(Math.floor(memory / 8 / THREAD_BYTES), 1, cores);
}

/** How often the large table must be halved to fit, or null if it cannot. */
export function foldsWithin(bytes: number): number | null {
  const folds = Math.max(0, Math.ceil(Math.log2(LARGE_TABLE_BYTES / Math.max(1, bytes))));
  return folds > MAX_FOLDS ? null : folds;
}

export function shareMemory(memory: number, workers: number): Shares {
  const held = FIXED_BYTES + SMALL_TABLES_BYTES + workers * THREAD_BYTES;
  const spare = memory - held - COORDINATOR_BYTES;
  if (spare < BUILDER_BYTES) {
    throw new InputError(
      `${formatSize(memory)} of memory is too little for a solver with workers: ${workers}. ` +
        `The least that works is --memory ${formatSize(memory - spare + BUILDER_BYTES, Math.ceil)}.`,
    );
  }
  return {
    builders: {
      workers: Math.min(workers, Math.floor(spare / BUILDER_BYTES)),
      memory: spare + COORDINATOR_BYTES,
    },
    largeFolds: foldsWithin(spare),
    spareBytes: spare,
  };
}

/** Tries each position by double-ended search, until one has needed the tables. */
class NearFirst implements SolverMethod {
  private near: DoubleEndedSearch | null;
  private spent = 0;

  constructor(
    settings: SolverSettings,
    private readonly far: TableMethod,
  ) {
    this.near = new DoubleEndedSearch(settings.metric);
  }

  async solve(request: SolveRequest): Promise<SolveResult> {
    const started = now();
    const result = this.near?.solve(request);
    this.spent += now() - started;
    const isSettled =
      result &&
      (result.solutions.length > 0 || result.lowerBound > (request.maxLength ?? Number.POSITIVE_INFINITY));
    if (!isSettled || this.spent > DOUBLE_ENDED_SECONDS) this.near = null;
    return isSettled ? result : this.far.solve(request, result?.lowerBound ?? 0);
  }

  close(): Promise<void> {
    return this.far.close();
  }
}

export function openMethod(
  name: SolverName,
  { settings, tableCache, largeFolds }: SolverResources,
): SolverMethod {
  switch (name) {
    case "two-phase":
      return new NearFirst(settings, new TwoPhase(settings, tableCache));
    case "optimal":
      return new NearFirst(settings, new Optimal(settings, tableCache, largeFolds));
    case "korf":
      return new NearFirst(settings, new Korf(settings, tableCache));
    case "thistlethwaite":
      return new Thistlethwaite(tableCache);
  }
}
