import { gapsIn, lengthOf, unite } from "../base/ranges.js";
import { ProgressMeter } from "./meter.js";
import type { CountStep } from "./planner/index.js";
import { pullRecipe } from "./recipes.js";
import type { Session } from "./session.js";
import { diameterAfter } from "./totals.js";

/**
 * Counts one level without storing it. A bucket's count is a fact about the space, so a count that was
 * begun from one stored level can be finished from another.
 */
export async function countLevel(session: Session, step: CountStep): Promise<void> {
  const { manifest, dispatcher, allBuckets, space } = session;
  const { depth, modelSeconds } = step;
  manifest.counting ??= { depth, count: 0n, unreduced: 0n, seconds: 0, modelSeconds, done: [] };
  const { counting } = manifest;
  const fraction = (): number => lengthOf(counting.done) / allBuckets.to;
  const meter = new ProgressMeter(dispatcher.emit, step, { fraction: fraction(), seconds: counting.seconds });
  const recipe = pullRecipe(space, manifest, depth, step.sources);

  await dispatcher.forEach(
    session.cut(gapsIn(allBuckets, counting.done), allBuckets.to, step),
    async (buckets) => {
      const tally = await dispatcher.run("count", () => ({ ...recipe(buckets), buckets }));
      counting.count += BigInt(tally.count);
      counting.unreduced += BigInt(tally.unreduced);
      counting.done = unite([...counting.done, buckets]);
      counting.seconds = meter.seconds;
      meter.report(fraction());
      await session.checkpointIfDue();
    },
  );

  const counts = { depth, count: counting.count, unreduced: counting.unreduced, seconds: meter.seconds };
  manifest.diameter = diameterAfter(space, manifest, { ...counts, modelSeconds });
  if (counts.count > 0n) manifest.counted.push({ ...counts, modelSeconds });
  manifest.counting = null;
  await session.checkpoint();
  if (counts.count > 0n) dispatcher.emit({ type: "level", ...counts, method: "look-ahead" });
}
