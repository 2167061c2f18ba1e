// A wide space has no index, so it stores whole packed states, and spreads them by a hash. The top 10 bits of
// the hash are the bucket, and the next 8 the block. Equal states thus meet in one block, where duplicates
// are removed by comparing them whole. The 262,144 blocks hold at most 8 MiB and 2^19 states each, which limits
// a level to 2 TiB and 2^37 states.

import { MiB } from "../units.js";
import type { Address, Workspace } from "../workspace.js";
import type { Index, Layout } from "./layout.js";

/** This is the function of buckets/state-set.kernel.ts that hashes a list of states. */
export interface HashKernel {
  keys(
    states: Address,
    count: number,
    words: number,
    out: Address,
    shift: number,
    mask: number,
    first: number,
    end: number,
  ): void;
}

const BUCKET_BITS = 10;
export const BLOCK_BITS = 8;
const BUCKET_SHIFT = 32 - BUCKET_BITS;
export const BLOCK_SHIFT = BUCKET_SHIFT - BLOCK_BITS;
const BLOCK_BYTES = 8 * MiB;

export function wideLayout(stateWords: number): Layout {
  const blockSize = Math.floor(BLOCK_BYTES / (4 * Math.max(4, stateWords)));
  return { bucketCount: 2 ** BUCKET_BITS, blocksPerBucket: 2 ** BLOCK_BITS, blockSize, stateWords };
}

/** Finds where a packed state is stored. It must compute the same hash as buckets/state-set.kernel.ts. */
export function locateState(entry: Uint32Array): Index<Uint32Array> {
  const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));
  let sum = 0;
  for (const word of entry) {
    sum =
      (Math.imul(rotate(sum ^ Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593), 13), 5) +
        0xe6546b64) |
      0;
  }
  sum = Math.imul(sum ^ (sum >>> 16), 0x85ebca6b);
  sum = Math.imul(sum ^ (sum >>> 13), 0xc2b2ae35);
  sum ^= sum >>> 16;
  return { bucket: sum >>> BUCKET_SHIFT, block: (sum >>> BLOCK_SHIFT) % 2 ** BLOCK_BITS, entry };
}

/** Writes the bucket of each packed state, as u32. */
export function writeBuckets(
  workspace: Workspace,
  states: Address,
  count: number,
  words: number,
  out: Address,
): void {
  workspace
    .kernel<HashKernel>("state-set")
    .keys(states, count, words, out, BUCKET_SHIFT, -1, 0, 2 ** BUCKET_BITS);
}
