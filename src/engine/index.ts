// Breadth-first search, as one job. enumeration.ts is the way in, and levels.ts has the loop over the levels.

export * from "./activity.js";
export * from "./enumeration.js";
export * from "./flatten.js";
export { type DrawnGraph, graphOf } from "./lookup/class-graph.js";
export * from "./lookup/extraction.js";
export * from "./lookup/level-lookup.js";
export { pathTo } from "./lookup/paths.js";
export { type ExactChoice, Querier, type QueryResult } from "./lookup/querier.js";
export { deepestSequences } from "./lookup/sequences.js";
export { METHODS } from "./methods/index.js";
export type { Plan, PlannedLevel, SearchSetup } from "./planner/forecast.js";
export type { MethodChoice } from "./planner/index.js";
export { hasEnded, hasReachedGoal, maySieve } from "./planner/route.js";
export { depthUnderWay } from "./sieve/index.js";
export { SpaceLoader } from "./spaces.js";
export { fixedWorkspaceBytes } from "./tasks/context.js";
export type { SearchTuning } from "./tuning.js";
export { type WorkUnderWay, workUnderWay } from "./under-way.js";
export { type Problem, type SampleChoice, type Verification, Verifier } from "./verify/verifier.js";
