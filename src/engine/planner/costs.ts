import { expectedBlockBytes } from "../../../buckets/index.js";
import type { Space } from "../../../enumerators/index.js";
import { CHUNK_ENTRIES, entryBytes, indexSize, suitsBitMatrix } from "../../base/layout/index.js";
import { HELD_DENSITY } from "../tasks/held-level.js";

/**
 * These unit costs are in nanoseconds of one core. They are fitted to profiles of the square cosets (see
 * docs/performance.md).
 */
const NANOSECONDS = {
  /** Each product is sorted into a bucket and then a block, and marked. */
  mergedProduct: 3.5,
  /** Each four bytes of a spill are written and read back, through the page cache. */
  spilledWord: 8,
  /** This is paid each time a block is multiplied by a move, or merged. */
  blockVisit: 150,
  /** Each product of a pull is read, checked, decoded, mapped and marked. */
  pulledProduct: 1.4,
  /** A push marks each product in its window. */
  pushedProduct: 1,
  /** Each window of a push reads the frontier again, and sorts each state into its fibre. */
  rereadState: 5,
  /** Each entry of a window is cleared, and later scanned. */
  windowEntry: 0.06,
  /** A block that is stored as bits pays this for each entry, set or not, and nothing for its products. */
  matrixEntry: 0.03,
  /** A pull finds the source block of each word. */
  link: 30,
  /** This is paid for each row of a map, given that a few blocks share one. */
  mapRow: 0.3,
  /** A source bucket costs this to open, and `sourceBlock` more for each of its blocks. */
  source: 8000,
  sourceBlock: 30,
  /** This is paid for each entry of a bitmap that is scanned for its set bits. */
  scan: 0.005,
  /** Each new class is listed, encoded and written. */
  storedClass: 5,
  /**
   * The blocks of a sieve's ring lie too far apart to share maps, so a pull pays this for each row and
   * column.
   */
  ringMapPoint: 3,
  /**
   * This covers all the moves that strike one candidate of the sieve, and all the lists that it is written
   * to.
   */
  struckCandidate: 25,
  /**
   * Each entry of the far lists costs this when a level is peeled off them, and `widenedEntry` when they give
   * the lists of the other side.
   */
  peeledEntry: 12,
  widenedEntry: 30,
  /**
   * An entry that stays in the far lists pays this for each move. The others are struck by their first move
   * or two.
   */
  keptProduct: 15,
} as const;

/**
 * This is the speed of an ordinary SSD. Once a run has timed a large level, that corrects the disk's time
 * too.
 */
export const DISK_BYTES_PER_SECOND = 350e6;

export interface Cost {
  readonly products: number;
  readonly cpuSeconds: number;
  /** These bytes go to or come from the disk itself, past the page cache. */
  readonly diskTraffic: number;
}

export const NO_COST: Cost = { products: 0, cpuSeconds: 0, diskTraffic: 0 };

export function scaleCost({ products, cpuSeconds, diskTraffic }: Cost, factor: number): Cost {
  return { products: products * factor, cpuSeconds: cpuSeconds * factor, diskTraffic: diskTraffic * factor };
}

export function addCosts(costs: readonly Cost[]): Cost {
  return costs.reduce((a, b) => ({
    products: a.products + b.products,
    cpuSeconds: a.cpuSeconds + b.cpuSeconds,
    diskTraffic: a.diskTraffic + b.diskTraffic,
  }));
}

/** Returns how many of `slots` get something when `items` land at random. */
function occupied(slots: number, items: number): number {
  return slots * -Math.expm1(-items / slots);
}

/** A cost model prices the steps of a search, from the sizes of the levels alone. */
export class CostModel {
  constructor(
    private readonly space: Space,
    /** Data up to this size is read again from memory. */
    private readonly pageCacheBytes: number,
    /** This is true if a thread can hold a whole level as bitmaps. */
    private readonly holdsLevels = false,
  ) {}

  levelBytes(count: number): number {
    const { usedBlocks, layout } = this.space;
    const blocks = Math.min(count, occupied(usedBlocks, count));
    if (blocks === 0) return 0;
    const directories = 20 * blocks + 28 * occupied(layout.bucketCount, count);
    const entries = layout.stateWords
      ? count * entryBytes(layout)
      : blocks * expectedBlockBytes(count / blocks, layout.blockSize);
    return Math.round(entries + directories);
  }

  /** In a bipartite graph a level lies on one side, where it is twice as dense. */
  oneSidedBytes(count: number): number {
    return Math.round(this.levelBytes(2 * count) / 2);
  }

  /** Prices listing a level and writing it, `times` over on average. */
  storing(count: number, times = 1): Cost {
    return {
      products: 0,
      cpuSeconds: count * times * NANOSECONDS.storedClass * 1e-9,
      diskTraffic: times * this.levelBytes(count),
    };
  }

  /** Prices generating from a frontier and merging, with `spillBytes` on the disk at a time. */
  merging(frontier: number, spillBytes: number): Cost {
    const { usedBlocks, moveNames, branching, layout } = this.space;
    const products = frontier * branching;
    const words = entryBytes(layout) / 4;
    const visits = occupied(usedBlocks, frontier) * moveNames.length + 10 * occupied(usedBlocks, products);
    const perProduct = NANOSECONDS.mergedProduct + (spillBytes > 0 ? words * NANOSECONDS.spilledWord : 0);
    // The system starts writing dirty pages out long before they fill its cache.
    const passes = spillBytes > this.pageCacheBytes ? 2 : spillBytes > this.pageCacheBytes / 8 ? 0.5 : 0;
    return {
      products,
      cpuSeconds:
        (products * perProduct + visits * NANOSECONDS.blockVisit + this.multiplying(frontier, 1)) * 1e-9,
      diskTraffic: passes * 4 * words * products,
    };
  }

