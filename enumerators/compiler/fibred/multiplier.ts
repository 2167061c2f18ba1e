import {
  CHUNK_ENTRIES,
  type LinearLayout,
  numberOfIndex,
  type Tally,
} from "../../../src/base/layout/index.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { BlockList, IndexWindow, Multiplier } from "../../space.js";
import { TieBreaker } from "../../tie-breaker.js";
import { LastChunk } from "../last-chunk.js";
import type { Ranking, RankingBatch } from "../ranked/index.js";
import { TwistTables } from "./twist-tables.js";
import type { TwistNumbering } from "./twists.js";

interface Kernel {
  setBaseLists(
    chunk: Address,
    products: Address,
    baseBytes: number,
    ranks: Address,
    tieCounts: Address,
    ties: Address,
  ): void;
  findFibres(chunk: Address, entries: Address, count: number, first: number): number;
  multiply(chunk: Address, moveTerms: Address, offsetBits: number, buckets: Address, offsets: Address): void;
  mark(chunk: Address, moveTerms: Address, bitmap: Address, first: number, size: number): void;
  countFixers(chunk: Address, identityTerms: Address, fixers: Address): void;
}

/** This multiplies the base of each fibre by its ranking, and then maps the twists by the ties of the product. */
export class FibreMultiplier implements Multiplier {
  private readonly kernel: Kernel;
  private readonly batch: RankingBatch;
  private readonly tables: TwistTables;
  private readonly tieBreaker: TieBreaker;
  private readonly products: Address;
  private readonly ranks: Address;
  private readonly tieCounts: Address;
  private readonly ties: Address;
  /** `bases` are those of the fibres of this chunk. */
  private readonly lastChunk: LastChunk;
  private readonly bases: Address;
  private fibreCount = 0;

  static workspaceBytes(bases: Ranking, twists: TwistNumbering): number {
    const lists = (32 + twists.core.symmetries.length) * CHUNK_ENTRIES;
    return bases.workspaceBytes + TwistTables.workspaceBytes(twists) + TieBreaker.workspaceBytes + lists;
  }

  constructor(
    bases: Ranking,
    twists: TwistNumbering,
    private readonly layout: LinearLayout,
    private readonly workspace: Workspace,
  ) {
    const symmetryCount = twists.core.symmetries.length;
    const listOf = (bytes: number): Address => workspace.allocate(bytes * (CHUNK_ENTRIES + 4));
    this.kernel = workspace.kernel("fibres");
    this.batch = bases.createBatch(workspace);
    this.tables = new TwistTables(twists, workspace);
    this.tieBreaker = new TieBreaker(workspace, symmetryCount);
    [this.bases, this.products] = [listOf(this.batch.stateBytes), listOf(this.batch.stateBytes)];
    [this.ranks, this.tieCounts, this.ties] = [listOf(8), listOf(4), listOf(symmetryCount)];
    this.lastChunk = new LastChunk(workspace, 4);
    const { products, ranks, tieCounts, ties } = this;
    this.kernel.setBaseLists(this.tables.chunk, products, this.batch.stateBytes, ranks, tieCounts, ties);
  }

  multiply(list: BlockList, move: number, buckets: Address, offsets: Address): number {
    const { chunk, moves } = this.tables;
    this.hold(list);
    this.moveBases(move);
    this.kernel.multiply(chunk, moves[move], this.layout.offsetBits, buckets, offsets);
    return list.count;
  }

  markProducts(list: BlockList, { bitmap, from, to }: IndexWindow): void {
    const { chunk, moves } = this.tables;
    this.hold(list);
    for (let move = 0; move < moves.length; move++) {
      this.moveBases(move);
      this.kernel.mark(chunk, moves[move], bitmap, from, to - from);
    }
  }

  reduce(list: BlockList): Tally {
    const { tables, bases } = this;
    return this.tieBreaker.reduceBy(list.entries, list.count, (entries, count, fixers) => {
      this.hold({ ...list, entries, count });
      this.workspace.u8.copyWithin(this.products, bases, bases + this.fibreCount * this.batch.stateBytes);
      this.rankProducts();
      this.kernel.countFixers(tables.chunk, tables.identity, fixers);
    });
  }

  private moveBases(move: number): void {
    this.batch.move(this.bases, this.fibreCount, move, this.products);
    this.rankProducts();
  }

  private rankProducts(): void {
    this.batch.rankClasses(this.products, this.fibreCount, this.ranks, this.tieCounts, this.ties);
  }

  private hold({ bucket, block, entries, count }: BlockList): void {
    const first = numberOfIndex(this.layout, { bucket, block, entry: 0 });
    if (!this.lastChunk.changeTo(entries, count, first)) return;
    this.fibreCount = this.kernel.findFibres(this.tables.chunk, entries, count, first);
    this.batch.unrank(this.ranks, this.fibreCount, this.bases);
  }
}
