import {
  bisect,
  bucketsOf,
  type Index,
  type Level,
  openBucket,
  Store,
  type StoredBucket,
} from "../../buckets/index.js";
import type { Manifest, RunDirectory } from "../../checkpoints/index.js";
import type { Space } from "../../enumerators/index.js";
import { SchreierError } from "../errors/index.js";
import { MiB } from "../units/index.js";
import { Workspace } from "../wasm/index.js";
import { levelsBetween } from "./recipes.js";

const CACHE_BYTES = 24 * MiB;
const CACHED_BUCKETS = 2048;
/** What a cached block costs beside its entries. */
const BLOCK_OVERHEAD_BYTES = 256;
const NO_ENTRIES = new Uint32Array(0);

/** Random access to the stored levels, one state at a time. It holds files open until `close`. */
export class LevelLookup {
  readonly storedDepth: number;
  private readonly store: Store;
  private readonly levels: Level[];
  private readonly buckets = new Map<number, StoredBucket | null>();
  private readonly blocks = new Map<number, Uint32Array>();
  private cachedBytes = 0;

  constructor(
    readonly space: Space,
    directory: RunDirectory,
    manifest: Manifest,
  ) {
    const workspace = new Workspace(Store.workspaceBytes(space.layout) + MiB);
    this.store = new Store(directory.fileSystem, directory.buckets, space.layout, workspace);
    this.levels = levelsBetween(manifest, 0, manifest.levels.length);
    this.storedDepth = this.levels.length - 1;
  }

  has(depth: number, { bucket, block, entry }: Index): boolean {
    const entries = this.entriesOf(depth, bucket, block);
    return entries[bisect(entries.length, (place) => entries[place] >= entry)] === entry;
  }

  /** Null if no stored level holds the index. */
  depthOf(index: Index): number | null {
    const depth = this.levels.findIndex((_, candidate) => this.has(candidate, index));
    return depth < 0 ? null : depth;
  }

  /** The moves of a shortest path from the start to a state that lies at this depth. */
  pathTo(state: unknown, depth: number): number[] {
    const { puzzle, moveNames } = this.space;
    const path: number[] = [];
    for (let current = state, level = depth - 1; level >= 0; level--) {
      const back = moveNames.findIndex((_, move) =>
        this.has(level, puzzle.indexOf(puzzle.apply(current, move))),
      );
      if (back < 0) {
        throw new SchreierError(
          `A state at depth ${level + 1} has no neighbour at depth ${level}. Run "schreier verify".`,
        );
      }
      path.unshift(puzzle.inverseOf(back));
      current = puzzle.apply(current, back);
    }
    return path;
  }

  bucketsAt(depth: number): number[] {
    return Array.from(bucketsOf(this.store, this.levels[depth]), ({ bucket }) => bucket);
  }

  /** The classes of one level in one bucket, in order. */
  *indexesIn(depth: number, bucket: number): Generator<Index> {
    for (let block = 0; block < this.space.layout.blocksPerBucket; block++) {
      for (const entry of this.entriesOf(depth, bucket, block)) yield { bucket, block, entry };
    }
  }

  entriesOf(depth: number, bucket: number, block: number): Uint32Array {
    const { bucketCount, blocksPerBucket } = this.space.layout;
    const bucketKey = depth * bucketCount + bucket;
    const blockKey = bucketKey * blocksPerBucket + block;
    const cached = this.blocks.get(blockKey);
    if (cached) return cached;

    if (this.buckets.size >= CACHED_BUCKETS) this.buckets.clear();
    if (!this.buckets.has(bucketKey))
      this.buckets.set(bucketKey, openBucket(this.store, this.levels[depth], bucket));
    const stored = this.buckets.get(bucketKey);
    if (!stored?.sizeOf(block)) return NO_ENTRIES;

    const room = new Uint32Array(stored.sizeOf(block));
    let length = 0;
    stored.forEach(block, (address, count) => {
      room.set(this.store.workspace.words(address, count), length);
      length += count;
    });
    const entries = length === room.length ? room : room.slice(0, length);
    if (this.cachedBytes > CACHE_BYTES) {
      this.blocks.clear();
      this.cachedBytes = 0;
    }
    this.blocks.set(blockKey, entries);
    this.cachedBytes += entries.byteLength + BLOCK_OVERHEAD_BYTES;
    return entries;
  }

  close(): void {
    this.store.close();
  }
}
