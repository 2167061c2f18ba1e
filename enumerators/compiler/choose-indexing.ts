// This picks how a compiled space numbers its states, and builds the tables. A split is far the quickest to
// search, if it has blocks of a useful size. Failing that, the states are ranked one by one. If there are too many
// for either, they are stored whole.

import { InputError } from "../../src/base/errors.js";
import { blockSizeFor, indexSize, linearLayout, MAX_LINEAR_SIZE } from "../../src/base/layout/index.js";
import type { WorkLimit } from "../../src/group/index.js";
import type { Indexing, RankedIndexing, Reductions } from "../space.js";
import { type ReachableSet, sizeBound } from "./full-groups.js";
import type { BackEnd, Compilation, Core } from "./index.js";
import {
  chooseSplits,
  indexedBackEnd,
  type LinkTables,
  MAX_SLACK,
  MERGING_NANOSECONDS,
  type PricedSplit,
  SLACK_PENALTY,
  tabulateLinks,
} from "./indexed/index.js";
import {
  type ChainTables,
  chooseStem,
  compacted,
  findRuns,
  MOST_STEM_SLOTS,
  type Ranking,
  type Runs,
  rankArrangements,
  rankByChain,
  rankedBackEnd,
  tabulateChain,
} from "./ranked/index.js";
import { findReachableSet } from "./reachable-set.js";
import { findTwins, slotsBySymmetry } from "./reductions/index.js";
import { wideBackEnd } from "./wide/index.js";

/** A ranking has no blocks, and so no look-ahead and no sieve. It must save at least this much to be chosen. */
const LEAST_SAVING_NANOSECONDS = 2e8;
const NANOSECONDS_PER_STEP = 4;
/** After the first, a split is tried only if its tables take this long at most, or this share of the search. */
const SHORT_NANOSECONDS = 5e8;
const RETRY_SHARE = 0.005;
/** Another attempt is made only if it may be this many times as good as the best so far. */
const WORTH_TRYING = 1.5;
/** With more room than this for each state, most blocks would hold only a few, and whole states are quicker. */
const MAX_RANKING_SLACK = 4096;

/** The cache stores this record, with the names of its fields. */
export interface IndexTables {
  readonly indexing: Indexing;
  readonly links?: LinkTables;
  readonly chain?: ChainTables;
  readonly runs?: Runs;
}

export const WIDE: IndexTables = { indexing: "wide" };

interface Option {
  readonly tables: IndexTables;
  /** The index has room for at most this many times the classes. */
  readonly slack: number;
  readonly nanoseconds: number;
}

function priceOf({ slack, nanoseconds }: Option): number {
  return nanoseconds * (slack > MAX_SLACK ? (SLACK_PENALTY * slack) / MAX_SLACK : 1);
}

/** All the long shots together may take this long, given what the search would take without them. */
function longShotBudget(nanoseconds: number): number {
  return Math.max(Math.min(1.5 * SHORT_NANOSECONDS, nanoseconds / 2), RETRY_SHARE * nanoseconds);
}

class IndexChooser {
  private readonly gathering: Reductions;
  private readonly reductions: Reductions;
  private readonly core: Core;

  constructor(
    private readonly compilation: Compilation,
    private readonly reachable: ReachableSet | null,
    private readonly states: number,
    private readonly limit: WorkLimit,
  ) {
    this.gathering = compilation.canGatherPieces ? { gathersPieces: true } : {};
    // Twins need the reachable set, since a position with the two swapped would otherwise pass for a state.
    const twins = reachable ? findTwins(compilation.reduced(this.gathering).core, reachable.contains) : [];
    this.reductions = { ...this.gathering, ...(twins.length > 0 && { twins }) };
    this.core = compilation.reduced(this.reductions).core;
  }

  choose(): IndexTables {
    const { core, states, limit } = this;
    const countStates = (part: Core): number | null => {
      const size = this.reachable && findReachableSet(part, limit.share(1 / 8))?.size;
      return size ? Number(size) : null;
    };
    const leastRanking = LEAST_SAVING_NANOSECONDS + this.productCount * MERGING_NANOSECONDS;
    const [first, ...others] = chooseSplits(core, states, countStates);
    let best: Option | undefined;
    const consider = (options: readonly Option[]): void => {
      for (const option of options) if (!best || priceOf(option) < priceOf(best)) best = option;
    };
    const mayWin = (nanoseconds: number): boolean => !best || WORTH_TRYING * nanoseconds < priceOf(best);
    // Only what is built shows how much room it has, so each choice is built unless it cannot win.
    const isRankingFirst = !first || first.nanoseconds > leastRanking;
    if (isRankingFirst) consider(this.rankings());
    if (first && mayWin(first.nanoseconds)) consider(this.build(first));
    let longShotNanoseconds = 0;
    for (const split of others) {
      if (split.isLongShot) {
        const spent = longShotNanoseconds + split.compilingNanoseconds;
        if (!best || best.slack <= MAX_SLACK || spent > longShotBudget(best.nanoseconds)) continue;
        longShotNanoseconds = spent;
      }
      if (split.isHalved && best && best.slack <= MAX_SLACK) continue;
      const isAffordable =
        !best || split.compilingNanoseconds <= Math.max(SHORT_NANOSECONDS, RETRY_SHARE * best.nanoseconds);
      if (!isAffordable || !mayWin(split.nanoseconds)) continue;
      consider(
        this.build(split).filter(({ slack }) => slack <= Math.max(MAX_SLACK, (best?.slack ?? 2 * slack) / 2)),
      );
    }
    if (!isRankingFirst && mayWin(leastRanking)) consider(this.rankings());
    return best?.tables ?? WIDE;
  }

