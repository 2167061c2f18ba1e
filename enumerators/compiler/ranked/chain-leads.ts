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
// A listed lead begins with a listed shorter one. So the list grows a digit at a time, and most ranks are never seen.

import { CHUNK_ENTRIES } from "../../../src/base/layout/index.js";
import { Workspace } from "../../../src/base/workspace.js";
import type { WorkLimit } from "../../../src/group/index.js";
import type { Core } from "../index.js";
import { exchangedSlots } from "../reductions/index.js";
import { type ChainRanking, type ChainTables, rankByChain } from "./group-chain.js";
import { MOST_LISTED_CLASSES, MOST_LISTED_RANKS } from "./listing.js";

/** This many sets of slots are each tried as the first. */
const FIRST_SETS = 3;

/**
 * Lists some orders of the slots, and so of the levels. A lead tells most if it settles whole sets of pieces that the
 * symmetries exchange, so the small sets come first. But the smallest may be fixed by most symmetries in most states.
 */
export function leadOrdersFor(core: Core): number[][] {
  const [sets, ...later] = exchangedSlots(core).map((own) => own.sort((a, b) => a.length - b.length));
  const firsts = new Set([sets[0], ...sets.filter(({ length }) => length > 1).slice(0, FIRST_SETS)]);
  return [...firsts].map((first) => [first, ...sets.filter((set) => set !== first), ...later.flat()].flat());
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

  /** Gives the leads one more digit. Returns false, and changes nothing, if there is none or they would be too many. */
  extend(): boolean {
    const { ranking, candidateCount } = this;
    if (candidateCount === 0 || candidateCount > MOST_LISTED_RANKS) return false;
    const radix = ranking.radices[this.digits];
    const span = this.span / radix;
    // Each class keeps a rank. There are at most 240 symmetries, so this test also keeps every lead below 2^32.
    if (ranking.size / span / this.core.symmetries.length > MOST_LISTED_CLASSES) return false;
    this.limit.spend((candidateCount * ranking.nanoseconds) / 2);

    const workspace = new Workspace(2 * ranking.workspaceBytes + this.leads.byteLength);
    const kernel = workspace.kernel<{ extendLeads(...values: number[]): void }>("ranks");
    const batch = ranking.createBatch(workspace);
    const keepLeast = batch.createLeadFilter(this.digits + 1);
    const parents = workspace.copyIn(this.leads);
    const [ranks, leads, states] = [8, 4, batch.stateBytes].map((bytes) =>
      workspace.allocate(bytes * CHUNK_ENTRIES),
    );
    const found = new Uint32Array(Math.min(candidateCount, MOST_LISTED_CLASSES));
    let length = 0;
    for (let first = 0; first < candidateCount; first += CHUNK_ENTRIES) {
      const count = Math.min(CHUNK_ENTRIES, candidateCount - first);
      kernel.extendLeads(parents, radix, first, count, span, leads, ranks);
      batch.unrank(ranks, count, states);
      const kept = keepLeast(states, count, leads);
      if (length + kept > found.length) return false;
      found.set(workspace.words(leads, kept), length);
      length += kept;
    }
    [this.leads, this.span] = [found.slice(0, length), span];
    this.digits++;
    return true;
  }
}
