import type { OutputFile } from "../src/base/files/index.js";
import type { EntryVisitor } from "../src/base/layout/index.js";
import { entryBytes } from "../src/base/layout/index.js";
import { bisect, type Range } from "../src/base/ranges.js";
import { KiB } from "../src/base/units.js";
import type { Address } from "../src/base/workspace.js";
import { BackgroundWrite } from "./background-write.js";
import type { Bins } from "./bins.js";
import { encodeRecords, readU64, type StoredFile, splitU64 } from "./records.js";
import type { Store } from "./store.js";

/**
 * A spill holds the products of a range of source blocks until their duplicates are removed. It consists of
 * extents, and an index of them sorted by bucket. An extent is a list of products for one bucket: 4-byte
 * offsets, or the packed states of a wide space. One task writes the whole file, so no two ever share one.
 */
export interface Spill extends StoredFile, Range {}

/** An extent's record in the index has `width` u32, and its fields start at these. `position` takes two. */
const ExtentRecord = { bucket: 0, position: 1, bytes: 3, checksum: 4, width: 5 } as const;
export const EXTENT_RECORD_BYTES = 4 * ExtentRecord.width;

/** An extent is read whole, into a buffer that stays in the cache. */
export const MAX_EXTENT_BYTES = 256 * KiB;

/** A spill writer has two buffers: while one batch is on its way to the disk, the next one fills the bins. */
export class SpillWriter {
  private readonly file: OutputFile;
  private readonly buffer: Address;
  /** Each bucket has the records of its extents, end to end. */
  private readonly extents: number[][];
  private extentCount = 0;
  private readonly write = new BackgroundWrite();

  constructor(
    private readonly store: Store,
    private readonly name: string,
    allowance: number,
    private readonly bins: Bins,
  ) {
    this.file = store.output(name, allowance);
    this.buffer = store.workspace.allocate(bins.valueBytes * bins.capacity);
    this.extents = Array.from({ length: bins.binCount }, () => []);
  }

  /** The file would be this long if it were finished now, leaving out what is still in the bins. */
  get bytes(): number {
    return this.file.bytes + this.extentCount * EXTENT_RECORD_BYTES;
  }

  /** Empties the bins, one for each bucket, and starts writing what they held. */
  async flush(): Promise<void> {
    await this.write.finished();
    const batch = this.gather();
    if (batch.length > 0) this.write.track(this.file.appendInBackground(batch));
  }

  /**
   * Flushes synchronously. A caller that uses this must not use `flush`, whose write could still be in
   * flight.
   */
  flushNow(): void {
    const batch = this.gather();
    if (batch.length > 0) this.file.append(batch);
  }

  private gather(): Uint8Array {
    const { u8 } = this.store.workspace;
    const { valueBytes } = this.bins;
    const extentBytes = MAX_EXTENT_BYTES - (MAX_EXTENT_BYTES % valueBytes);
    let end = this.buffer;
    const gather: EntryVisitor = (offsets, count) => {
      u8.copyWithin(end, offsets, offsets + valueBytes * count);
      end += valueBytes * count;
    };
    for (let bucket = 0; bucket < this.bins.binCount; bucket++) {
      let start = end;
      this.bins.forEach(bucket, gather);
      for (; start < end; start += extentBytes) {
        const bytes = Math.min(extentBytes, end - start);
        const position = this.file.bytes + start - this.buffer;
        const [low, high] = splitU64(position);
        this.extents[bucket].push(bucket, low, high, bytes, this.store.checksum(start, bytes));
        this.extentCount++;
      }
    }
    this.bins.clear();
    return u8.subarray(this.buffer, end);
  }

  /** Returns null, and leaves no file, if there were no products. */
  async finish(sources: Range): Promise<Spill | null> {
    await this.flush();
    await this.write.finished();
    if (this.extentCount === 0) return null;
    const records: number[] = [];
    for (const own of this.extents) for (const field of own) records.push(field);
    const { bytes, checksum } = encodeRecords(records);
    this.file.append(bytes);
    this.file.close();
    return {
      file: this.name,
      bytes: this.file.bytes,
      indexBytes: bytes.length,
      indexChecksum: checksum,
      ...sources,
    };
  }

  /** Waits out a write in flight, so that the file can be closed and the buffer reused. */
  settle(): Promise<void> {
    return this.write.settled();
  }
}

export class SpillReader {
  private readonly buffer: Address;

  constructor(
    private readonly store: Store,
    private readonly spills: readonly Spill[],
  ) {
    this.buffer = store.workspace.allocate(MAX_EXTENT_BYTES);
  }

  /** Visits all the offsets that were spilled for one bucket. */
  forEach(bucket: number, visit: EntryVisitor): void {
    const { store, buffer } = this;
    const { width } = ExtentRecord;
    for (const spill of this.spills) {
      const index = store.index(spill);
      let at =
        width *
        bisect(index.length / width, (record) => index[record * width + ExtentRecord.bucket] >= bucket);
      for (; at < index.length && index[at + ExtentRecord.bucket] === bucket; at += width) {
        const position = readU64(index, at + ExtentRecord.position);
        const bytes = index[at + ExtentRecord.bytes];
        store.read(spill.file, position, buffer, bytes);
        store.check(spill.file, position, buffer, bytes, index[at + ExtentRecord.checksum]);
        visit(buffer, bytes / entryBytes(store.layout));
      }
    }
  }
}
