export { LENGTHS, TwoPhase } from "./coset-solvers.js";
export { FallbackSolver } from "./fallback-solver.js";
export { openMethod, solveOnce } from "./methods.js";
export * from "./request.js";
export { SolverResources, solverMemoryFor } from "./resources.js";
export type { SolverMemory } from "./solver-memory.js";
export { SolverThread, type SolverThreadSettings } from "./solver-thread.js";
export { WHOLE_SUBGROUP_BYTES } from "./tables/coset-tables.js";
