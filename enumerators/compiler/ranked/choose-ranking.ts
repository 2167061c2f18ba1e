// This picks a ranking, and the way to drop the ranks that its symmetries make needless (see index.ts).

import { clamp } from "../../../src/base/arithmetic.js";
import type { WorkLimit } from "../../../src/group/index.js";
import type { RankedIndexing, Reductions } from "../../space.js";
import type { Core } from "../index.js";
import { findParityLaws } from "../parity-laws.js";
import { orbitsBySymmetry, slotsBySymmetry } from "../reductions/index.js";
import { ChainLeads, leadOrdersFor } from "./chain-leads.js";
import { slotOrdersFor, ThresholdChooser } from "./choose-thresholds.js";
import { listLeastRanks, MOST_LISTED_CLASSES, MOST_LISTED_RANKS } from "./listing.js";
import type { PartLevel } from "./part-chain.js";
import type { Ranking } from "./ranking.js";
import {
  allArrangements,
  MAX_GRAPH_EDGES,
  type RankingTables,
  rankingOf,
  tabulateRanking,
  withinThresholds,
  withPartLeads,
} from "./ranking-tables.js";
import { RankedGraph, type StateGraph } from "./state-graph.js";
import { chooseStem, MOST_STEM_SLOTS } from "./stems.js";

/** This many ranks are listed sooner than thresholds are chosen. */
const QUICKLY_LISTED_RANKS = 2 ** 22;
/**
 * Thresholds aim at these numbers of ranks for each class. The first is enough unless its sample misleads, and the
 * loose ones have smaller graphs.
 */
const SLACKS = { usual: 1.75, tight: 1.45, loose: [3, 6, 12] };
/** A graph may have an edge for this many products of the search, so that it is quick to make beside that. */
const PRODUCTS_PER_EDGE = 100;
const LEAST_GRAPH_EDGES = 2 ** 19;
/** This many leads are tried in no time, even if shorter ones are enough. */
const FEW_LEADS = 2 ** 17;
/** About this many leads are tried in the time that the chain of another order takes to build. */
const LEADS_PER_CHAIN = 2 ** 22;
/** A long list of leads is made only if it leaves at most this share of the ranks of the best so far. */
const WORTHY_SHARE = 0.8;

type FullIndexing = Reductions & RankedIndexing;

export interface SizedRanking {
  readonly indexing: FullIndexing;
  readonly tables: RankingTables;
  readonly ranking: Pick<Ranking, "size" | "nanoseconds">;
  /** If there are fibres, the tables rank only this many bases. */
  readonly baseCount?: number;
}

export interface BuiltRanking extends SizedRanking {
  readonly ranking: Ranking;
}

/** An offer can be priced before its needless ranks are dropped. That is slow, and only `choose` does it. */
export interface RankingOffer {
  /** This has a rank for every member of each class. It is null if there is no such ranking. */
  readonly plain: SizedRanking | null;
  /**
   * Returns the first ranking whose size is enough, or else the smallest that it finds. It makes no listing that would take
   * more than `mostNanoseconds`.
   */
  choose(isEnough: (size: number) => boolean, mostNanoseconds?: number): SizedRanking | null;
}

/** This tries thresholds with one order of the slots. `all` is the graph of the arrangements in that order. */
interface ThresholdAttempt {
  readonly indexing: FullIndexing;
  readonly core: Core;
  readonly all: StateGraph;
  readonly chooser: ThresholdChooser;
}

export class RankingChooser implements RankingOffer {
  readonly plain: BuiltRanking | null;
  private readonly core: Core;

  /** `coreWith` applies some reductions to a puzzle that has `states` states, and about `classSize` in a class. */
  constructor(
    private readonly coreWith: (reductions: Reductions) => Core,
    unordered: FullIndexing,
    private readonly states: number,
    private readonly classSize: number,
    private readonly limit: WorkLimit,
  ) {
    const orbitOrder = orbitsBySymmetry(coreWith(unordered));
    const isInOrder = orbitOrder.every((orbit, place) => orbit === place);
    const indexing = isInOrder ? unordered : { ...unordered, orbitOrder };
    this.core = coreWith(indexing);
    const obeysParity = indexing.ranking === "arrangements" && findParityLaws(this.core) !== null;
    const lawful = this.build({ ...indexing, ...(obeysParity && { obeysParity }) });
    // The laws of parity need a graph of all the arrangements, which may be too large where that of the zones is not.
    this.plain = lawful ?? (obeysParity && indexing.zones ? this.build(indexing) : null);
  }

  choose(
    isEnough: (size: number) => boolean,
    mostNanoseconds = Number.POSITIVE_INFINITY,
  ): BuiltRanking | null {
    const { plain, core } = this;
    const chain = plain?.tables.chain;
    if (plain && chain && chain.images.length > 1)
      return this.withLeads(plain, leadOrdersFor(core, chain), isEnough);
    if (!plain || core.symmetries.length === 1) return plain;
    if (plain.tables.parts) return this.withLeadsOfParts(plain, plain.tables.parts, isEnough);
    let best = plain;
    const attempts = [
      () => this.withStem(plain, MOST_STEM_SLOTS),
      () => (plain.ranking.size <= QUICKLY_LISTED_RANKS ? this.withListing(plain, mostNanoseconds) : null),
      () => this.withThresholds(plain, isEnough),
      // A large orbit has room for only a slot or two in a stem. A symmetry may change their pieces without moving them.
      () => this.withStem(plain, 1),
      () => this.withListing(best.indexing.thresholds ? best : plain, mostNanoseconds),
    ];
    for (const attempt of attempts) {
      if (isEnough(best.ranking.size) || best.indexing.isListed) break;
      const found = attempt();
      if (found && found.ranking.size < best.ranking.size) best = found;
    }
    return best;
  }

