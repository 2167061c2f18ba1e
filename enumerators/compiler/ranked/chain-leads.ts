// A class is stored at the least rank of its members, and this file takes most other ranks out of a stabilizer chain.
//
// A "lead" is the first few digits of a rank. It settles where the pieces of those levels lie, and any piece that
// must follow them. That gives the first digits of some images too: those of the symmetries that turn settled pieces
// into the first ones. If such an image is smaller, no state with that lead is the least of its class. The other leads
// are listed (see listing.ts), and each stands for all the ranks that begin with it.
//
// For example, let the symmetries permute the four basis vectors of a matrix group. A lead of three digits settles
// three of those, and is listed only if the first is the best of the three. The fourth is better still in about one
// case of four, so there are about 4/3 indexes for each class. A lead with all the digits leaves just one.
//
// The labellings of a state are images too (see group-chain.ts), and are dropped in the same way.
//
// A listed lead begins with a listed shorter one. So the list grows a digit at a time, and most ranks are never seen.

import { sum } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES } from "../../../src/base/layout/index.js";
import { Workspace } from "../../../src/base/workspace.js";
import { identity, type WorkLimit } from "../../../src/group/index.js";
import type { Core } from "../index.js";
import { exchangedSlots } from "../reductions/index.js";
import { type ChainRanking, type ChainTables, rankByChain } from "./group-chain.js";
import { MOST_LISTED_CLASSES, MOST_LISTED_RANKS } from "./listing.js";

/** A lead is a u32. */
const MOST_LEADS = 2 ** 32;
/** A list this long takes about a second to make. */
const LONG_LIST = 2 ** 20;
/** A sample has this many evenly spaced chunks of candidates, each of this length. */
const SAMPLE = { chunks: 1024, length: 32 };
/** This many sets of slots are each tried as the first. */
const FIRST_SETS = 3;

/**
 * Lists some orders of the slots, and so of the levels. A lead tells most if it settles whole sets of pieces that the
 * images exchange, so the small sets come first. But many images may fix all of those, so the last order starts with the
 * largest.
 */
export function leadOrdersFor(core: Core, { images }: ChainTables): number[][] {
  const exchanges = images.map((image) => Array.from(image));
  const [sets, ...later] = exchangedSlots(core, exchanges).map((own) =>
    own.sort((a, b) => a.length - b.length),
  );
  const firsts = new Set([sets[0], ...sets.filter(({ length }) => length > 1).slice(0, FIRST_SETS)]);
  const orders = [...firsts].map((first) => [first, ...sets.filter((set) => set !== first)]);
  if (sets.length > 1) orders.push(sets.toReversed());
  return orders.map((order) => [...order, ...later.flat()].flat());
}

export class ChainLeads {
  digits = 0;
  private leads = Uint32Array.of(0);
  /** Each lead stands for this many ranks. */
  private span: number;
  private readonly ranking: ChainRanking;

  constructor(
    readonly core: Core,
    private readonly chain: ChainTables,
    private readonly limit: WorkLimit,
  ) {
    this.ranking = rankByChain(core, chain);
    this.span = this.ranking.size;
  }

  /** This many ranks are left. */
  get size(): number {
    return this.leads.length * this.span;
  }

  get tables(): { chain: ChainTables; least: Uint32Array; span: number } {
    return { chain: this.chain, least: this.leads, span: this.span };
  }

  /** The next digit takes this many trials. It is 0 if there is no next digit. */
  get candidateCount(): number {
    return this.leads.length * (this.ranking.radices[this.digits] ?? 0);
  }

  /**
   * Gives the leads one more digit. Returns false, and changes nothing, if there is none or they would be too many. A
   * long list is made only if a sample shows that it would leave at most `mostRanks`.
   */
  extend(mostRanks: number = Number.POSITIVE_INFINITY): boolean {
    const { ranking, candidateCount } = this;
    if (candidateCount === 0 || candidateCount > MOST_LISTED_RANKS) return false;
    const span = this.span / ranking.radices[this.digits];
    // Each class keeps a rank, so at least one possible lead in `images.length` is listed.
    if (ranking.size / span > Math.min(MOST_LEADS, MOST_LISTED_CLASSES * this.chain.images.length))
      return false;
    const keptAmong = this.createTrial(span);
    if (mostRanks < Number.POSITIVE_INFINITY && candidateCount > LONG_LIST) {
      const step = Math.floor(candidateCount / SAMPLE.chunks);
      const kept = sum(identity(SAMPLE.chunks), (chunk) => keptAmong(chunk * step, SAMPLE.length).length);
      const expected = (kept * step) / SAMPLE.length;
      if (expected > LONG_LIST && expected > Math.min(MOST_LISTED_CLASSES, mostRanks / span)) return false;
    }
    this.limit.spend((candidateCount * ranking.nanoseconds) / 2);

    const found = new Uint32Array(Math.min(candidateCount, MOST_LISTED_CLASSES));
    let length = 0;
    for (let first = 0; first < candidateCount; first += CHUNK_ENTRIES) {
      const kept = keptAmong(first, Math.min(CHUNK_ENTRIES, candidateCount - first));
      if (length + kept.length > found.length) return false;
      found.set(kept, length);
      length += kept.length;
    }
    [this.leads, this.span] = [found.slice(0, length), span];
    this.digits++;
    return true;
  }

  /** The function tries some candidates for the next digit, and lists those that pass. The next call overwrites that list. */
  private createTrial(span: number): (first: number, count: number) => Uint32Array {
    const { ranking, digits } = this;
    const workspace = new Workspace(2 * ranking.workspaceBytes + this.leads.byteLength);
    const kernel = workspace.kernel<{ extendLeads(...values: number[]): void }>("ranks");
    const batch = ranking.createBatch(workspace);
    const keepLeast = batch.createLeadFilter(digits + 1);
    const parents = workspace.copyIn(this.leads);
    const [ranks, leads, states] = [8, 4, batch.stateBytes].map((bytes) =>
      workspace.allocate(bytes * CHUNK_ENTRIES),
    );
    return (first, count) => {
      kernel.extendLeads(parents, ranking.radices[digits], first, count, span, leads, ranks);
      batch.unrank(ranks, count, states);
      return workspace.words(leads, keepLeast(states, count, leads));
    };
  }
}
