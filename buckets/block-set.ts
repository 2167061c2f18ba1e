import type { Address, Workspace } from "../src/base/workspace.js";
import type { Bins } from "./bins.js";
import type { EntrySet } from "./entry-set.js";

type MappedOperation = (
  bitmap: Address,
  entries: Address,
  count: number,
  rows: Address,
  columns: Address,
  columnBits: number,
) => void;

interface Kernel {
  add(bitmap: Address, summary: Address, entries: Address, count: number, base: number): void;
  remove(bitmap: Address, entries: Address, count: number): void;
  removeBits(bitmap: Address, others: Address, bytes: number): void;
  toPlaces(map: Address, count: number, shift: number, withMask: boolean): void;
  addMapped: MappedOperation;
  removeMapped: MappedOperation;
  summarize(bitmap: Address, summary: Address, groups: number): void;
  drain(bitmap: Address, summary: Address, groups: number, words: Address, out: Address): number;
  countAndClear(bitmap: Address, summary: Address, groups: number): number;
}

/**
 * Sends entry `row << columnBits | column` to `rows[row] << columnBits | columns[column]`.
 * `columnBits` is 0 or at least 3, so that a row is one bit or starts on a byte.
 */
export interface EntryMap {
  readonly rows: Address;
  readonly columns: Address;
  readonly columnBits: number;
}

const GROUP_ENTRIES = 4096;

/** A set of entries of one block, small enough to stay in the processor's cache. */
export class BlockSet implements EntrySet {
  readonly entries: Address;
  /** Whoever writes to it calls `markChanged`. */
  readonly bitmap: Address;
  private readonly kernel: Kernel;
  private readonly groups: number;
  private readonly summary: Address;
  private readonly words: Address;
  private summaryIsStale = false;

  static workspaceBytes(blockSize: number): number {
    return Math.ceil(4.2 * (blockSize + GROUP_ENTRIES));
  }

  /** A bitmap is a whole number of the groups that its summary counts. */
  static bitmapBytes(blockSize: number): number {
    return Math.ceil(blockSize / GROUP_ENTRIES) * (GROUP_ENTRIES / 8);
  }

  constructor(
    workspace: Workspace,
    private readonly blockSize: number,
  ) {
    this.kernel = workspace.kernel("block-set");
    this.groups = Math.ceil(blockSize / GROUP_ENTRIES);
    this.bitmap = workspace.allocateZeroed(BlockSet.bitmapBytes(blockSize));
    this.summary = workspace.allocateZeroed(this.groups * 8);
    this.words = workspace.allocate(this.groups * 256);
    this.entries = workspace.allocate(blockSize * 4);
  }

  add(entries: Address, count: number, block = 0): void {
    this.kernel.add(this.bitmap, this.summary, entries, count, block * this.blockSize);
  }

  sortByBlock(bins: Bins, products: Address, count: number, first: number, end: number): boolean {
    return bins.addByQuotient(products, count, this.blockSize, first, end);
  }

  remove(entries: Address, count: number): void {
    this.kernel.remove(this.bitmap, entries, count);
  }

  /** Removes a block that is stored as bits. */
  removeBits(others: Address): void {
    this.kernel.removeBits(this.bitmap, others, Math.ceil(this.blockSize / 8));
  }

  markChanged(): void {
    this.summaryIsStale = true;
  }

  /** Rewrites a map's table of rows, in place, to the form that the mapped operations read. */
  prepareRows(rows: Address, count: number, columnBits: number): void {
    this.kernel.toPlaces(rows, count, columnBits, columnBits === 0);
  }

  prepareColumns(columns: Address, count: number, columnBits: number): void {
    this.kernel.toPlaces(columns, count, 0, columnBits !== 0);
  }

  addMapped(entries: Address, count: number, map: EntryMap): void {
    this.summaryIsStale = true;
    this.kernel.addMapped(this.bitmap, entries, count, map.rows, map.columns, map.columnBits);
  }

  removeMapped(entries: Address, count: number, map: EntryMap): void {
    this.kernel.removeMapped(this.bitmap, entries, count, map.rows, map.columns, map.columnBits);
  }

  drain(): number {
    if (this.summaryIsStale) this.kernel.summarize(this.bitmap, this.summary, this.groups);
    this.summaryIsStale = false;
    return this.kernel.drain(this.bitmap, this.summary, this.groups, this.words, this.entries);
  }

  countAndClear(): number {
    this.summaryIsStale = false;
    return this.kernel.countAndClear(this.bitmap, this.summary, this.groups);
  }
}
