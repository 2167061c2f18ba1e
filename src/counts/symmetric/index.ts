// This folder deals with the 164,604,041,664 positions that some symmetry of the cube leaves as they are.
//
//   types.ts, subgroups.ts   the types of symmetry, and the subgroup of the positions that have each
//   classify.ts, census.ts   the type of one position, and how many positions have each type
//   counting.ts              how many lie at each distance, by the job of job.ts and the tasks of thread.ts
//   columns.ts               the published table, from the tallies of that count

export * from "./census.js";
export * from "./classify.js";
export type { SymmetricRow } from "./columns.js";
export { countSymmetricPositions, type SymmetricRequest, type SymmetricTable } from "./job.js";
export { typeNamed } from "./types.js";
