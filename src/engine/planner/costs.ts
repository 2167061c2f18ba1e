import { expectedBlockBytes } from "../../../buckets/index.js";
import type { Space } from "../../../enumerators/index.js";

/** Nanoseconds of one core, fitted to profiles of the square cosets; see docs/performance.md. */
const UNIT = {
  /** Multiplying, sorting into a bucket and then a block, and marking. */
  mergedProduct: 5,
  /** Writing a product to a spill file and reading it back, through the page cache. */
  spilledProduct: 3,
  /** One block times one move, or one block merged. */
  blockVisit: 150,
  /** Reading, checking, decoding, mapping and marking. */
  pulledProduct: 1.4,
  /** Finding the source block of one word. */
  link: 30,
  /** For each row of a map, given that a few blocks share one. */
  mapRow: 0.3,
  /** Opening a source bucket. */
  source: 15_000,
  /** For each entry of a block that is scanned. */
  scan: 0.005,
  /** Listing, encoding and writing a new class. */
  storedClass: 5,
} as const;

/** An ordinary SSD. Once a run has timed a large level, that corrects this too. */
export const DISK_BYTES_PER_SECOND = 350e6;

export interface Cost {
  readonly products: number;
  readonly cpuSeconds: number;
  /** Bytes that go to or come from the disk itself, past the page cache. */
  readonly diskTraffic: number;
}

export function addCosts(costs: readonly Cost[]): Cost {
  return costs.reduce((a, b) => ({
    products: a.products + b.products,
    cpuSeconds: a.cpuSeconds + b.cpuSeconds,
    diskTraffic: a.diskTraffic + b.diskTraffic,
  }));
}

/** How many of `slots` get something when `items` land at random. */
function occupied(slots: number, items: number): number {
  return slots * -Math.expm1(-items / slots);
}

/** What the steps of a search cost, from the sizes of the levels alone. */
export class CostModel {
  constructor(
    private readonly space: Space,
    /** Data up to this size is read again from memory. */
    private readonly pageCacheBytes: number,
  ) {}

  levelBytes(count: number): number {
    const { usedBlocks, layout } = this.space;
    const blocks = Math.min(count, occupied(usedBlocks, count));
    if (blocks === 0) return 0;
    const directories = 20 * blocks + 28 * occupied(layout.bucketCount, count);
    return Math.round(blocks * expectedBlockBytes(count / blocks, layout.blockSize) + directories);
  }

  /** Listing a level and writing it, `times` over on average. */
  storing(count: number, times = 1): Cost {
    return {
      products: 0,
      cpuSeconds: count * times * UNIT.storedClass * 1e-9,
      diskTraffic: times * this.levelBytes(count),
    };
  }

  /** Generating from a frontier and merging, with `spillBytes` on the disk at a time. */
  merging(frontier: number, spillBytes: number): Cost {
    const { usedBlocks, moveNames } = this.space;
    const products = frontier * moveNames.length;
    const visits = occupied(usedBlocks, frontier) * moveNames.length + 10 * occupied(usedBlocks, products);
    const perProduct = UNIT.mergedProduct + (spillBytes > 0 ? UNIT.spilledProduct : 0);
    // The system starts writing dirty pages out long before they fill its cache.
    const passes = spillBytes > this.pageCacheBytes ? 2 : spillBytes > this.pageCacheBytes / 8 ? 0.5 : 0;
    return {
      products,
      cpuSeconds: (products * perProduct + visits * UNIT.blockVisit) * 1e-9,
      diskTraffic: passes * 4 * products,
    };
  }

  /** Pulling every block from a stored level of `count` classes, by `words` words. */
  pulling(count: number, words: number): Cost {
    const { usedBlocks, layout, blocks } = this.space;
    const products = count * words;
    const liveBuckets = occupied(layout.bucketCount, count) / layout.bucketCount;
    const nanoseconds =
      products * UNIT.pulledProduct +
      (layout.bucketCount + usedBlocks * liveBuckets) * words * UNIT.link +
      layout.bucketCount * Math.min(words, layout.bucketCount) * liveBuckets * UNIT.source +
      occupied(usedBlocks, count) * words * (UNIT.blockVisit + (blocks?.rowCount ?? 0) * UNIT.mapRow) +
      occupied(usedBlocks, products) * layout.blockSize * UNIT.scan;
    const uncached = Math.max(0, this.levelBytes(count) - this.pageCacheBytes);
    return { products, cpuSeconds: nanoseconds * 1e-9, diskTraffic: uncached * words };
  }
}
