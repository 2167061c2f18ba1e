// This lists the rankings that a space could have, estimates a search by each, and builds those that may be the best.

import { indexSize, linearLayout, MAX_LINEAR_SIZE } from "../../src/base/layout/index.js";
import type { WorkLimit } from "../../src/group/index.js";
import type { RankedIndexing, Reductions } from "../space.js";
import { FibreChooser, LEAST_PUSHING_NANOSECONDS } from "./fibred/index.js";
import { sizeBound } from "./full-groups.js";
import type { Core } from "./index.js";
import { type IndexOption, type IndexPrices, LEAST_SAVING_NANOSECONDS } from "./index-options.js";
import { MAX_SLACK, MERGING_NANOSECONDS, SLACK_PENALTY } from "./indexed/index.js";
import { RankingChooser, type RankingOffer, type SizedRanking } from "./ranked/index.js";
import { findZoning } from "./zones.js";

/** With more room than this for each state, most blocks would hold only a few, and whole states are quicker. */
const MAX_RANKING_SLACK = 4096;
/** Under a symmetry, a ranking must drop its needless ranks. That takes longer with more, mostly up to a ceiling. */
const DROPPING_NANOSECONDS = { perRank: 100, most: 3e9 };
/**
 * Past this, the next kind of ranking is tried too. Arrangements take time for each slot, so a chain may be far quicker for
 * a few pieces among hundreds. A chain takes time for each labelling, and parts do not.
 */
const SLOW_RANKING_NANOSECONDS = 200;
const MAX_RANKS = MAX_SLACK * MAX_LINEAR_SIZE;

export interface RankingTerms {
  coreWith(reductions: Reductions): Core;
  /** Arrangements take these reductions, and a chain only those of `gathering`. */
  readonly reductions: Reductions;
  readonly gathering: Reductions;
  readonly allowsFibres: boolean;
  readonly allowsChains: boolean;
  /** A ranking has no blocks at all, so it bears the same charge against small blocks as the best split. */
  readonly surchargeNanoseconds: number;
}

export class RankingOffers {
  private listed: RankingOffer[] | undefined;

  constructor(
    private readonly prices: IndexPrices,
    private readonly terms: RankingTerms,
    private readonly limit: WorkLimit,
  ) {}

  /** No search by a ranking is quicker than this. It has no look-ahead and no sieve, so it must save something too. */
  get leastNanoseconds(): number {
    const perProduct = this.terms.allowsFibres ? LEAST_PUSHING_NANOSECONDS : MERGING_NANOSECONDS;
    return LEAST_SAVING_NANOSECONDS + this.prices.productCount * perProduct;
  }

  /** The estimate does not wait for the slow part of a ranking, which is to drop its needless ranks. */
  mayCostLessThan(price: number, surcharge: number = this.terms.surchargeNanoseconds): boolean {
    const { perRank, most } = DROPPING_NANOSECONDS;
    const { core, states } = this.prices;
    const dropping = (ranks: number): number =>
      core.symmetries.length > 1 ? Math.min(perRank * ranks, most) : 0;
    const estimateOf = (plain: SizedRanking): number =>
      dropping(plain.baseCount ?? states) + this.nanosecondsWith(plain, surcharge);
    // The offers take time to list, so the least that any ranking could cost is tested first.
    const least = this.leastNanoseconds + surcharge + (this.terms.allowsFibres ? 0 : dropping(states));
    return least < price && this.offers().some(({ plain }) => estimateOf(plain as SizedRanking) < price);
  }

  /** To drop needless ranks is slow, so a ranking is left out if it cannot win. A `rival` split is listed first. */
  build(rival?: IndexOption): IndexOption[] {
    const offers = this.offers().toSorted((a, b) => this.leastPriceOf(a) - this.leastPriceOf(b));
    const options: IndexOption[] = rival ? [rival] : [];
    for (const offer of offers) {
      if (options.some((option) => this.prices.priceOf(option) <= this.leastPriceOf(offer))) break;
      options.push(...this.optionOf(offer, rival));
    }
    // The leads of a quick chain may prove too short to drop all its labellings. Parts have none.
    const kinds = offers.map(({ plain }) => plain?.indexing.ranking);
    const wantsParts = kinds.includes("chain") && !kinds.includes("parts");
    if (!wantsParts || options.some(({ slack }) => slack <= MAX_SLACK)) return options;
    return [...options, ...this.optionOf(this.chainOf("parts"), rival)];
  }

