export { SetGraph } from "./graph.js";
export { planProof, proveBound, type SetsPlan } from "./proof.js";
export { type SetBound, type SetLevel, SetSolver } from "./set-solver.js";
export { readStatedBoundsFile } from "./stated-bounds.js";
