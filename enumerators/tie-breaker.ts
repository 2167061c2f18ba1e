// A class is stored at the index of its least member, where indexes are compared by bucket, then by block,
// and then by entry. Trying every symmetry on every product would take up to 48 times the work for the cube.
// But the bucket and the block of an image depend only on the block that it comes from, so a space finds the
// least of them once for a whole list. The symmetries that reach that block are called its ties.
//
// Mostly there is one tie, and it gives the least member of every class in the list. There are several
// exactly when the block that is reached is symmetric, as 4,698 of the 305,644 used blocks of the square
// cosets are. Which tie gives the least entry then depends on the entry, so the tie-breaker tries them all.
// Kunkle and Cooperman describe this in Section 4.4 of "Harnessing parallel disks to solve Rubik's cube".
//
// The same images give the size of a class. A symmetry that fixes a state also fixes its block, so it is one
// of the ties that lead from that block to itself. If k of those fix the entry, then by the orbit-stabilizer
// theorem its class has `symmetryCount / k` states.

import { CHUNK_ENTRIES, type Tally } from "../src/base/layout/index.js";
import type { Address, Workspace } from "../src/base/workspace.js";

interface Kernel {
  keepSmaller(least: Address, others: Address, count: number): void;
  fill(out: Address, count: number, value: number): void;
  compareImages(entries: Address, images: Address, count: number, fixers: Address): void;
  weigh(fixers: Address, count: number, symmetryCount: number): number;
  keepLeast(entries: Address, fixers: Address, count: number, out: Address): number;
}

/** A function of this type writes the images of a chunk of entries under the tie with the given number. */
export type ImageWriter = (entries: Address, count: number, tie: number, out: Address) => void;

/**
 * A function of this type writes, as u32, how many symmetries fix each entry of a chunk. It sets the sign bit for an
 * entry that is not the least of its class.
 */
export type FixerCounter = (entries: Address, count: number, fixers: Address) => void;

/** A tie-breaker chooses, entry by entry, among the symmetries that all lead to one block. */
export class TieBreaker {
  static readonly workspaceBytes = 8 * CHUNK_ENTRIES + 256;
  private readonly kernel: Kernel;
  private readonly images: Address;
  private readonly fixers: Address;

  constructor(
    workspace: Workspace,
    private readonly symmetryCount: number,
  ) {
    this.kernel = workspace.kernel("tie-breaker");
    this.images = workspace.allocate(4 * CHUNK_ENTRIES);
    this.fixers = workspace.allocate(4 * CHUNK_ENTRIES);
  }

  /** Writes `count` copies of a value, such as the bucket that a list of products shares. */
  fill(out: Address, count: number, value: number): void {
    this.kernel.fill(out, count, value);
  }

  /** Writes the least image of each entry. */
  leastImages(
    entries: Address,
    count: number,
    tieCount: number,
    writeImages: ImageWriter,
    out: Address,
  ): void {
    writeImages(entries, count, 0, out);
    for (let tie = 1; tie < tieCount; tie++) {
      writeImages(entries, count, tie, this.images);
      this.kernel.keepSmaller(out, this.images, count);
    }
  }

  /**
   * Does the work of `Multiplier.reduce`. The ties must be the block's stabilizer, with the identity first.
   */
  reduce(entries: Address, count: number, tieCount: number, writeImages: ImageWriter): Tally {
    const { kernel, images } = this;
    if (tieCount === 1) return { count, unreduced: count * this.symmetryCount };
    return this.reduceBy(entries, count, (chunk, size, fixers) => {
      kernel.fill(fixers, size, 1);
      for (let tie = 1; tie < tieCount; tie++) {
        writeImages(chunk, size, tie, images);
        kernel.compareImages(chunk, images, size, fixers);
      }
    });
  }

  /** Does the same for a space that counts the fixers in its own way. */
  reduceBy(entries: Address, count: number, countFixers: FixerCounter): Tally {
    const { kernel, fixers, symmetryCount } = this;
    let kept = 0;
    let unreduced = 0;
    for (let done = 0; done < count; done += CHUNK_ENTRIES) {
      const chunk = entries + 4 * done;
      const size = Math.min(CHUNK_ENTRIES, count - done);
      countFixers(chunk, size, fixers);
      unreduced += kernel.weigh(fixers, size, symmetryCount);
      kept += kernel.keepLeast(chunk, fixers, size, entries + 4 * kept);
    }
    return { count: kept, unreduced };
  }
}
