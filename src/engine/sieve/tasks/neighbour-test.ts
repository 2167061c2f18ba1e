import type { Bitmaps } from "../../../../buckets/index.js";
import type { BlockList } from "../../../../enumerators/index.js";
import { CHUNK_ENTRIES } from "../../../base/layout/index.js";
import type { Address } from "../../../base/workspace.js";
import type { TaskContext } from "../../tasks/context.js";

/**
 * Returns the bitmap of a block, which is valid until the next call. Returns null if moves into that block
 * are not to be tested.
 */
export type BitmapSource = (bucket: number, block: number) => Address | null;

/** This test strikes entries from a list, by looking their neighbours up in bitmaps. */
export class NeighbourTest {
  private readonly buckets: Address;
  private readonly offsets: Address;

  constructor(
    private readonly context: TaskContext,
    /** An entry stays only if every neighbour has this bit. */
    private readonly wanted: 0 | 1,
    private readonly bitmapOf: BitmapSource,
    private readonly bitmaps: Bitmaps,
  ) {
    this.buckets = context.workspace.allocate(4 * CHUNK_ENTRIES);
    this.offsets = context.workspace.allocate(4 * CHUNK_ENTRIES);
  }

  /** Shortens the list in place, and keeps its order. */
  apply(list: BlockList): BlockList {
    const { multiplier, space, workspace } = this.context;
    const { buckets, offsets, wanted } = this;
    const { bucket, block, entries } = list;
    const { blockSize } = space.layout;
    let { count } = list;
    for (let move = 0; move < space.moveNames.length && count > 0; move++) {
      // A move sends the whole block into one block, so the first entry shows which.
      if (multiplier.multiply({ bucket, block, entries, count: 1 }, move, buckets, offsets) === 0) continue;
      const targetBlock = Math.floor(workspace.u32[offsets / 4] / blockSize);
      const bitmap = this.bitmapOf(workspace.u32[buckets / 4], targetBlock);
      if (bitmap === null) continue;
      const test = { bitmap, base: targetBlock * blockSize, wanted };
      let kept = 0;
      for (let done = 0; done < count; done += CHUNK_ENTRIES) {
        const chunk = {
          bucket,
          block,
          entries: entries + 4 * done,
          count: Math.min(CHUNK_ENTRIES, count - done),
        };
        multiplier.multiply(chunk, move, buckets, offsets);
        kept += this.bitmaps.keepByKey(chunk.entries, offsets, chunk.count, test, entries + 4 * kept);
      }
      count = kept;
    }
    return { bucket, block, entries, count };
  }
}
