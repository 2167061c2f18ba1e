import { clamp, roundUp } from "../src/base/arithmetic.js";
import type { EntryVisitor } from "../src/base/layout/index.js";
import type { Address, Workspace } from "../src/base/workspace.js";

interface Kernel {
  readonly HEADER_BYTES: number;
  readonly SLAB_HEADER_BYTES: number;
  readonly PREVIOUS_SLAB: number;
  reset(
    bins: Address,
    cursors: Address,
    slabBytes: number,
    pool: Address,
    poolEnd: Address,
    firstValue: number,
  ): void;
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

const USUAL_SLAB_BYTES = 4096;

/** A slab has room for at least eight values, so its header wastes at most an eighth of it. */
function leastSlabBytes(valueBytes: number): number {
  return 2 ** Math.ceil(Math.log2(8 * valueBytes));
}

/**
 * Bins are lists of values that grow in one fixed pool of memory. A search uses them to sort products by
 * bucket before it spills them, and by block before it merges them.
 */
export class Bins {
  /** This many values always fit, however they are spread. */
  readonly capacity: number;
  private readonly kernel: Kernel;
  private readonly header: Address;
  private readonly cursors: Uint32Array;
  private readonly slabBytes: number;
  /** The values of a slab start at this offset. */
  private readonly firstValue: number;
  private readonly pool: Address;
  private readonly poolEnd: Address;

  /** Returns a number of bytes that gives a `capacity` of at least `values`. */
  static bytesFor(binCount: number, values: number, valueBytes = 4): number {
    return 1.5 * valueBytes * values + 2 * leastSlabBytes(valueBytes) * (binCount + 2) + 4 * USUAL_SLAB_BYTES;
  }

  constructor(
    private readonly workspace: Workspace,
    readonly binCount: number,
    bytes: number,
    readonly valueBytes = 4,
  ) {
    this.kernel = workspace.kernelWithConstants("bins");
    const { HEADER_BYTES, SLAB_HEADER_BYTES } = this.kernel;
    // Each bin has one part-filled slab. Slabs are made small, so that these waste at most an eighth of the
    // pool.
    const affordable = 2 ** Math.floor(Math.log2(bytes / binCount / 8));
    this.slabBytes = clamp(affordable, leastSlabBytes(valueBytes), USUAL_SLAB_BYTES);
    const perSlab = Math.floor((this.slabBytes - SLAB_HEADER_BYTES) / valueBytes);
    this.firstValue = this.slabBytes - perSlab * valueBytes;
    this.header = workspace.allocate(bytes);
    this.cursors = workspace.words(this.header + HEADER_BYTES, binCount);
    this.pool = roundUp(this.header + HEADER_BYTES + 4 * binCount, this.slabBytes);
    const slabs = Math.floor((this.header + bytes - this.pool) / this.slabBytes);
    this.poolEnd = this.pool + slabs * this.slabBytes;
    this.capacity = (slabs - binCount) * perSlab;
    this.clear();
  }

  clear(): void {
    const { cursors, slabBytes, pool, poolEnd, firstValue } = this;
    cursors.fill(0);
    this.kernel.reset(this.header, cursors.byteOffset, slabBytes, pool, poolEnd, firstValue);
  }

  /**
   * Puts each value in the bin that `keys` names for it, or drops it if that is -1.
   * Returns false if the pool ran out, after which the bins must be cleared.
   */
  addByKey(keys: Address, values: Address, count: number): boolean {
    return this.kernel.addByKey(this.header, keys, values, count, this.valueBytes / 4) !== 0;
  }

  /**
   * Works as `addByKey` on u32 values. The bin is `value / divisor`, and a value is dropped unless that is in
   * `[firstBin, endBin)`.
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
    let slab = end === 0 ? 0 : (end - 1) & -this.slabBytes;
    while (slab !== 0) {
      visit(slab + this.firstValue, (end - slab - this.firstValue) / this.valueBytes);
      slab = this.workspace.u32[(slab + this.kernel.PREVIOUS_SLAB) / 4];
      end = slab + this.slabBytes;
    }
  }
}
