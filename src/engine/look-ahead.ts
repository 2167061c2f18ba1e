// Look-ahead counts levels that there is no room to store.
//
// Every state at depth d is k moves from one at depth d - k. So a pull from that stored level, by all the
// canonical words of length k, gives each block a bitmap that holds all of level d and nothing deeper (see
// tasks/pull.ts). The nearer levels are then removed. Those that are stored are read. Each of the others is
// removed by a pull of its own, which holds all of that level and, again, nothing deeper. What is left is
// counted and dropped.
//
// The price is time. Each state of the source is multiplied by 18 face turns to look one level ahead, and by
// 243 words to look two. The sieve is the way to go further.

import { gapsIn, lengthOf, unite } from "../base/ranges.js";
import { ProgressMeter } from "../jobs/progress-meter.js";
import type { CountStep } from "./planner/index.js";
import { pullRecipe } from "./recipes.js";
import type { Search } from "./search.js";
import { diameterAfter } from "./totals.js";

/**
 * Counts one level without storing it. A bucket's count is a fact about the space, so a count that was
 * begun from one stored level can be finished from another.
 */
export async function countLevel(search: Search, step: CountStep): Promise<void> {
  const { manifest, queue, allBuckets, space } = search;
  const { depth, modelSeconds } = step;
  manifest.counting ??= { depth, count: 0n, unreduced: 0n, seconds: 0, modelSeconds, done: [] };
  const { counting } = manifest;
  const fraction = (): number => lengthOf(counting.done) / allBuckets.to;
  const meter = new ProgressMeter(queue.emit, step, { fraction: fraction(), seconds: counting.seconds });
  const recipe = pullRecipe(space, manifest, depth, step.sources);

  await queue.forEachEvenly(
    search.cut(gapsIn(allBuckets, counting.done), allBuckets.to, step),
    async (buckets) => {
      const tally = await queue.run("count", () => ({ ...recipe(buckets), buckets }));
      counting.count += BigInt(tally.count);
      counting.unreduced += BigInt(tally.unreduced);
      counting.done = unite([...counting.done, buckets]);
      counting.seconds = meter.seconds;
      meter.report(fraction());
      await search.job.checkpointIfDue();
    },
  );

  const counts = { depth, count: counting.count, unreduced: counting.unreduced, seconds: meter.seconds };
  manifest.diameter = diameterAfter(space, manifest, { ...counts, modelSeconds });
  if (counts.count > 0n) manifest.counted.push({ ...counts, modelSeconds });
  manifest.counting = null;
  await search.job.checkpoint();
  if (counts.count > 0n) queue.emit({ type: "level", ...counts, method: "look-ahead" });
}
