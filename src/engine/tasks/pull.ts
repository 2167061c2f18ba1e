// A pull finds a level without sorting any products. Both the method `blocked` and look-ahead use it.
//
// In a space with blocks, a move sends a whole block into one other block, and permutes its rows and its
// columns separately. So does any word. The work can therefore be turned round. In place of asking where each
// state goes, we take one target block and ask where its states come from: from one source block for each
// word. Each source is read from a stored level, and its entries are mapped into the target's bitmap. Marking
// a bit twice does no harm, so duplicates vanish by themselves. The nearer levels are then removed, and the
// block is finished.
//
// A block of the square cosets has 4,478,976 entries, so its bitmap takes 547 KiB, and all the random writes
// stay in the processor's cache. The price is that each source block is read once for every word, and that
// every target block is visited, however thin the level is.

import { isStoredAsBits, type Level, openBucket, type SegmentWriter } from "../../../buckets/index.js";
import type { Tally } from "../../base/layout/index.js";
import type { Range } from "../../base/ranges.js";
import {
  blockToolsOf,
  eachBucket,
  removeKnown,
  type SegmentResult,
  type SegmentTask,
  storeSet,
  type TaskContext,
  writeSegment,
} from "./context.js";
import { type Pull, Puller } from "./puller.js";

/** A level is what the pull `reach` gives, less every nearer state that it may give too. */
export interface LevelRecipe {
  readonly reach: Pull;
  /** These are the nearer levels that are stored. */
  readonly known: readonly Level[];
  /**
   * These pulls cover the nearer levels that are not stored. Their word lengths differ from each other and
   * from that of `reach`.
   */
  readonly nearer: readonly Pull[];
}

export interface PullTask extends SegmentTask, LevelRecipe {}

export interface CountTask extends LevelRecipe {
  readonly buckets: Range;
}

interface PulledBlock {
  readonly bucket: number;
  readonly block: number;
  /** At most this many entries are in the set. */
  readonly pulled: number;
}

/** Fills the set with each block of the level in turn. The caller must empty it before it asks for the next. */
function* pulledBlocks(context: TaskContext, task: CountTask): Generator<PulledBlock> {
  const { space, store } = context;
  const held = context.held.hold(task.reach.source);
  const reach = new Puller(context, task.reach, "add", held);
  const isHeld = task.known.map((level) => held?.holds(level));
  const nearer = task.nearer.map((pull) => new Puller(context, pull, "remove"));
  for (const bucket of eachBucket(context, task.buckets)) {
    if (!reach.aimAt(bucket)) continue;
    for (const puller of nearer) puller.aimAt(bucket);
    const known = task.known.map((level, place) =>
      isHeld[place] ? held?.open(store, bucket) : openBucket(store, level, bucket)?.readAhead(),
    );
    for (let block = 0; block < space.layout.blocksPerBucket; block++) {
      const pulled = space.weightOf(bucket, block) === 0 ? 0 : reach.applyTo(block);
      if (pulled === 0) continue;
      for (const puller of nearer) puller.applyTo(block);
      removeKnown(context, known, block);
      yield { bucket, block, pulled };
    }
  }
}

/** A dense block that is not symmetric is stored as the bitmap that it is, with no list between. */
function storePulled(
  context: TaskContext,
  writer: SegmentWriter,
  { bucket, block, pulled }: PulledBlock,
): void {
  const { space } = context;
  const { set } = blockToolsOf(context);
  const { blockSize } = space.layout;
  const weight = isStoredAsBits(pulled, blockSize) ? space.weightOf(bucket, block) : null;
  const count = weight === null ? 0 : set.count();
  if (weight === null || !isStoredAsBits(count, blockSize)) {
    storeSet(context, writer, bucket, block);
    return;
  }
  writer.addBits(bucket, block, set.bitmap, count, count * weight);
  set.clear();
}

export function pull(context: TaskContext, task: PullTask): Promise<SegmentResult> {
  return writeSegment(context, task, async (writer) => {
    for (const pulled of pulledBlocks(context, task)) {
      storePulled(context, writer, pulled);
      if (writer.isColdAndFull) await writer.flushCold();
    }
  });
}

export function countPulled(context: TaskContext, task: CountTask): Tally {
  const { space, multiplier, set } = context;
  const total = { count: 0, unreduced: 0 };
  for (const { bucket, block } of pulledBlocks(context, task)) {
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
  }
  return total;
}
