import {
  BitMatrix,
  type BlockSet,
  type BlockSource,
  Encoding,
  type EntryMap,
  GapMapper,
  type Level,
  openBucket,
} from "../../../buckets/index.js";
import type { Inflow } from "../../../enumerators/index.js";
import { type EntryVisitor, suitsBitMatrix } from "../../base/layout/index.js";
import { blockToolsOf, inflowOf, type TaskContext } from "./context.js";
import type { HeldLevel } from "./held-level.js";
import { type CachedMap, MapCache } from "./map-cache.js";

/** A pull stands for the states that the words of one length reach from one stored level. */
export interface Pull {
  readonly source: Level;
  readonly wordLength: number;
}

/** A puller adds a pull to the set, or removes it, one target block at a time. */
export class Puller {
  private readonly set: BlockSet;
  private readonly matrix: BitMatrix | null;
  private readonly gapMapper: GapMapper | null;
  /** Each word keeps its last pair of maps, which its next blocks mostly share, unless `cachedBy` has a better key. */
  private readonly maps: MapCache;
  private readonly cachedBy: "rows" | "columns" | "word";
  private inflow!: Inflow;
  /** These are the words whose source bucket is not empty, and those buckets. */
  private readonly words: number[] = [];
  private readonly sources: BlockSource[] = [];
  private map!: EntryMap;
  private readonly visit: EntryVisitor;

  constructor(
    private readonly context: TaskContext,
    private readonly pull: Pull,
    private readonly operation: "add" | "remove",
    private readonly held: HeldLevel | null = null,
  ) {
    const { workspace } = context;
    const { shape, set } = blockToolsOf(context);
    this.set = set;
    this.matrix = operation === "add" && suitsBitMatrix(shape) ? new BitMatrix(workspace, shape, set) : null;
    this.gapMapper =
      operation === "add" && GapMapper.suits(shape) ? new GapMapper(workspace, shape, set) : null;
    const shared = pull.wordLength === 1 ? MapCache.sharedMapsOf(shape) : null;
    this.cachedBy = shared?.coordinate ?? "word";
    this.maps = new MapCache(context, shared?.keyCount ?? shape.wordCount(pull.wordLength));
    this.visit =
      operation === "add"
        ? (entries, count) => set.addMapped(entries, count, this.map)
        : (entries, count) => set.removeMapped(entries, count, this.map);
  }

  /** Opens the sources of a bucket, and returns false if all are empty. */
  aimAt(bucket: number, willPullMostBlocks = true): boolean {
    this.inflow = inflowOf(this.context.multiplier, bucket, this.pull.wordLength);
    this.words.length = 0;
    this.sources.length = 0;
    const opened = new Map<number, BlockSource | null>();
    this.inflow.sourceBuckets.forEach((source, word) => {
      if (!opened.has(source)) opened.set(source, this.open(source, willPullMostBlocks));
      const stored = opened.get(source);
      if (!stored) return;
      this.words.push(word);
      this.sources.push(stored);
    });
    return this.words.length > 0;
  }

  /** Pulls into one block of the bucket that it is aimed at. Returns at least the number of entries that it mapped. */
  applyTo(block: number): number {
    let pulled = 0;
    for (let live = 0; live < this.words.length; live++) {
      const word = this.words[live];
      const source = this.sources[live];
      const { sourceBlock, mapCount, rowKeys, columnKeys } = this.inflow.link(word, block);
      if (source.sizeOf(sourceBlock) === 0) continue;
      pulled += mapCount * source.sizeOf(sourceBlock);
      for (let image = 0; image < mapCount; image++)
        this.applyBlock(source, sourceBlock, this.mapFor(word, rowKeys[image], columnKeys[image]));
    }
    this.matrix?.flush();
    return pulled;
  }

  private open(bucket: number, willPullMostBlocks: boolean): BlockSource | null {
    const { store } = this.context;
    if (this.held) return this.held.open(store, bucket);
    const stored = openBucket(store, this.pull.source, bucket);
    return stored && willPullMostBlocks ? stored.readAhead() : stored;
  }

  private mapFor(word: number, rowKey: number, columnKey: number): CachedMap {
    const place = this.cachedBy === "word" ? word : this.cachedBy === "rows" ? rowKey : columnKey;
    return this.maps.get(this.inflow, place, rowKey, columnKey);
  }

  /** Maps one source block: by vectors where its encoding allows, and otherwise entry by entry. */
  private applyBlock(source: BlockSource, block: number, slot: CachedMap): void {
    const { matrix, gapMapper } = this;
    const isIdentity = slot.keepsRows && slot.keepsColumns && this.operation === "add";
    const bitmap = (matrix || isIdentity) && source.storedAs(Encoding.bits, block)?.code;
    if (bitmap) {
      if (isIdentity) this.set.addBits(bitmap);
      else if (slot.keepsColumns) matrix?.addRows(bitmap, slot);
      else {
        if (this.held) matrix?.prefetch(bitmap);
        matrix?.addMapped(bitmap, slot);
      }
      return;
    }
    const gaps = gapMapper && slot.isAffine !== false && source.storedAs(Encoding.gaps8, block);
    if (gaps) {
      slot.isAffine ??= gapMapper.writeShuffleTables(slot, slot.shuffleTables);
      if (slot.isAffine) {
        gapMapper.addMapped(gaps.code, gaps.bytes, slot, slot.shuffleTables);
        return;
      }
    }
    this.map = slot;
    source.forEach(block, this.visit);
  }
}
