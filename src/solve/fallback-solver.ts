import { MiB } from "../base/units.js";
import { lengthIn } from "../cube/index.js";
import type { Permutation } from "../group/index.js";
import { Optimal, type TwoPhase } from "./kociemba-solvers.js";
import { possibleLength } from "./request.js";
import { foldsWithin, type SolverResources } from "./resources.js";

/** The optimal solver has a pool of its own, whose small table and threads take this much. */
const SECOND_POOL_BYTES = 256 * MiB;

/**
 * A coset solver finds most positions in bulk, but a further level would cost too much for the last few. This
 * class takes those one by one. The two-phase solver gives an upper bound quickly, and the optimal one
 * settles what is then in doubt.
 */
export class FallbackSolver {
  private optimal: Optimal | null = null;

  constructor(
    private readonly resources: SolverResources,
    private readonly twoPhase: TwoPhase,
    /** The caller holds this much of the free memory, which the large table therefore cannot use. */
    private readonly heldBytes = 0,
  ) {}

  /**
   * Returns the length of the best solution that the two-phase solver finds in time, or infinity. It stops at
   * `goal`.
   */
  async shortLength(position: Permutation, goal: number, seconds: number): Promise<number> {
    // The lower bound of 14 need not be true. It only spares the solver its optimal search of the short
    // lengths.
    const { solutions } = await this.twoPhase.solve(
      { position, maxLength: goal, seconds },
      goal > 14 ? 14 : 0,
    );
    return solutions[0] ? lengthIn(this.resources.settings.metric, solutions[0]) : Number.POSITIVE_INFINITY;
  }

  /**
   * Returns the distance of a position that is known to need `least` moves, or null if it needs more than
   * `most`.
   */
  async distance(position: Permutation, least: number, most: number): Promise<number | null> {
    const { settings, tableCache, freeBytes } = this.resources;
    if (possibleLength(settings.metric, position, least) > most) return null;
    this.optimal ??= new Optimal(
      settings,
      tableCache,
      foldsWithin(freeBytes - this.heldBytes - SECOND_POOL_BYTES),
    );
    // The search starts from length 0 all the same, since each iteration times and orders the next.
    const { solutions } = await this.optimal.solve({ position, maxLength: most }, 0);
    return solutions[0] ? lengthIn(settings.metric, solutions[0]) : null;
  }

  async close(): Promise<void> {
    await Promise.all([this.twoPhase.close(), this.optimal?.close()]);
  }
}
