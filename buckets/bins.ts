import { clamp, roundUp } from "../src/base/arithmetic.js";
import type { EntryVisitor } from "../src/base/layout/index.js";
import type { Address, Workspace } from "../src/base/workspace.js";

interface Kernel {
  addByKey(bins: Address, keys: Address, values: Address, count: number, words: number): number;
  addByQuotient(
    bins: Address,
    values: Address,
    count: number,
    divisor: number,
    first: number,
    end: number,
  ): number;
}

const HEADER_BYTES = 32;
const LINK_BYTES = 4;
const USUAL_CHUNK_BYTES = 4096;

/** A chunk has room for eight values, of which its link takes one. */
function leastChunkBytes(valueBytes: number): number {
  return 2 ** Math.ceil(Math.log2(8 * valueBytes));
}

/** Lists of values, one for each bin, that grow in a fixed pool of memory. */
export class Bins {
  /** This many values always fit, however they are spread. */
  readonly capacity: number;
  private readonly kernel: Kernel;
  private readonly header: Address;
  private readonly cursors: Uint32Array;
  private readonly chunkBytes: number;
  /** Where a chunk's values start. */
  private readonly firstValue: number;
  private readonly pool: Address;
  private readonly poolEnd: Address;

  /** Enough memory for a capacity of `values`. */
  static bytesFor(binCount: number, values: number, valueBytes = 4): number {
    return (
      1.5 * valueBytes * values + 2 * leastChunkBytes(valueBytes) * (binCount + 2) + 4 * USUAL_CHUNK_BYTES
    );
  }

  constructor(
    private readonly workspace: Workspace,
    readonly binCount: number,
    bytes: number,
    readonly valueBytes = 4,
  ) {
    this.kernel = workspace.kernel("bins");
    // Part-filled chunks, one a bin, may waste an eighth of the pool.
    const affordable = 2 ** Math.floor(Math.log2(bytes / binCount / 8));
    this.chunkBytes = clamp(affordable, leastChunkBytes(valueBytes), USUAL_CHUNK_BYTES);
    const perChunk = Math.floor((this.chunkBytes - LINK_BYTES) / valueBytes);
    this.firstValue = this.chunkBytes - perChunk * valueBytes;
    this.header = workspace.allocate(bytes);
    this.cursors = workspace.words(this.header + HEADER_BYTES, binCount);
    this.pool = roundUp(this.header + HEADER_BYTES + 4 * binCount, this.chunkBytes);
    const chunks = Math.floor((this.header + bytes - this.pool) / this.chunkBytes);
    this.poolEnd = this.pool + chunks * this.chunkBytes;
    this.capacity = (chunks - binCount) * perChunk;
    this.clear();
  }

  clear(): void {
    const { cursors, chunkBytes, pool, poolEnd, firstValue } = this;
    cursors.fill(0);
    this.workspace.u32.set([cursors.byteOffset, chunkBytes, pool, poolEnd, firstValue], this.header / 4);
  }

  /**
   * Puts each value in the bin that `keys` names for it, or drops it if that is -1.
   * Returns false if the pool ran out, after which the bins must be cleared.
   */
  addByKey(keys: Address, values: Address, count: number): boolean {
    return this.kernel.addByKey(this.header, keys, values, count, this.valueBytes / 4) !== 0;
  }

  /** The same for u32 values, where the bin is `value / divisor` if that is in `[firstBin, endBin)`. */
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
      visit(chunk + this.firstValue, (end - chunk - this.firstValue) / this.valueBytes);
      chunk = this.workspace.u32[chunk / 4];
      end = chunk + this.chunkBytes;
    }
  }
}
