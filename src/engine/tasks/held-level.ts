// A pull reads each source block once for every move, and reading and checking it takes twice as long as mapping
// it. So if a whole level fits the memory, a thread keeps each bucket that it has read. It keeps a dense block as a
// bitmap, which is then worth mapping as a matrix at a much lower density than one that must be read first.

import {
  Bitmaps,
  type BlockSource,
  Encoding,
  type Level,
  openBucket,
  type Store,
  type StoredBucket,
  storedBitmapBytes,
} from "../../../buckets/index.js";
import type { Space } from "../../../enumerators/index.js";
import { roundUp } from "../../base/arithmetic.js";
import { type EntryVisitor, suitsBitMatrix } from "../../base/layout/index.js";
import { MiB } from "../../base/units.js";
import type { Address, Workspace } from "../../base/workspace.js";

const MOST_HELD_BYTES = 128 * MiB;
/** A level takes at most this share of the scratch memory. */
const SCRATCH_SHARE = 1 / 4;
/** A held block is mapped as a bitmap if at least this share of its bits is set. */
export const HELD_DENSITY = 1 / 80;
/** Each block starts on a line of the processor's cache. */
const BLOCK_ALIGNMENT = 64;

/** A block's record has `width` u32, and its fields start at these. Only `count` is set for an empty block. */
const HeldRecord = { count: 0, encoding: 1, code: 2, bytes: 3, width: 4 } as const;
const BucketState = { unread: 0, empty: 1, held: 2 } as const;

/** No held block takes more than this. */
function blockRoomOf({ layout }: Space): number {
  return roundUp(storedBitmapBytes(layout.blockSize), BLOCK_ALIGNMENT);
}

function recordWordsOf({ layout }: Space): number {
  return HeldRecord.width * layout.bucketCount * layout.blocksPerBucket;
}

/** Returns the room in which a thread holds a level of the space, or 0 if it holds none. */
export function heldLevelBytes(space: Space, scratchBytes: number): number {
  const blockBytes = space.layout.bucketCount * space.layout.blocksPerBucket * blockRoomOf(space);
  const bytes = blockBytes + 4 * recordWordsOf(space);
  return space.blocks && blockBytes <= MOST_HELD_BYTES && bytes <= SCRATCH_SHARE * scratchBytes ? bytes : 0;
}

/** A file's name is never used again, and its bytes never change. */
function keyOfLevel(level: Level): string {
  return String(level.map(({ segment, nibble, from, to }) => `${segment.file} ${nibble} ${from} ${to}`));
}

class HeldBucket implements BlockSource {
  /** The record of the bucket's first block starts at word `first` of the workspace. */
  constructor(
    private readonly store: Store,
    private readonly first: number,
  ) {}

  sizeOf(block: number): number {
    return this.fieldOf(block, HeldRecord.count);
  }

  storedAs(encoding: Encoding, block: number): { code: Address; bytes: number } | null {
    if (this.sizeOf(block) === 0 || this.fieldOf(block, HeldRecord.encoding) !== encoding) return null;
    return { code: this.fieldOf(block, HeldRecord.code), bytes: this.fieldOf(block, HeldRecord.bytes) };
  }

  forEach(block: number, visit: EntryVisitor): void {
    const encoding = this.fieldOf(block, HeldRecord.encoding) as Encoding;
    const held = this.storedAs(encoding, block);
    if (held) this.store.codec.decode(encoding, held.code, held.bytes, 0, visit);
  }

  private fieldOf(block: number, field: number): number {
    return this.store.workspace.u32[this.first + HeldRecord.width * block + field];
  }
}

/** Its memory is freed after each task, but keeps its bytes until a task of another kind uses it. */
export class HeldLevel {
  private key = "";
  private level: Level = [];
  private bucketStates = new Uint8Array(0);
  /** The records of all the blocks start at this word of the workspace. */
  private records = 0;
  /** The blocks lie end to end in the order of their reading, so a thin level touches little memory. */
  private free: Address = 0;
  private readonly leastBitmapCount: number;

  constructor(
    private readonly space: Space,
    private readonly workspace: Workspace,
  ) {
    const isMatrix = !!space.blocks && suitsBitMatrix(space.blocks);
    this.leastBitmapCount = isMatrix ? HELD_DENSITY * space.layout.blockSize : Number.POSITIVE_INFINITY;
  }

  forget(): void {
    this.key = "";
  }

  /** Makes room for a level, for the rest of the task. Returns null if there is none. */
  hold(level: Level): this | null {
    const { space, workspace } = this;
    const bytes = heldLevelBytes(space, workspace.available);
    if (bytes === 0) {
      this.forget();
      return null;
    }
    const start = workspace.allocate(bytes);
    const key = `${start} ${keyOfLevel(level)}`;
    if (key === this.key) return this;
    [this.key, this.level, this.free] = [key, level, start];
    this.records = (start + bytes) / 4 - recordWordsOf(space);
    this.bucketStates = new Uint8Array(space.layout.bucketCount);
    return this;
  }

  holds(level: Level): boolean {
    return keyOfLevel(level) === keyOfLevel(this.level);
  }

  /** Returns null if the level has nothing in the bucket, or if there is no such bucket. */
  open(store: Store, bucket: number): BlockSource | null {
    const first = this.records + HeldRecord.width * bucket * this.space.layout.blocksPerBucket;
    if (this.bucketStates[bucket] === BucketState.unread) {
      const release = this.workspace.mark();
      const stored = openBucket(store, this.level, bucket)?.readAhead();
      if (stored) this.copyBucket(stored, first);
      release();
      this.bucketStates[bucket] = stored ? BucketState.held : BucketState.empty;
    }
    return this.bucketStates[bucket] === BucketState.held ? new HeldBucket(store, first) : null;
  }

  /** A bucket that fails to be read takes no room, so that another attempt cannot overflow. */
  private copyBucket(stored: StoredBucket, firstRecord: number): void {
    const { u32 } = this.workspace;
    let code = this.free;
    for (let block = 0; block < this.space.layout.blocksPerBucket; block++) {
      const record = firstRecord + HeldRecord.width * block;
      u32[record + HeldRecord.count] = stored.sizeOf(block);
      if (stored.sizeOf(block) === 0) continue;
      const { encoding, bytes } = this.copyBlock(stored, block, code);
      u32[record + HeldRecord.encoding] = encoding;
      u32[record + HeldRecord.code] = code;
      u32[record + HeldRecord.bytes] = bytes;
      code += roundUp(bytes, BLOCK_ALIGNMENT);
    }
    this.free = code;
  }

  private copyBlock(
    stored: StoredBucket,
    block: number,
    out: Address,
  ): { encoding: Encoding; bytes: number } {
    const { space, workspace } = this;
    const { encoding, bytes } = stored.formOf(block);
    const isKeptAsStored =
      encoding === Encoding.bits ||
      (encoding !== Encoding.nibbles &&
        bytes <= blockRoomOf(space) &&
        stored.sizeOf(block) < this.leastBitmapCount);
    const code = isKeptAsStored ? stored.storedAs(encoding, block)?.code : undefined;
    if (code !== undefined) {
      workspace.u8.copyWithin(out, code, code + bytes);
      return { encoding, bytes };
    }
    const bitmapBytes = storedBitmapBytes(space.layout.blockSize);
    workspace.u8.fill(0, out, out + bitmapBytes);
    stored.forEach(block, (entries, count) => Bitmaps.mark(workspace, out, entries, count));
    return { encoding: Encoding.bits, bytes: bitmapBytes };
  }
}
