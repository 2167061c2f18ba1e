import { type OutputFile, UNCACHED_UNIT } from "../src/base/files/index.js";
import type { Layout } from "../src/base/layout/index.js";
import type { Range } from "../src/base/ranges.js";
import { MiB } from "../src/base/units.js";
import type { Address } from "../src/base/workspace.js";
import { Encoding, maxBlockBytes, nibbleBytes, storedBitmapBytes } from "./block-codec.js";
import { encodeRecords, splitU64 } from "./records.js";
import { BlockRecord, type Segment } from "./segment.js";
import type { Store } from "./store.js";
import type { BlockSource } from "./stored-bucket.js";
import { UncachedOutput } from "./uncached-output.js";

const FLUSH_BYTES = 1 * MiB;

/**
 * A segment writer writes one run or pack. Blocks must come in increasing order of bucket, and then of block.
 */
export class SegmentWriter {
  private readonly file: OutputFile;
  private readonly buffer: Address;
  private readonly uncached: UncachedOutput | null;
  private buffered = 0;
  private readonly index: number[] = [];
  private directory: number[] = [];
  private bucket = -1;
  private bucketStart = 0;
  private bucketCount = 0;
  private count = 0;
  private unreduced = 0;

  static workspaceBytes(layout: Layout): number {
    return FLUSH_BYTES + maxBlockBytes(layout) + 4 * BlockRecord.width * layout.blocksPerBucket + 256;
  }

  /** A cold segment is one that will not soon be read. Its owner calls `flushCold` whenever `isColdAndFull`. */
  constructor(
    private readonly store: Store,
    private readonly name: string,
    private readonly range: Range,
    allowance: number,
    isCold = false,
  ) {
    this.file = store.output(name, allowance);
    this.buffer = store.workspace.allocate(SegmentWriter.workspaceBytes(store.layout));
    this.uncached = isCold ? new UncachedOutput(store.workspace, this.file) : null;
  }

  get isColdAndFull(): boolean {
    return this.uncached !== null && this.buffered >= FLUSH_BYTES;
  }

  /** Starts writing the buffer, past the page cache. */
  async flushCold(): Promise<void> {
    const bytes = this.bytesInWholeUnits;
    await this.uncached?.append(this.buffer, bytes);
    this.dropFromBuffer(bytes);
  }

  /** Waits out a write in flight, so that the file can be closed and the buffer reused. */
  async settle(): Promise<void> {
    await this.uncached?.write.settled();
  }

  /** Adds a sorted list of entries, which stand for `unreduced` states. */
  addBlock(bucket: number, block: number, entries: Address, count: number, unreduced: number): void {
    if (count === 0) return;
    const { encoding, bytes } = this.store.codec.encode(entries, count, this.startBlock(bucket));
    this.endBlock(block, encoding, bytes, count);
    this.unreduced += unreduced;
  }

  /** Adds a block from its bitmap, which has `count` bits set. They stand for `unreduced` states. */
  addBits(bucket: number, block: number, bitmap: Address, count: number, unreduced: number): void {
    const bytes = storedBitmapBytes(this.store.layout.blockSize);
    this.store.workspace.u8.copyWithin(this.startBlock(bucket), bitmap, bitmap + bytes);
    this.endBlock(block, Encoding.bits, bytes, count);
    this.unreduced += unreduced;
  }

  /** Lists a block as empty, for a reader that must tell that from a block which the file does not cover. */
  addEmptyBlock(bucket: number, block: number): void {
    this.startBlock(bucket);
    this.endBlock(block, Encoding.list, 0, 0);
  }

  /** Adds a block of nibbles. The entries that `levels[n]` has in that block get nibble `n + 1`. */
  addNibbles(bucket: number, block: number, levels: readonly (BlockSource | undefined)[]): void {
    const { codec, layout, workspace } = this.store;
    const nibbles = this.startBlock(bucket);
    const bytes = nibbleBytes(layout.blockSize);
    workspace.u8.fill(0, nibbles, nibbles + bytes);
    let total = 0;
    levels.forEach((stored, level) => {
      const bitmap = stored?.storedAs(Encoding.bits, block)?.code;
      if (stored && bitmap) {
        codec.paintBits(bitmap, nibbles, level + 1);
        total += stored.sizeOf(block);
        return;
      }
      stored?.forEach(block, (entries, count) => {
        codec.paintNibbles(entries, count, nibbles, level + 1);
        total += count;
      });
    });
    if (total > 0) this.endBlock(block, Encoding.nibbles, bytes, total);
  }

  /** Returns null, and leaves no file, if nothing was added. */
  async finish(): Promise<Segment | null> {
    await this.uncached?.write.finished();
    this.makeRoom();
    this.endBucket();
    if (this.index.length === 0) return null;
    this.flush(this.buffered);
    const { bytes, checksum } = encodeRecords(this.index);
    this.file.append(bytes);
    this.file.close();
    return {
      file: this.name,
      bytes: this.file.bytes,
      indexBytes: bytes.length,
      indexChecksum: checksum,
      from: this.range.from,
      to: this.range.to,
      count: this.count,
      unreduced: this.unreduced,
    };
  }

  private get position(): number {
    return this.file.bytes + this.buffered;
  }

  /**
   * Leaves room for a directory and a block. It comes before a directory is added, since that may fill the buffer, and
   * the owner of a cold segment must have the chance to flush it first.
   */
  private makeRoom(): void {
    if (this.buffered >= FLUSH_BYTES) this.flush(this.bytesInWholeUnits);
  }

  private startBlock(bucket: number): Address {
    this.makeRoom();
    if (bucket !== this.bucket) {
      this.endBucket();
      this.bucket = bucket;
      this.bucketStart = this.position;
    }
    return this.buffer + this.buffered;
  }

  private endBlock(block: number, encoding: Encoding, bytes: number, count: number): void {
    const checksum = this.store.checksum(this.buffer + this.buffered, bytes);
    this.buffered += bytes;
    // The fields are in the order of `BlockRecord`.
    this.directory.push(block, encoding, count, this.position - this.bucketStart, checksum);
    this.bucketCount += count;
    this.count += count;
  }

  private endBucket(): void {
    if (this.directory.length === 0) return;
    const blocks = this.directory.length / BlockRecord.width;
    const { bytes, checksum } = encodeRecords(this.directory);
    const blockBytes = this.position - this.bucketStart;
    // The fields are in the order of `BucketRecord`.
    this.index.push(
      this.bucket,
      blocks,
      ...splitU64(this.bucketStart),
      this.bucketCount,
      blockBytes,
      checksum,
    );
    this.store.workspace.u8.set(bytes, this.buffer + this.buffered);
    this.buffered += bytes.length;
    this.directory = [];
    this.bucketCount = 0;
  }

  /** Only so many are flushed until the end, so that a cached and an uncached write never share a page. */
  private get bytesInWholeUnits(): number {
    return this.buffered - (this.buffered % UNCACHED_UNIT);
  }

  private flush(bytes: number): void {
    this.file.append(this.store.workspace.bytes(this.buffer, bytes));
    this.dropFromBuffer(bytes);
  }

  private dropFromBuffer(bytes: number): void {
    this.store.workspace.u8.copyWithin(this.buffer, this.buffer + bytes, this.buffer + this.buffered);
    this.buffered -= bytes;
  }
}
