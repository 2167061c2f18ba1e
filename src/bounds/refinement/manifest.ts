import { z } from "zod";
import { dataFile, range } from "../../../checkpoints/index.js";
import { binary, duration, Format, natural } from "../../base/files/index.js";
import { lengthOf } from "../../base/ranges.js";
import { tallySchema } from "./tally.js";

const level = z.object({
  depth: natural,
  bound: natural,
  /** The `--timeout` that it was begun with. */
  timeout: duration,
  /** The cosets, or the cells of the level before, that its tasks are cut from. */
  units: natural,
  parts: z.array(range.extend(dataFile.shape)),
  tally: tallySchema,
});

/** Levels that follow from one another by projection. A level that is refined by itself is a chain of one. */
const chain = z.object({
  /** What it was asked to do. A chain is taken up again only for the same. */
  key: z.string(),
  /** For one coset alone: a word that leads to it. */
  coset: binary.nullable(),
  levels: z.array(level),
});

const manifestSchema = z.object({
  /** That of the run. */
  fingerprint: z.string(),
  /** A part whose evidence is a shortest word for each class of the subgroup. */
  subgroup: dataFile.nullable(),
  chains: z.array(chain),
  /** The keys of the chains that the last refinement of the whole run rests on. */
  latest: z.array(z.string()),
});

export type RefinementManifest = z.infer<typeof manifestSchema>;
export type LevelChain = z.infer<typeof chain>;
export type RefinedLevel = z.infer<typeof level>;

export const REFINEMENT_FORMAT: Format<RefinementManifest> = new Format({
  name: "schreier-refinement",
  version: 1,
  subject: "a refinement",
  command: "refine",
  schema: manifestSchema,
  filesOf: ({ subgroup, chains }) => [
    ...(subgroup ? [subgroup] : []),
    ...chains.flatMap(({ levels }) => levels.flatMap(({ parts }) => parts)),
  ],
});

export function isWhole({ units, parts }: RefinedLevel): boolean {
  return lengthOf(parts) === units;
}

export function isProved(refined: RefinedLevel): boolean {
  return isWhole(refined) && refined.tally.solver.left === 0;
}

/** Whether more time could help: elements are left, and none is known to lie beyond the bound. */
export function isUndecided({ tally }: RefinedLevel): boolean {
  return tally.solver.left > 0 && tally.refuted === 0;
}
