import { roundUp, sum } from "../src/base/arithmetic.js";
import { InputError } from "../src/base/errors.js";
import { formatSize, GiB, KiB, MiB } from "../src/base/units.js";

/** A file takes whole blocks of the disk, and a line of its directory. */
const FILE_OVERHEAD_BYTES = 4 * KiB + 128;
/** The three directories, the lock, and room for the manifest to grow before it is next measured. */
const BOOKKEEPING_BYTES = 48 * KiB;
/** What a file adds to the manifest, at most. */
const MANIFEST_ROW_BYTES = 256;
/** The manifest, its copy, and a draft of each. */
const MANIFEST_COPIES = 4;

export const LEAST_DISK_BYTES = 256 * KiB;

export function checkDiskCap(cap: number | undefined): void {
  if (cap === undefined || cap >= LEAST_DISK_BYTES) return;
  throw new InputError(
    `--disk ${formatSize(cap)} cannot hold a run. The least that can is --disk ${formatSize(LEAST_DISK_BYTES)}; ` +
      '"schreier plan" says what each depth needs.',
  );
}

/** What a file of this length is charged. */
export function footprintOf(bytes: number): number {
  return bytes + FILE_OVERHEAD_BYTES + MANIFEST_COPIES * MANIFEST_ROW_BYTES;
}

/** How much a run may hold, given what it holds now: the user's cap, and never the whole of the disk. */
export function diskLimit(cap: number | undefined, heldBytes: number, freeBytes: number): number {
  const margin =
    cap === undefined
      ? Math.max(freeBytes / 10, Math.min(GiB, freeBytes / 2))
      : Math.min(MiB, freeBytes / 16);
  return Math.min(cap ?? Number.POSITIVE_INFINITY, Math.floor(heldBytes + freeBytes - margin));
}

/** An upper bound on the size of the run directory. Room is reserved before a task writes. */
export class DiskLedger {
  limit = Number.POSITIVE_INFINITY;
  private readonly charges = new Map<string, number>();
  /** The files whose charge is still an allowance. */
  private readonly reserved = new Set<string>();
  private charged = 0;
  private manifestBytes = 0;

  get used(): number {
    return this.charged + BOOKKEEPING_BYTES + MANIFEST_COPIES * roundUp(this.manifestBytes, 4 * KiB);
  }

  /** The length of the longest new file that fits. */
  get free(): number {
    return Math.max(0, this.limit - this.used - footprintOf(0));
  }

  /** The same, if no task that is under way wrote anything. */
  get unwritten(): number {
    return this.free + sum(this.reserved, (file) => this.chargeOf(file));
  }

  chargeOf(file: string): number {
    return this.charges.get(file) ?? 0;
  }

  charge(file: string, bytes: number): void {
    this.refund(file);
    this.charges.set(file, footprintOf(bytes));
    this.charged += footprintOf(bytes);
  }

  reserve(file: string, allowance: number): void {
    this.charge(file, allowance);
    this.reserved.add(file);
  }

  refund(file: string): void {
    this.reserved.delete(file);
    this.charged -= this.chargeOf(file);
    this.charges.delete(file);
  }

  /** The rows of files are paid for with the files. */
  measureManifest(bytes: number, fileCount: number): void {
    this.manifestBytes = Math.max(0, bytes - (fileCount * MANIFEST_ROW_BYTES) / 2);
  }
}
