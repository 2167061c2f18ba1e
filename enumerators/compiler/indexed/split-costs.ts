// This is a model of what a split costs, in nanoseconds of one core for the whole search.

import { blockSizeFor, columnBitsFor, suitsBitMatrix } from "../../../src/base/layout/index.js";
import type { Core } from "../index.js";
import { MAX_BUCKETS } from "./bucket-graph.js";
import type { Candidate } from "./candidates.js";
import { markCountOf } from "./marks.js";
import { BLOCK, COLUMN, OUTER, ROW } from "./split.js";
import type { TieEstimate } from "./tie-sampler.js";

/** The bitmap of a block this large, about 650 KiB, stays in the second-level cache. */
const CACHED_BLOCK_SIZE = 5.3e6;
/** Tables with more cells than this are not considered. */
const MAX_TABLE_CELLS = 16e6;
/** A search spends most of its time on about this many levels. */
export const LARGE_LEVELS = 10;
/** More buckets than this do not keep the workers any busier. */
const AMPLE_BUCKETS = 1000;
/** Beside its own work, each product that is not pulled is spilled, sorted and merged. */
export const MERGING_NANOSECONDS = 15;
/** Each further tie of a block costs this much for each of its entries, to find the least of their classes. */
const TIE_NANOSECONDS = 3;
/** To follow a link takes about this long, apart from its maps. */
const LINK_NANOSECONDS = 5000;
/** Each link is priced this much higher, since small blocks also make directories long and dense levels slow. */
const LINK_SURCHARGE_NANOSECONDS = 10_000;

export interface SplitShape extends Omit<Candidate, "split"> {
  /** This is absent if few outer values are symmetric, or if that has not been estimated yet. */
  readonly symmetry?: TieEstimate;
  /** If this is true, the split has the frames of law-frames.ts. */
  readonly obeysLaws?: boolean;
  /** If this is true, it has those of chained-tables.ts. */
  readonly isChained?: boolean;
}

/**
 * Estimates the classes of outer values. By Burnside's lemma that is the mean number that a symmetry fixes, and
 * most fix somewhat less than the square root of all. A sample shows when they fix far more.
 */
function bucketsFor({ symmetries }: Core, { sizes: { [OUTER]: outer }, symmetry }: SplitShape): number {
  const fixed = Math.max(
    outer + 0.7 * (symmetries.length - 1) * Math.sqrt(outer),
    outer * (symmetry?.fixers ?? 1),
  );
  return Math.max(1, Math.min(outer, fixed / symmetries.length));
}

/** Estimates the number of indexes. */
export function roomOf(core: Core, shape: SplitShape): number {
  const [, rows, columns, blocks] = shape.sizes;
  return bucketsFor(core, shape) * blocks * blockSizeFor(rows, columns);
}

export function compilingCost(core: Core, shape: SplitShape): number {
  const { moves, orbitOf, symmetries } = core;
  const {
    sizes: [, rows, columns, blocks],
    points,
    framed,
    symmetry,
    obeysLaws,
    isChained,
  } = shape;
  const buckets = bucketsFor(core, shape);
  const marks = isChained ? markCountOf(core) : 0;
  const cells = buckets * (orbitOf.length + 4 * moves.length + (framed ? 2 * points : 0));
  if (buckets > MAX_BUCKETS || cells > MAX_TABLE_CELLS) return Number.POSITIVE_INFINITY;
  const imagePoints = blocks > 1 || isChained ? 0 : (symmetry?.ties ?? 1) * points;
  const perLink =
    1500 + 40 * orbitOf.length + 40 * symmetries.length + (framed ? 30 : obeysLaws ? 15 : 10) * imagePoints;
  // The frames of a chain take time for each mark, and so do its stabilizers.
  const chaining = marks * (20 * (buckets + 5 * blocks) + 400 * orbitOf.length ** 2);
  return (
    (isChained ? 6000 : 1500) * (rows + columns + blocks) + buckets * (moves.length + 1) * perLink + chaining
  );
}

/** Estimates how often a search follows a link, with each tie counted by itself. */
function linkVisits({ moves }: Core, { sizes, symmetry }: SplitShape, buckets: number): number {
  return LARGE_LEVELS * buckets * sizes[BLOCK] * moves.length * (symmetry?.ties ?? 1);
}

/** Returns the part of `searchCost` that only serves to steer the choice among splits. */
export function surchargeOf(core: Core, shape: SplitShape): number {
  return linkVisits(core, shape, bucketsFor(core, shape)) * LINK_SURCHARGE_NANOSECONDS;
}

export function searchCost(core: Core, shape: SplitShape, buckets: number = bucketsFor(core, shape)): number {
  const { moves } = core;
  const {
    sizes: [, rows, columns, blocksPerBucket],
    unshared,
    points,
    symmetry,
    obeysLaws,
    isChained,
  } = shape;
  const ties = symmetry?.ties ?? 1;
  const blockSize = blockSizeFor(rows, columns);
  const blocks = buckets * blocksPerBucket;
  const following = isChained ? 15_000 : blocksPerBucket === 1 ? 0 : obeysLaws ? 30_000 : 5000;
  const perLink =
    LINK_NANOSECONDS + LINK_SURCHARGE_NANOSECONDS + 0.4 * (rows + columns) + 2 * points + following;
  const visits = linkVisits(core, shape, buckets) * perLink + LARGE_LEVELS * blocks * 0.1 * blockSize;
  // If making a map for every link costs too much, the products are mapped one by one, and merged.
  const madeValues = (unshared & (1 << ROW) ? rows : 0) + (unshared & (1 << COLUMN) ? columns : 0);
  const making = Math.min((3 * LARGE_LEVELS * madeValues) / (rows * columns), MERGING_NANOSECONDS);
  const isMatrix = suitsBitMatrix({
    rowCount: rows,
    columnCount: columns,
    columnBits: columnBitsFor(columns),
  });
  // Few buckets leave workers idle, long maps and large bitmaps fall out of the caches, and dense levels want a
  // matrix.
  const slowdown =
    2 / Math.min(buckets, AMPLE_BUCKETS) +
    (rows + columns > 10_000 ? 0.1 : 0) +
    0.3 * Math.max(0, Math.log2(blockSize / CACHED_BLOCK_SIZE)) +
    (isMatrix ? 0 : 0.7);
  const perEntry = moves.length * (1 + slowdown + making) + TIE_NANOSECONDS * (ties - 1);
  return visits + blocks * rows * columns * perEntry;
}
