// This picks how a compiled space numbers its states, and builds the tables. A split is the quickest to search, if it
// has large blocks. Fibres come next, and beat a split with small ones. Failing both, the states are ranked one by one.
// If there are too many for any of those, they are stored whole.

import { clamp } from "../../src/base/arithmetic.js";
import { InputError } from "../../src/base/errors.js";
import { blockSizeFor, indexSize, linearLayout, MAX_LINEAR_SIZE } from "../../src/base/layout/index.js";
import type { WorkLimit } from "../../src/group/index.js";
import type { Indexing, RankedIndexing, Reductions } from "../space.js";
import { meanClassSize } from "./class-size.js";
import {
  canHaveFibres,
  FibreChooser,
  fibredBackEnd,
  LEAST_PUSHING_NANOSECONDS,
  withoutTwists,
} from "./fibred/index.js";
import { type ReachableSet, sizeBound, sizeWithinZones } from "./full-groups.js";
import type { BackEnd, Compilation, Core } from "./index.js";
import {
  chooseSplits,
  type Families,
  findFamilies,
  indexedBackEnd,
  type LinkTables,
  MAX_SLACK,
  MERGING_NANOSECONDS,
  type PricedSplit,
  SLACK_PENALTY,
  tabulateLinks,
  transposedHolder,
  transposedSplit,
} from "./indexed/index.js";
import {
  RankingChooser,
  type RankingOffer,
  type RankingTables,
  rankedBackEnd,
  rankingOf,
  type SizedRanking,
  tabulateRanking,
} from "./ranked/index.js";
import { findReachableSet } from "./reachable-set.js";
import { findTwins } from "./reductions/index.js";
import { wideBackEnd } from "./wide/index.js";
import { findZoning } from "./zones.js";

/** A ranking has no blocks, and so no look-ahead and no sieve. It must save at least this much to be chosen. */
const LEAST_SAVING_NANOSECONDS = 2e8;
const NANOSECONDS_PER_STEP = 4;
/** After the first, a split is tried only if its tables take this long at most, or this share of the search. */
const SHORT_NANOSECONDS = 5e8;
const RETRY_SHARE = 0.005;
/** Unless it is needed to save room, another attempt is made only if it may be this many times as good as the best. */
const WORTH_TRYING = 1.5;
/** With more room than this for each state, most blocks would hold only a few, and whole states are quicker. */
const MAX_RANKING_SLACK = 4096;
/** Under a symmetry, a ranking must drop its needless ranks. That takes longer with more ranks, up to a ceiling. */
const DROPPING_NANOSECONDS = { perRank: 100, most: 3e9 };
/**
 * The sizes of framed splits come from counts of smaller puzzles. Within these bounds, all those counts may take a step
 * for each product of the search, which is about a tenth of what a ranking would take.
 */
const COUNTING_STEPS = { least: 2e7, most: 2e8 };
/**
 * Past this, the next kind of ranking is tried too. Arrangements take time for each slot, so a chain may be far quicker for
 * a few pieces among hundreds. A chain takes time for each labelling, and parts do not.
 */
const SLOW_RANKING_NANOSECONDS = 200;
const TINY_INDEX = 2 ** 20;
const LAST_RESORT_PENALTY = 1e4;
const MAX_RANKS = MAX_SLACK * MAX_LINEAR_SIZE;

/** The cache stores this record, with the names of its fields. */
export interface IndexTables extends RankingTables {
  readonly indexing: Indexing;
  readonly links?: LinkTables;
}

export const WIDE: IndexTables = { indexing: "wide" };

interface Option {
  readonly tables: IndexTables;
  /** The index has room for at most this many times the classes. */
  readonly slack: number;
  readonly nanoseconds: number;
}

/** All the long shots together may take this long, given what the search would take without them. */
function longShotBudget(nanoseconds: number): number {
  return Math.max(Math.min(1.5 * SHORT_NANOSECONDS, nanoseconds / 2), RETRY_SHARE * nanoseconds);
}

class IndexChooser {
  private readonly gathering: Reductions;
  private readonly reductions: Reductions;
  private readonly core: Core;
  private readonly families: Families | null;
  private readonly classSize: number;
  private rankingChoosers: RankingOffer[] | undefined;
  /** A ranking has no blocks at all, so it bears the same charge against small blocks as the best split. */
  private rankingSurcharge = 0;

