import {
  type Level,
  locateLevel,
  openBucket,
  type Range,
  type Segment,
  type Spill,
  SpillReader,
  type Tally,
} from "../../../buckets/index.js";
import { forEachBucket, loadBlock, type TaskContext } from "./context.js";

export type CheckTask = { readonly segment: Segment } | { readonly spill: Spill };

export interface RecountTask {
  readonly levels: readonly Level[];
  readonly buckets: Range;
}

export interface LevelRecount extends Tally {
  /** Entries that are not the least of their class, or that an earlier level holds too. */
  readonly strays: number;
}

/** Reads every byte of one file, which tests its checksums. */
export function check(context: TaskContext, task: CheckTask): null {
  const { store, space } = context;
  const ignore = (): void => {};
  if ("spill" in task) {
    const reader = new SpillReader(store, [task.spill]);
    for (let bucket = 0; bucket < space.layout.bucketCount; bucket++) reader.forEach(bucket, ignore);
    return null;
  }
  const level = locateLevel(0, [task.segment], []);
  forEachBucket(context, task.segment, (bucket) => {
    const stored = openBucket(store, level, bucket)?.readAhead();
    for (let block = 0; stored && block < space.layout.blocksPerBucket; block++)
      stored.forEach(block, ignore);
  });
  return null;
}

/** Counts each level from its entries, and takes nothing from the counts that are stored with them. */
export function recount(context: TaskContext, task: RecountTask): LevelRecount[] {
  const { store, space, kernel, set, workspace } = context;
  const totals = task.levels.map(() => ({ count: 0, unreduced: 0, strays: 0 }));
  const seen = new Uint8Array(Math.ceil(space.layout.blockSize / 8));
  forEachBucket(context, task.buckets, (bucket) => {
    const levels = task.levels.map((level) => openBucket(store, level, bucket)?.readAhead());
    for (let block = 0; block < space.layout.blocksPerBucket; block++) {
      let listed = 0;
      levels.forEach((stored, depth) => {
        if (!stored?.sizeOf(block)) return;
        const list = loadBlock(context, stored, bucket, block);
        set.add(list.entries, list.count);
        listed += list.count;
        const { count, unreduced } = kernel.reduce(list);
        totals[depth].count += count;
        totals[depth].unreduced += unreduced;
        totals[depth].strays += list.count - count;
      });
      if (listed === 0 || set.drain() === listed) continue;
      // Only a faulty run comes here, so finding the level at fault may be slow.
      seen.fill(0);
      levels.forEach((stored, depth) => {
        stored?.forEach(block, (entries, count) => {
          for (const entry of workspace.words(entries, count)) {
            totals[depth].strays += (seen[entry >> 3] >> (entry & 7)) & 1;
            seen[entry >> 3] |= 1 << (entry & 7);
          }
        });
      });
    }
  });
  return totals;
}