  private build(
    indexing: FullIndexing,
    core = this.coreWith(indexing),
    tables = tabulateRanking(core, indexing, this.states, this.limit),
  ): BuiltRanking | null {
    const ranking = tables && rankingOf(core, tables);
    return ranking && { indexing, tables, ranking };
  }

  /**
   * The order of the pieces decides how many digits the leads need. Each step of a list costs far more than the one
   * before, so taking the cheapest step of any order wastes little on the poor ones.
   */
  private withLeads(
    plain: BuiltRanking,
    orders: readonly number[][],
    isEnough: (size: number) => boolean,
  ): BuiltRanking {
    const untried = [...orders];
    const attempts = new Map<ChainLeads, FullIndexing>();
    let best = plain;
    for (;;) {
      const [cheapest] = [...attempts.keys()].sort((a, b) => a.candidateCount - b.candidateCount);
      const work = cheapest?.candidateCount ?? Number.POSITIVE_INFINITY;
      if (isEnough(best.ranking.size) && work > FEW_LEADS) return best;
      const slotOrder = work > LEADS_PER_CHAIN && untried.shift();
      if (slotOrder) {
        const indexing = { ...plain.indexing, slotOrder };
        const core = this.coreWith(indexing);
        const chain = tabulateRanking(core, indexing, this.states, this.limit)?.chain;
        if (chain) attempts.set(new ChainLeads(core, chain, this.limit), indexing);
      } else if (!cheapest) return best;
      else if (!cheapest.extend(WORTHY_SHARE * best.ranking.size)) attempts.delete(cheapest);
      else if (cheapest.size < best.ranking.size) {
        const indexing = { ...(attempts.get(cheapest) as FullIndexing), leadDigits: cheapest.digits };
        best = this.build(indexing, cheapest.core, cheapest.tables) ?? best;
      }
    }
  }

  private withLeadsOfParts(
    plain: BuiltRanking,
    parts: readonly PartLevel[],
    isEnough: (size: number) => boolean,
  ): BuiltRanking {
    let best = plain;
    for (let leadDigits = 1; leadDigits <= parts.length && !isEnough(best.ranking.size); leadDigits++) {
      if (!parts[leadDigits - 1].endsLead) continue;
      const tables = withPartLeads(this.core, parts, leadDigits, this.limit);
      if (!tables) break;
      best = this.build({ ...plain.indexing, leadDigits }, this.core, tables) ?? best;
    }
    return best;
  }

  /** The stem starts with the largest set of slots that the symmetries keep together, up to `mostInSet`. */
  private withStem({ indexing }: BuiltRanking, mostInSet: number): BuiltRanking | null {
    const ordered = { ...indexing, slotOrder: slotsBySymmetry(this.core, mostInSet) };
    const core = this.coreWith(ordered);
    const ranking = this.build(ordered, core)?.ranking;
    const stemSlots = ranking && chooseStem(core, ranking);
    return stemSlots ? this.build({ ...ordered, stemSlots }, core) : null;
  }

  private withListing(
    { indexing, tables, ranking }: BuiltRanking,
    mostNanoseconds: number,
  ): BuiltRanking | null {
    if (ranking.size * ranking.nanoseconds > mostNanoseconds) return null;
    const leastClasses = (this.plain as BuiltRanking).ranking.size / this.classSize;
    if (ranking.size > MOST_LISTED_RANKS || leastClasses > MOST_LISTED_CLASSES) return null;
    const least = listLeastRanks(ranking, this.limit);
    return least && this.build({ ...indexing, isListed: true }, undefined, { ...tables, least });
  }

  /** Each order of the slots needs a graph of its own, since an odd one changes the parities of the states. */
  private startOnThresholds(indexing: FullIndexing): ThresholdAttempt | null {
    const core = this.coreWith(indexing);
    const all = allArrangements(core, indexing);
    return all && { indexing, core, all, chooser: new ThresholdChooser(core, new RankedGraph(all)) };
  }

  private withThresholds(plain: BuiltRanking, isEnough: (size: number) => boolean): BuiltRanking | null {
    const sorted = { ...plain.indexing, sortsKinds: true };
    // A first choice shows how long the windows will be.
    const rough = plain.tables.graph && this.startOnThresholds(sorted);
    if (!rough) return null;
    const length = Math.max(1, ...rough.chooser.choose(SLACKS.usual).map((word) => word.length));
    const attempts = slotOrdersFor(rough.core, length).flatMap(
      (slotOrder) => this.startOnThresholds({ ...sorted, slotOrder }) ?? [],
    );
    const products = (this.states / this.classSize) * this.core.moves.length;
    const mostEdges = clamp(products / PRODUCTS_PER_EDGE, LEAST_GRAPH_EDGES, MAX_GRAPH_EDGES);

    let best = null as BuiltRanking | null;
    const aimAt = (slack: number): void => {
      for (const { indexing, core, all, chooser } of attempts) {
        if (best && isEnough(best.ranking.size)) return;
        const thresholds = chooser.choose(slack);
        const graph = withinThresholds(core, all, thresholds, mostEdges, this.limit);
        const built = graph && this.build({ ...indexing, thresholds }, core, { graph });
        if (built && built.ranking.size < (best ?? plain).ranking.size) best = built;
      }
    };
    aimAt(SLACKS.usual);
    if (best) aimAt(SLACKS.tight);
    for (const slack of SLACKS.loose) if (!best) aimAt(slack);
    return best;
  }
}
