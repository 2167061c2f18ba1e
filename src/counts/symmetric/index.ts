export * from "./census.js";
export * from "./classify.js";
export type { SymmetricRow } from "./columns.js";
export { countSymmetricPositions, type SymmetricRequest, type SymmetricTable } from "./job.js";
export { typeNamed } from "./types.js";
