import type { Address } from "../workspace.js";

/**
 * A layout is the shape of the level array. An index is a bucket, a block within it and an entry within that.
 * A bucket is the unit of work and of storage, and a block is small enough for its bitmap to stay in the
 * processor's cache. The offset of an index, `block * blockSize + entry`, is below 2^31, so that a spill
 * holds it in four bytes.
 */
export interface Layout {
  readonly bucketCount: number;
  readonly blocksPerBucket: number;
  readonly blockSize: number;
  /**
   * Only a wide space, which is too large to index, has this field. An entry is then a whole packed state of
   * this many u32, its hash picks its bucket and block, and `blockSize` is the most states that a block can
   * hold.
   */
  readonly stateWords?: number;
}

/** An entry is a number within its block or, in a wide space, a packed state. */
export type Entry = number | Uint32Array;

export interface Index<EntryType extends Entry = number> {
  readonly bucket: number;
  readonly block: number;
  readonly entry: EntryType;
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

/** Reads one entry of a list. */
export function entryAt({ stateWords }: Layout, list: Uint32Array, place: number): Entry {
  return stateWords ? list.slice(place * stateWords, (place + 1) * stateWords) : list[place];
}

/** Returns a string that is equal for equal indexes, to key maps and sets. */
export function keyOfIndex({ bucket, block, entry }: Index<Entry>): string {
  return `${bucket}:${block}:${entry}`;
}

/**
 * Returns the width of the column in an entry `row << columnBits | column`. It is 0 or at least 3, so that in
 * a bitmap a row is either a single bit or starts on a byte.
 */
export function columnBitsFor(columnCount: number): number {
  return columnCount === 1 ? 0 : Math.max(3, Math.ceil(Math.log2(columnCount)));
}

/** Every row but the last is padded to a power of two. */
export function blockSizeFor(rowCount: number, columnCount: number): number {
  return (rowCount - 1) * 2 ** columnBitsFor(columnCount) + columnCount;
}

/** A visitor receives a list of entries in parts, each of which is valid only during the call. */
export type EntryVisitor = (entries: Address, count: number) => void;

/** A chunk is the most entries that are decoded or multiplied at once. It fits the first-level cache. */
export const CHUNK_ENTRIES = 2048;

/** A tally counts one set of states in two ways. */
export interface Tally {
  /** This counts the symmetry classes, each of which is stored as one entry. */
  readonly count: number;
  /** This counts all the states in those classes. */
  readonly unreduced: number;
}

/** In most spaces a block is a matrix, whose rows and columns a move permutes separately. */
export interface MatrixShape {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly columnBits: number;
}

/** Tests whether a dense block of this shape fills tiles of 128 by 128 bits well enough for a `BitMatrix`. */
export function suitsBitMatrix({ rowCount, columnBits }: MatrixShape): boolean {
  return columnBits >= 7 && rowCount > 32;
}
