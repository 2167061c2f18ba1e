export { LENGTHS, Optimal, TwoPhase } from "./coset-solvers.js";
export { FallbackSolver } from "./fallback-solver.js";
export { defaultWorkers, foldsWithin, openMethod, type SolverResources, shareMemory } from "./methods.js";
export * from "./request.js";
export type { SolverMemory } from "./solver-memory.js";
export type { SolverSettings } from "./solver-pool.js";
export { annexWorker, type SolverThread } from "./solver-thread.js";
export { WHOLE_SUBGROUP_BYTES } from "./tables/coset-tables.js";
export { PruningTableCache } from "./tables/pruning-table-cache.js";
