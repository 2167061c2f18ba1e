// A space may have a hundred thousand small buckets. Each would take one system call for its directory and another for
// its blocks, which cost more than the work on its entries. So a small bucket is read whole, into a window on its file.
// If the buckets of a file are asked for in order, the window takes in the next ones too.

import type { InputFile } from "../src/base/files/index.js";
import type { Range } from "../src/base/ranges.js";
import { KiB } from "../src/base/units.js";

/** A larger bucket would cost more to copy out of a window than to read by itself. */
const SMALL_BUCKET_BYTES = 16 * KiB;
const WINDOW_BYTES = 64 * KiB;
const MAX_WINDOWS = 16;

/** The buffer begins with this range of the file's bytes. */
interface Window {
  readonly buffer: Uint8Array;
  from: number;
  to: number;
}

export class ReadWindows {
  private readonly windows = new Map<InputFile, Window>();

  /** Reads a bucket into the file's window, unless it is large, or there already. The buckets end at `end`. */
  cover(file: InputFile, { from, to }: Range, end: number): void {
    if (to - from > SMALL_BUCKET_BYTES) return;
    const window = this.windowOn(file);
    if (window.from <= from && to <= window.to) return;
    const isInOrder = window.from < from && from <= window.to;
    const length = (isInOrder ? Math.min(from + WINDOW_BYTES, end) : to) - from;
    // A read that fails must leave nothing in the window.
    window.from = window.to = from;
    file.read(window.buffer.subarray(0, length), from);
    window.to = from + length;
  }

  /** Returns null unless the file's window has all these bytes. They are valid until the next bucket is covered. */
  bytesAt(file: InputFile, position: number, length: number): Uint8Array | null {
    const window = this.windows.get(file);
    if (!window || position < window.from || position + length > window.to) return null;
    return window.buffer.subarray(position - window.from, position - window.from + length);
  }

  private windowOn(file: InputFile): Window {
    let window = this.windows.get(file);
    if (window) return window;
    const [oldest] = this.windows.size < MAX_WINDOWS ? [] : this.windows;
    if (oldest) this.windows.delete(oldest[0]);
    window = { buffer: oldest?.[1].buffer ?? new Uint8Array(WINDOW_BYTES), from: 0, to: 0 };
    this.windows.set(file, window);
    return window;
  }
}
