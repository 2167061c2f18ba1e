import { z } from "zod";
import { range, reservation, segment, storedFile } from "../../../checkpoints/index.js";
import { natural } from "../../base/format.js";
import type { InputOf } from "../../jobs/index.js";
import type { SearchHandlers } from "./thread.js";

const level = z.array(range.extend({ segment, nibble: natural.max(15) }));
const levels = z.array(level);
const writing = { buckets: range, output: reservation };
const isCold = z.boolean().optional();
const pull = z.object({ source: level, wordLength: natural.min(1) });
const recipe = { reach: pull, known: levels, nearer: z.array(pull) };
const segments = z.array(segment);
const amount = z.union([z.number(), z.literal(Number.POSITIVE_INFINITY)]);

/**
 * A task that comes over the network must fit these. In particular, it can name only a run's own data files.
 */
export const SEARCH_TASKS: {
  readonly [Kind in keyof SearchHandlers]: z.ZodType<InputOf<SearchHandlers, Kind>>;
} = {
  seed: z.object({
    ...writing,
    starts: z.array(z.object({ bucket: natural, block: natural, words: z.array(natural) })),
  }),
  generate: z.object({ frontier: level, sources: range, output: reservation }),
  merge: z.object({
    ...writing,
    spills: z.array(storedFile),
    known: levels,
    earlier: level,
    isCold,
  }),
  expandInMemory: z.object({ ...writing, frontier: level, products: natural, known: levels }),
  pull: z.object({ ...writing, ...recipe, isCold }),
  push: z.object({ ...writing, frontier: level, known: levels, isCold }),
  count: z.object({ buckets: range, ...recipe }),
  survey: z.object({ levels, leastByteRatio: amount, fileBytes: amount }),
  pack: z.object({ ...writing, levels }),
  sieve: z.object({
    ...writing,
    secondOutput: reservation.optional(),
    blocks: z.array(natural),
    stored: levels.min(1),
    wordLength: natural,
    gathers: z.object({ filters: z.boolean(), talliesRing: z.boolean() }).nullable(),
    strikes: z.object({ lists: segments, ownBlocksToo: z.boolean() }).nullable(),
  }),
  filter: z.object({ ...writing, input: segment, others: segments, keeps: z.enum(["shared", "unshared"]) }),
  widen: z.object({ ...writing, far: segments }),
  deepen: z.object({ ...writing, far: segments }),
  compareFar: z.object({ blocks: z.array(natural), stored: levels.min(1), gap: natural, far: segments }),
  countIndexed: z.object({ blocks: z.array(natural) }),
  check: z.union([z.object({ segment }), z.object({ spill: storedFile })]),
  recount: z.object({ levels, far: z.array(segments), buckets: range }),
};
