import { now } from "../../base/clock.js";
import { MiB } from "../../base/units.js";
import { type Order, type Outcome, outcomeOf, type Runner } from "../../engine/index.js";
import { type SolverResources, TwoPhase, WHOLE_SUBGROUP_BYTES } from "../../solve/index.js";
import type { Refinable } from "./cube-group.js";
import type { Effort } from "./effort.js";
import type { RefineSettings } from "./thread.js";

/** A thread's cells, its tables of the subgroup and its garbage. */
const THREAD_BYTES = 192 * MiB;
/** Enough for the square cosets through depth 8. Reading more would take longer than it saves. */
const MOST_ORACLE_BYTES = 64 * MiB;

/** Runs a refinement's tasks on this machine, in threads that share the two-phase solver's tables. */
export class RefineRunner implements Runner<Order> {
  readonly workers: number;
  private readonly solver: TwoPhase;
  /** For the table of Kociemba's whole subgroup. */
  private readonly hasRoom: boolean;

  constructor(
    { settings, tableCache, spareBytes }: SolverResources,
    run: string,
    private readonly space: Refinable,
  ) {
    this.workers = settings.workers;
    const data: RefineSettings = {
      run,
      cacheDirectory: tableCache.workshop.cache.directory,
      oracleBytes: Math.min(MOST_ORACLE_BYTES, spareBytes / this.workers - THREAD_BYTES),
    };
    this.hasRoom =
      settings.metric === "htm" &&
      spareBytes >= WHOLE_SUBGROUP_BYTES + this.workers * (THREAD_BYTES + MOST_ORACLE_BYTES);
    this.solver = new TwoPhase(settings, tableCache, {
      worker: new URL("worker.js", import.meta.url),
      data,
      bytes: this.hasRoom ? WHOLE_SUBGROUP_BYTES : 0,
    });
  }

  async run(order: Order, signal: AbortSignal): Promise<Outcome> {
    const { pool, loaded } = this.solver;
    const { effort } = order.task as { effort?: Effort };
    const needsTables = this.space === "square-cosets" && (!effort || effort.solver + effort.lastResort > 0);
    const prepared = needsTables ? await outcomeOf(() => this.prepare(order)) : null;
    if (prepared && "error" in prepared) return prepared;
    const started = now();
    const outcome = await pool.withTables(() => pool.queue.runner.run(order, signal));
    loaded.spent += (now() - started) / pool.queue.lanes;
    return outcome;
  }

  close(): Promise<void> {
    return this.solver.close();
  }

  private async prepare({ kind }: Order): Promise<void> {
    await this.solver.loaded.prepare(0);
    // A start is at most a few thousand solutions.
    if (this.hasRoom && kind !== "start") await this.solver.loaded.prepareWholeSubgroup();
  }
}