  private optionOf(offer: RankingOffer, rival?: IndexOption): IndexOption[] {
    if (!offer.plain) return [];
    const slackWith = (size: number): number => this.prices.slackOf(indexSize(linearLayout(size)));
    const spareNanoseconds =
      SLACK_PENALTY * (rival?.nanoseconds ?? Number.POSITIVE_INFINITY) - this.leastPriceOf(offer);
    const built = offer.choose(
      (size) => slackWith(size) <= MAX_SLACK,
      Math.max(spareNanoseconds, DROPPING_NANOSECONDS.most),
    );
    if (!built || built.ranking.size > MAX_RANKS) return [];
    const { indexing, tables, ranking } = built;
    const nanoseconds = this.nanosecondsWith(built);
    return [{ tables: { indexing, ...tables }, slack: slackWith(ranking.size), nanoseconds }];
  }

  private chooserOf(indexing: Reductions & RankedIndexing): RankingChooser {
    const { states, classSize } = this.prices;
    return new RankingChooser(this.terms.coreWith, indexing, states, classSize, this.limit);
  }

  private chainOf(ranking: "chain" | "parts"): RankingChooser {
    const indexing = { ...this.terms.gathering, ranking };
    const whole = this.chooserOf(indexing);
    // Parts that are cut have shorter lists, but more digits to find.
    return whole.plain || ranking === "chain" ? whole : this.chooserOf({ ...indexing, cutsParts: true });
  }

  /** Arrangements are quicker to rank than a chain is, but may be far more than the states. */
  private offers(): RankingOffer[] {
    if (this.listed) return this.listed;
    const { core, states, classSize } = this.prices;
    const { coreWith, reductions, allowsFibres, allowsChains } = this.terms;
    const bound = Number(sizeBound(core));
    const zoning = bound > states ? findZoning(core) : null;
    const arranging = { ...reductions, ...(zoning && { zones: zoning.zones }) };
    const mayArrange = Number(zoning?.size ?? bound) <= MAX_RANKING_SLACK * states;
    const arrangements = mayArrange ? this.chooserOf({ ...arranging, ranking: "arrangements" }) : null;
    const fibres =
      mayArrange && allowsFibres
        ? new FibreChooser(coreWith, arranging, states, classSize, this.limit)
        : null;
    const isQuick = (offer: RankingOffer | null): boolean =>
      !!offer?.plain && offer.plain.ranking.nanoseconds < SLOW_RANKING_NANOSECONDS;
    const isEnough = isQuick(arrangements) && (arrangements?.plain?.ranking.size ?? 0) < MAX_SLACK * states;
    const chain = allowsChains && !isEnough ? this.chainOf("chain") : null;
    const parts = chain && !isQuick(chain) ? this.chainOf("parts") : null;
    this.listed = [arrangements, fibres, chain, parts].flatMap((offer) => (offer?.plain ? [offer] : []));
    return this.listed;
  }

  private nanosecondsWith(
    { indexing, ranking }: SizedRanking,
    surcharge = this.terms.surchargeNanoseconds,
  ): number {
    // The products of fibres are seldom spilled, and their own estimate allows for that.
    const merging = indexing.hasFibres ? 0 : MERGING_NANOSECONDS;
    const searching = this.prices.productCount * (merging + ranking.nanoseconds);
    return LEAST_SAVING_NANOSECONDS + surcharge + searching;
  }

  /** No way to drop its needless ranks can make a ranking cheaper than this. */
  private leastPriceOf({ plain }: RankingOffer): number {
    const built = plain as SizedRanking;
    // A chain can drop all the labellings of a state but one. Arrangements keep those that the moves cannot reach.
    const slack = built.tables.chain ? 1 : built.ranking.size / this.prices.states;
    return this.prices.priceOf({ slack, nanoseconds: this.nanosecondsWith(built) });
  }
}
