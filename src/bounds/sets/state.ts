import { z } from "zod";
import { binary, duration, Format, natural } from "../../base/files/index.js";
import { applyMoves, FACE_TURNS, flips, SOLVED, slices, twists } from "../../cube/index.js";
import type { SolvedSet } from "./graph.js";

/** Far above any true bound. It keeps the propagation short. */
export const MAX_BOUND = 100;

export const vertex = z.object({
  slice: natural.lt(slices.size),
  twist: natural.lt(twists.size),
  flip: natural.lt(flips.size),
});
/** A sequence that leads to the set, and the most moves that any of its positions needs. */
const boundedSet = z.object({
  word: binary.refine((word) => word.every((move) => move < FACE_TURNS.length)),
  bound: natural.max(MAX_BOUND),
});
export type BoundedSet = z.infer<typeof boundedSet>;

const stateSchema = z.object({
  solved: z.array(boundedSet.extend({ seconds: duration })),
  /** The sets that were chosen for a bound, and are not yet solved. */
  plan: z.object({ bound: natural, sets: z.array(vertex) }).nullable(),
});
export type SetsState = z.infer<typeof stateSchema>;
export const SETS_FORMAT: Format<SetsState> = new Format({
  name: "schreier-sets",
  version: 1,
  subject: "a proof by sets",
  command: "sets prove",
  schema: stateSchema,
});

export const setsCertificate = z.object({
  kind: z.literal("sets"),
  bound: natural,
  assumptions: z.array(z.string()),
  sets: z.array(boundedSet).min(1),
});
export type SetsCertificate = z.infer<typeof setsCertificate>;

export function solvedSets(sets: readonly BoundedSet[]): SolvedSet[] {
  return sets.map(({ word, bound }) => ({ position: applyMoves(SOLVED, [...word]), bound }));
}