  constructor(
    private readonly compilation: Compilation,
    private readonly reachable: ReachableSet | null,
    private readonly states: number,
    private readonly limit: WorkLimit,
    private readonly allowsFibres: boolean,
  ) {
    this.gathering = compilation.canGatherPieces ? { gathersPieces: true } : {};
    const gathered = compilation.reduced(this.gathering).core;
    const families = findFamilies(gathered, states, limit);
    // Twins need the reachable set, since a position with the two swapped would otherwise pass for a state. Those
    // of two families would join the families, and so gain nothing.
    const twins = (reachable ? findTwins(gathered, reachable.contains) : []).filter(
      ([orbit, first, second]) => families?.familyOf[orbit][first] === families?.familyOf[orbit][second],
    );
    this.reductions = { ...this.gathering, ...(twins.length > 0 && { twins }) };
    this.core = compilation.reduced(this.reductions).core;
    this.families = families && twins.length > 0 ? findFamilies(this.core, states, limit) : families;
    this.classSize = meanClassSize(gathered);
  }

  choose(): IndexTables {
    const { core, states, limit } = this;
    const counting = limit.share(1 / 4, clamp(this.productCount, COUNTING_STEPS.least, COUNTING_STEPS.most));
    const countStates = (part: Core): number | null => {
      const size = this.reachable && findReachableSet(part, counting.share(1 / 2))?.size;
      return size ? Number(size) : null;
    };
    return this.bestOf(chooseSplits(core, states, this.families, countStates))?.tables ?? WIDE;
  }

  private bestOf([first, ...others]: readonly PricedSplit[]): Option | undefined {
    const { core } = this;
    this.rankingSurcharge = first?.surchargeNanoseconds ?? 0;
    const leastPerProduct = this.allowsFibres ? LEAST_PUSHING_NANOSECONDS : MERGING_NANOSECONDS;
    const leastRanking = LEAST_SAVING_NANOSECONDS + this.productCount * leastPerProduct;
    let best: Option | undefined;
    const consider = (options: readonly Option[]): void => {
      for (const option of options) if (!best || this.priceOf(option) < this.priceOf(best)) best = option;
    };
    const mayWin = (nanoseconds: number, margin = WORTH_TRYING): boolean =>
      !best || margin * nanoseconds < this.priceOf(best);
    // Only what is built shows how much room it has, so each choice is built unless it cannot win.
    // A ranking goes first even if it is a little slower, unless there are symmetries, which make it slow to build.
    const allowance = core.symmetries.length > 1 ? 1 : WORTH_TRYING;
    // The bound saves the estimate, which has tables of its own.
    const isRankingBelow = (price: number): boolean =>
      leastRanking + this.rankingSurcharge < price && this.rankingNanoseconds < price;
    const isRankingFirst =
      !first || (first.nanoseconds > leastRanking && isRankingBelow(allowance * first.nanoseconds));
    if (isRankingFirst) consider(this.rankings());
    if (first && mayWin(first.nanoseconds)) consider(this.build(first, Number.POSITIVE_INFINITY));
    let longShotNanoseconds = 0;
    for (const split of others) {
      const searching = best?.nanoseconds;
      const isTight = !!best && best.slack <= MAX_SLACK;
      if (split.isLongShot) {
        const spent = longShotNanoseconds + split.compilingNanoseconds;
        if (!searching || isTight || spent > longShotBudget(searching)) continue;
        longShotNanoseconds = spent;
      }
      const isAffordable =
        !searching || split.compilingNanoseconds <= Math.max(SHORT_NANOSECONDS, RETRY_SHARE * searching);
      if (!isAffordable || !mayWin(split.nanoseconds, isTight ? WORTH_TRYING : 1)) continue;
      const usefulSlack = best ? Math.max(MAX_SLACK, best.slack / 2) : Number.POSITIVE_INFINITY;
      consider(this.build(split, usefulSlack).filter(({ slack }) => slack <= usefulSlack));
    }
    if (!isRankingFirst && (!best || isRankingBelow(this.priceOf(best) / WORTH_TRYING)))
      consider(this.rankings(best));
    return best;
  }

  /**
   * An index with too much room is a last resort. But a symmetry should never slow a search, and a tiny space has room to
   * spare, so there a loose index only has to be several times as fast.
   */
  private priceOf({ slack, nanoseconds }: Omit<Option, "tables">): number {
    if (slack <= MAX_SLACK) return nanoseconds;
    const mayBeLoose = this.core.symmetries.length > 1 || slack * this.states <= TINY_INDEX;
    return nanoseconds * (mayBeLoose ? SLACK_PENALTY : LAST_RESORT_PENALTY) * (slack / MAX_SLACK);
  }

