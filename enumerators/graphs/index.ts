// In these spaces a state is a whole number, and serves as its own index. They suit graphs that are not
// permutation puzzles. Their moves need not keep blocks together, so they cannot use the methods that pull
// whole blocks.

export { STEM_DISCS } from "./disc-stems.js";
export { HANOI_MOVES, hanoiSpace } from "./hanoi.js";
export { loadGraph, moduleSpace, moduleUrl } from "./module.js";
export { type Graph, notesOnSequences } from "./numbered.js";
