import {
  CHUNK_ENTRIES,
  type LinearLayout,
  numberOfIndex,
  type Tally,
} from "../../../src/base/layout/index.js";
import type { Range } from "../../../src/base/ranges.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { BlockList, Multiplier } from "../../space.js";
import { TieBreaker } from "../../tie-breaker.js";
import { LastChunk } from "../last-chunk.js";
import type { Ranking, RankingBatch } from "../ranked/index.js";
import { TwistTables } from "./twist-tables.js";
import type { TwistNumbering } from "./twists.js";

const EVERY_INDEX: Range = { from: 0, to: Number.MAX_SAFE_INTEGER };

interface Kernel {
  findFibres(chunk: Address, entries: Address, count: number, first: number, ranks: Address): number;
  multiply(
    chunk: Address,
    moveTerms: Address,
    bases: Address,
    ranks: Address,
    tieCounts: Address,
    ties: Address,
    firstWanted: number,
    endWanted: number,
    offsetBits: number,
    buckets: Address,
    offsets: Address,
  ): number;
  countFixers(
    chunk: Address,
    identityTerms: Address,
    bases: Address,
    tieCounts: Address,
    ties: Address,
    fixers: Address,
  ): void;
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
  /** `bases` are those of the fibres of this chunk, whose block starts at the index `firstIndex`. */
  private readonly lastChunk: LastChunk;
  private readonly bases: Address;
  private fibreCount = 0;
  private firstIndex = 0;

  static workspaceBytes(bases: Ranking, twists: TwistNumbering): number {
    const lists = (32 + twists.core.symmetries.length) * CHUNK_ENTRIES;
    return bases.workspaceBytes + TwistTables.workspaceBytes(twists) + TieBreaker.workspaceBytes + lists;
  }

  constructor(
    bases: Ranking,
    twists: TwistNumbering,
    private readonly layout: LinearLayout,
    workspace: Workspace,
  ) {
    const symmetryCount = twists.core.symmetries.length;
    const listOf = (bytes: number): Address => workspace.allocate(bytes * (CHUNK_ENTRIES + 4));
    this.kernel = workspace.kernel("fibres");
    this.batch = bases.createBatch(workspace);
    this.tables = new TwistTables(twists, this.batch.stateBytes, workspace);
    this.tieBreaker = new TieBreaker(workspace, symmetryCount);
    [this.bases, this.products] = [listOf(this.batch.stateBytes), listOf(this.batch.stateBytes)];
    [this.ranks, this.tieCounts, this.ties] = [listOf(8), listOf(4), listOf(symmetryCount)];
    this.lastChunk = new LastChunk(workspace, 4);
  }

  multiply(
    list: BlockList,
    move: number,
    buckets: Address,
    offsets: Address,
    wanted: Range = EVERY_INDEX,
  ): number {
    const { tables, products } = this;
    this.hold(list);
    this.batch.move(this.bases, this.fibreCount, move, products);
    this.classify(products);
    return this.kernel.multiply(
      tables.chunk,
      tables.moves[move],
      products,
      this.ranks,
      this.tieCounts,
      this.ties,
      wanted.from,
      wanted.to,
      this.layout.offsetBits,
      buckets,
      offsets,
    );
  }

  reduce(list: BlockList): Tally {
    const { tables, bases } = this;
    return this.tieBreaker.reduceBy(list.entries, list.count, (entries, count, fixers) => {
      this.hold({ ...list, entries, count });
      this.classify(bases);
      this.kernel.countFixers(tables.chunk, tables.identity, bases, this.tieCounts, this.ties, fixers);
    });
  }

  private classify(bases: Address): void {
    this.batch.rankClasses(bases, this.fibreCount, this.ranks, this.tieCounts, this.ties);
  }

  private hold({ bucket, block, entries, count }: BlockList): void {
    const first = numberOfIndex(this.layout, { bucket, block, entry: 0 });
    if (!this.lastChunk.changeTo(entries, count) && first === this.firstIndex) return;
    this.fibreCount = this.kernel.findFibres(this.tables.chunk, entries, count, first, this.ranks);
    this.batch.unrank(this.ranks, this.fibreCount, this.bases);
    this.firstIndex = first;
  }
}
