import { z } from "zod";
import { bigCount, binary, metricName, natural } from "../../base/files/index.js";
import { REFINABLE } from "./cube-group.js";

export const refinementCertificate = z.object({
  kind: z.literal("refinement"),
  space: z.enum(REFINABLE),
  metric: metricName,
  /** What it claims. */
  bound: natural.nullable(),
  assumptions: z.array(z.string()),
  /** From the run: the cosets at each depth, not reduced by symmetry, and whether those are all. */
  cosets: z.array(bigCount),
  isComplete: z.boolean(),
  /** A word for each symmetry class of the subgroup. */
  subgroup: binary,
  chains: z.array(
    z.object({
      /** Of the first level. Null for a chain that is about one coset alone. */
      depth: natural.nullable(),
      bound: natural,
      /** For each level, its lists of words, in chunks. */
      levels: z.array(z.array(binary)).min(1),
    }),
  ),
});

export type RefinementCertificate = z.infer<typeof refinementCertificate>;
