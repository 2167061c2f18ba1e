// These are the tasks of `verify`. They only read.

import {
  Bitmaps,
  type Level,
  locateLevel,
  openBucket,
  type Segment,
  SegmentSet,
  type Spill,
  SpillReader,
} from "../../../buckets/index.js";
import { type EntryVisitor, placeOfBlock, type Tally } from "../../base/layout/index.js";
import type { Range } from "../../base/ranges.js";
import { blockToolsOf, eachBucket, loadBlock, type TaskContext } from "./context.js";
import { Puller } from "./puller.js";

export type CheckTask = { readonly segment: Segment } | { readonly spill: Spill };

export interface RecountTask {
  readonly levels: readonly Level[];
  /** These are the runs of each far level. Their results follow those of the stored levels. */
  readonly far: readonly (readonly Segment[])[];
  readonly buckets: Range;
}

export interface LevelRecount extends Tally {
  /** This counts the entries that are not the least of their class, or that an earlier level holds too. */
  readonly strays: number;
}

/** Reads every byte of one file, which tests its checksums. */
export function readThrough(context: TaskContext, task: CheckTask): null {
  const { store, space } = context;
  const ignore = (): void => {};
  if ("spill" in task) {
    const reader = new SpillReader(store, [task.spill]);
    for (let bucket = 0; bucket < space.layout.bucketCount; bucket++) reader.forEach(bucket, ignore);
    return null;
  }
  const level = locateLevel(0, [task.segment], []);
  for (const bucket of eachBucket(context, task.segment)) {
    const stored = openBucket(store, level, bucket)?.readAhead();
    for (let block = 0; stored && block < space.layout.blocksPerBucket; block++)
      stored.forEach(block, ignore);
  }
  return null;
}

/** Counts each level from its entries, and takes nothing from the counts that are stored with them. */
export function recount(context: TaskContext, task: RecountTask): LevelRecount[] {
  const { store, space, multiplier, set } = context;
  const far = task.far.map((runs) => new SegmentSet(store, runs));
  const totals = [...task.levels, ...far].map(() => ({ count: 0, unreduced: 0, strays: 0 }));
  for (const bucket of eachBucket(context, task.buckets)) {
    const storedLevels = task.levels.map((level) => openBucket(store, level, bucket)?.readAhead());
    for (let block = 0; block < space.layout.blocksPerBucket; block++) {
      const levels = [...storedLevels, ...far.map((level) => level.listing(bucket, block).at(0))];
      const repeatsThrough = (depth: number): number => {
        let listed = 0;
        for (const stored of levels.slice(0, depth + 1)) {
          stored?.forEach(block, (entries, count) => {
            set.add(entries, count);
            listed += count;
          });
        }
        return listed === 0 ? 0 : listed - set.drain();
      };
      const hasRepeats = repeatsThrough(levels.length) > 0;
      levels.forEach((stored, depth) => {
        if (!stored?.sizeOf(block)) return;
        const list = loadBlock(context, stored, bucket, block);
        const { count, unreduced } = multiplier.reduce(list);
        totals[depth].count += count;
        totals[depth].unreduced += unreduced;
        totals[depth].strays +=
          list.count - count + (hasRepeats ? repeatsThrough(depth) - repeatsThrough(depth - 1) : 0);
      });
    }
  }
  return totals;
}

/** Counts the classes that have an index in these blocks, whether or not the moves reach them. */
export function countIndexed(context: TaskContext, task: { readonly blocks: readonly number[] }): Tally {
  const { space, multiplier, workspace, set } = context;
  const { rowCount, columnCount, columnBits } = blockToolsOf(context).shape;
  const entries = workspace.words(set.entries, rowCount * columnCount);
  const total = { count: 0, unreduced: 0 };
  for (const number of task.blocks) {
    const place = placeOfBlock(space.layout, number);
    const weight = space.weightOf(place.bucket, place.block);
    let tally = { count: entries.length, unreduced: entries.length * (weight ?? 0) };
    if (weight === null) {
      for (let row = 0, at = 0; row < rowCount; row++)
        for (let column = 0; column < columnCount; column++) entries[at++] = (row << columnBits) | column;
      tally = multiplier.reduce({ ...place, entries: set.entries, count: entries.length });
    }
    total.count += tally.count;
    total.unreduced += tally.unreduced;
  }
  return total;
}

export interface CompareFarTask {
  readonly blocks: readonly number[];
  readonly stored: readonly Level[];
  /** This many levels lie between the stored ones and the far ones. */
  readonly gap: number;
  readonly far: readonly Segment[];
}

/**
 * Finds all that is nearer than the far levels by plain look-ahead, and counts the classes in which the lists
 * differ.
 */
export function compareFar(
  context: TaskContext,
  task: CompareFarTask,
): { surplus: number; unlisted: number } {
  const { space, store, multiplier, workspace } = context;
  const { set, shape } = blockToolsOf(context);
  const bitmaps = new Bitmaps(workspace, shape);
  const far = new SegmentSet(store, task.far);
  const source = task.stored[task.stored.length - 1];
  const add: EntryVisitor = (entries, count) => set.add(entries, count);
  const found = { surplus: 0, unlisted: 0 };
  for (const number of task.blocks) {
    const { bucket, block } = placeOfBlock(space.layout, number);
    for (const level of task.stored) openBucket(store, level, bucket)?.forEach(block, add);
    for (let wordLength = 1; wordLength <= task.gap; wordLength++) {
      const release = workspace.mark();
      const puller = new Puller(context, { source, wordLength }, "add");
      if (puller.aimAt(bucket, false)) puller.applyTo(block);
      release();
    }
    for (const listed of far.listing(bucket, block)) {
      const before = bitmaps.count(set.bitmap);
      listed.forEach(block, add);
      found.surplus += listed.sizeOf(block) - (bitmaps.count(set.bitmap) - before);
    }
    bitmaps.complement(set.bitmap);
    set.markChanged();
    found.unlisted += multiplier.reduce({ bucket, block, entries: set.entries, count: set.drain() }).count;
  }
  return found;
}
