import { now } from "../../base/clock.js";
import { type Order, type Outcome, outcomeOf, type Runner } from "../../engine/index.js";
import { OneAtATime } from "../../jobs/index.js";
import type { SolverResources } from "../../solve/index.js";
import { SetSolver } from "./set-solver.js";
import { type SetsState, vertex } from "./state.js";
import { positionOf, type Vertex } from "./vertices.js";

export const SETS_TASKS = { solveSet: vertex };
export type SetsHandlers = { solveSet(task: Vertex): Promise<SetsState["solved"][number]> };

/** A set takes all the threads and most of the memory of a machine, so it solves one at a time. */
export class SetsRunner implements Runner<Order> {
  readonly workers = 1;
  private readonly solver: SetSolver;
  private readonly turns = new OneAtATime();

  constructor(resources: SolverResources) {
    this.solver = new SetSolver(resources, true);
  }

  run({ task }: Order): Promise<Outcome> {
    return this.turns.run(() => outcomeOf(() => this.solveSet(task as Vertex)));
  }

  close(): Promise<void> {
    return this.solver.close();
  }

  private async solveSet(task: Vertex): ReturnType<SetsHandlers["solveSet"]> {
    const started = now();
    const position = positionOf(task);
    const { bound } = await this.solver.solve(position);
    return {
      word: Uint8Array.from(await this.solver.wordFor(position)),
      bound: bound as number,
      seconds: now() - started,
    };
  }
}
