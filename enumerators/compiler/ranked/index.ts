// The ranked back end is for spaces that have no useful split. A move then takes no large set of states into
// another such set, so every product is ranked by itself. That takes tens of nanoseconds, and the space has no
// blocks to pull. But a state still takes at most four bits on disk.
//
//   arrangements.ts   ranks all the arrangements of the pieces. It suits identical pieces, such as beads
//   group-chain.ts    ranks the elements of any group, by a stabilizer chain. It needs distinct pieces
//   stems.ts          drops most of the ranks that a symmetry makes needless, from either of those

import {
  CHUNK_ENTRIES,
  indexOfNumber,
  type Layout,
  linearLayout,
  numberOfIndex,
  type Tally,
} from "../../../src/base/layout/index.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { BlockList, Multiplier } from "../../space.js";
import { TieBreaker } from "../../tie-breaker.js";
import type { BackEnd, Core } from "../index.js";
import type { Ranking, RankingBatch } from "./ranking.js";

export { rankArrangements } from "./arrangements.js";
export { type ChainTables, rankByChain, tabulateChain } from "./group-chain.js";
export type { Ranking } from "./ranking.js";
export { chooseStem, compacted, findRuns, MOST_STEM_SLOTS, type Runs } from "./stems.js";

interface Kernel {
  keepSmaller(least: Address, others: Address, count: number): void;
  locate(ranks: Address, count: number, offsetBits: number, buckets: Address, offsets: Address): void;
  toEntries(ranks: Address, count: number, first: number, entries: Address): void;
  toRanks(entries: Address, count: number, first: number, ranks: Address): void;
  copyChanged(entries: Address, count: number, copy: Address): boolean;
}

class RankedMultiplier implements Multiplier {
  private readonly kernel: Kernel;
  private readonly ties: TieBreaker;
  private readonly states: Address;
  private readonly products: Address;
  private readonly images: Address;
  private readonly ranks: Address;
  private readonly imageRanks: Address;
  /** A chunk is multiplied by each move in turn, so its states are kept. These say which chunk that is. */
  private readonly held: { entries: Address; count: number; first: number };

  constructor(
    private readonly batch: RankingBatch,
    private readonly layout: Layout & { offsetBits: number },
    private readonly symmetryCount: number,
    workspace: Workspace,
  ) {
    const listOf = (bytes: number): Address => workspace.allocate(bytes * CHUNK_ENTRIES);
    this.kernel = workspace.kernel("ranks");
    this.ties = new TieBreaker(workspace, symmetryCount);
    [this.states, this.products, this.images] = [0, 0, 0].map(() =>
      // A move with several cases writes all the products of each, before it drops those that the case bars.
      workspace.allocate(batch.stateBytes * (2 * CHUNK_ENTRIES + 4)),
    );
    [this.ranks, this.imageRanks] = [listOf(8), listOf(8)];
    this.held = { entries: listOf(4), count: 0, first: 0 };
  }

  multiply(list: BlockList, move: number, buckets: Address, offsets: Address): number {
    this.hold(list);
    const count = this.batch.move(this.states, list.count, move, this.products);
    this.rankClasses(count);
    this.kernel.locate(this.ranks, count, this.layout.offsetBits, buckets, offsets);
    return count;
  }

  reduce(list: BlockList): Tally {
    const { batch, images, ranks } = this;
    return this.ties.reduce(list.entries, list.count, this.symmetryCount, (entries, count, symmetry, out) => {
      this.hold({ ...list, entries, count });
      batch.applySymmetry(this.states, count, symmetry, images);
      batch.rank(images, count, ranks);
      this.kernel.toEntries(ranks, count, this.held.first, out);
    });
  }

  /** Gives each product the least rank in its class. */
  private rankClasses(count: number): void {
    const { batch, kernel, products, ranks, images, imageRanks } = this;
    if (batch.leastMembers) {
      batch.rank(batch.leastMembers(products, count), count, ranks);
      return;
    }
    batch.rank(products, count, ranks);
    for (let symmetry = 1; symmetry < this.symmetryCount; symmetry++) {
      batch.applySymmetry(products, count, symmetry, images);
      batch.rank(images, count, imageRanks);
      kernel.keepSmaller(ranks, imageRanks, count);
    }
  }

  private hold({ bucket, block, entries, count }: BlockList): void {
    const { held } = this;
    const first = numberOfIndex(this.layout, { bucket, block, entry: 0 });
    if (
      !this.kernel.copyChanged(entries, count, held.entries) &&
      count === held.count &&
      first === held.first
    )
      return;
    this.kernel.toRanks(entries, count, first, this.ranks);
    this.batch.unrank(this.ranks, count, this.states);
    Object.assign(held, { count, first });
  }
}

export function rankedBackEnd({ symmetries, moves }: Core, ranking: Ranking): BackEnd {
  const { offsetBits, ...layout } = linearLayout(ranking.size);
  return {
    indexer: {
      indexOfClass: (members) =>
        indexOfNumber(layout, Math.min(...members.map((member) => ranking.rank(member)))),
      stateAt: (index) => ranking.unrank(numberOfIndex(layout, index)),
    },
    meaning: [layout, ...ranking.meaning],
    storage: {
      layout,
      usedBlocks: Math.ceil(ranking.size / layout.blockSize),
      branching: moves.length,
      productNanoseconds: ranking.nanoseconds * symmetries.length,
      multiplierBytes: ranking.workspaceBytes + TieBreaker.workspaceBytes + 32 * CHUNK_ENTRIES,
      heapBytes: ranking.workspaceBytes,
      weightOf: () => (symmetries.length === 1 ? 1 : null),
      createMultiplier: (workspace) =>
        new RankedMultiplier(
          ranking.createBatch(workspace),
          { ...layout, offsetBits },
          symmetries.length,
          workspace,
        ),
    },
  };
}
