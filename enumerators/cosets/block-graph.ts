import { blockSizeFor, columnBitsFor, type Layout } from "../../src/base/layout/index.js";
import type { MultiplicationTables } from "./tables.js";

/**
 * The block graph handles the outer coordinate and the block. It finds the block that a product falls in, and
 * the symmetries that lead there. A block value is the block coordinate itself, and a block is its number
 * within the sheet of its bucket (see `CoordinateScheme`).
 */
export class BlockGraph {
  readonly tables: MultiplicationTables;
  readonly layout: Layout;
  readonly moveCount: number;
  readonly symmetryCount: number;
  readonly columnBits: number;
  /**
   * `leastBlock` leaves here the symmetries that lead to the block that it returns. There are `tieCount` of
   * them.
   */
  readonly ties: Uint8Array;
  tieCount = 0;

  constructor(tables: MultiplicationTables) {
    // V8 keeps an object from the cache as a dictionary, and each product would pay for look-ups by name. A
    // copy has fast fields.
    this.tables = Object.fromEntries(Object.entries(tables)) as unknown as MultiplicationTables;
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
   * Takes one symmetry that brings a state to `bucket`, and the state's block value before that symmetry. The
   * other symmetries that do so are its products with the bucket's stabilizer. Returns the least block that
   * any of them gives, and leaves those that give it in `ties`.
   */
  leastBlock(bucket: number, symmetry: number, blockValue: number): number {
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

  /**
   * Does the work of `Space.weightOf`. A block is unused if a symmetry that fixes its bucket takes it to a
   * smaller one. For a used block, `ties` is left holding its stabilizer, with the identity first.
   */
  weightOf(bucket: number, block: number): number | null {
    if (this.leastBlock(bucket, 0, this.blockValue(bucket, block)) !== block) return 0;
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
