import type { Tally } from "../src/base/layout/index.js";
import type { Range } from "../src/base/ranges.js";
import type { StoredFile } from "./records.js";

/**
 * A segment is an immutable file that holds a range of buckets. It is either a run, which has one level, or a
 * pack, which has several as nibbles. Each non-empty bucket is stored as its blocks and then a directory of
 * them. An index of the buckets ends the file.
 */
export interface Segment extends StoredFile, Range, Tally {}

/** A bucket's record in the index has `width` u32, and its fields start at these. `position` takes two. */
export const BucketRecord = {
  bucket: 0,
  blocks: 1,
  position: 2,
  count: 4,
  bytes: 5,
  checksum: 6,
  width: 7,
} as const;

/** A block's record in a directory is laid out likewise. `end` counts from the start of the bucket. */
export const BlockRecord = { block: 0, encoding: 1, count: 2, end: 3, checksum: 4, width: 5 } as const;

export interface Pack extends Segment {
  /** Nibble `n` stands for depth `firstDepth + n - 1`, and 0 for any depth outside the pack. */
  readonly firstDepth: number;
  readonly lastDepth: number;
}

/** A nibble has 16 values, of which 0 stands for no level. */
export const LEVELS_PER_PACK = 15;
