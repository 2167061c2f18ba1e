import { lengthIn } from "../cube/index.js";
import { AttemptQueue } from "./attempts.js";
import { IterativeDeepening } from "./deepening.js";
import type { SolveRequest, SolveResult, TableMethod } from "./request.js";
import { type PoolExtension, SolverPool, type SolverSettings } from "./solver-pool.js";
import type { Attempt } from "./solver-thread.js";
import { LARGE_TABLE_BYTES, SMALL_TABLES_BYTES } from "./tables/coset-tables.js";
import { LoadedTables, WORTH_FULL_TABLES } from "./tables/loaded-tables.js";
import type { PruningTableCache } from "./tables/pruning-table-cache.js";

const FOREVER = Number.POSITIVE_INFINITY;

export const SOLVER_LENGTHS = {
  /**
   * The two-phase solver first searches every position optimally this far, which costs little beside the two
   * phases.
   */
  alwaysExact: { htm: 11, qtm: 13 },
  /**
   * It searches optimally up to this length if the scramble is that short, or if no longer answer is wanted.
   */
  shortScramble: { htm: 14, qtm: 16 },
  /** An optimal search has one thread this far, so that a batch of near positions runs side by side. */
  oneThread: { htm: 13, qtm: 15 },
  /** The two-phase solver stops at this length, if it is given neither a length nor a time. */
  usualGoal: { htm: 20, qtm: 30 },
  /** This bound is so loose that a first answer comes at once. */
  firstBound: { htm: 30, qtm: 50 },
};

/** The two-phase and the optimal solver both prune by tables of Kociemba's cosets, and share this much. */
abstract class KociembaSolver implements TableMethod {
  readonly pool: SolverPool;
  readonly loaded: LoadedTables;
  private readonly attempts: AttemptQueue;

  constructor(
    settings: SolverSettings,
    tableCache: PruningTableCache,
    needsSubgroup: boolean,
    largeFolds: number | null,
    extension?: PoolExtension,
  ) {
    this.pool = new SolverPool(
      settings,
      SMALL_TABLES_BYTES + (largeFolds === null ? 0 : LARGE_TABLE_BYTES / 2 ** largeFolds),
      extension,
    );
    this.loaded = new LoadedTables(this.pool, tableCache, { needsSubgroup, largeFolds });
    this.attempts = new AttemptQueue(this.pool, () =>
      this.loaded.isFull ? FOREVER : WORTH_FULL_TABLES * settings.workers,
    );
  }

  abstract solve(request: SolveRequest, lowerBound: number): Promise<SolveResult>;

  close(): Promise<void> {
    return this.pool.close();
  }

  /** An attempt that is too much for the shallow tables is stopped, and made again with the full ones. */
  protected async attempt(first: Attempt): Promise<SolveResult & { secondsLeft: number }> {
    const { metric, workers } = this.pool.settings;
    let solutions: SolveResult["solutions"] = [];
    for (let attempt = first; ; ) {
      await this.loaded.prepare(0);
      const { solution, lowerBound, seconds, isStopped } = await this.attempts.run(attempt);
      this.loaded.spent += seconds / workers;
      if (solution) solutions = [solution];
      const secondsLeft = attempt.seconds - seconds;
      if (!isStopped || secondsLeft <= 0)
        return { solutions, lowerBound, isTimedOut: isStopped, secondsLeft };
      attempt = {
        ...attempt,
        lowerBound,
        seconds: secondsLeft,
        bound: solution ? lengthIn(metric, solution) - 1 : attempt.bound,
      };
    }
  }
}

/** The two-phase solver gives each position one thread. two-phase.shared.kernel.ts explains the algorithm. */
export class TwoPhase extends KociembaSolver {
  constructor(settings: SolverSettings, tableCache: PruningTableCache, extension?: PoolExtension) {
    super(settings, tableCache, true, null, extension);
  }

  solve(
    { position, scrambleLength = FOREVER, maxLength, seconds }: SolveRequest,
    lowerBound: number,
  ): Promise<SolveResult> {
    const { metric } = this.pool.settings;
    const goal = maxLength ?? (seconds === undefined ? SOLVER_LENGTHS.usualGoal[metric] : 0);
    // With a time limit, an answer that misses the goal is still worth having.
    const bound = Math.min(SOLVER_LENGTHS.firstBound[metric], seconds === undefined ? goal : FOREVER);
    const known = Math.min(scrambleLength, maxLength ?? FOREVER);
    return this.attempt({
      position,
      lowerBound,
      exactThrough:
        known <= SOLVER_LENGTHS.shortScramble[metric] ? known : SOLVER_LENGTHS.alwaysExact[metric],
      bound: maxLength !== undefined && maxLength <= SOLVER_LENGTHS.shortScramble[metric] ? -1 : bound,
      goal,
      seconds: seconds ?? FOREVER,
    });
  }
}

/**
 * The optimal solver gives a near position one thread, and a far one all. optimal.shared.kernel.ts explains
 * its search.
 */
export class Optimal extends KociembaSolver {
  private readonly deepening = new IterativeDeepening(this.pool, (seconds) => {
    this.loaded.spent += seconds;
  });

  /** The large table is halved `largeFolds` times to fit. That is null if the memory has no room for it. */
  constructor(settings: SolverSettings, tableCache: PruningTableCache, largeFolds: number | null) {
    super(settings, tableCache, false, largeFolds);
  }

  async solve(request: SolveRequest, lowerBound: number): Promise<SolveResult> {
    const { position, maxLength = FOREVER, seconds = FOREVER } = request;
    const exactThrough = Math.min(maxLength, SOLVER_LENGTHS.oneThread[this.pool.settings.metric]);
    const near = await this.attempt({ position, lowerBound, exactThrough, bound: -1, goal: 0, seconds });
    if (near.isTimedOut || (near.solutions.length > 0 && !request.all)) return near;
    return this.deepening.solve(
      { ...request, seconds: near.secondsLeft },
      near.lowerBound,
      async (expected) => ({
        position,
        table: await this.loaded.prepare(expected),
      }),
    );
  }
}
