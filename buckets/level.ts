import { bisect, gapsIn, overlapping, type Range } from "../src/base/ranges.js";
import { BucketRow, type Pack, type Segment } from "./segment.js";
import type { Store } from "./store.js";
import { StoredBucket } from "./stored-bucket.js";

interface Slice extends Range {
  readonly segment: Segment;
  /** The level's value in a pack; 0 in a run. */
  readonly nibble: number;
}

/** Where one level of the array is stored: sorted, disjoint ranges of buckets, each within one file. */
export type Level = readonly Slice[];

/** A run may outlive the packing of some of its buckets. For those, the pack is read. */
export function locateLevel(depth: number, runs: readonly Segment[], packs: readonly Pack[]): Level {
  const slices: Slice[] = packs
    .filter(({ firstDepth, lastDepth }) => firstDepth <= depth && depth <= lastDepth)
    .map((pack) => ({ from: pack.from, to: pack.to, segment: pack, nibble: depth - pack.firstDepth + 1 }));
  for (const run of runs) {
    for (const gap of gapsIn(run, overlapping(slices, run))) slices.push({ ...gap, segment: run, nibble: 0 });
  }
  return slices.sort((a, b) => a.from - b.from);
}

/** The part of a level that a task on these buckets needs. */
export function levelWithin(level: Level, buckets: Range): Level {
  return overlapping(level, buckets);
}

/** Returns null if the level has nothing in the bucket. */
export function openBucket(store: Store, level: Level, bucket: number): StoredBucket | null {
  const slice: Slice | undefined = level[bisect(level.length, (place) => level[place].to > bucket)];
  return slice && slice.from <= bucket ? StoredBucket.open(store, slice.segment, bucket, slice.nibble) : null;
}

export interface BucketSummary {
  readonly bucket: number;
  readonly isPacked: boolean;
  /** In a pack, these two cover all its levels. */
  readonly count: number;
  readonly bytes: number;
}

/** The non-empty buckets of a level, in order, from the indexes alone. */
export function* bucketsOf(store: Store, level: Level): Generator<BucketSummary> {
  for (const { from, to, segment, nibble } of level) {
    const index = store.index(segment);
    for (let at = 0; at < index.length; at += BucketRow.width) {
      const bucket = index[at + BucketRow.bucket];
      if (bucket < from || bucket >= to) continue;
      yield {
        bucket,
        isPacked: nibble !== 0,
        count: index[at + BucketRow.count],
        bytes: index[at + BucketRow.bytes],
      };
    }
  }
}
