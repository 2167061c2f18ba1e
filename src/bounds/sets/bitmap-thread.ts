import type { Address } from "../../base/workspace.js";
import { applyMoves, maskOf, type Prefix } from "../../cube/index.js";
import type { Permutation } from "../../group/index.js";
import type { SolverMemory } from "../../solve/index.js";
import { SolverThread } from "../../solve/index.js";

export type BitmapKernel = Readonly<Record<Uppercase<string>, number>> & {
  prepass(tables: Address, scratch: Address, group: number): void;
  search(
    tables: Address,
    scratch: Address,
    left: number,
    allowed: number,
    takesAnyEnding: boolean,
    most: number,
  ): number;
};

export function bitmapKernel(shared: SolverMemory): BitmapKernel {
  return shared.kernelWithConstants("bitmap.shared");
}

const SYSTEM_PAGE_BYTES = 4096;

export interface MarkTask {
  readonly tables: Address;
  readonly position: Permutation;
  readonly prefixes: readonly Prefix[];
  readonly length: number;
  readonly takesAnyEnding: boolean;
  /** It stops once this many bits are set. */
  readonly enough: number;
}

/** One thread's part in solving a set. These tasks never leave the machine that holds the bitmap. */
export class BitmapThread extends SolverThread {
  private readonly kernel = bitmapKernel(this.shared);

  clear(pages: readonly Address[]): void {
    for (const page of pages) this.shared.u8.fill(0, page, page + this.kernel.PAGE_BYTES);
  }

  /** A write to each page of the system's. Left to the search, each would be faulted in twice: to be read, and then written. */
  touch(pages: readonly Address[]): void {
    for (const page of pages) {
      for (let at = page; at < page + this.kernel.PAGE_BYTES; at += SYSTEM_PAGE_BYTES)
        Atomics.or(this.shared.u8, at, 0);
    }
  }

  prepass({ tables, groups }: { tables: Address; groups: Iterable<number> }): void {
    for (const group of groups) this.kernel.prepass(tables, this.scratch, group);
  }

  /** Returns whether it went through all its sequences. */
  mark({ tables, position, prefixes, length, takesAnyEnding, enough }: MarkTask): boolean {
    const { shared, scratch } = this;
    return prefixes.every(({ moves, followers }) => {
      const cube = applyMoves(position, moves);
      shared.putCube(scratch, cube);
      shared.putPieces(scratch + this.kernel.PIECES, cube);
      return this.kernel.search(
        tables,
        scratch,
        length - moves.length,
        maskOf(followers),
        takesAnyEnding,
        enough,
      );
    });
  }
}
