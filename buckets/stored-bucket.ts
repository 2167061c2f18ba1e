import type { EntryVisitor } from "../src/base/layout/index.js";
import { bisect } from "../src/base/ranges.js";
import { KiB } from "../src/base/units.js";
import type { Address } from "../src/base/workspace.js";
import type { Encoding } from "./block-codec.js";
import { readU64 } from "./records.js";
import { BlockRecord, BucketRecord, type Segment } from "./segment.js";
import type { Store } from "./store.js";

/**
 * Blocks whose mean size is above this are read one at a time. A system call for each then costs less than
 * reading the bucket whole, which would take it through main memory.
 */
const STREAMED_BLOCK_BYTES = 16 * KiB;

/** This gives the blocks that one level has in one bucket, from the disk or from memory. */
export type BlockSource = Pick<StoredBucket, "storedAs" | "sizeOf" | "forEach">;

/** A stored bucket reads one level of one bucket. It checks every byte before it decodes it. */
export class StoredBucket {
  private readonly file: string;
  private readonly position: number;
  private readonly bytes: number;
  private readonly directory: Uint32Array;
  /** This gives each block the number of its record in the directory plus one, or 0 if it has none. */
  private readonly recordOf: Uint16Array;
  /** This points to the bytes of all the blocks, once `readAhead` has loaded them. */
  private held: Address | null = null;

  /** Returns null if the segment holds nothing of the bucket. */
  static open(store: Store, segment: Segment, bucket: number, nibble: number): StoredBucket | null {
    const index = store.index(segment);
    const { width } = BucketRecord;
    const at =
      width * bisect(index.length / width, (record) => index[record * width + BucketRecord.bucket] >= bucket);
    if (index[at + BucketRecord.bucket] !== bucket) return null;
    return new StoredBucket(store, segment, index.subarray(at, at + width), nibble);
  }

  private constructor(
    private readonly store: Store,
    segment: Segment,
    record: Uint32Array,
    private readonly nibble: number,
  ) {
    const blocks = record[BucketRecord.blocks];
    this.file = segment.file;
    this.position = readU64(record, BucketRecord.position);
    this.bytes = record[BucketRecord.bytes];
    const length = 4 * BlockRecord.width * blocks;
    const extent = { from: this.position, to: this.position + this.bytes + length };
    this.directory = store.readDirectory(segment, extent, length, record[BucketRecord.checksum]);
    this.recordOf = new Uint16Array(store.layout.blocksPerBucket);
    for (let place = 0; place < blocks; place++) {
      this.recordOf[this.directory[place * BlockRecord.width + BlockRecord.block]] = place + 1;
    }
  }

  /** Tests whether the file has the block, even as an empty one. */
  lists(block: number): boolean {
    return this.recordOf[block] > 0;
  }

  /** Returns the number of entries in a block. In a pack, that counts all its levels. */
  sizeOf(block: number): number {
    const record = this.recordOf[block];
    return record === 0 ? 0 : this.directory[(record - 1) * BlockRecord.width + BlockRecord.count];
  }

  /** Says how a block is stored, without reading it. The file must list the block. */
  formOf(block: number): { encoding: Encoding; bytes: number } {
    const at = (this.recordOf[block] - 1) * BlockRecord.width;
    return {
      encoding: this.directory[at + BlockRecord.encoding] as Encoding,
      bytes: this.directory[at + BlockRecord.end] - this.startOf(at),
    };
  }

  /**
   * Loads all the blocks at once, if they are small and there is room, for a caller that will read most of
   * them. The bucket is then valid only until the caller frees that part of the workspace.
   */
  readAhead(): this {
    const { store, directory } = this;
    const blocks = directory.length / BlockRecord.width;
    if (this.bytes > STREAMED_BLOCK_BYTES * blocks || this.bytes > store.workspace.available) return this;
    const held = store.workspace.allocate(this.bytes);
    store.read(this.file, this.position, held, this.bytes);
    for (let at = 0, start = 0; at < directory.length; at += BlockRecord.width) {
      const end = directory[at + BlockRecord.end];
      store.check(
        this.file,
        this.position + start,
        held + start,
        end - start,
        directory[at + BlockRecord.checksum],
      );
      start = end;
    }
    this.held = held;
    return this;
  }

  forEach(block: number, visit: EntryVisitor): void {
    const stored = this.load(block);
    if (stored) this.store.codec.decode(stored.encoding, stored.code, stored.bytes, this.nibble, visit);
  }

  /**
   * Returns a block's bytes if it is stored in that encoding. They are valid until the next block is read.
   */
  storedAs(encoding: Encoding, block: number): { code: Address; bytes: number } | null {
    const record = this.recordOf[block];
    const matches =
      record > 0 && this.directory[(record - 1) * BlockRecord.width + BlockRecord.encoding] === encoding;
    return matches ? this.load(block) : null;
  }

  has(block: number, entry: number): boolean {
    const stored = this.load(block);
    return (
      !!stored && this.store.codec.contains(stored.encoding, stored.code, stored.bytes, this.nibble, entry)
    );
  }

  /** Returns the offset in the bucket of the block whose record begins at this place of the directory. */
  private startOf(at: number): number {
    return at === 0 ? 0 : this.directory[at - BlockRecord.width + BlockRecord.end];
  }

  private load(block: number): { encoding: Encoding; code: Address; bytes: number } | null {
    const record = this.recordOf[block];
    if (record === 0) return null;
    const { store, directory } = this;
    const at = (record - 1) * BlockRecord.width;
    const start = this.startOf(at);
    const bytes = directory[at + BlockRecord.end] - start;
    const code = this.held === null ? store.blockBuffer : this.held + start;
    if (this.held === null) {
      store.read(this.file, this.position + start, code, bytes);
      store.check(this.file, this.position + start, code, bytes, directory[at + BlockRecord.checksum]);
    }
    return { encoding: directory[at + BlockRecord.encoding] as Encoding, code, bytes };
  }
}
