import { clamp, roundUp } from "../src/units/index.js";
import type { Address, Workspace } from "../src/wasm/index.js";
import type { EntryVisitor } from "./block-codec.js";

interface Kernel {
  addByKey(bins: Address, keys: Address, values: Address, count: number): number;
  addByQuotient(
    bins: Address,
    values: Address,
    count: number,
    divisor: number,
    first: number,
    end: number,
  ): number;
}

const LINK_BYTES = 4;
const MIN_CHUNK_BYTES = 32;
const MAX_CHUNK_BYTES = 4096;

/** Lists of u32 values, one for each bin, that grow in a fixed pool of memory. */
export class Bins {
  /** This many values always fit, however they are spread. */
  readonly capacity: number;
  private readonly kernel: Kernel;
  private readonly header: Address;
  private readonly cursors: Uint32Array;
  private readonly chunkBytes: number;
  private readonly pool: Address;
  private readonly poolEnd: Address;

  /** Enough memory for a capacity of `values`. */
  static bytesFor(binCount: number, values: number): number {
    return 6 * values + 8 * MIN_CHUNK_BYTES * binCount + 4 * MAX_CHUNK_BYTES;
  }

  constructor(
    private readonly workspace: Workspace,
    readonly binCount: number,
    bytes: number,
  ) {
    this.kernel = workspace.kernel("bins");
    // Part-filled chunks, one a bin, may waste an eighth of the pool.
    this.chunkBytes = clamp(
      2 ** Math.floor(Math.log2(bytes / binCount / 8)),
      MIN_CHUNK_BYTES,
      MAX_CHUNK_BYTES,
    );
    const start = workspace.allocate(bytes);
    this.header = start;
    this.cursors = workspace.words(start + 16, binCount);
    this.pool = roundUp(start + 16 + 4 * binCount, this.chunkBytes);
    const chunks = Math.floor((start + bytes - this.pool) / this.chunkBytes);
    this.poolEnd = this.pool + chunks * this.chunkBytes;
    this.capacity = ((chunks - binCount) * (this.chunkBytes - LINK_BYTES)) / 4;
    this.clear();
  }

  clear(): void {
    this.cursors.fill(0);
    this.workspace
      .words(this.header, 4)
      .set([this.cursors.byteOffset, this.chunkBytes, this.pool, this.poolEnd]);
  }

  /** Puts each value in the bin that `keys` names for it. The caller keeps within `capacity`. */
  addByKey(keys: Address, values: Address, count: number): void {
    if (!this.kernel.addByKey(this.header, keys, values, count)) throw new Error("The bins overflowed.");
  }

  /**
   * Puts each value in bin `value / divisor`, if that is in `[firstBin, endBin)`.
   * Returns false if the pool ran out, after which the bins must be cleared.
   */
  addByQuotient(values: Address, count: number, divisor: number, firstBin: number, endBin: number): boolean {
    return this.kernel.addByQuotient(this.header, values, count, divisor, firstBin, endBin) !== 0;
  }

  isEmpty(bin: number): boolean {
    return this.cursors[bin] === 0;
  }

  /** Visits the values of one bin, in no particular order. */
  forEach(bin: number, visit: EntryVisitor): void {
    let end = this.cursors[bin];
    let chunk = end === 0 ? 0 : (end - 1) & -this.chunkBytes;
    while (chunk !== 0) {
      visit(chunk + LINK_BYTES, (end - chunk - LINK_BYTES) / 4);
      chunk = this.workspace.u32[chunk / 4];
      end = chunk + this.chunkBytes;
    }
  }
}
