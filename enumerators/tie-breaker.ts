import { CHUNK_ENTRIES, type Tally } from "../src/base/layout/index.js";
import type { Address, Workspace } from "../src/base/workspace.js";

interface Kernel {
  keepSmaller(least: Address, others: Address, count: number): void;
  fill(out: Address, count: number, value: number): void;
  compareImages(entries: Address, images: Address, count: number, fixers: Address): void;
  weigh(fixers: Address, count: number, symmetryCount: number): number;
  keepLeast(entries: Address, fixers: Address, count: number, out: Address): number;
}

/** Writes the images of a chunk of entries under one of the symmetries that tie. */
export type Imager = (entries: Address, count: number, tie: number, out: Address) => void;

/** The last tie-breaker, for the symmetries that all lead to one block. */
export class TieBreaker {
  static readonly workspaceBytes = 8 * CHUNK_ENTRIES + 256;
  private readonly kernel: Kernel;
  private readonly images: Address;
  private readonly fixers: Address;

  constructor(
    workspace: Workspace,
    private readonly symmetryCount: number,
  ) {
    this.kernel = workspace.kernel("ties");
    this.images = workspace.allocate(4 * CHUNK_ENTRIES);
    this.fixers = workspace.allocate(4 * CHUNK_ENTRIES);
  }

  fill(out: Address, count: number, value: number): void {
    this.kernel.fill(out, count, value);
  }

  /** Writes the least image of each entry. */
  leastImages(entries: Address, count: number, tieCount: number, imageOf: Imager, out: Address): void {
    imageOf(entries, count, 0, out);
    for (let tie = 1; tie < tieCount; tie++) {
      imageOf(entries, count, tie, this.images);
      this.kernel.keepSmaller(out, this.images, count);
    }
  }

  /** As `SpaceKernel.reduce`, given the block's stabilizer, of which tie 0 is the identity. */
  reduce(entries: Address, count: number, tieCount: number, imageOf: Imager): Tally {
    const { kernel, images, fixers, symmetryCount } = this;
    if (tieCount === 1) return { count, unreduced: count * symmetryCount };
    let kept = 0;
    let unreduced = 0;
    for (let done = 0; done < count; done += CHUNK_ENTRIES) {
      const chunk = entries + 4 * done;
      const size = Math.min(CHUNK_ENTRIES, count - done);
      kernel.fill(fixers, size, 1);
      for (let tie = 1; tie < tieCount; tie++) {
        imageOf(chunk, size, tie, images);
        kernel.compareImages(chunk, images, size, fixers);
      }
      unreduced += kernel.weigh(fixers, size, symmetryCount);
      kept += kernel.keepLeast(chunk, fixers, size, entries + 4 * kept);
    }
    return { count: kept, unreduced };
  }
}
