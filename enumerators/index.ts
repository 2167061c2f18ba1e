export { isCubeSpace, listSpaces, type SpaceSummary } from "./built-ins/index.js";
export * from "./catalogue.js";
export { unreachable } from "./compiler/index.js";
export type { Position } from "./definitions/index.js";
export { digest } from "./fingerprint.js";
export { type Graph, loadGraph, moduleUrl } from "./graphs/index.js";
export * from "./space.js";
