import type { Layout } from "../src/base/layout/index.js";
import type { Range } from "../src/base/ranges.js";
import type { Address, Workspace } from "../src/base/workspace.js";

interface Kernel {
  markIndexes(
    bitmap: Address,
    first: number,
    size: number,
    bucketSize: number,
    buckets: Address,
    offsets: Address,
    length: number,
  ): void;
}

/**
 * A window is one bitmap for a range of blocks, which are numbered through all buckets. Unless the layout has only one
 * block, a block must be a whole number of 64-bit words.
 */
export class BitWindow {
  /** These are the indexes of those blocks, numbered in the same way. */
  readonly indexes: Range;
  private readonly kernel: Kernel;
  private readonly bitmap: Address;

  constructor(
    workspace: Workspace,
    private readonly layout: Layout,
    { from, to }: Range,
  ) {
    this.kernel = workspace.kernel("bitmaps");
    this.indexes = { from: from * layout.blockSize, to: to * layout.blockSize };
    this.bitmap = workspace.allocateZeroed(8 * Math.ceil(((to - from) * layout.blockSize) / 64));
  }

  /** Marks those of some indexes that lie in the window. Each is a u32 in `buckets`, and one in `offsets`. */
  mark(buckets: Address, offsets: Address, length: number): void {
    const { from, to } = this.indexes;
    const bucketSize = this.layout.blocksPerBucket * this.layout.blockSize;
    this.kernel.markIndexes(this.bitmap, from, to - from, bucketSize, buckets, offsets, length);
  }

  bitmapOf(block: number): Address {
    return this.bitmap + (block * this.layout.blockSize - this.indexes.from) / 8;
  }
}