  private get productCount(): number {
    return (this.states / this.core.symmetries.length) * this.core.moves.length;
  }

  private build({ split, framed, isHalved, nanosecondsWith, compilingNanoseconds }: PricedSplit): Option[] {
    const { core } = this;
    this.limit.expect(compilingNanoseconds / NANOSECONDS_PER_STEP);
    const indexing = { ...this.reductions, split, ...(framed && { framed }), ...(isHalved && { isHalved }) };
    const links = tabulateLinks(core, this.compilation.inverses, indexing, this.limit);
    if (!links) return [];
    const { bucketCount, blocks, rows, columns } = links;
    const room = bucketCount * (blocks?.count ?? 1) * blockSizeFor(rows.count, columns.count);
    return [{ tables: { indexing, links }, slack: this.slackOf(room), nanoseconds: nanosecondsWith(links) }];
  }

  private slackOf(room: number): number {
    return (room * this.core.symmetries.length) / this.states;
  }

  private rankings(): Option[] {
    const { core, states } = this;
    const options =
      Number(sizeBound(core)) <= MAX_RANKING_SLACK * states
        ? this.rank({ ...this.reductions, ranking: "arrangements" })
        : [];
    if (this.reachable && !(options[0]?.slack <= MAX_SLACK * core.symmetries.length))
      options.push(...this.rank({ ...this.gathering, ranking: "chain" }));
    return options;
  }

  /** Lists the plain ranking, and then one with a stem if the plain one has too much room. */
  private rank(plain: Reductions & RankedIndexing): Option[] {
    const { compilation, limit } = this;
    const build = (indexing: Reductions & RankedIndexing) => {
      const { core } = compilation.reduced(indexing);
      const tables = tabulateRanking(core, indexing, this.states, limit);
      return { core, tables, ranking: rankingOf(core, tables) };
    };
    const optionOf = (ranking: Ranking, tables: IndexTables): Option => {
      const perProduct = MERGING_NANOSECONDS + ranking.nanoseconds * this.core.symmetries.length;
      return {
        tables,
        slack: this.slackOf(indexSize(linearLayout(ranking.size))),
        nanoseconds: LEAST_SAVING_NANOSECONDS + this.productCount * perProduct,
      };
    };
    const first = build(plain);
    if (!first.ranking) return [];
    const options = [optionOf(first.ranking, first.tables)];
    if (options[0].slack <= MAX_SLACK || first.core.symmetries.length === 1) return options;
    const ordered = { ...plain, slotOrder: slotsBySymmetry(first.core, MOST_STEM_SLOTS) };
    const { core, tables, ranking } = build(ordered);
    const stemSlots = ranking ? chooseStem(core, ranking) : 0;
    if (!ranking || stemSlots === 0) return options;
    const runs = findRuns(core, ranking, stemSlots);
    return [
      ...options,
      optionOf(compacted(ranking, runs), { ...tables, indexing: { ...ordered, stemSlots }, runs }),
    ];
  }
}

function tabulateRanking(
  core: Core,
  indexing: Reductions & RankedIndexing,
  states: number,
  limit: WorkLimit,
): IndexTables {
  const chain = indexing.ranking === "chain" && tabulateChain(core, states, limit);
  const tables = { indexing, ...(chain && { chain }) };
  const { stemSlots } = indexing;
  const ranking = stemSlots && rankingOf(core, tables);
  return ranking ? { ...tables, runs: findRuns(core, ranking, stemSlots) } : tables;
}

/** Returns null if the tables do not make a ranking of this core. */
function rankingOf(core: Core, { indexing, chain, runs }: IndexTables): Ranking | null {
  const isArranged = indexing !== "wide" && "ranking" in indexing && indexing.ranking === "arrangements";
  const ranking = chain ? rankByChain(core, chain) : isArranged ? rankArrangements(core) : null;
  return ranking && runs ? compacted(ranking, runs) : ranking;
}

/** Throws a `TooMuchWork` if the tables pass the limit. */
export function chooseIndexing(
  compilation: Compilation,
  reachable: ReachableSet | null,
  limit: WorkLimit,
): IndexTables {
  const { core } = compilation.reduced({ gathersPieces: true });
  const states = Number(reachable?.size ?? sizeBound(core));
  if (!core.isUniform || states > MAX_LINEAR_SIZE * core.symmetries.length) return WIDE;
  return new IndexChooser(compilation, reachable, states, limit).choose();
}

/** Builds the tables of an indexing that a run has stored. */
export function tablesFor(
  compilation: Compilation,
  indexing: Indexing,
  reachable: ReachableSet | null,
  limit: WorkLimit,
): IndexTables {
  if (indexing === "wide") return WIDE;
  const { core } = compilation.reduced(indexing);
  if ("split" in indexing)
    return { indexing, links: tabulateLinks(core, compilation.inverses, indexing, limit) ?? undefined };
  return tabulateRanking(core, indexing, Number(reachable?.size), limit);
}

/** The core must have the reductions of the indexing. */
export function backEndOf(core: Core, inverses: readonly number[], tables: IndexTables): BackEnd {
  const { indexing, links } = tables;
  if (indexing === "wide") return wideBackEnd(core);
  if ("split" in indexing && links) return indexedBackEnd(core, inverses, indexing.split, links);
  const ranking = rankingOf(core, tables);
  if (!ranking) throw new InputError("The index scheme of this run does not fit its definition.");
  return rankedBackEnd(core, ranking);
}
