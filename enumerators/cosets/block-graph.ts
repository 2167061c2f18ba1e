import { blockSizeFor, columnBitsFor, type Layout } from "../../src/base/layout/index.js";
import type { Tables } from "./tables.js";

/**
 * The outer two coordinates: which block a product falls in, and by which symmetries.
 * Ties are broken here once for a whole block; those that remain are broken entry by entry.
 */
export class BlockGraph {
  readonly tables: Tables;
  readonly layout: Layout;
  readonly moveCount: number;
  readonly symmetryCount: number;
  readonly columnBits: number;
  /** After `settle`: the symmetries that all lead to the block it returned. */
  readonly ties: Uint8Array;
  tieCount = 0;

  constructor(tables: Tables) {
    // Read from the cache, it is a dictionary to V8, and each product would pay for look-ups by name.
    this.tables = Object.fromEntries(Object.entries(tables)) as unknown as Tables;
    const { bucketValues, blockValues, sheetCount, rowCount, columnCount } = tables;
    this.moveCount = tables.moveInverse.length;
    this.symmetryCount = tables.symmetryInverse.length;
    this.columnBits = columnBitsFor(columnCount);
    this.ties = new Uint8Array(this.symmetryCount);
    this.layout = {
      bucketCount: bucketValues.length,
      blocksPerBucket: blockValues / sheetCount,
      blockSize: blockSizeFor(rowCount, columnCount),
    };
  }

  blockValue(bucket: number, block: number): number {
    return this.tables.bucketSheet[bucket] * this.layout.blocksPerBucket + block;
  }

  blockValueAfterMove(value: number, move: number): number {
    return this.tables.blockAfterMove[move * this.tables.blockValues + value];
  }

  shiftOf(symmetry: number, blockValue: number): number {
    return this.tables.shiftOf[symmetry * this.tables.blockValues + blockValue];
  }

  /**
   * Given a symmetry that takes a state to `bucket`, and the state's block value before it,
   * returns the least block that any such symmetry gives, and leaves those that do in `ties`.
   */
  settle(bucket: number, symmetry: number, blockValue: number): number {
    const { stabilizers, stabilizerStart, symmetryProduct, blockAfterSymmetry, blockValues } = this.tables;
    let least = blockValues;
    for (let at = stabilizerStart[bucket]; at < stabilizerStart[bucket + 1]; at++) {
      const candidate = symmetryProduct[symmetry * this.symmetryCount + stabilizers[at]];
      const value = blockAfterSymmetry[candidate * blockValues + blockValue];
      if (value < least) {
        least = value;
        this.tieCount = 0;
      }
      if (value === least) this.ties[this.tieCount++] = candidate;
    }
    return least - this.blockValue(bucket, 0);
  }

  /** As `Space.weightOf`. For a used block, `ties` is then its stabilizer, the identity first. */
  weightOf(bucket: number, block: number): number | null {
    if (this.settle(bucket, 0, this.blockValue(bucket, block)) !== block) return 0;
    return this.tieCount === 1 ? this.symmetryCount : null;
  }

  countUsedBlocks(): number {
    let used = 0;
    for (let bucket = 0; bucket < this.layout.bucketCount; bucket++) {
      for (let block = 0; block < this.layout.blocksPerBucket; block++)
        if (this.weightOf(bucket, block) !== 0) used++;
    }
    return used;
  }
}
