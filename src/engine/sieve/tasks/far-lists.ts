// These tasks of the sieve work on stored lists alone. ../index.ts explains the method and its terms.

import { Bitmaps, Encoding, type Segment, SegmentSet, type StoredBucket } from "../../../../buckets/index.js";
import { placeOfBlock } from "../../../base/layout/index.js";
import type { Address } from "../../../base/workspace.js";
import {
  blockToolsOf,
  inflowOf,
  loadBlock,
  type SegmentResult,
  type SegmentTask,
  storeList,
  type TaskContext,
  writeSegment,
} from "../../tasks/context.js";
import { MapCache } from "../../tasks/map-cache.js";
import { forEachLink } from "./group-links.js";
import { NeighbourTest } from "./neighbour-test.js";

export interface FilterTask extends SegmentTask {
  readonly input: Segment;
  readonly others: readonly Segment[];
  /** An entry stays if all the other lists of its block have it ("shared"), or if none has ("unshared"). */
  readonly keeps: "shared" | "unshared";
}

export interface FarTask extends SegmentTask {
  /** These files hold the states deeper than some depth. No block is in two of them. */
  readonly far: readonly Segment[];
}

/** A bitmap reader gives a stored block as a bitmap, whatever its encoding. */
class BitmapReader {
  readonly bitmaps: Bitmaps;
  private readonly bitmap: Address;

  constructor(private readonly context: TaskContext) {
    this.bitmaps = new Bitmaps(context.workspace, blockToolsOf(context).shape);
    this.bitmap = context.workspace.allocate(this.bitmaps.bytes);
  }

  /** The bitmap is valid until the next block is read. */
  bitmapOf(stored: StoredBucket | undefined, block: number): Address {
    const { bitmaps, bitmap } = this;
    const { workspace } = this.context;
    const bits = stored?.storedAs(Encoding.bits, block);
    if (bits) return bits.code;
    workspace.u8.fill(0, bitmap, bitmap + bitmaps.bytes);
    stored?.forEach(block, (entries, count) => Bitmaps.mark(workspace, bitmap, entries, count));
    return bitmap;
  }
}

/** Returns a test that keeps the entries whose neighbours are all in the lists. */
function testAgainst(context: TaskContext, far: SegmentSet): NeighbourTest {
  const reader = new BitmapReader(context);
  const bitmapOf = (bucket: number, block: number): Address =>
    reader.bitmapOf(far.listing(bucket, block)[0], block);
  return new NeighbourTest(context, 1, bitmapOf, reader.bitmaps);
}

/** Calls `visit` for each block of the task's buckets that the lists have. */
function forEachListed(
  { space }: TaskContext,
  { buckets }: SegmentTask,
  lists: SegmentSet,
  visit: (stored: StoredBucket, bucket: number, block: number) => void,
): void {
  for (let bucket = buckets.from; bucket < buckets.to; bucket++) {
    const parts = lists.partsOf(bucket);
    for (let block = 0; parts.length > 0 && block < space.layout.blocksPerBucket; block++) {
      const stored = parts.find((part) => part.lists(block));
      if (stored) visit(stored, bucket, block);
    }
  }
}

/**
 * Writes one file again, with some of its entries. It needs nothing of other blocks, so the old file can go
 * at once. If the other files list none of its blocks, it writes nothing, and the old file stands.
 */
export async function filter(
  context: TaskContext,
  task: FilterTask,
): Promise<SegmentResult<{ isUnchanged?: true }>> {
  const input = new SegmentSet(context.store, [task.input]);
  const others = new SegmentSet(context.store, task.others);
  let isTouched = false;
  forEachListed(context, task, input, (_, bucket, block) => {
    isTouched ||= others.listing(bucket, block).length > 0;
  });
  if (!isTouched) return { fits: true, segment: null, isUnchanged: true };

  const reader = new BitmapReader(context);
  const wanted = task.keeps === "shared" ? 1 : 0;
  return writeSegment(context, task, (writer) => {
    forEachListed(context, task, input, (stored, bucket, block) => {
      const listed = others.listing(bucket, block);
      // The survivors are a subset of these candidates, so where there are any, the candidates need not be
      // read.
      const [first, ...rest] = wanted && listed.length > 0 ? listed : [stored, ...listed];
      let { entries, count } = loadBlock(context, first, bucket, block);
      for (const other of rest) {
        const test = { bitmap: reader.bitmapOf(other, block), base: 0, wanted } as const;
        count = reader.bitmaps.keepByKey(entries, entries, count, test, entries);
      }
      storeList(context, writer, { bucket, block, entries, count });
    });
  });
}

/**
 * Writes the listed states whose neighbours are all listed. They are those that lie one level deeper, or
 * more.
 */
export function deepen(context: TaskContext, task: FarTask): Promise<SegmentResult> {
  const far = new SegmentSet(context.store, task.far);
  const test = testAgainst(context, far);
  return writeSegment(context, task, (writer) => {
    forEachListed(context, task, far, (stored, bucket, block) =>
      storeList(context, writer, test.apply(loadBlock(context, stored, bucket, block))),
    );
  });
}

/**
 * In a bipartite graph, given the far states of one side, writes those of the other: all their neighbours are
 * listed.
 */
export function widen(context: TaskContext, task: FarTask): Promise<SegmentResult> {
  const { space, multiplier } = context;
  const { set, shape } = blockToolsOf(context);
  const far = new SegmentSet(context.store, task.far);
  const test = testAgainst(context, far);
  const maps = new MapCache(context, shape.wordCount(1));
  return writeSegment(context, task, (writer) => {
    for (let bucket = task.buckets.from; bucket < task.buckets.to; bucket++) {
      const inflow = inflowOf(multiplier, bucket, 1);
      for (let block = 0; block < space.layout.blocksPerBucket; block++) {
        if (space.weightOf(bucket, block) === 0) continue;
        // Each such state has a listed neighbour in every block that leads here, so the first of them gives
        // all.
        let first: number | undefined;
        forEachLink(context, inflow, block, (source, rowKey, columnKey) => {
          first ??= source;
          if (source !== first) return;
          const from = placeOfBlock(space.layout, source);
          const [stored] = far.listing(from.bucket, from.block);
          const map = stored && maps.get(inflow, columnKey, rowKey, columnKey);
          stored?.forEach(from.block, (entries, count) => set.addMapped(entries, count, map));
        });
        const { count } = multiplier.reduce({ bucket, block, entries: set.entries, count: set.drain() });
        storeList(context, writer, test.apply({ bucket, block, entries: set.entries, count }));
      }
    }
  });
}
