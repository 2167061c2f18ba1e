import { z } from "zod";
import { range, storedFile } from "../../../checkpoints/index.js";
import { duration, Format, metricName, natural } from "../../base/format.js";

/**
 * A tally counts members of a subgroup by the name of their exact type: first those that are not
 * antisymmetric, then those that are.
 */
const tally = z.record(z.string(), z.tuple([natural, natural]));
export type TypeTally = z.infer<typeof tally>;

export function addTypeTally(total: TypeTally, part: TypeTally): void {
  for (const [name, [plain, antisymmetric]] of Object.entries(part)) {
    const [before, others] = total[name] ?? [0, 0];
    total[name] = [before + plain, others + antisymmetric];
  }
}

/**
 * A straggler is a class that the coset solver has left to the other solvers. It lies at least `least` moves
 * away, and at exactly that if `isSolved`.
 */
const straggler = z.object({ facelets: z.string(), tally, least: natural, isSolved: z.boolean() });
export type Straggler = z.infer<typeof straggler>;

/** A level took this many products, and this much time of one worker. It serves only for forecasts. */
const effort = z.object({ length: natural, products: natural, seconds: duration });
export type LevelEffort = z.infer<typeof effort>;

const subgroup = z.object({
  type: z.string(),
  /** Each level that the coset solver has finished has a tally. */
  levels: z.array(tally),
  /** This leaves out any level that was stopped and continued. */
  efforts: z.array(effort).default([]),
  /** These spills hold the classes that have been found. Each covers a range of buckets. */
  known: z.array(storedFile),
  /** This is the level that is under way. */
  partial: z.object({
    tally,
    /**
     * The classes of these units are in `known` or in `spills`. The units are the prefixes, and after them the
     * buckets of the prepass. Version 1 had no prepass, and left out no sequence, so its prefixes still count.
     */
    searched: z.array(range),
    spills: z.array(storedFile),
    /** For these buckets, the spills have been merged into `known`. */
    marked: z.array(range),
  }),
  /** This is null until the coset solver has handed over. */
  stragglers: z.array(straggler).nullable(),
});
export type SubgroupState = z.infer<typeof subgroup>;

const manifestSchema = z.object({
  metric: metricName,
  type: z.string().nullable(),
  subgroups: z.array(subgroup),
});
export type SymmetricManifest = z.infer<typeof manifestSchema>;

export const SYMMETRIC_FORMAT: Format<SymmetricManifest> = new Format({
  name: "schreier-symmetric",
  version: 2,
  versionOf: ({ subgroups }) => (subgroups.some(({ partial }) => partial.searched.length > 0) ? 2 : 1),
  schema: manifestSchema,
  filesOf: ({ subgroups }) => subgroups.flatMap(({ known, partial }) => [...known, ...partial.spills]),
});

export function emptyPartialLevel(): SubgroupState["partial"] {
  return { tally: {}, searched: [], spills: [], marked: [] };
}
