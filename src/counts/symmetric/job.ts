import { BudgetError, InputError } from "../../base/errors.js";
import type { Metric } from "../../base/metric.js";
import { MiB } from "../../base/units.js";
import { MAX_WORKSPACE_BYTES } from "../../base/workspace.js";
import {
  InlineRunner,
  type JobContext,
  type JobDefinition,
  type Outcome,
  type Runner,
  runResumable,
  type Task,
} from "../../jobs/index.js";
import { solverMemoryFor } from "../../solve/index.js";
import { deepestIn, rowAt, type SymmetricRow } from "./columns.js";
import { countSubgroups, type SymmetricJob } from "./counting.js";
import { emptyPartialLevel, SYMMETRIC_FORMAT, type SymmetricManifest } from "./manifest.js";
import { StragglerSolver } from "./straggler-solver.js";
import { BESIDE_TAILS_BYTES, SYMMETRIC_TASKS, type SymmetricSettings, SymmetricThread } from "./thread.js";
import { minimalTypes } from "./types.js";

const COSET_SOLVER_NEEDS = {
  purpose: "of the coset solver",
  leastFreeBytes: (workers: number): number => workers * (BESIDE_TAILS_BYTES + 16 * MiB),
};

/**
 * The coset solver's tasks each take a thread, and a `solve` task takes the whole machine. Either kind needs
 * all the memory. A count does the first kind and then the second, so this closes one runner when a task for
 * the other comes.
 */
class AlternatingRunner implements Runner {
  private current: { isSolving: boolean; runner: Runner } | null = null;
  private closing: Promise<void> | undefined;

  constructor(
    readonly workers: number,
    private readonly open: (isSolving: boolean) => Runner,
  ) {}

  async run(task: Task, signal: AbortSignal): Promise<Outcome> {
    const isSolving = task.kind === "solve";
    if (this.current?.isSolving !== isSolving) {
      this.closing = this.current?.runner.close();
      this.current = { isSolving, runner: this.open(isSolving) };
    }
    const { runner } = this.current;
    await this.closing;
    return runner.run(task, signal);
  }

  async close(): Promise<void> {
    await this.current?.runner.close();
  }
}

function stragglerRunner(context: JobContext, metric: Metric): Runner {
  let solver: StragglerSolver | undefined;
  return new InlineRunner(
    () => (solver = new StragglerSolver(context, metric)),
    async () => solver?.close(),
  );
}

/** This job counts the symmetric positions by distance. counting.ts is its coordinator. */
const symmetricJob: JobDefinition<SymmetricManifest, SymmetricSettings> = {
  name: "symmetric",
  format: SYMMETRIC_FORMAT,
  tasks: SYMMETRIC_TASKS,

  openRunner(context, { directory, manifest: { metric } }) {
    const { workers, freeBytes } = solverMemoryFor(context.limits, COSET_SOLVER_NEEDS);
    const settings: SymmetricSettings = {
      directory: directory.buckets,
      metric,
      bytes: Math.floor(freeBytes / workers),
    };
    return new AlternatingRunner(workers, (isSolving) =>
      isSolving ? stragglerRunner(context, metric) : context.startThreads(import.meta.url, workers, settings),
    );
  },

  openThread: (settings) => new SymmetricThread(settings),
};

export default symmetricJob;

export interface SymmetricRequest {
  readonly run: string;
  readonly metric: Metric;
  /** Null stands for all symmetric positions. */
  readonly type: string | null;
  readonly depth?: number;
}

/** A table has the rows that are known, and says why there are no more. */
export interface SymmetricTable {
  readonly rows: readonly SymmetricRow[];
  readonly ending: "complete" | "depth" | "disk";
}

/** Counts symmetric positions by distance. If the run holds this same count, it goes on from there. */
export function countSymmetricPositions(
  context: JobContext,
  { run, metric, type, depth }: SymmetricRequest,
): Promise<SymmetricTable> {
  const begin = (found: SymmetricManifest | null): SymmetricManifest => {
    if (found && (found.metric !== metric || found.type !== type))
      throw new InputError(
        `${run} holds a count of ${found.type ?? "all types"} in ${found.metric}. Pick another --run.`,
      );
    const names = type ? [type] : minimalTypes().map(({ name }) => name);
    return (
      found ?? {
        metric,
        type,
        subgroups: names.map((name) => ({
          type: name,
          levels: [],
          efforts: [],
          known: [],
          partial: emptyPartialLevel(),
          stragglers: null,
        })),
      }
    );
  };
  // The coordinator of a cluster runs no threads, so its own memory serves only for forecasts.
  const { workers, freeBytes } = solverMemoryFor(
    context.limits,
    context.cluster ? undefined : COSET_SOLVER_NEEDS,
  );
  const tailBytes = Math.min(freeBytes / workers, MAX_WORKSPACE_BYTES) - BESIDE_TAILS_BYTES;
  return runResumable(
    context,
    symmetricJob,
    { run, begin },
    async (job: SymmetricJob): Promise<SymmetricTable> => {
      const { manifest } = job;
      const rowsThrough = (last: number): SymmetricRow[] =>
        Array.from({ length: Math.min(depth ?? last, last) + 1 }, (_, level) => rowAt(manifest, level));
      try {
        const isWhole = await countSubgroups(job, depth, tailBytes);
        const deepest = deepestIn(manifest);
        return {
          rows: rowsThrough(deepest),
          ending: isWhole && deepest <= (depth ?? deepest) ? "complete" : "depth",
        };
      } catch (error) {
        if (!(error instanceof BudgetError)) throw error;
        return {
          rows: rowsThrough(Math.min(...manifest.subgroups.map(({ levels }) => levels.length - 1))),
          ending: "disk",
        };
      }
    },
  );
}