  private get productCount(): number {
    return (this.states / this.classSize) * this.core.moves.length;
  }

  private build(priced: PricedSplit, mostSlack: number): Option[] {
    const { core } = this;
    const { split, framed, obeysLaws, isChained, outerValues, nanosecondsWith, compilingNanoseconds } =
      priced;
    // Every class has an index, so a split with more buckets than this would have too much room.
    const mostBuckets = core.symmetries.length > 1 ? (mostSlack * outerValues) / this.classSize : undefined;
    this.limit.expect(compilingNanoseconds / NANOSECONDS_PER_STEP);
    const indexing = {
      ...this.reductions,
      split,
      ...(framed && { framed }),
      ...(obeysLaws && { obeysLaws }),
      ...(isChained && { isChained }),
    };
    const links = tabulateLinks(core, this.compilation.inverses, indexing, this.limit, mostBuckets);
    if (!links) return [];
    const { bucketCount, blocksPerBucket, rows, columns } = links;
    const slackWith = (rowCount: number, columnCount: number): number =>
      this.slackOf(bucketCount * blocksPerBucket * blockSizeFor(rowCount, columnCount));
    const slack = slackWith(rows.count, columns.count);
    // A row is padded to a power of two. Only now are its true sizes known, and they may fit better the other way round.
    const isBetterTransposed = slack > MAX_SLACK && slackWith(columns.count, rows.count) <= MAX_SLACK;
    const transposed = isBetterTransposed
      ? this.build(
          { ...priced, split: transposedSplit(split), framed: framed?.map(transposedHolder).sort() },
          mostSlack,
        )
      : [];
    return [{ tables: { indexing, links }, slack, nanoseconds: nanosecondsWith(links) }, ...transposed];
  }

  private slackOf(room: number): number {
    return (room * this.classSize) / this.states;
  }

  /** Arrangements are quicker to rank than a chain is, but may be far more than the states. */
  private choosersOfRankings(): RankingOffer[] {
    if (this.rankingChoosers) return this.rankingChoosers;
    const { compilation, core, states, limit } = this;
    const coreWith = (reductions: Reductions): Core => compilation.reduced(reductions).core;
    const chooserOf = (indexing: Reductions & RankedIndexing): RankingChooser =>
      new RankingChooser(coreWith, indexing, states, this.classSize, limit);
    const bound = Number(sizeBound(core));
    const zoning = bound > states ? findZoning(core) : null;
    const arranging = { ...this.reductions, ...(zoning && { hasZones: true }) };
    const mayArrange = Number(zoning?.size ?? bound) <= MAX_RANKING_SLACK * states;
    const arrangements = mayArrange ? chooserOf({ ...arranging, ranking: "arrangements" }) : null;
    const fibres =
      mayArrange && this.allowsFibres
        ? new FibreChooser(coreWith, arranging, states, this.classSize, limit)
        : null;
    const ranking = arrangements?.plain?.ranking;
    const isEnough =
      !!ranking && ranking.size < MAX_SLACK * states && ranking.nanoseconds < SLOW_RANKING_NANOSECONDS;
    // Any other set was counted by a chain, within a limit, so another chain is affordable.
    const mayChain = this.reachable && !this.reachable.isFullGroup;
    const chain = mayChain && !isEnough ? chooserOf({ ...this.gathering, ranking: "chain" }) : null;
    const isChainQuick = !!chain?.plain && chain.plain.ranking.nanoseconds < SLOW_RANKING_NANOSECONDS;
    // The leads of a chain may be too short to drop all its labellings, and parts have none.
    const hasLabellings = !!chain?.plain && chain.plain.ranking.size > MAX_SLACK * states;
    const wantsParts = chain && (!isChainQuick || hasLabellings);
    const parts = wantsParts ? chooserOf({ ...this.gathering, ranking: "parts" }) : null;
    this.rankingChoosers = [arrangements, fibres, chain, parts].flatMap((chooser) =>
      chooser?.plain ? [chooser] : [],
    );
    return this.rankingChoosers;
  }

