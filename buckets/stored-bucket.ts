import type { EntryVisitor } from "../src/base/layout/index.js";
import { bisect } from "../src/base/ranges.js";
import { KiB } from "../src/base/units.js";
import type { Address } from "../src/base/workspace.js";
import type { Encoding } from "./block-codec.js";
import { readRecords, readWide } from "./records.js";
import { BlockRow, BucketRow, type Segment } from "./segment.js";
import type { Store } from "./store.js";

/** From this mean size on, a system call for each block costs less than a trip through main memory. */
const STREAMED_BLOCK_BYTES = 16 * KiB;

/** One level of one bucket, open for reading. Every byte is checked before it is decoded. */
export class StoredBucket {
  private readonly position: number;
  private readonly bytes: number;
  private readonly directory: Uint32Array;
  /** For each block, its row in the directory plus one, or 0 if it is empty. */
  private readonly rowOf: Uint16Array;
  private held: Address | null = null;

  /** Returns null if the segment holds nothing of the bucket. */
  static open(store: Store, segment: Segment, bucket: number, nibble: number): StoredBucket | null {
    const index = store.index(segment);
    const { width } = BucketRow;
    const at = width * bisect(index.length / width, (row) => index[row * width + BucketRow.bucket] >= bucket);
    if (index[at + BucketRow.bucket] !== bucket) return null;
    return new StoredBucket(store, segment.file, index.subarray(at, at + width), nibble);
  }

  private constructor(
    private readonly store: Store,
    private readonly file: string,
    row: Uint32Array,
    private readonly nibble: number,
  ) {
    const blocks = row[BucketRow.blocks];
    this.position = readWide(row, BucketRow.position);
    this.bytes = row[BucketRow.bytes];
    const length = 4 * BlockRow.width * blocks;
    this.directory = readRecords(
      store.input(file),
      this.position + this.bytes,
      length,
      row[BucketRow.checksum],
    );
    this.rowOf = new Uint16Array(store.layout.blocksPerBucket);
    for (let place = 0; place < blocks; place++) {
      this.rowOf[this.directory[place * BlockRow.width + BlockRow.block]] = place + 1;
    }
  }

  /** Whether the file has the block, even as an empty one. */
  lists(block: number): boolean {
    return this.rowOf[block] > 0;
  }

  /** The size of a block; in a pack, counting all its levels. */
  sizeOf(block: number): number {
    const row = this.rowOf[block];
    return row === 0 ? 0 : this.directory[(row - 1) * BlockRow.width + BlockRow.count];
  }

  /**
   * For a caller that will read most blocks: loads them all at once, if they are small and there is room.
   * The bucket is then valid only until the caller frees that part of the workspace.
   */
  readAhead(): this {
    const { store, directory } = this;
    const blocks = directory.length / BlockRow.width;
    if (this.bytes > STREAMED_BLOCK_BYTES * blocks || this.bytes > store.workspace.available) return this;
    const held = store.workspace.allocate(this.bytes);
    store.read(this.file, this.position, held, this.bytes);
    for (let at = 0, start = 0; at < directory.length; at += BlockRow.width) {
      const end = directory[at + BlockRow.end];
      store.check(
        this.file,
        this.position + start,
        held + start,
        end - start,
        directory[at + BlockRow.checksum],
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

  /** The block's bytes, if it is stored in that encoding. They are valid until the next block is read. */
  storedAs(encoding: Encoding, block: number): { code: Address; bytes: number } | null {
    const row = this.rowOf[block];
    const isSo = row > 0 && this.directory[(row - 1) * BlockRow.width + BlockRow.encoding] === encoding;
    return isSo ? this.load(block) : null;
  }

  has(block: number, entry: number): boolean {
    const stored = this.load(block);
    return (
      !!stored && this.store.codec.contains(stored.encoding, stored.code, stored.bytes, this.nibble, entry)
    );
  }

  private load(block: number): { encoding: Encoding; code: Address; bytes: number } | null {
    const row = this.rowOf[block];
    if (row === 0) return null;
    const { store, directory } = this;
    const at = (row - 1) * BlockRow.width;
    const start = at === 0 ? 0 : directory[at - BlockRow.width + BlockRow.end];
    const bytes = directory[at + BlockRow.end] - start;
    const code = this.held === null ? store.blockBuffer : this.held + start;
    if (this.held === null) {
      store.read(this.file, this.position + start, code, bytes);
      store.check(this.file, this.position + start, code, bytes, directory[at + BlockRow.checksum]);
    }
    return { encoding: directory[at + BlockRow.encoding] as Encoding, code, bytes };
  }
}
