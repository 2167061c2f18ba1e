import { bisect, gapsIn, overlapping, type Range } from "../src/base/ranges.js";
import { BucketRecord, type Pack, type Segment } from "./segment.js";
import type { Store } from "./store.js";
import { StoredBucket } from "./stored-bucket.js";

interface LevelPart extends Range {
  readonly segment: Segment;
  /** This is the value that stands for the level in a pack, or 0 if the segment is a run. */
  readonly nibble: number;
}

/** A level is found in these parts. They are sorted, disjoint ranges of buckets, each within one file. */
export type Level = readonly LevelPart[];

/**
 * Finds a level among the packs and its own runs. A run is kept until all its buckets are packed, so a bucket
 * may be in both, and is then read from the pack.
 */
export function locateLevel(depth: number, runs: readonly Segment[], packs: readonly Pack[]): Level {
  const parts: LevelPart[] = packs
    .filter(({ firstDepth, lastDepth }) => firstDepth <= depth && depth <= lastDepth)
    .map((pack) => ({ from: pack.from, to: pack.to, segment: pack, nibble: depth - pack.firstDepth + 1 }));
  for (const run of runs) {
    for (const gap of gapsIn(run, overlapping(parts, run))) parts.push({ ...gap, segment: run, nibble: 0 });
  }
  return parts.sort((a, b) => a.from - b.from);
}

/** Returns only the parts that a task on these buckets needs. */
export function levelWithin(level: Level, buckets: Range): Level {
  return overlapping(level, buckets);
}

/** Returns null if the level has nothing in the bucket. */
export function openBucket(store: Store, level: Level, bucket: number): StoredBucket | null {
  const part: LevelPart | undefined = level[bisect(level.length, (place) => level[place].to > bucket)];
  return part && part.from <= bucket ? StoredBucket.open(store, part.segment, bucket, part.nibble) : null;
}

export interface BucketSummary {
  readonly bucket: number;
  readonly isPacked: boolean;
  /** For a packed bucket, `count` and `bytes` cover all the levels of its pack. */
  readonly count: number;
  readonly bytes: number;
}

/** Lists the non-empty buckets of a level, in order. It reads only the indexes of the files. */
export function* bucketsOf(store: Store, level: Level): Generator<BucketSummary> {
  for (const { from, to, segment, nibble } of level) {
    const index = store.index(segment);
    for (let at = 0; at < index.length; at += BucketRecord.width) {
      const bucket = index[at + BucketRecord.bucket];
      if (bucket < from || bucket >= to) continue;
      yield {
        bucket,
        isPacked: nibble !== 0,
        count: index[at + BucketRecord.count],
        bytes: index[at + BucketRecord.bytes],
      };
    }
  }
}
