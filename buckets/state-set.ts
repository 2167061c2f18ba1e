import { SchreierError } from "../src/base/errors.js";
import {
  BLOCK_BITS,
  BLOCK_SHIFT,
  CHUNK_ENTRIES,
  entryBytes,
  type HashKernel,
  indexSize,
  type Layout,
} from "../src/base/layout/index.js";
import { formatSize } from "../src/base/units.js";
import { type Address, kernelConstants, type Workspace } from "../src/base/workspace.js";
import type { Bins } from "./bins.js";
import type { EntrySet } from "./entry-set.js";

interface Constants {
  readonly CELL_BYTES: number;
}

interface Kernel extends Constants, HashKernel {
  add(
    table: Address,
    mask: number,
    held: Address,
    size: number,
    states: Address,
    count: number,
    words: number,
  ): number;
  remove(
    table: Address,
    mask: number,
    held: Address,
    removed: Address,
    states: Address,
    count: number,
    words: number,
  ): void;
  compact(held: Address, size: number, removed: Address, words: number): number;
}

const LEAST_CELLS = 16;
/** The table is at most half full, and its size is rounded up to a power of two. */
const MOST_CELLS_PER_STATE = 4;

/** A table of at most this many cells is quick to clear, so it is kept sparse, to spare collisions. */
const SPARSE_CELLS = 8192;

function cellsFor(states: number): number {
  return Math.max(2 * states, Math.min(8 * states, SPARSE_CELLS));
}

/** A state set holds the packed states of one block of a wide space. */
export class StateSet implements EntrySet {
  readonly entries: Address;
  private readonly kernel: Kernel;
  private readonly words: number;
  private readonly table: Address;
  private readonly removed: Address;
  private readonly keys: Address;
  private size = 0;
  private cells = LEAST_CELLS;

  static workspaceBytes(layout: Layout): number {
    const { CELL_BYTES } = kernelConstants<Constants>("state-set");
    // Each state has its own words, its cells in the table, and a byte that flags it as removed.
    const stateBytes = entryBytes(layout) + MOST_CELLS_PER_STATE * CELL_BYTES + 1;
    return (layout.blockSize + CHUNK_ENTRIES) * stateBytes + 4 * CHUNK_ENTRIES + 1024;
  }

  constructor(
    private readonly workspace: Workspace,
    private readonly layout: Layout,
  ) {
    const most = layout.blockSize + CHUNK_ENTRIES;
    this.kernel = workspace.kernelWithConstants("state-set");
    this.words = entryBytes(layout) / 4;
    this.entries = workspace.allocate(most * entryBytes(layout));
    this.table = workspace.allocate(MOST_CELLS_PER_STATE * this.kernel.CELL_BYTES * most);
    // The flags are read in whole vectors, so those after the last must be clear too.
    this.removed = workspace.allocateZeroed(most + 32);
    this.keys = workspace.allocate(4 * CHUNK_ENTRIES);
    this.clearTable();
  }

  add(states: Address, count: number): void {
    const { kernel, table, entries, words } = this;
    for (let done = 0; done < count; done += CHUNK_ENTRIES) {
      const batch = Math.min(CHUNK_ENTRIES, count - done);
      const wanted = cellsFor(this.size + batch);
      if (wanted > this.cells) {
        this.cells = 2 ** Math.ceil(Math.log2(wanted));
        this.clearTable();
        // Adding the held states to the empty table enters each of them at the place that it already has.
        kernel.add(table, this.cells - 1, entries, 0, entries, this.size, words);
      }
      this.size = kernel.add(
        table,
        this.cells - 1,
        entries,
        this.size,
        states + 4 * words * done,
        batch,
        words,
      );
      if (this.size > this.layout.blockSize) {
        const most = formatSize(indexSize(this.layout) * entryBytes(this.layout));
        throw new SchreierError(
          `This level is beyond the wide method, which holds at most about ${most} of states in one.`,
        );
      }
    }
  }

  remove(states: Address, count: number): void {
    this.kernel.remove(this.table, this.cells - 1, this.entries, this.removed, states, count, this.words);
  }

  drain(): number {
    const kept = this.kernel.compact(this.entries, this.size, this.removed, this.words);
    // Blocks are alike in size, so the next one will want a table like this one's.
    if (this.cells > 32 * Math.max(LEAST_CELLS, this.size)) this.cells /= 2;
    this.size = 0;
    this.clearTable();
    return kept;
  }

  countAndClear(): number {
    return this.drain();
  }

  sortByBlock(bins: Bins, states: Address, count: number, first: number, end: number): boolean {
    for (let done = 0; done < count; done += CHUNK_ENTRIES) {
      const [batch, start] = [Math.min(CHUNK_ENTRIES, count - done), states + 4 * this.words * done];
      this.kernel.keys(start, batch, this.words, this.keys, BLOCK_SHIFT, 2 ** BLOCK_BITS - 1, first, end);
      if (!bins.addByKey(this.keys, start, batch)) return false;
    }
    return true;
  }

  private clearTable(): void {
    this.workspace.u8.fill(0, this.table, this.table + this.kernel.CELL_BYTES * this.cells);
  }
}
