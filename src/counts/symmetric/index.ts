export * from "./census.js";
export * from "./classify.js";
export * from "./columns.js";
export { countSymmetric, type SymmetricStudy } from "./counting.js";
export { SymmetricRunner } from "./runner.js";
export { emptyLevel, SYMMETRIC_FORMAT, type SymmetricState } from "./state.js";
export { BESIDE_TAILS_BYTES, SYMMETRIC_TASKS } from "./thread.js";
export { minimalTypes, typeNamed } from "./types.js";
