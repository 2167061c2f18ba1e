// This task of the sieve works on one group of blocks. ../index.ts explains the method and its terms.

import {
  Bitmaps,
  type BlockSet,
  Encoding,
  type EntryMap,
  type Level,
  openBucket,
  type Segment,
  SegmentSet,
  type SegmentWriter,
  type StoredBucket,
} from "../../../../buckets/index.js";
import { placeOfBlock, type Tally } from "../../../base/layout/index.js";
import { bisect } from "../../../base/ranges.js";
import {
  blockToolsOf,
  inflowOf,
  loadBlock,
  type SegmentResult,
  type SegmentTask,
  storeSet,
  type TaskContext,
  writeSegment,
} from "../../tasks/context.js";
import { MapCache } from "../../tasks/map-cache.js";
import { Puller } from "../../tasks/puller.js";
import { BitmapMapper } from "./bitmap-mapper.js";
import { BitmapPool } from "./bitmap-pool.js";
import { forEachLink, GroupLinks } from "./group-links.js";
import { type BitmapSource, NeighbourTest } from "./neighbour-test.js";

/**
 * The task writes the group's candidates, or the survivors among its neighbours' candidates, or both in that
 * order.
 */
export interface GroupTask extends SegmentTask {
  /** These are the numbers of the group's blocks, in increasing order. */
  readonly blocks: readonly number[];
  /** These are the stored levels, from depth 0 on. */
  readonly stored: readonly Level[];
  readonly wordLength: number;
  /** This is present if the task counts the group's levels, and lists what lies beyond them. */
  readonly gathers: {
    /** If this is true, it leaves out each state with a neighbour in the group's own balls. */
    readonly filters: boolean;
    /** If this is true, it counts the neighbouring blocks too, which are then in no group. */
    readonly talliesRing: boolean;
  } | null;
  /** This is present if the task strikes the neighbours of its balls out of these lists. */
  readonly strikes: { readonly lists: readonly Segment[]; readonly ownBlocksToo: boolean } | null;
}

/** The maps of single moves are few, and many blocks share each. */
const MAP_SLOTS = 64;

class GroupSieve {
  /**
   * These count the classes within the stored ball and each larger one. Last come those beyond the largest.
   */
  readonly totals: { count: number; unreduced: number }[];
  private readonly set: BlockSet;
  private readonly slotOf: Map<number, number>;
  private readonly links: GroupLinks;
  private readonly bitmaps: Bitmaps;
  private readonly mapper: BitmapMapper;
  private readonly maps: MapCache;
  /** There is a puller for each length of words, from 1 on. */
  private readonly pullers: Puller[];

  constructor(
    private readonly context: TaskContext,
    private readonly task: GroupTask,
    private readonly pool: BitmapPool,
  ) {
    const { blocks, stored, wordLength } = task;
    const { shape, set } = blockToolsOf(context);
    this.set = set;
    this.totals = Array.from({ length: wordLength + 3 }, () => ({ count: 0, unreduced: 0 }));
    this.slotOf = new Map(blocks.map((number, slot) => [number, slot]));
    this.links = new GroupLinks(context, blocks);
    this.bitmaps = new Bitmaps(context.workspace, shape);
    this.mapper = new BitmapMapper(context);
    this.maps = new MapCache(context, MAP_SLOTS);
    const source = stored[stored.length - 1];
    this.pullers = Array.from(
      { length: wordLength },
      (_, place) => new Puller(context, { source, wordLength: place + 1 }, "add"),
    );
  }

  /** Fills the pool with the group's balls. */
  makeBalls(): void {
    const { context, task, pool, mapper, set } = this;
    const { layout } = context.space;
    const { ring } = this.links;
    for (let next = 0; next < ring.length; ) {
      const { bucket } = placeOfBlock(layout, ring[next]);
      const release = context.workspace.mark();
      const end = bisect(ring.length, (place) => ring[place] >= (bucket + 1) * layout.blocksPerBucket);
      for (const puller of this.pullers) puller.aimAt(bucket, 2 * (end - next) > layout.blocksPerBucket);
      let stored: (StoredBucket | null)[] | undefined;
      const openStored = (): (StoredBucket | null)[] =>
        (stored ??= task.stored.map((level) => openBucket(context.store, level, bucket)));
      for (; next < end; next++) this.spreadRingBlock(ring[next], openStored);
      release();
    }
    task.blocks.forEach((number, slot) => {
      pool.load(slot, mapper.sum, mapper.sumBytes);
      mapper.flush();
      pool.save(slot, set.bitmap, mapper.sourceBytes);
      if (task.gathers) this.tallyOuterBall(number);
      set.countAndClear();
    });
  }

  /**
   * Writes the states outside the balls or, with `filters`, those of them with no neighbour in a ball of the
   * group.
   */
  listCandidates(writer: SegmentWriter, filters: boolean): void {
    const { context, pool, mapper, set } = this;
    this.task.blocks.forEach((number, slot) => {
      const { bucket, block } = placeOfBlock(context.space.layout, number);
      pool.load(slot, set.bitmap, mapper.sourceBytes);
      if (filters) {
        forEachLink(context, inflowOf(context.multiplier, bucket, 1), block, (source, rowKey, columnKey) => {
          const sourceSlot = this.slotOf.get(source);
          if (sourceSlot === undefined) return;
          pool.load(sourceSlot, mapper.source, mapper.sourceBytes);
          mapper.addImage(this.mapOf(rowKey, columnKey));
        });
        mapper.flush();
      }
      this.bitmaps.complement(set.bitmap);
      set.markChanged();
      storeSet(context, writer, bucket, block);
    });
  }

