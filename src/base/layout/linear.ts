// Some spaces number their states with no regard to the moves. Their indexes are just that number, cut in three.

import { clamp } from "../arithmetic.js";
import type { Entry, Index, Layout } from "./layout.js";

export const MAX_LINEAR_SIZE = 2 ** 44;

/** An offset within a bucket has `offsetBits` bits. */
export interface LinearLayout extends Layout {
  readonly offsetBits: number;
}

/**
 * Cuts the bits of a state into bucket, block and entry. The bucket takes from 4 to 10 bits, so that every
 * worker has work, unless that would give a bucket fewer than 2^12 states or more than 2^30.
 */
export function linearLayout(size: number): LinearLayout {
  const bits = Math.ceil(Math.log2(size));
  const offsetBits = Math.min(30, Math.max(Math.min(bits, 12), Math.min(bits - 4, 20), bits - 10));
  const blockBits = clamp(offsetBits - 2, Math.min(offsetBits, 10), 20);
  return {
    bucketCount: Math.ceil(size / 2 ** offsetBits),
    blocksPerBucket: 2 ** (offsetBits - blockBits),
    blockSize: 2 ** blockBits,
    offsetBits,
  };
}

export function indexOfNumber({ blocksPerBucket, blockSize }: Layout, number: number): Index {
  const block = Math.floor(number / blockSize);
  return {
    bucket: Math.floor(block / blocksPerBucket),
    block: block % blocksPerBucket,
    entry: number % blockSize,
  };
}

export function numberOfIndex(
  { blocksPerBucket, blockSize }: Layout,
  { bucket, block, entry }: Index<Entry>,
): number {
  return (bucket * blocksPerBucket + block) * blockSize + Number(entry);
}
