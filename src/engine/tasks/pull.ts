import { type Level, openBucket } from "../../../buckets/index.js";
import type { Tally } from "../../base/layout/index.js";
import type { Range } from "../../base/ranges.js";
import {
  forEachBucket,
  removeKnown,
  type SegmentResult,
  type SegmentTask,
  storeSet,
  type TaskContext,
  writeSegment,
} from "./context.js";
import { type Pull, Puller } from "./puller.js";

/** A level is what `reach` gives, less every nearer state that it may give too. */
export interface LevelRecipe {
  readonly reach: Pull;
  /** The nearer levels that are stored. */
  readonly known: readonly Level[];
  /** Pulls that cover the nearer levels that are not. Their word lengths all differ, and from that of `reach`. */
  readonly nearer: readonly Pull[];
}

export interface PullTask extends SegmentTask, LevelRecipe {}

export interface CountTask extends LevelRecipe {
  readonly buckets: Range;
}

/** Fills the set with each block of the level in turn. `take` must empty it. */
function pullBlocks(
  context: TaskContext,
  task: CountTask,
  take: (bucket: number, block: number) => void,
): void {
  const { space, store } = context;
  const reach = new Puller(context, task.reach, "add");
  const nearer = task.nearer.map((pull) => new Puller(context, pull, "remove"));
  forEachBucket(context, task.buckets, (bucket) => {
    if (!reach.aimAt(bucket)) return;
    for (const puller of nearer) puller.aimAt(bucket);
    const known = task.known.map((level) => openBucket(store, level, bucket)?.readAhead());
    for (let block = 0; block < space.layout.blocksPerBucket; block++) {
      if (space.weightOf(bucket, block) === 0 || !reach.applyTo(block)) continue;
      for (const puller of nearer) puller.applyTo(block);
      removeKnown(context, known, block);
      take(bucket, block);
    }
  });
}

export function pull(context: TaskContext, task: PullTask): SegmentResult {
  return writeSegment(context, task, (writer) => {
    pullBlocks(context, task, (bucket, block) => storeSet(context, writer, bucket, block));
  });
}

export function countPulled(context: TaskContext, task: CountTask): Tally {
  const { space, multiplier, set } = context;
  const total = { count: 0, unreduced: 0 };
  pullBlocks(context, task, (bucket, block) => {
    const weight = space.weightOf(bucket, block);
    if (weight === null) {
      // A pull gives a symmetric block whole orbits, so count only each orbit's least member.
      const tally = multiplier.reduce({ bucket, block, entries: set.entries, count: set.drain() });
      total.count += tally.count;
      total.unreduced += tally.unreduced;
    } else {
      const size = set.countAndClear();
      total.count += size;
      total.unreduced += size * weight;
    }
  });
  return total;
}
