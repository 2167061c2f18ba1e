import type { OutputFile } from "../src/base/files/index.js";
import type { EntryVisitor } from "../src/base/layout/index.js";
import { entryBytes } from "../src/base/layout/index.js";
import { bisect, type Range } from "../src/base/ranges.js";
import { KiB } from "../src/base/units.js";
import type { Address } from "../src/base/workspace.js";
import type { Bins } from "./bins.js";
import { encodeRecords, readWide, type StoredFile, splitWide } from "./records.js";
import type { Store } from "./store.js";

/**
 * The products of a range of source blocks, awaiting duplicate detection: extents of 4-byte offsets
 * (or of whole states), each for one bucket, and an index of them sorted by bucket. One task writes it, so nobody shares a file.
 */
export interface Spill extends StoredFile, Range {}

const ExtentRow = { bucket: 0, position: 1, bytes: 3, checksum: 4, width: 5 } as const;
export const EXTENT_ROW_BYTES = 4 * ExtentRow.width;

/** An extent is read whole, into a buffer that stays in the cache. */
export const MAX_EXTENT_BYTES = 256 * KiB;

/** Double-buffered: while one batch is on its way to the disk, the next one fills the bins. */
export class SpillWriter {
  private readonly file: OutputFile;
  private readonly buffer: Address;
  private readonly extents: number[][] = [];
  private writing: Promise<void> = Promise.resolve();

  constructor(
    private readonly store: Store,
    private readonly name: string,
    allowance: number,
    private readonly bins: Bins,
  ) {
    this.file = store.output(name, allowance);
    this.buffer = store.workspace.allocate(bins.valueBytes * bins.capacity);
  }

  /** The length of the file if it were finished now, without what is in the bins. */
  get bytes(): number {
    return this.file.bytes + this.extents.length * EXTENT_ROW_BYTES;
  }

  /** Empties the bins, one for each bucket, and starts writing what they held. */
  async flush(): Promise<void> {
    await this.writing;
    const batch = this.gather();
    if (batch.length === 0) return;
    this.writing = this.file.appendInBackground(batch);
    // A failure is raised by the next wait for the write, not as an unhandled rejection.
    this.writing.catch(() => {});
  }

  /** The same, for a caller that cannot wait, and so never has a write in flight. */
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
        this.extents.push([bucket, ...splitWide(position), bytes, this.store.checksum(start, bytes)]);
      }
    }
    this.bins.clear();
    return u8.subarray(this.buffer, end);
  }

  /** Returns null, and leaves no file, if there were no products. */
  async finish(sources: Range): Promise<Spill | null> {
    await this.flush();
    await this.writing;
    if (this.extents.length === 0) return null;
    this.extents.sort((a, b) => a[ExtentRow.bucket] - b[ExtentRow.bucket]);
    const { bytes, checksum } = encodeRecords(this.extents.flat());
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
  async settle(): Promise<void> {
    await this.writing.catch(() => {});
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
    const { width } = ExtentRow;
    for (const spill of this.spills) {
      const index = store.index(spill);
      let at = width * bisect(index.length / width, (row) => index[row * width + ExtentRow.bucket] >= bucket);
      for (; at < index.length && index[at + ExtentRow.bucket] === bucket; at += width) {
        const position = readWide(index, at + ExtentRow.position);
        const bytes = index[at + ExtentRow.bytes];
        store.read(spill.file, position, buffer, bytes);
        store.check(spill.file, position, buffer, bytes, index[at + ExtentRow.checksum]);
        visit(buffer, bytes / entryBytes(store.layout));
      }
    }
  }
}