  /** This estimate does not wait for the slow part of a ranking, which is to drop its needless ranks. */
  private get rankingNanoseconds(): number {
    const { perRank, most } = DROPPING_NANOSECONDS;
    const estimateOf = (plain: SizedRanking): number => {
      const ranks = plain.baseCount ?? this.states;
      const dropping = this.core.symmetries.length > 1 ? Math.min(perRank * ranks, most) : 0;
      return dropping + this.nanosecondsWith(plain);
    };
    return Math.min(...this.choosersOfRankings().map(({ plain }) => estimateOf(plain as SizedRanking)));
  }

  private nanosecondsWith({ indexing, ranking }: SizedRanking): number {
    // The products of fibres are seldom spilled, and their own estimate allows for that.
    const merging = indexing.hasFibres ? 0 : MERGING_NANOSECONDS;
    const searching = this.productCount * (merging + ranking.nanoseconds);
    return LEAST_SAVING_NANOSECONDS + this.rankingSurcharge + searching;
  }

  /** No way to drop its needless ranks can make a ranking cheaper than this. */
  private leastPriceOf({ plain }: RankingOffer): number {
    const built = plain as SizedRanking;
    // A chain can drop all the labellings of a state but one. Arrangements keep those that the moves cannot reach.
    const slack = built.tables.chain ? 1 : built.ranking.size / this.states;
    return this.priceOf({ slack, nanoseconds: this.nanosecondsWith(built) });
  }

  /** To drop needless ranks is slow, so a ranking is left out if it cannot win. */
  private rankings(rival?: Option): Option[] {
    const slackWith = (size: number): number => this.slackOf(indexSize(linearLayout(size)));
    const options: Option[] = [];
    for (const chooser of this.choosersOfRankings().toSorted(
      (a, b) => this.leastPriceOf(a) - this.leastPriceOf(b),
    )) {
      if (options.some((option) => this.priceOf(option) <= this.leastPriceOf(chooser))) break;
      const built = chooser.choose(
        (size) => slackWith(size) <= MAX_SLACK,
        rival &&
          Math.min(this.priceOf(rival), SLACK_PENALTY * rival.nanoseconds) - this.leastPriceOf(chooser),
      );
      if (!built || built.ranking.size > MAX_RANKS) continue;
      const { indexing, tables, ranking } = built;
      options.push({
        tables: { indexing, ...tables },
        slack: slackWith(ranking.size),
        nanoseconds: this.nanosecondsWith(built),
      });
    }
    return options;
  }
}

/** Throws a `TooMuchWork` if the tables pass the limit. If blocks are wanted, fibres never take the place of a split. */
export function chooseIndexing(
  compilation: Compilation,
  reachable: ReachableSet | null,
  limit: WorkLimit,
  wantsBlocks = false,
): IndexTables {
  const { core } = compilation.reduced({ gathersPieces: true });
  const states = Number(reachable?.size ?? sizeWithinZones(core));
  if (!core.isUniform || states > MAX_LINEAR_SIZE * core.symmetries.length) return WIDE;
  const choose = (allowsFibres: boolean): IndexTables =>
    new IndexChooser(compilation, reachable, states, limit, allowsFibres).choose();
  if (!canHaveFibres(core)) return choose(false);
  const withoutFibres = wantsBlocks ? choose(false) : null;
  return withoutFibres?.links ? withoutFibres : choose(true);
}

/** Builds the tables of an indexing that a run has stored. */
export function tablesFor(compilation: Compilation, indexing: Indexing, limit: WorkLimit): IndexTables {
  if (indexing === "wide") return WIDE;
  const { core } = compilation.reduced(indexing);
  if ("split" in indexing)
    return { indexing, links: tabulateLinks(core, compilation.inverses, indexing, limit) ?? undefined };
  const ranked = indexing.hasFibres ? withoutTwists(core) : core;
  return { indexing, ...tabulateRanking(ranked, indexing, null, limit) };
}

/** The core must have the reductions of the indexing. */
export function backEndOf(
  core: Core,
  inverses: readonly number[],
  tables: IndexTables,
  mayShortenStates: boolean,
): BackEnd {
  const { indexing, links } = tables;
  if (indexing === "wide") return wideBackEnd(core, mayShortenStates);
  if ("split" in indexing && links) return indexedBackEnd(core, inverses, indexing, links);
  const hasFibres = "ranking" in indexing && indexing.hasFibres;
  const ranking = rankingOf(hasFibres ? withoutTwists(core) : core, tables);
  const backEnd = ranking && (hasFibres ? fibredBackEnd : rankedBackEnd)(core, ranking);
  if (!backEnd) throw new InputError("The index scheme of this run does not fit its definition.");
  return backEnd;
}
