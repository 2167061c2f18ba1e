import { InputError } from "../../base/errors.js";
import { formatSize, MiB } from "../../base/units.js";
import { readPosition } from "../../cube/index.js";
import { type Order, type Outcome, outcomeOf, type Runner } from "../../engine/index.js";
import { OneAtATime, ThreadPool } from "../../jobs/index.js";
import { FallbackSolver, LENGTHS, type SolverResources, TwoPhase } from "../../solve/index.js";
import { BESIDE_TAILS_BYTES, type SymmetricSettings, type Task } from "./thread.js";

const LEAST_THREAD_BYTES = BESIDE_TAILS_BYTES + 16 * MiB;
/** For the two-phase solver. A short solution spares the optimal one its last and longest iteration. */
const SHORTENING_SECONDS = 1;

/** The coset solver's tasks each take a thread. The solvers take the machine, and its memory in their place. */
export class SymmetricRunner implements Runner<Order> {
  readonly workers: number;
  private readonly settings: SymmetricSettings;
  private pool: ThreadPool<Order, SymmetricSettings> | null = null;
  private solvers: FallbackSolver | null = null;
  private readonly turns = new OneAtATime();

  constructor(
    private readonly resources: SolverResources,
    directory: string,
  ) {
    const { workers, metric } = resources.settings;
    this.workers = workers;
    this.settings = { directory, metric, bytes: Math.floor(resources.spareBytes / workers) };
    const lacking = workers * LEAST_THREAD_BYTES - resources.spareBytes;
    if (lacking > 0)
      throw new InputError(
        `The coset solver needs ${formatSize(lacking, Math.ceil)} more --memory, or fewer --workers.`,
      );
  }

  async run(order: Order, signal: AbortSignal): Promise<Outcome> {
    if (order.kind === "solve") {
      return this.turns.run(() => outcomeOf(() => this.solve(order.task as Task<"solve">)));
    }
    await this.closeSolvers();
    this.pool ??= new ThreadPool(this.workers, this.settings, new URL("worker.js", import.meta.url));
    return this.pool.run(order, signal);
  }

  async close(): Promise<void> {
    await Promise.all([this.closePool(), this.closeSolvers()]);
  }

  private async solve({ facelets, least, most }: Task<"solve">): Promise<number | null> {
    const { settings, tableCache } = this.resources;
    await this.closePool();
    this.solvers ??= new FallbackSolver(this.resources, new TwoPhase(settings, tableCache));
    const position = readPosition(facelets);
    const near = LENGTHS.shortScramble[settings.metric];
    if (least <= near) {
      const distance = await this.solvers.distance(position, least, Math.min(near, most));
      if (distance !== null || most <= near) return distance;
    }
    const known = await this.solvers.shortLength(position, Math.max(least, near + 1), SHORTENING_SECONDS);
    return (
      (await this.solvers.distance(position, least, Math.min(most, known - 1))) ??
      (known <= most ? known : null)
    );
  }

  private async closePool(): Promise<void> {
    const { pool } = this;
    this.pool = null;
    await pool?.close();
  }

  private async closeSolvers(): Promise<void> {
    const { solvers } = this;
    this.solvers = null;
    await solvers?.close();
  }
}
