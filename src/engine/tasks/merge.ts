// This is the second half of delayed duplicate detection, which ../methods/ddd.ts explains.

import {
  Bins,
  type Level,
  openBucket,
  type SegmentWriter,
  type Spill,
  SpillReader,
} from "../../../buckets/index.js";
import { type EntryVisitor, entryBytes } from "../../base/layout/index.js";
import {
  eachBucket,
  removeKnown,
  type SegmentResult,
  type SegmentTask,
  storeSet,
  type TaskContext,
  writeSegment,
} from "./context.js";
import { chunksOf, Expander, frontierBlocks } from "./generate.js";

export interface MergeTask extends SegmentTask {
  readonly spills: readonly Spill[];
  /** A product may already be in one of these levels. */
  readonly known: readonly Level[];
  /** Earlier merges found this much of the new level. The output includes it, so a merge can be repeated. */
  readonly earlier: Level;
}

export interface ExpandTask extends SegmentTask {
  readonly frontier: Level;
  readonly products: number;
  readonly known: readonly Level[];
}

export interface SeedTask extends SegmentTask {
  readonly starts: readonly { bucket: number; block: number; words: readonly number[] }[];
}

interface Products {
  forEach(bucket: number, visit: EntryVisitor): void;
}

/**
 * A merger removes duplicates in memory. It sorts a bucket's products by block, and puts each block's into a
 * set.
 */
class Merger {
  private readonly bins: Bins;

  constructor(
    private readonly context: TaskContext,
    private readonly products: Products,
    private readonly known: readonly Level[],
    private readonly earlier: Level,
  ) {
    const { workspace, space } = context;
    this.bins = new Bins(
      workspace,
      space.layout.blocksPerBucket,
      Math.floor(workspace.available * 0.75),
      entryBytes(space.layout),
    );
  }

  async mergeBucket(writer: SegmentWriter, bucket: number): Promise<void> {
    const { context, bins } = this;
    const { store, set } = context;
    const { blocksPerBucket } = context.space.layout;
    const earlier = openBucket(store, this.earlier, bucket)?.readAhead();
    const known = this.known.map((level) => openBucket(store, level, bucket)?.readAhead());
    const addBin = (block: number): void =>
      bins.forEach(block, (offsets, count) => set.add(offsets, count, block));
    const finishBlock = (block: number): void => {
      removeKnown(context, known, block);
      earlier?.forEach(block, (entries, count) => set.add(entries, count));
      storeSet(context, writer, bucket, block);
    };

    // Products that overflow the memory are read again, for fewer blocks at a time.
    for (let first = 0, span = blocksPerBucket; first < blocksPerBucket; ) {
      const end = Math.min(blocksPerBucket, first + span);
      if (span === 1) {
        let isEmpty = !earlier?.sizeOf(first);
        this.products.forEach(bucket, (offsets, count) => {
          isEmpty = false;
          bins.clear();
          if (!set.sortByBlock(bins, offsets, count, first, end))
            throw new Error("An extent overflowed the bins.");
          addBin(first);
        });
        if (!isEmpty) finishBlock(first);
        if (writer.isColdAndFull) await writer.flushCold();
      } else if (this.sortByBlock(bucket, first, end)) {
        for (let block = first; block < end; block++) {
          if (bins.isEmpty(block) && !earlier?.sizeOf(block)) continue;
          addBin(block);
          finishBlock(block);
          if (writer.isColdAndFull) await writer.flushCold();
        }
      } else {
        span = Math.ceil(span / 2);
        continue;
      }
      first = end;
    }
  }

  private sortByBlock(bucket: number, first: number, end: number): boolean {
    let fits = true;
    this.bins.clear();
    this.products.forEach(bucket, (offsets, count) => {
      fits &&= this.context.set.sortByBlock(this.bins, offsets, count, first, end);
    });
    return fits;
  }
}

/** Merges the spills into a range of buckets of the new level. */
export function merge(context: TaskContext, task: MergeTask): Promise<SegmentResult> {
  return writeSegment(context, task, async (writer) => {
    const merger = new Merger(context, new SpillReader(context.store, task.spills), task.known, task.earlier);
    for (const bucket of eachBucket(context, task.buckets)) await merger.mergeBucket(writer, bucket);
  });
}

/** Generates and merges at once, for a level whose products fit in memory. */
export function expandInMemory(context: TaskContext, task: ExpandTask): Promise<SegmentResult> {
  const { space, workspace } = context;
  const { bucketCount, blocksPerBucket } = space.layout;
  const width = entryBytes(space.layout);
  return writeSegment(context, task, async (writer) => {
    const bins = new Bins(workspace, bucketCount, Bins.bytesFor(bucketCount, task.products, width), width);
    const expander = new Expander(context, bins);
    for (const list of frontierBlocks(context, task.frontier, {
      from: 0,
      to: bucketCount * blocksPerBucket,
    })) {
      for (const chunk of chunksOf(list, space.layout)) {
        for (let move = 0; move < space.moveNames.length; move++) expander.multiply(chunk, move);
      }
    }
    const merger = new Merger(context, bins, task.known, []);
    for (const bucket of eachBucket(context, task.buckets))
      if (!bins.isEmpty(bucket)) await merger.mergeBucket(writer, bucket);
  });
}

/** Writes level 0, which holds the starts. */
export function seed(context: TaskContext, task: SeedTask): Promise<SegmentResult> {
  const { set, workspace } = context;
  const starts = task.starts
    .filter(({ bucket }) => bucket >= task.buckets.from && bucket < task.buckets.to)
    .sort((a, b) => a.bucket - b.bucket || a.block - b.block);
  return writeSegment(context, task, (writer) => {
    starts.forEach(({ bucket, block, words }, place) => {
      const release = workspace.mark();
      set.add(workspace.copyIn(Uint32Array.from(words)), 1);
      release();
      const next = starts[place + 1];
      if (next?.bucket !== bucket || next.block !== block) storeSet(context, writer, bucket, block);
    });
  });
}
