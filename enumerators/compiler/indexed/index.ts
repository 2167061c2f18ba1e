// The indexed back end gives each class of states a number, so that the level array needs at most four bits
// for it, and arranges those numbers in blocks that a move maps whole.
//
//   split.ts          says how a state is divided into an outer value, a row and a column
//   candidates.ts     lists the divisions of some orbits, and choose-split.ts picks among them
//   tie-sampler.ts    estimates how symmetric the blocks of a split would be, and split-costs.ts prices it
//   coordinates.ts    reads the coordinates from a state; inner-numbering.ts and perfect-hash.ts number it by them
//   link-tables.ts    numbers the buckets, and tabulates where each move leads from each
//   frames.ts         fits the rows and columns of every block to a small group
//   law-frames.ts     fits them to the laws that syndromes.ts finds
//   chained-tables.ts fits them to any law, by permutations of marks.ts, and chained-numbering.ts reads those
//   block-links.ts    follows a move from one block
//   inner-tables.ts   numbers the blocks of a bucket, the rows and the columns
//   inner-maps.ts     makes the maps of rows and columns when they are needed
//   image-factors.ts  writes those maps as products of a few others
//   walk-tables.ts    lists the links and maps for a solver, which follows one state at a time
//   multiplier.ts     multiplies lists of entries with those links and maps

import { sum } from "../../../src/base/arithmetic.js";
import { blockSizeFor, columnBitsFor } from "../../../src/base/layout/index.js";
import { seededRandom } from "../../../src/base/random.js";
import { identity } from "../../../src/group/index.js";
import type { SplitIndexing } from "../../space.js";
import type { BackEnd, Core } from "../index.js";
import { ComputedLinks, TabulatedLinks } from "./block-links.js";
import { ActionList, fixersOfBucket } from "./bucket-graph.js";
import { ChainedNumbering } from "./chained-numbering.js";
import { coordinatesOf } from "./coordinates.js";
import { InnerMaps } from "./inner-maps.js";
import { InnerNumbering } from "./inner-numbering.js";
import { imageCountOf } from "./inner-tables.js";
import { LawFrames } from "./law-frames.js";
import { hasTabulatedImages, type LinkTables } from "./link-tables.js";
import { IndexedMultiplier } from "./multiplier.js";
import { perfectHash } from "./perfect-hash.js";

export { chooseSplits, MAX_SLACK, type PricedSplit, SLACK_PENALTY } from "./choose-split.js";
export { type Families, findFamilies } from "./families.js";
export { kindClassesByOrbits } from "./kind-classes.js";
export { type LinkTables, tabulateLinks } from "./link-tables.js";
export { transposedHolder, transposedSplit } from "./split.js";
export { LARGE_LEVELS, MERGING_NANOSECONDS } from "./split-costs.js";

const MOST_SAMPLED_BLOCKS = 2048;

/** Tests whether the stabilizer of a bucket with one block leaves every row and every column in place. */
function fixesEveryEntry({ tieStart, actionCount, rows, columns }: LinkTables, bucket: number): boolean {
  const [first, end] = tieStart.subarray((bucket + 1) * actionCount - 1);
  return [rows, columns].every(({ imageOfTie }) =>
    imageOfTie.subarray(first, end).every((image) => image === imageOfTie[first]),
  );
}

/** A symmetric bucket uses only the least block of each class. If there are many such blocks, a sample stands for them. */
function estimateUsedBlocks(tables: LinkTables, links: ComputedLinks): number {
  const { bucketCount, blocksPerBucket } = tables;
  const symmetric = identity(bucketCount).filter((bucket) => fixersOfBucket(tables, bucket) > 1);
  const doubtful = symmetric.length * blocksPerBucket;
  const random = seededRandom(1);
  const sample = identity(Math.min(doubtful, MOST_SAMPLED_BLOCKS)).map((place) =>
    doubtful > MOST_SAMPLED_BLOCKS ? Math.floor(random() * doubtful) : place,
  );
  const unused = sample.filter(
    (place) => links.fixersOf(symmetric[Math.floor(place / blocksPerBucket)], place % blocksPerBucket) === 0,
  );
  return bucketCount * blocksPerBucket - Math.round((doubtful * unused.length) / Math.max(1, sample.length));
}

/** Lists the tables that give each index its meaning and each move its effect. */
function meaningOf({ buckets, targets, blocks, chain, rows, columns }: LinkTables): ArrayBufferView[] {
  return [
    ...[buckets, targets, rows.imageOfTie, columns.imageOfTie],
    ...[rows, columns].flatMap(({ values, images }) => [values, images]),
    ...[blocks?.values, rows.frames, columns.frames].filter((table) => !!table),
    ...(chain
      ? [
          chain.bucketFrames,
          ...chain.levels.flatMap(({ values, digits, frames }) => [values, digits, frames]),
        ]
      : []),
  ];
}

export function indexedBackEnd(
  core: Core,
  inverses: readonly number[],
  indexing: SplitIndexing,
  tables: LinkTables,
): BackEnd {
  const { rows, columns, chain, bucketCount, blocksPerBucket, actionCount, targets, undoing } = tables;
  const [moveCount, symmetryCount] = [undoing.length, core.symmetries.length];
  const coordinates = coordinatesOf(core, indexing.split);
  const inner = chain
    ? new ChainedNumbering(core, coordinates, chain, tables)
    : new InnerNumbering(coordinates, tables, LawFrames.of(core, indexing, coordinates));
  const computed = hasTabulatedImages(tables)
    ? null
    : new ComputedLinks(core, coordinates, new ActionList(core, inverses), tables, inner);
  let possible = 0;
  for (let bucket = 0; bucket < bucketCount; bucket++) {
    for (let move = 0; move < moveCount; move++)
      possible += Number(targets[bucket * actionCount + move] !== bucketCount);
  }
  const meaning = meaningOf(tables);
  return {
    indexer: perfectHash(inner, tables),
    meaning,
    storage: {
      layout: { bucketCount, blocksPerBucket, blockSize: blockSizeFor(rows.count, columns.count) },
      usedBlocks: computed ? estimateUsedBlocks(tables, computed) : bucketCount,
      branching: possible / bucketCount,
      productNanoseconds: 4,
      blocks: {
        rowCount: rows.count,
        columnCount: columns.count,
        columnBits: columnBitsFor(columns.count),
        wordCount: (length) => moveCount ** length,
        ...(!computed && { keyCounts: { rows: imageCountOf(rows), columns: imageCountOf(columns) } }),
        mapNanoseconds: sum([rows, columns], (coordinate) =>
          InnerMaps.nanosecondsPerLink(coordinate, coordinate.imageOfTie),
        ),
      },
      multiplierBytes: IndexedMultiplier.workspaceBytes(tables),
      heapBytes: 2 * sum(meaning, ({ byteLength }) => byteLength),
      weightOf(bucket, block) {
        const ofBucket = fixersOfBucket(tables, bucket);
        if (ofBucket === 1) return symmetryCount;
        if (!computed) return fixesEveryEntry(tables, bucket) ? symmetryCount / ofBucket : null;
        const ofBlock = computed.fixersOf(bucket, block);
        return ofBlock > 1 ? null : ofBlock * symmetryCount;
      },
      createMultiplier: (workspace) =>
        new IndexedMultiplier(tables, computed ?? new TabulatedLinks(tables), symmetryCount, workspace),
    },
  };
}
