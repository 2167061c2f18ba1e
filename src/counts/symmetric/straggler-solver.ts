import type { Metric } from "../../base/metric.js";
import { readPosition } from "../../cube/index.js";
import type { JobContext } from "../../jobs/index.js";
import { FallbackSolver, SOLVER_LENGTHS, SolverResources, TwoPhase } from "../../solve/index.js";
import type { SymmetricInput } from "./thread.js";

/**
 * The two-phase solver has this long. A short solution spares the optimal one its last and longest iteration.
 */
const SHORTENING_SECONDS = 1;

/**
 * This solver finds the distances of the last few classes of a subgroup, one at a time and on all the
 * threads.
 */
export class StragglerSolver {
  private readonly resources: SolverResources;
  private readonly solver: FallbackSolver;

  constructor(context: JobContext, metric: Metric) {
    this.resources = new SolverResources(context, metric);
    const { settings, tableCache } = this.resources;
    this.solver = new FallbackSolver(this.resources, new TwoPhase(settings, tableCache));
  }

  async solve({ facelets, least, most }: SymmetricInput<"solve">): Promise<number | null> {
    const { settings } = this.resources;
    const position = readPosition(facelets);
    const near = SOLVER_LENGTHS.shortScramble[settings.metric];
    if (least <= near) {
      const distance = await this.solver.distance(position, least, Math.min(near, most));
      if (distance !== null || most <= near) return distance;
    }
    const known = await this.solver.shortLength(position, Math.max(least, near + 1), SHORTENING_SECONDS);
    return (
      (await this.solver.distance(position, least, Math.min(most, known - 1))) ??
      (known <= most ? known : null)
    );
  }

  close(): Promise<void> {
    return this.resources.close(this.solver);
  }
}