  /** Writes what is left of each neighbouring block's candidates, once those next to a ball are gone. */
  strike(writer: SegmentWriter, { lists, ownBlocksToo }: NonNullable<GroupTask["strikes"]>): void {
    const { context, pool, mapper, slotOf } = this;
    const { layout } = context.space;
    const candidates = new SegmentSet(context.store, lists);
    const ballOf: BitmapSource = (bucket, block) => {
      const slot = slotOf.get(bucket * layout.blocksPerBucket + block);
      if (slot === undefined) return null;
      pool.load(slot, mapper.source, mapper.sourceBytes);
      return mapper.source;
    };
    const test = new NeighbourTest(context, 0, ballOf, this.bitmaps);
    for (const number of this.links.ring) {
      if (!ownBlocksToo && slotOf.has(number)) continue;
      const { bucket, block } = placeOfBlock(layout, number);
      // Each list of a block holds all its far states, so any will do, and the shortest is the least work.
      const [shortest] = candidates.listing(bucket, block);
      if (!shortest?.sizeOf(block)) continue;
      const { entries, count } = test.apply(loadBlock(context, shortest, bucket, block));
      if (count === 0) writer.addEmptyBlock(bucket, block);
      else if (count < shortest.sizeOf(block)) writer.addBlock(bucket, block, entries, count, 0);
    }
  }

  /** Makes one block's inner ball, and adds its image to each block of the group that it leads to. */
  private spreadRingBlock(number: number, openStored: () => (StoredBucket | null)[]): void {
    const { context, task, links, mapper, set, pullers } = this;
    const { block } = placeOfBlock(context.space.layout, number);
    const ownSlot = this.slotOf.get(number);
    const isTallied =
      !!task.gathers && (ownSlot !== undefined || (task.gathers.talliesRing && this.isFirstReached(number)));
    if (ownSlot === undefined && !isTallied && pullers.length > 0) {
      // Only a neighbour's outermost level leads to anything that a block's own inner ball lacks.
      pullers[pullers.length - 1].applyTo(block);
    } else {
      for (const level of openStored()) level?.forEach(block, (entries, count) => set.add(entries, count));
      if (isTallied) this.tally(number, 0);
      pullers.forEach((puller, place) => {
        puller.applyTo(block);
        if (isTallied) this.tally(number, place + 1);
      });
    }
    mapper.takeSet();
    // On the side that no group lies on, the outermost level has no states, and so the two balls are the
    // same.
    if (isTallied && ownSlot === undefined) this.tallyOuterBall(number);
    if (ownSlot !== undefined) this.addToBall(ownSlot, mapper.identity);
    links.forEachFrom(number, (link) =>
      this.addToBall(links.targetSlots[link], this.mapOf(links.rowKeys[link], links.columnKeys[link])),
    );
    set.countAndClear();
  }

  private addToBall(slot: number, map: EntryMap): void {
    const { pool, mapper } = this;
    pool.load(slot, mapper.sum, mapper.sumBytes);
    mapper.addImage(map);
    pool.save(slot, mapper.sum, mapper.sumBytes);
  }

  private mapOf(rowKey: number, columnKey: number): EntryMap {
    return this.maps.get(this.links.inflow, columnKey, rowKey, columnKey);
  }

  /** Several groups have a block in their rings. It is counted by the one that holds its first neighbour. */
  private isFirstReached(number: number): boolean {
    const { context } = this;
    const { bucket, block } = placeOfBlock(context.space.layout, number);
    let first: number | undefined;
    forEachLink(context, inflowOf(context.multiplier, bucket, 1), block, (source) => {
      first ??= source;
    });
    return first !== undefined && this.slotOf.has(first);
  }

  /**
   * Counts the set as the outer ball. It then counts the complement, which is what the set holds afterwards.
   */
  private tallyOuterBall(number: number): void {
    this.tally(number, this.totals.length - 2);
    this.bitmaps.complement(this.set.bitmap);
    this.tally(number, this.totals.length - 1);
  }

  /**
   * Adds the classes of the set to a total. A symmetric block may hold other members beside the least ones.
   */
  private tally(number: number, place: number): void {
    const { space, multiplier, store } = this.context;
    const { bitmaps, set } = this;
    const { bucket, block } = placeOfBlock(space.layout, number);
    const total = this.totals[place];
    const add = ({ count, unreduced }: Tally): void => {
      total.count += count;
      total.unreduced += unreduced;
    };
    const weight = space.weightOf(bucket, block);
    if (weight === null) {
      store.codec.decode(Encoding.bits, set.bitmap, bitmaps.bytes, 0, (entries, count) =>
        add(multiplier.reduce({ bucket, block, entries, count })),
      );
    } else {
      const count = bitmaps.count(set.bitmap);
      add({ count, unreduced: count * weight });
    }
  }
}

/** Returns a tally for each level after the stored ones, and a last one for the states beyond those. */
export async function sieve(
  context: TaskContext,
  task: GroupTask,
): Promise<SegmentResult<{ tallies: Tally[] }>> {
  const pool = new BitmapPool(context, task.blocks.length, task.wordLength);
  let tallies: Tally[] = [];
  const written = await writeSegment(context, task, (candidates, survivors) => {
    const group = new GroupSieve(context, task, pool);
    group.makeBalls();
    if (task.gathers) group.listCandidates(candidates, task.gathers.filters);
    if (task.strikes) group.strike(survivors, task.strikes);
    const balls = group.totals.slice(0, -1);
    const levels = balls.slice(1).map(({ count, unreduced }, place) => ({
      count: count - balls[place].count,
      unreduced: unreduced - balls[place].unreduced,
    }));
    tallies = [...levels, ...group.totals.slice(-1)];
  });
  return written.fits ? { ...written, tallies } : written;
}
