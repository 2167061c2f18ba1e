import { z } from "zod";
import { range, storedFile } from "../../../checkpoints/index.js";
import { Format, metricName, natural } from "../../base/files/index.js";

/** Members of a subgroup, by the name of their own type: those that are not antisymmetric, and those that are. */
const tally = z.record(z.string(), z.tuple([natural, natural]));
export type TypeTally = z.infer<typeof tally>;

export function addTypeTally(total: TypeTally, part: TypeTally): void {
  for (const [name, [plain, antisymmetric]] of Object.entries(part)) {
    const [before, others] = total[name] ?? [0, 0];
    total[name] = [before + plain, others + antisymmetric];
  }
}

/** A class that the solvers take. It lies at least `least` moves away, and at exactly that if `isSolved`. */
const straggler = z.object({ facelets: z.string(), tally, least: natural, isSolved: z.boolean() });
export type Straggler = z.infer<typeof straggler>;

const subgroup = z.object({
  type: z.string(),
  /** For each whole level of the coset solver. */
  levels: z.array(tally),
  /** The classes that have been found, as spills. The range of each is of buckets. */
  known: z.array(storedFile),
  /** The level under way. */
  partial: z.object({
    tally,
    /** The prefixes whose classes are in `known` or in `spills`. */
    searched: z.array(range),
    spills: z.array(storedFile),
    /** The buckets that the spills have been merged into. */
    marked: z.array(range),
  }),
  /** Once the coset solver has handed over. */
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
  version: 1,
  subject: "a count of symmetric positions",
  command: "symmetric count",
  schema: manifestSchema,
  filesOf: ({ subgroups }) => subgroups.flatMap(({ known, partial }) => [...known, ...partial.spills]),
});

export function emptyPartialLevel(): SubgroupState["partial"] {
  return { tally: {}, searched: [], spills: [], marked: [] };
}
