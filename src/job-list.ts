import refinement from "./bounds/refinement/job.js";
import sets from "./bounds/sets/job.js";
import count from "./counts/positions/job.js";
import symmetricCount from "./counts/symmetric/job.js";
import search from "./engine/job.js";
import type { JobDefinition } from "./jobs/index.js";

/** The jobs that a cluster's worker can join. A batch of solves is not among them, since it has no run directory. */
export const JOBS: readonly JobDefinition[] = [search, refinement, sets, count, symmetricCount];
