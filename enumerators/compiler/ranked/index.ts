// The ranked back end is for spaces that have no useful split. A move then takes no large set of states into
// another such set, so every product is ranked by itself. That takes tens of nanoseconds, and the space has no
// blocks to pull. But a state still takes at most four bits on disk. There are three rankings:
//
//   arrangements.ts   ranks the arrangements of the pieces. It suits identical pieces, such as beads
//   group-chain.ts    ranks the elements of any group, by a stabilizer chain. It needs few labellings of a state
//   part-chain.ts     does the same for any identical pieces, but lists the arrangements of each kind
//
// A class is stored at the least rank of its members, and the other ranks should take no room. For arrangements
// there are three ways to drop them, and choose-ranking.ts takes the first that is enough:
//
//   stems.ts          costs next to nothing, but needs a few slots that the symmetries keep together
//   thresholds.ts     serves any symmetries and any size, but needs a large graph
//   listing.ts        serves any symmetries, but only up to some millions of classes
//
// A chain of either sort lists the first few digits that a least rank may have (see chain-leads.ts).

import {
  CHUNK_ENTRIES,
  indexOfNumber,
  type LinearLayout,
  linearLayout,
  numberOfIndex,
  type Tally,
} from "../../../src/base/layout/index.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { BlockList, Multiplier, Storage } from "../../space.js";
import { TieBreaker } from "../../tie-breaker.js";
import { type BackEnd, type Core, unreachable } from "../index.js";
import { LastChunk } from "../last-chunk.js";
import type { Ranking, RankingBatch } from "./ranking.js";

export { type BuiltRanking, RankingChooser, type RankingOffer, type SizedRanking } from "./choose-ranking.js";
export { DIGIT_VALUES, digitsOf, forEachColour } from "./digits.js";
export type { Ranking, RankingBatch } from "./ranking.js";
export { type RankingTables, rankingOf, tabulateRanking } from "./ranking-tables.js";

interface Kernel {
  locate(ranks: Address, count: number, offsetBits: number, buckets: Address, offsets: Address): void;
  flagOthers(entries: Address, ranks: Address, count: number, first: number, fixers: Address): void;
  toRanks(entries: Address, count: number, first: number, ranks: Address): void;
}

class RankedMultiplier implements Multiplier {
  private readonly kernel: Kernel;
  private readonly ties: TieBreaker;
  private readonly states: Address;
  private readonly products: Address;
  private readonly ranks: Address;
  private readonly fixers: Address;
  /** `states` are those of this chunk. */
  private readonly lastChunk: LastChunk;

  constructor(
    private readonly batch: RankingBatch,
    private readonly layout: LinearLayout,
    private readonly symmetryCount: number,
    workspace: Workspace,
  ) {
    const listOf = (bytes: number): Address => workspace.allocate(bytes * CHUNK_ENTRIES);
    this.kernel = workspace.kernel("ranks");
    this.ties = new TieBreaker(workspace, symmetryCount);
    [this.states, this.products] = [0, 0].map(() =>
      // A move with several cases writes all the products of each, before it drops those that the case bars.
      workspace.allocate(batch.stateBytes * (2 * CHUNK_ENTRIES + 4)),
    );
    [this.ranks, this.fixers] = [listOf(8), listOf(4)];
    this.lastChunk = new LastChunk(workspace, 4);
  }

  multiply(list: BlockList, move: number, buckets: Address, offsets: Address): number {
    const { batch, products, ranks } = this;
    this.hold(list);
    const count = batch.move(this.states, list.count, move, products);
    batch.rankClasses(products, count, ranks, this.fixers);
    this.kernel.locate(ranks, count, this.layout.offsetBits, buckets, offsets);
    return count;
  }

  reduce(list: BlockList): Tally {
    if (this.symmetryCount === 1) return { count: list.count, unreduced: list.count };
    return this.ties.reduceBy(list.entries, list.count, (entries, count, fixers) => {
      const first = this.hold({ ...list, entries, count });
      this.batch.rankClasses(this.states, count, this.ranks, fixers);
      this.kernel.flagOthers(entries, this.ranks, count, first, fixers);
    });
  }

  /** Returns the rank at which the block starts. */
  private hold({ bucket, block, entries, count }: BlockList): number {
    const first = numberOfIndex(this.layout, { bucket, block, entry: 0 });
    if (!this.lastChunk.changeTo(entries, count, first)) return first;
    this.kernel.toRanks(entries, count, first, this.ranks);
    this.batch.unrank(this.ranks, count, this.states);
    return first;
  }
}

/** This is the back end of any numbering whose index is just its rank, cut in three. */
export function linearBackEnd(
  { symmetries, moves }: Core,
  ranking: Omit<Ranking, "workspaceBytes" | "createBatch">,
  multiplyingIn: (layout: LinearLayout) => Pick<Storage, "fibres" | "multiplierBytes" | "createMultiplier">,
): BackEnd {
  const { offsetBits, ...layout } = linearLayout(ranking.size);
  return {
    indexer: {
      indexOfClass(members) {
        const least = Math.min(...members.map((member) => ranking.rank(member)));
        if (least === Number.POSITIVE_INFINITY) throw unreachable();
        return indexOfNumber(layout, least);
      },
      stateAt: (index) => ranking.unrank(numberOfIndex(layout, index)),
    },
    meaning: [layout, ...ranking.meaning],
    storage: {
      layout,
      usedBlocks: Math.ceil(ranking.size / layout.blockSize),
      branching: moves.length,
      productNanoseconds: ranking.nanoseconds,
      heapBytes: ranking.heapBytes,
      weightOf: () => (symmetries.length === 1 ? 1 : null),
      ...multiplyingIn({ ...layout, offsetBits }),
    },
  };
}

export function rankedBackEnd(core: Core, ranking: Ranking): BackEnd {
  return linearBackEnd(core, ranking, (layout) => ({
    multiplierBytes: ranking.workspaceBytes + TieBreaker.workspaceBytes + 32 * CHUNK_ENTRIES,
    createMultiplier: (workspace) =>
      new RankedMultiplier(ranking.createBatch(workspace), layout, core.symmetries.length, workspace),
  }));
}
