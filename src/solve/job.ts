import type { ThreadDefinition } from "../jobs/index.js";
import { SolverThread, type SolverThreadSettings } from "./solver-thread.js";

/**
 * This job is a batch of solves. Its tasks point into memory that the threads share, so they never leave the
 * machine, and there is no run directory to resume. `SolverPool` starts its threads.
 */
const solves: ThreadDefinition<SolverThreadSettings> = {
  openThread: (settings) => new SolverThread(settings),
};

export default solves;
