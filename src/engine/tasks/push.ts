// A push finds a level without spilling any products, in a space that has fibres and so no blocks to pull. It holds a
// window of the new level as one bitmap, reads the whole frontier, and marks the products that land in the window.
//
// Each window takes its own pass over the frontier. That is cheap only because a move takes a whole fibre into another,
// so that the multiplier can skip all its states at once if that lies outside the window.

import { BlockSet, type Level, openBucket, type SegmentWriter } from "../../../buckets/index.js";
import type { Layout } from "../../base/layout/index.js";
import { cut, type Range } from "../../base/ranges.js";
import type { Address } from "../../base/workspace.js";
import {
  eachBucket,
  removeKnown,
  type SegmentResult,
  type SegmentTask,
  storeSet,
  type TaskContext,
  writeSegment,
} from "./context.js";
import { chunksOf, frontierBlocks } from "./generate.js";

/** A window takes at most this share of the scratch memory. The rest is for the buckets that are read. */
export const WINDOW_SHARE = 0.75;

export interface PushTask extends SegmentTask {
  readonly frontier: Level;
  /** A product may already be in one of these levels. */
  readonly known: readonly Level[];
}

/** Returns how many blocks a window can have. */
export function blocksPerWindow({ blockSize }: Layout, scratchBytes: number): number {
  return Math.max(1, Math.floor((8 * WINDOW_SHARE * scratchBytes) / blockSize));
}

/**
 * Returns a bitmap of the products that lie in some blocks. A space with fibres has only one block or else large ones, so
 * each block starts on a 64-bit word of that bitmap.
 */
function markProducts(context: TaskContext, frontier: Level, blocks: Range): Address {
  const { space, multiplier, workspace } = context;
  if (!multiplier.markProducts) throw new Error(`${space.spec.name} has no fibres.`);
  const { bucketCount, blocksPerBucket, blockSize } = space.layout;
  const [from, to] = [blocks.from * blockSize, blocks.to * blockSize];
  const window = { from, to, bitmap: workspace.allocateZeroed(8 * Math.ceil((to - from) / 64)) };
  for (const list of frontierBlocks(context, frontier, { from: 0, to: bucketCount * blocksPerBucket }))
    for (const chunk of chunksOf(list, space.layout)) multiplier.markProducts(chunk, window);
  return window.bitmap;
}

/** The blocks are numbered through all buckets. */
async function pushInto(
  context: TaskContext,
  task: PushTask,
  blocks: Range,
  writer: SegmentWriter,
): Promise<void> {
  const { space, store, set } = context;
  if (!(set instanceof BlockSet)) throw new Error(`${space.spec.name} has no index.`);
  const { blocksPerBucket, blockSize } = space.layout;
  const bitmap = markProducts(context, task.frontier, blocks);
  const buckets = {
    from: Math.floor(blocks.from / blocksPerBucket),
    to: Math.ceil(blocks.to / blocksPerBucket),
  };
  for (const bucket of eachBucket(context, buckets)) {
    const known = task.known.map((level) => openBucket(store, level, bucket)?.readAhead());
    for (let block = 0; block < blocksPerBucket; block++) {
      const number = bucket * blocksPerBucket + block;
      if (number < blocks.from || number >= blocks.to) continue;
      set.addBits(bitmap + ((number - blocks.from) * blockSize) / 8);
      removeKnown(context, known, block);
      storeSet(context, writer, bucket, block);
      if (writer.isColdAndFull) await writer.flushCold();
    }
  }
}

/** A task mostly fits one window. It takes several if its one bucket is too large, or if this thread has little memory. */
export function push(context: TaskContext, task: PushTask): Promise<SegmentResult> {
  const { workspace, space } = context;
  const { blocksPerBucket } = space.layout;
  const all = { from: task.buckets.from * blocksPerBucket, to: task.buckets.to * blocksPerBucket };
  return writeSegment(context, task, async (writer) => {
    for (const blocks of cut([all], blocksPerWindow(space.layout, workspace.available))) {
      const release = workspace.mark();
      await pushInto(context, task, blocks, writer);
      release();
    }
  });
}
