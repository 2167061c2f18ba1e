import type { Segment } from "../../../buckets/index.js";
import type { Manifest } from "../../../checkpoints/index.js";
import { cut, gapsIn, lengthOf, type Range, unite } from "../../base/ranges.js";
import type { StoreStep } from "../planner/index.js";
import { allWithin, levelsToExpand, pullRecipe } from "../recipes.js";
import type { Search } from "../search.js";
import type { StoreMethod } from "./method.js";

/** This asks for some buckets of the level of a step. `manifest` has the levels before it. */
interface WantedBuckets {
  readonly manifest: Manifest;
  readonly ranges: readonly Range[];
  readonly isCold?: boolean;
  record(range: Range, segment: Segment | null): void;
}

/** Finds some buckets of a level, by pulls if the space has blocks, and otherwise by pushes. */
export function findBucketsOfLevel(
  search: Search,
  step: StoreStep,
  { manifest, ranges, ...pass }: WantedBuckets,
): Promise<void> {
  const { space, allBuckets } = search;
  const { depth, windows } = step;
  if (!windows) {
    return search.writeSegments({
      ...pass,
      kind: "pull",
      depth,
      ranges: search.cut(ranges, allBuckets.to, step),
      describe: pullRecipe(space, manifest, depth, [depth - 1]),
    });
  }
  const { frontier, known } = levelsToExpand(space, manifest, depth);
  return search.writeSegments({
    ...pass,
    kind: "push",
    depth,
    ranges: cut(ranges, Math.ceil(allBuckets.to / windows)),
    describe: (buckets) => ({ frontier, known: allWithin(known, buckets) }),
  });
}

/**
 * This method spills nothing, and writes each bucket once. It pulls each block from the few blocks that lead to it
 * (../tasks/pull.ts), or pushes whole fibres into a window of the level (../tasks/push.ts).
 */
export const blocked: StoreMethod = {
  expand: (search, step, partial, advanced) =>
    findBucketsOfLevel(search, step, {
      manifest: search.manifest,
      ranges: gapsIn(search.allBuckets, partial.done),
      isCold: step.depth === search.coldDepth,
      record(range, segment) {
        if (segment) partial.runs.push(segment);
        partial.done = unite([...partial.done, range]);
        advanced();
      },
    }),

  fractionDone: ({ bucketCount }, { done }) => lengthOf(done) / bucketCount,
};
