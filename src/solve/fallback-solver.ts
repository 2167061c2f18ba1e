import { MiB } from "../base/units.js";
import { lengthIn } from "../cube/index.js";
import type { Permutation } from "../group/index.js";
import { Optimal, type TwoPhase } from "./coset-solvers.js";
import { possibleLength } from "./request.js";
import { foldsWithin, type SolverResources } from "./resources.js";

/** The optimal solver's own small table and threads, beside those of the two-phase solver. */
const SECOND_POOL_BYTES = 256 * MiB;

/** For the last few positions of a coset solver: the two-phase solver first, and then the optimal one. */
export class FallbackSolver {
  private optimal: Optimal | null = null;

  constructor(
    private readonly resources: SolverResources,
    private readonly twoPhase: TwoPhase,
    /** The part of the free memory that the caller holds. */
    private readonly heldBytes = 0,
  ) {}

  /** The length of the best solution that two phases find within the time, stopping at `goal`. */
  async shortLength(position: Permutation, goal: number, seconds: number): Promise<number> {
    // The lower bound only spares it a search of the near positions.
    const { solutions } = await this.twoPhase.solve(
      { position, maxLength: goal, seconds },
      goal > 14 ? 14 : 0,
    );
    return solutions[0] ? lengthIn(this.resources.settings.metric, solutions[0]) : Number.POSITIVE_INFINITY;
  }

  /** The distance, given that it is at least `least`, or null if it is more than `most`. */
  async distance(position: Permutation, least: number, most: number): Promise<number | null> {
    const { settings, tableCache, freeBytes } = this.resources;
    if (possibleLength(settings.metric, position, least) > most) return null;
    this.optimal ??= new Optimal(
      settings,
      tableCache,
      foldsWithin(freeBytes - this.heldBytes - SECOND_POOL_BYTES),
    );
    // It starts from the shallow depths all the same, since each iteration times and orders the next.
    const { solutions } = await this.optimal.solve({ position, maxLength: most }, 0);
    return solutions[0] ? lengthIn(settings.metric, solutions[0]) : null;
  }

  async close(): Promise<void> {
    await Promise.all([this.twoPhase.close(), this.optimal?.close()]);
  }
}
