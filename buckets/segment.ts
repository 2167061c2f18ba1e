import type { Tally } from "../src/base/layout/index.js";
import type { Range } from "../src/base/ranges.js";
import type { StoredFile } from "./records.js";

/**
 * An immutable file that holds a range of buckets: of one level (a run), or of several as nibbles (a pack).
 * Each non-empty bucket is its blocks, then its directory. The index of buckets ends the file.
 */
export interface Segment extends StoredFile, Range, Tally {}

/** The u32 fields of a bucket's row in the index. Wide fields take two. */
export const BucketRow = {
  bucket: 0,
  blocks: 1,
  position: 2,
  count: 4,
  bytes: 5,
  checksum: 6,
  width: 7,
} as const;

/** The u32 fields of a block's row in a directory. `end` counts from the start of the bucket. */
export const BlockRow = { block: 0, encoding: 1, count: 2, end: 3, checksum: 4, width: 5 } as const;

export interface Pack extends Segment {
  /** Nibble `n` stands for depth `firstDepth + n - 1`, and 0 for any depth outside the pack. */
  readonly firstDepth: number;
  readonly lastDepth: number;
}

export const LEVELS_PER_PACK = 15;
