// This is the first half of delayed duplicate detection, which ../methods/ddd.ts explains.

import {
  Bins,
  bucketsOf,
  EXTENT_RECORD_BYTES,
  type Level,
  MAX_EXTENT_BYTES,
  openBucket,
  type Spill,
  SpillWriter,
} from "../../../buckets/index.js";
import type { Reservation } from "../../../checkpoints/index.js";
import type { BlockList } from "../../../enumerators/index.js";
import { CHUNK_ENTRIES, entryBytes, type Layout } from "../../base/layout/index.js";
import type { Range } from "../../base/ranges.js";
import { KiB, MiB } from "../../base/units.js";
import { loadBlock, type TaskContext } from "./context.js";

/** A list this long repays the cost of starting a kernel, and its products need little room on a small disk. */
const JOINED_STATES = 512;

export interface GenerateTask {
  readonly frontier: Level;
  /** This is a range of the frontier's blocks, each numbered `bucket * blocksPerBucket + block`. */
  readonly sources: Range;
  readonly output: Reservation;
}

export interface GenerateResult {
  readonly spill: Spill | null;
  /** This is the first source block that was left out for want of room, or the end of the range. */
  readonly reached: number;
  /** The block that was left out would take this allowance. */
  readonly needs: number;
}

/**
 * Yields the frontier's blocks that are not empty. They are read back from the stored level, so the search
 * needs no queue. A packed state means the same in any block, so small blocks of those are joined into one list,
 * which bears the number of the first.
 */
export function* frontierBlocks(context: TaskContext, frontier: Level, sources: Range): Generator<BlockList> {
  const { blocksPerBucket, stateWords } = context.space.layout;
  for (const { bucket } of bucketsOf(context.store, frontier)) {
    const first = Math.max(0, sources.from - bucket * blocksPerBucket);
    const end = Math.min(blocksPerBucket, sources.to - bucket * blocksPerBucket);
    const release = context.workspace.mark();
    const stored = first < end ? openBucket(context.store, frontier, bucket)?.readAhead() : undefined;
    for (let block = first; stored && block < end; block++) {
      if (stored.sizeOf(block) === 0) continue;
      const firstJoined = block;
      let { entries, count } = loadBlock(context, stored, bucket, block);
      while (stateWords && block + 1 < end && count + stored.sizeOf(block + 1) <= JOINED_STATES)
        ({ count } = loadBlock(context, stored, bucket, ++block, count));
      yield { bucket, block: firstJoined, entries, count };
    }
    release();
  }
}

export function* chunksOf(
  { bucket, block, entries, count }: BlockList,
  layout: Layout,
): Generator<BlockList> {
  const width = entryBytes(layout);
  for (let done = 0; done < count; done += CHUNK_ENTRIES)
    yield { bucket, block, entries: entries + width * done, count: Math.min(CHUNK_ENTRIES, count - done) };
}

/** An expander multiplies entries by a move, and sorts the products into a bin for each bucket. */
export class Expander {
  /** The bins hold this many products. */
  held = 0;
  private readonly buckets: number;
  private readonly offsets: number;

  constructor(
    private readonly context: TaskContext,
    readonly bins: Bins,
  ) {
    this.buckets = context.workspace.allocate(4 * CHUNK_ENTRIES);
    this.offsets = context.workspace.allocate(bins.valueBytes * CHUNK_ENTRIES);
  }

  multiply(chunk: BlockList, move: number): void {
    const count = this.context.multiplier.multiply(chunk, move, this.buckets, this.offsets);
    if (!this.bins.addByKey(this.buckets, this.offsets, count)) throw new Error("The bins overflowed.");
    this.held += count;
  }
}

/**
 * Spills the products of a range of source blocks. It stops before a block whose products might not fit the
 * allowance, so a block is spilled whole or not at all.
 */
export async function generate(
  context: TaskContext,
  { frontier, sources, output }: GenerateTask,
): Promise<GenerateResult> {
  const { space, workspace, store } = context;
  const { bucketCount, blocksPerBucket } = space.layout;
  const moveCount = space.moveNames.length;
  const width = entryBytes(space.layout);
  // A batch should stay in the outer cache, yet give each bucket an extent worth a system call.
  const wanted = Bins.bytesFor(
    bucketCount,
    CHUNK_ENTRIES + Math.max(4 * MiB, 16 * KiB * Math.min(bucketCount, 1024)) / width,
    width,
  );
  const bins = new Bins(workspace, bucketCount, Math.min(wanted, Math.floor(workspace.available / 3)), width);
  const writer = new SpillWriter(store, output.file, output.allowance, bins);
  const expander = new Expander(context, bins);
  const mostBytesFor = (products: number): number => {
    const batches = 1 + Math.floor(products / (bins.capacity - CHUNK_ENTRIES));
    const extents =
      Math.min(products, batches * bucketCount) + Math.ceil((width * products) / (MAX_EXTENT_BYTES - width));
    return width * products + EXTENT_RECORD_BYTES * extents;
  };

  let reached = sources.to;
  let needs = 0;
  try {
    for (const list of frontierBlocks(context, frontier, sources)) {
      if (writer.bytes + mostBytesFor(expander.held + list.count * moveCount) > output.allowance) {
        reached = list.bucket * blocksPerBucket + list.block;
        needs = mostBytesFor(list.count * moveCount);
        break;
      }
      for (const chunk of chunksOf(list, space.layout)) {
        for (let move = 0; move < moveCount; move++) {
          if (expander.held + chunk.count > bins.capacity) {
            await writer.flush();
            expander.held = 0;
          }
          expander.multiply(chunk, move);
        }
      }
    }
    return { spill: await writer.finish({ from: sources.from, to: reached }), reached, needs };
  } finally {
    await writer.settle();
  }
}
