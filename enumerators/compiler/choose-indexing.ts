// This picks how a compiled space numbers its states, and builds the tables. A split is the quickest to search, if it
// has large blocks. Fibres come next, and beat a split with small ones. Failing both, the states are ranked one by one.
// If there are too many for any of those, they are stored whole.

import { clamp } from "../../src/base/arithmetic.js";
import { InputError } from "../../src/base/errors.js";
import { blockSizeFor, MAX_LINEAR_SIZE } from "../../src/base/layout/index.js";
import type { WorkLimit } from "../../src/group/index.js";
import type { Indexing, Reductions } from "../space.js";
import { meanClassSize } from "./class-size.js";
import { canHaveFibres, fibredBackEnd, withoutTwists } from "./fibred/index.js";
import { type ReachableSet, sizeWithinZones } from "./full-groups.js";
import type { BackEnd, Compilation, Core } from "./index.js";
import { type IndexOption, IndexPrices, type IndexTables } from "./index-options.js";
import {
  chooseSplits,
  type Families,
  findFamilies,
  indexedBackEnd,
  MAX_SLACK,
  type PricedSplit,
  tabulateLinks,
  transposedHolder,
  transposedSplit,
} from "./indexed/index.js";
import { rankedBackEnd, rankingOf, tabulateRanking } from "./ranked/index.js";
import { RankingOffers } from "./ranking-offers.js";
import { findReachableSet } from "./reachable-set.js";
import { findTwins } from "./reductions/index.js";
import { wideBackEnd } from "./wide/index.js";

const NANOSECONDS_PER_STEP = 4;
/** After the first, a split is tried only if its tables take this long at most, or this share of the search. */
const SHORT_NANOSECONDS = 5e8;
const RETRY_SHARE = 0.005;
/** The share is larger while the best index has too much room. */
const TIGHTENING_SHARE = 0.1;
/** Unless it is needed to save room, another attempt is made only if it may be this many times as good as the best. */
const WORTH_TRYING = 1.5;
/**
 * The sizes of framed splits come from counts of smaller puzzles. Within these bounds, all those counts may take a step
 * for each product of the search, which is about a tenth of what a ranking would take.
 */
const COUNTING_STEPS = { least: 2e7, most: 2e8 };

export const WIDE: IndexTables = { indexing: "wide" };

/** All the long shots together may take this long, given what the search would take without them. */
function longShotBudget(nanoseconds: number): number {
  return Math.max(Math.min(1.5 * SHORT_NANOSECONDS, nanoseconds / 2), RETRY_SHARE * nanoseconds);
}

class IndexChooser {
  private readonly gathering: Reductions;
  private readonly reductions: Reductions;
  private readonly core: Core;
  private readonly families: Families | null;
  private readonly prices: IndexPrices;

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
    this.prices = new IndexPrices(this.core, states, meanClassSize(gathered));
  }

  choose(): IndexTables {
    const { core, states, limit } = this;
    const counting = limit.share(
      1 / 4,
      clamp(this.prices.productCount, COUNTING_STEPS.least, COUNTING_STEPS.most),
    );
    const countStates = (part: Core): number | null => {
      const size = this.reachable && findReachableSet(part, counting.share(1 / 2))?.size;
      return size ? Number(size) : null;
    };
    return this.bestOf(chooseSplits(core, states, this.families, countStates))?.tables ?? WIDE;
  }

  private rankingsBeside(splits: readonly PricedSplit[]): RankingOffers {
    const { compilation, reachable, reductions, gathering, allowsFibres } = this;
    // A chained split has no gaps, and so may have far fewer links than the first.
    const rivals = splits.filter(({ isChained }, place) => place === 0 || isChained);
    const terms = {
      coreWith: (some: Reductions): Core => compilation.reduced(some).core,
      ...{ reductions, gathering, allowsFibres },
      // Any other set was counted by a chain, within a limit, so another chain is affordable.
      allowsChains: !!reachable && !reachable.isFullGroup,
      surchargeNanoseconds:
        rivals.length > 0 ? Math.min(...rivals.map((split) => split.surchargeNanoseconds)) : 0,
    };
    return new RankingOffers(this.prices, terms, this.limit);
  }

  private bestOf(splits: readonly PricedSplit[]): IndexOption | undefined {
    const { core, prices } = this;
    const [first, ...others] = splits;
    const rankings = this.rankingsBeside(splits);
    let best: IndexOption | undefined;
    const bestPrice = (): number => (best ? prices.priceOf(best) : Number.POSITIVE_INFINITY);
    const consider = (options: readonly IndexOption[]): void => {
      for (const option of options) if (prices.priceOf(option) < bestPrice()) best = option;
    };
    // Only what is built shows how much room it has, so each choice is built unless it cannot win.
    // A ranking goes first even if it is a little slower, unless there are symmetries, which make it slow to build.
    const allowance = core.symmetries.length > 1 ? 1 : WORTH_TRYING;
    const isRankingFirst =
      !first ||
      (first.nanoseconds > rankings.leastNanoseconds &&
        rankings.mayCostLessThan(allowance * first.nanoseconds, first.surchargeNanoseconds));
    if (isRankingFirst) consider(rankings.build());
    if (first && WORTH_TRYING * first.nanoseconds < bestPrice())
      consider(this.build(first, Number.POSITIVE_INFINITY));
    let longShotNanoseconds = 0;
    for (const split of others) {
      const searching = best?.nanoseconds;
      const isTight = !!best && best.slack <= MAX_SLACK;
      const share = isTight ? RETRY_SHARE : TIGHTENING_SHARE;
      const isAffordable =
        !searching || split.compilingNanoseconds <= Math.max(SHORT_NANOSECONDS, share * searching);
      if (!isAffordable || (isTight ? WORTH_TRYING : 1) * split.nanoseconds >= bestPrice()) continue;
      if (split.isLongShot) {
        const spent = longShotNanoseconds + split.compilingNanoseconds;
        if (!searching || (isTight && best?.tables.links) || spent > longShotBudget(searching)) continue;
        longShotNanoseconds = spent;
      }
      const usefulSlack = best ? Math.max(MAX_SLACK, best.slack / 2) : Number.POSITIVE_INFINITY;
      consider(this.build(split, usefulSlack).filter(({ slack }) => slack <= usefulSlack));
    }
    if (!isRankingFirst && rankings.mayCostLessThan(bestPrice() / WORTH_TRYING))
      consider(rankings.build(best));
    return best;
  }

  private build(priced: PricedSplit, mostSlack: number): IndexOption[] {
    const { core } = this;
    const { split, framed, obeysLaws, isChained, outerValues, nanosecondsWith, compilingNanoseconds } =
      priced;
    // Every class has an index, so a split with more buckets than this would have too much room.
    const mostBuckets =
      core.symmetries.length > 1 ? (mostSlack * outerValues) / this.prices.classSize : undefined;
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
      this.prices.slackOf(bucketCount * blocksPerBucket * blockSizeFor(rowCount, columnCount));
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
