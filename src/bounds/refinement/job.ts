import { now } from "../../base/clock.js";
import { MiB } from "../../base/units.js";
import type { Refinable } from "../../check/certificate.js";
import { searchDirectory } from "../../engine/index.js";
import { type JobDefinition, type Outcome, outcomeOf, type Runner, type Task } from "../../jobs/index.js";
import {
  SolverResources,
  SolverThread,
  type SolverThreadSettings,
  TwoPhase,
  WHOLE_SUBGROUP_BYTES,
} from "../../solve/index.js";
import type { Effort } from "./effort.js";
import { REFINEMENT_FORMAT, type RefinementManifest } from "./manifest.js";
import { REFINEMENT_TASKS, type RefinementSettings, RefinementThread } from "./thread.js";

/** A thread needs this much for its cells, its tables of the subgroup and its garbage. */
const THREAD_BYTES = 192 * MiB;
/** This holds the square cosets through depth 8. Reading more would take longer than it saves. */
const MOST_ORACLE_BYTES = 64 * MiB;

/**
 * A refinement's threads share the two-phase solver's tables. This runner loads each table when a task first
 * needs it.
 */
class TableLoadingRunner implements Runner {
  readonly workers: number;
  private readonly solver: TwoPhase;
  /** This is true if the memory has room for the table of Kociemba's whole subgroup. */
  private readonly hasRoom: boolean;

  constructor(
    private readonly resources: SolverResources,
    private readonly space: Refinable,
    paths: Omit<RefinementSettings, "oracleBytes">,
  ) {
    const { settings, tableCache, freeBytes } = resources;
    this.workers = settings.workers;
    const oracleBytes = Math.min(MOST_ORACLE_BYTES, freeBytes / this.workers - THREAD_BYTES);
    this.hasRoom =
      settings.metric === "htm" &&
      freeBytes >= WHOLE_SUBGROUP_BYTES + this.workers * (THREAD_BYTES + MOST_ORACLE_BYTES);
    this.solver = new TwoPhase(settings, tableCache, {
      jobUrl: import.meta.url,
      extension: { ...paths, oracleBytes } satisfies RefinementSettings,
      bytes: this.hasRoom ? WHOLE_SUBGROUP_BYTES : 0,
    });
  }

  async run(task: Task, signal: AbortSignal): Promise<Outcome> {
    const { pool, loaded } = this.solver;
    const { effort } = task.input as { effort?: Effort };
    const needsTables = this.space === "square-cosets" && (!effort || effort.solver + effort.lastResort > 0);
    const prepared = needsTables ? await outcomeOf(() => this.prepare(task)) : null;
    if (prepared && "error" in prepared) return prepared;
    const started = now();
    const outcome = await pool.withTables(() => pool.queue.runner.run(task, signal));
    loaded.spent += (now() - started) / pool.queue.lanes;
    return outcome;
  }

  close(): Promise<void> {
    return this.resources.close(this.solver);
  }

  private async prepare({ kind }: Task): Promise<void> {
    await this.solver.loaded.prepare(0);
    // A `start` task needs at most a few thousand solutions, which would not pay for the table.
    if (this.hasRoom && kind !== "start") await this.solver.loaded.prepareWholeSubgroup();
  }
}

/** A refinement keeps its files in a folder within the run of its search. strategy.ts is its coordinator. */
const refinementJob: JobDefinition<RefinementManifest, SolverThreadSettings<RefinementSettings>> = {
  name: "refinement",
  format: REFINEMENT_FORMAT,
  folder: "refinement",
  tasks: REFINEMENT_TASKS,

  openRunner(context, { run, directory }) {
    const { name, metric } = searchDirectory(context, run).requireManifest().space;
    const paths = { run, directory: directory.buckets, cacheDirectory: context.cache.directory };
    return new TableLoadingRunner(new SolverResources(context, metric), name as Refinable, paths);
  },

  openThread: (settings) => new RefinementThread(settings.extension, new SolverThread(settings)),
};

export default refinementJob;
