import { gapsIn, lengthOf, unite } from "../../base/ranges.js";
import { pullRecipe } from "../recipes.js";
import type { StoreMethod } from "./method.js";

/**
 * This method pulls each block from the few blocks that lead to it (see ../tasks/pull.ts). Nothing is
 * spilled, and each bucket is written once.
 */
export const blocked: StoreMethod = {
  async expand(search, step, partial, advanced) {
    const { allBuckets, manifest } = search;
    await search.writeSegments({
      kind: "pull",
      depth: step.depth,
      ranges: search.cut(gapsIn(allBuckets, partial.done), allBuckets.to, step),
      isCold: step.depth === search.coldDepth,
      describe: pullRecipe(search.space, manifest, step.depth, [step.depth - 1]),
      record(range, segment) {
        if (segment) partial.runs.push(segment);
        partial.done = unite([...partial.done, range]);
        advanced();
      },
    });
  },

  fractionDone: ({ bucketCount }, { done }) => lengthOf(done) / bucketCount,
};