  /** Prices pushing the products of a frontier into some windows, which together are the whole next level. */
  pushing(frontier: number, windows: number): Cost {
    const { branching, layout } = this.space;
    const products = frontier * branching;
    const nanoseconds =
      this.multiplying(frontier, windows) +
      products * NANOSECONDS.pushedProduct +
      windows * frontier * NANOSECONDS.rereadState +
      indexSize(layout) * NANOSECONDS.windowEntry;
    const uncached = Math.max(0, this.levelBytes(frontier) - this.pageCacheBytes);
    return { products, cpuSeconds: nanoseconds * 1e-9, diskTraffic: uncached * windows };
  }

  /** Returns the nanoseconds that the multiplier takes for a frontier. Each of the `passes` follows every fibre. */
  private multiplying(frontier: number, passes: number): number {
    const { fibres, layout, branching, productNanoseconds } = this.space;
    if (!fibres) return frontier * branching * productNanoseconds;
    // A long fibre is followed once for each of its chunks.
    const stretches = occupied(indexSize(layout) / fibres.size, frontier) + frontier / CHUNK_ENTRIES;
    return branching * (passes * stretches * productNanoseconds + frontier * fibres.stateNanoseconds);
  }

  /** Prices pulling every block from a stored level of `count` classes, by `words` words. */
  pulling(count: number, words: number): Cost {
    const { usedBlocks, layout, blocks, branching, moveNames } = this.space;
    const products = (count * words * branching) / moveNames.length;
    const leastDensity = this.holdsLevels ? HELD_DENSITY : 1 / 8;
    const isDense =
      !!blocks && suitsBitMatrix(blocks) && count > leastDensity * usedBlocks * layout.blockSize;
    const liveBuckets = occupied(layout.bucketCount, count) / layout.bucketCount;
    const nanoseconds =
      (isDense
        ? (products / count) * usedBlocks * layout.blockSize * NANOSECONDS.matrixEntry
        : products * NANOSECONDS.pulledProduct) +
      (layout.bucketCount + usedBlocks * liveBuckets) * words * NANOSECONDS.link +
      layout.bucketCount *
        Math.min(words, layout.bucketCount) *
        liveBuckets *
        (NANOSECONDS.source + layout.blocksPerBucket * NANOSECONDS.sourceBlock) +
      occupied(usedBlocks, count) *
        words *
        (NANOSECONDS.blockVisit +
          (blocks?.rowCount ?? 0) * NANOSECONDS.mapRow +
          (blocks?.mapNanoseconds ?? 0)) +
      occupied(usedBlocks, products) * layout.blockSize * NANOSECONDS.scan;
    const uncached = Math.max(0, this.levelBytes(count) - this.pageCacheBytes);
    return { products, cpuSeconds: nanoseconds * 1e-9, diskTraffic: uncached * words };
  }

  /** Prices such a pull for this many blocks of the sieve's rings. */
  pullingRings(count: number, words: number, ringBlocks: number): Cost {
    const { usedBlocks, blocks } = this.space;
    const points = (blocks?.rowCount ?? 0) + (blocks?.columnCount ?? 0);
    const cpuSeconds = occupied(usedBlocks, count) * words * points * NANOSECONDS.ringMapPoint * 1e-9;
    return scaleCost(
      addCosts([this.pulling(count, words), { ...NO_COST, cpuSeconds }]),
      ringBlocks / usedBlocks,
    );
  }

  /** Prices the sieve's maps of whole bitmaps, in which the share `density` of the bits is set. */
  mappingBitmaps(maps: number, density: number): Cost {
    const { blocks, layout } = this.space;
    const perEntry =
      blocks && suitsBitMatrix(blocks)
        ? NANOSECONDS.matrixEntry
        : NANOSECONDS.scan + density * NANOSECONDS.pulledProduct;
    const each =
      layout.blockSize * perEntry + NANOSECONDS.blockVisit + (blocks?.rowCount ?? 0) * NANOSECONDS.mapRow;
    return { products: maps * layout.blockSize * density, cpuSeconds: maps * each * 1e-9, diskTraffic: 0 };
  }

  striking(candidates: number): Cost {
    return this.passOverLists(candidates, NANOSECONDS.struckCandidate);
  }

  /** Prices taking a level off far lists of `count` entries, of which `kept` lie deeper still. */
  peeling(count: number, kept = 0): Cost {
    const cpuSeconds = kept * this.space.branching * NANOSECONDS.keptProduct * 1e-9;
    return addCosts([this.passOverLists(count, NANOSECONDS.peeledEntry), { ...NO_COST, cpuSeconds }]);
  }

  widening(count: number): Cost {
    return this.passOverLists(count, NANOSECONDS.widenedEntry);
  }

  private passOverLists(count: number, nanoseconds: number): Cost {
    const visits = occupied(this.space.usedBlocks, count) * this.space.moveNames.length;
    return {
      products: 0,
      cpuSeconds: (count * nanoseconds + visits * NANOSECONDS.source) * 1e-9,
      diskTraffic: 2 * this.levelBytes(count),
    };
  }
}
