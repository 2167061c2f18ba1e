export { hanoiSpace } from "./hanoi.js";
export { loadGraph, moduleSpace, moduleUrl } from "./module.js";
export type { Graph } from "./numbered.js";
