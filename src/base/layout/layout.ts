import type { Address } from "../workspace.js";

/**
 * The shape of the level array. An index is a bucket, a block within it and an entry within that.
 * Its offset, `block * blockSize + entry`, is below 2^31, so that a spill file holds it in four bytes.
 */
export interface Layout {
  readonly bucketCount: number;
  readonly blocksPerBucket: number;
  readonly blockSize: number;
  /**
   * Present for a space too large to index. An entry is then a whole packed state of this many u32,
   * its hash picks its bucket and block, and `blockSize` is the most states that a block can hold.
   */
  readonly stateWords?: number;
}

export type Entry = number | Uint32Array;

export interface Index<Kind extends Entry = number> {
  readonly bucket: number;
  readonly block: number;
  readonly entry: Kind;
}

export function indexSize({ bucketCount, blocksPerBucket, blockSize }: Layout): number {
  return bucketCount * blocksPerBucket * blockSize;
}

/** Blocks are numbered through all buckets, as `bucket * blocksPerBucket + block`. */
export function placeOfBlock({ blocksPerBucket }: Layout, number: number): { bucket: number; block: number } {
  return { bucket: Math.floor(number / blocksPerBucket), block: number % blocksPerBucket };
}

export function entryBytes({ stateWords = 1 }: Layout): number {
  return 4 * stateWords;
}

export function wordsOf(entry: Entry): Uint32Array {
  return typeof entry === "number" ? Uint32Array.of(entry) : entry;
}

/** One entry of a list. */
export function entryAt({ stateWords }: Layout, list: Uint32Array, place: number): Entry {
  return stateWords ? list.slice(place * stateWords, (place + 1) * stateWords) : list[place];
}

/** A string that is equal for equal indexes. */
export function keyOfIndex({ bucket, block, entry }: Index<Entry>): string {
  return `${bucket}:${block}:${entry}`;
}

/** For entries `row << columnBits | column`: a row is one bit of a bitmap, or starts on a byte. */
export function columnBitsFor(columnCount: number): number {
  return columnCount === 1 ? 0 : Math.max(3, Math.ceil(Math.log2(columnCount)));
}

export function blockSizeFor(rowCount: number, columnCount: number): number {
  return (rowCount - 1) * 2 ** columnBitsFor(columnCount) + columnCount;
}

/** Receives part of a list of entries, sorted unless they are states. The list is valid during the call only. */
export type EntryVisitor = (entries: Address, count: number) => void;

/** The most entries that are decoded, or multiplied, at once: few enough to stay in the first-level cache. */
export const CHUNK_ENTRIES = 2048;

export interface Tally {
  /** Symmetry classes. */
  readonly count: number;
  /** The states in them. */
  readonly unreduced: number;
}

export interface MatrixShape {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly columnBits: number;
}

/** Whether a dense block of this shape is worth moving as tiles of 128 by 128 bits. */
export function suitsBitMatrix({ rowCount, columnBits }: MatrixShape): boolean {
  return columnBits >= 7 && rowCount > 32;
}
