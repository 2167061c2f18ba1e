import { bucketsOf, locateLevel } from "./level.js";
import type { Segment } from "./segment.js";
import type { Store } from "./store.js";
import { StoredBucket } from "./stored-bucket.js";

/** Each open bucket holds its directory in memory, so all are forgotten once there are this many. */
const MAX_OPEN_BUCKETS = 256;

/**
 * A segment set reads runs whose ranges overlap, so that the blocks of one bucket may lie in several of them.
 */
export class SegmentSet {
  private readonly opened = new Map<number, StoredBucket[]>();

  constructor(
    private readonly store: Store,
    private readonly segments: readonly Segment[],
  ) {}

  /** Lists, in order, the buckets that any of the runs has. */
  buckets(): number[] {
    const all = this.segments.flatMap((segment) => [...bucketsOf(this.store, locateLevel(0, [segment], []))]);
    return [...new Set(all.map(({ bucket }) => bucket))].sort((a, b) => a - b);
  }

  /** Opens the bucket in each run that has a part of it. */
  partsOf(bucket: number): readonly StoredBucket[] {
    let parts = this.opened.get(bucket);
    if (!parts) {
      if (this.opened.size >= MAX_OPEN_BUCKETS) this.opened.clear();
      parts = this.segments
        .filter(({ from, to }) => from <= bucket && bucket < to)
        .flatMap((segment) => StoredBucket.open(this.store, segment, bucket, 0) ?? []);
      this.opened.set(bucket, parts);
    }
    return parts;
  }

  /** Returns the parts that list a block, with the shortest list first. */
  listing(bucket: number, block: number): StoredBucket[] {
    return this.partsOf(bucket)
      .filter((part) => part.lists(block))
      .sort((a, b) => a.sizeOf(block) - b.sizeOf(block));
  }
}
