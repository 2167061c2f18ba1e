export { subgroupLevels } from "./distances.js";
export * from "./refine-run.js";
export { checkChoices, type RefinementRequest } from "./request.js";
export type { RefinementLevel, RefinementStep } from "./table.js";
