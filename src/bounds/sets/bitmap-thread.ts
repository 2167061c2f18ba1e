import type { Address } from "../../base/workspace.js";
import { applyMoves, maskOf, type Prefix } from "../../cube/index.js";
import type { Permutation } from "../../group/index.js";
import { SolverThread } from "../../solve/index.js";
import type { BitmapConstants } from "./bitmap-tables.js";

interface PrepassKernel extends BitmapConstants {
  prepass(tables: Address, scratch: Address, group: number, pulls: boolean): void;
}

interface SearchKernel {
  readonly ROOT: number;
  tabulateTails(address: Address): void;
  search(
    tables: Address,
    tails: Address,
    scratch: Address,
    left: number,
    allowed: number,
    takesAnyEnding: boolean,
    most: number,
  ): number;
}

const SYSTEM_PAGE_BYTES = 4096;

export interface MarkTask {
  readonly tables: Address;
  readonly tails: Address;
  readonly position: Permutation;
  readonly prefixes: readonly Prefix[];
  readonly length: number;
  readonly takesAnyEnding: boolean;
  /** The task stops once this many bits of the whole bitmap are set. */
  readonly enough: number;
}

/**
 * This class does one thread's part in solving a set. Its tasks never leave the machine that holds the
 * bitmap.
 */
export class BitmapThread extends SolverThread {
  private readonly kernel = this.shared.kernelWithConstants<PrepassKernel>("bitmap.shared");
  private readonly searcher = this.shared.kernelWithConstants<SearchKernel>("set-search.shared");

  clear(pages: readonly Address[]): void {
    for (const page of pages) this.shared.u8.fill(0, page, page + this.kernel.PAGE_BYTES);
  }

  /**
   * Makes pages resident by writing to them. If that were left to the search, the operating system would
   * fault each part in twice: once when it is read, and again when it is written. So it would with `Atomics.or` or
   * `Atomics.add`, which read first.
   */
  touch(pages: readonly Address[]): void {
    for (const page of pages) {
      for (let at = page; at < page + this.kernel.PAGE_BYTES; at += SYSTEM_PAGE_BYTES)
        Atomics.compareExchange(this.shared.u8, at, 0, 0);
    }
  }

  tabulateTails(address: Address): void {
    this.searcher.tabulateTails(address);
  }

  prepass({ tables, groups, pulls }: { tables: Address; groups: Iterable<number>; pulls: boolean }): void {
    for (const group of groups) this.kernel.prepass(tables, this.scratch, group, pulls);
  }

  /**
   * Sets the bits that the sequences with these prefixes lead to. Returns whether it went through them all.
   */
  mark({ tables, tails, position, prefixes, length, takesAnyEnding, enough }: MarkTask): boolean {
    const { shared, scratch } = this;
    return prefixes.every(({ moves, followers }) => {
      const cube = applyMoves(position, moves);
      shared.putFacelets(scratch, cube);
      shared.putPieces(scratch + this.searcher.ROOT, cube);
      return this.searcher.search(
        tables,
        tails,
        scratch,
        length - moves.length,
        maskOf(followers),
        takesAnyEnding,
        enough,
      );
    });
  }
}
