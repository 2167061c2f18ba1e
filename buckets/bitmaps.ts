import { blockSizeFor, type MatrixShape } from "../src/base/layout/index.js";
import type { Address, Workspace } from "../src/base/workspace.js";
import { BlockSet } from "./block-set.js";

interface Kernel {
  count(bitmap: Address, bytes: number): number;
  mark(bitmap: Address, entries: Address, length: number): void;
  complement(bitmap: Address, whole: Address, bytes: number): void;
  keepByKey(
    entries: Address,
    keys: Address,
    length: number,
    base: number,
    bitmap: Address,
    wanted: number,
    out: Address,
  ): number;
}

/** A key passes this test if bit `key - base` of the bitmap equals `wanted`. */
export interface KeyTest {
  readonly bitmap: Address;
  readonly base: number;
  readonly wanted: 0 | 1;
}

/** These operations work on any bitmap of a block that is laid out as that of a `BlockSet`. */
export class Bitmaps {
  readonly bytes: number;
  private readonly kernel: Kernel;
  /**
   * This bitmap marks the entries that exist. A row is padded to a power of two, and the padding is not
   * marked.
   */
  private readonly whole: Address;

  constructor(workspace: Workspace, { rowCount, columnCount, columnBits }: MatrixShape) {
    this.kernel = workspace.kernel("bitmaps");
    this.bytes = BlockSet.bitmapBytes(blockSizeFor(rowCount, columnCount));
    this.whole = workspace.allocateZeroed(this.bytes);
    // With one column, a row is a single bit, and the whole block is one stretch of them.
    const [stretches, bits] = columnBits === 0 ? [1, rowCount] : [rowCount, columnCount];
    for (let stretch = 0; stretch < stretches; stretch++) {
      const start = this.whole + ((stretch << columnBits) >> 3);
      workspace.u8.fill(0xff, start, start + (bits >> 3));
      if (bits % 8 > 0) workspace.u8[start + (bits >> 3)] = 2 ** (bits % 8) - 1;
    }
  }

  /** Marking needs no shape, and so no room for a bitmap of the whole block. */
  static mark(workspace: Workspace, bitmap: Address, entries: Address, length: number): void {
    workspace.kernel<Kernel>("bitmaps").mark(bitmap, entries, length);
  }

  count(bitmap: Address): number {
    return this.kernel.count(bitmap, this.bytes);
  }

  complement(bitmap: Address): void {
    this.kernel.complement(bitmap, this.whole, this.bytes);
  }

  /**
   * Copies to `out` the entries whose key passes the test, and counts them. `out` may overlap `entries` if it
   * starts no later.
   */
  keepByKey(entries: Address, keys: Address, length: number, test: KeyTest, out: Address): number {
    return this.kernel.keepByKey(entries, keys, length, test.base, test.bitmap, test.wanted, out);
  }
}
