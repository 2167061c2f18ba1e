// This folder solves single positions of the cube. methods.ts opens a solver by its name:
//
//   two-phase        Kociemba's algorithm, for a short solution    kociemba-solvers.ts
//   optimal          IDA* over tables of cosets                    kociemba-solvers.ts
//   korf             IDA* over three pattern databases             korf.ts
//   thistlethwaite   four stages, each read from an exact table    thistlethwaite.ts
//
// Each of the first three has a kernel of its own name, which explains its search. They run on a
// `SolverPool`, whose threads share one memory that holds the pruning tables. Each table is a space that the
// engine has enumerated (see tables/).

export { FallbackSolver } from "./fallback-solver.js";
export { SOLVER_LENGTHS, TwoPhase } from "./kociemba-solvers.js";
export { openMethod, solveOnce } from "./methods.js";
export * from "./request.js";
export { SolverResources, solverMemoryFor } from "./resources.js";
export * from "./solver.js";
export type { SolverMemory } from "./solver-memory.js";
export { SolverThread, type SolverThreadSettings } from "./solver-thread.js";
export { WHOLE_SUBGROUP_BYTES } from "./tables/coset-tables.js";
