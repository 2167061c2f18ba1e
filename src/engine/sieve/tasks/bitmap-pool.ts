import { BitMatrix, BlockSet, SegmentWriter } from "../../../../buckets/index.js";
import type { BlockShape, Space } from "../../../../enumerators/index.js";
import { InputError } from "../../../base/errors.js";
import { suitsBitMatrix } from "../../../base/layout/index.js";
import { formatSize, MiB } from "../../../base/units.js";
import type { Address, Workspace } from "../../../base/workspace.js";
import type { TaskContext } from "../../tasks/context.js";
import { MapCache } from "../../tasks/map-cache.js";
import { SpareMemory } from "../../tasks/spare-memory.js";

/** The pool leaves the rest of the scratch to the caches of maps, and to small source buckets. */
const SCRATCH_SHARE = 0.5;

/**
 * A pool holds the bitmaps of one group of blocks. Each is copied to the workspace to be worked on, which
 * also brings it into the cache.
 */
export class BitmapPool {
  private readonly workspace: Workspace;
  private readonly slots: Uint8Array[];
  private readonly isUsed: Uint8Array;

  /** A slot has room for a bitmap or its transpose. */
  static slotBytes({ layout, blocks }: Space): number {
    const transposed = blocks && suitsBitMatrix(blocks) ? BitMatrix.transposedBytes(blocks) : 0;
    return Math.max(BlockSet.bitmapBytes(layout.blockSize), transposed);
  }

  /**
   * Returns the scratch that a task needs beside the pool: a matrix and two maps for each length of words,
   * and a few more.
   */
  static otherScratchBytes(space: Space, wordLength: number): number {
    const each = BitmapPool.slotBytes(space) + 2 * MapCache.slotBytes(space.blocks as BlockShape);
    return (wordLength + 4) * each + SegmentWriter.workspaceBytes(space.layout) + MiB;
  }

  /** Returns the most blocks that a thread with this memory can hold. */
  static capacity(space: Space, wordLength: number, scratchBytes: number, spareBytes: number): number {
    const slotBytes = BitmapPool.slotBytes(space);
    const scratch = SCRATCH_SHARE * (scratchBytes - BitmapPool.otherScratchBytes(space, wordLength));
    return scratch < 0 ? 0 : Math.floor(scratch / slotBytes) + SpareMemory.capacity(spareBytes, slotBytes);
  }

  constructor({ space, workspace, spare }: TaskContext, blockCount: number, wordLength: number) {
    const slotBytes = BitmapPool.slotBytes(space);
    this.workspace = workspace;
    this.isUsed = new Uint8Array(blockCount);
    this.slots = spare.take(blockCount, slotBytes);
    const missingBytes = (blockCount - this.slots.length) * slotBytes;
    if (missingBytes + BitmapPool.otherScratchBytes(space, wordLength) > workspace.available) {
      throw new InputError(
        `A worker has too little memory for the sieve, whose groups take ${formatSize(blockCount * slotBytes)} for each thread. ` +
          "Give it a larger --memory or fewer --workers, or give the coordinator a smaller --memory.",
      );
    }
    const first = workspace.allocate(missingBytes);
    for (let at = first; at < first + missingBytes; at += slotBytes)
      this.slots.push(workspace.bytes(at, slotBytes));
  }

  /** A slot that was never saved to is empty. */
  load(slot: number, into: Address, bytes: number): void {
    const { u8 } = this.workspace;
    if (this.isUsed[slot]) u8.set(this.slots[slot].subarray(0, bytes), into);
    else u8.fill(0, into, into + bytes);
  }

  save(slot: number, from: Address, bytes: number): void {
    this.slots[slot].set(this.workspace.bytes(from, bytes));
    this.isUsed[slot] = 1;
  }
}
