export { SetChooser, unneededClasses } from "./chooser.js";
export { GRAPH_BYTES, SetGraph } from "./graph.js";
export * from "./proof.js";
export * from "./runner.js";
export * from "./set-solver.js";
export * from "./state.js";
export { readStatedBounds } from "./stated-bounds.js";
