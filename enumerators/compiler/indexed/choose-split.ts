// This picks the split (see split.ts) that the model of split-costs.ts says is fastest. Large blocks are good, since
// each block has a fixed cost for every move, but a block's bitmap should stay in the cache, and workers need
// several blocks.
//
// The sizes of the coordinates are products over the orbits. So the candidates are listed for one set of
// orbits at a time, and combined by dynamic programming: for each number of rows and of columns, only the
// split with the fewest outer values is kept. A poor choice costs time, and can never change a count.

import type { SplitIndexing } from "../../space.js";
import { meanClassSize } from "../class-size.js";
import { type Core, watchedKinds } from "../index.js";
import { MAX_BUCKETS } from "./bucket-graph.js";
import {
  type Candidate,
  CandidateLister,
  fits,
  fitsBucket,
  MAX_BLOCKS_PER_BUCKET,
  type StateCounter,
} from "./candidates.js";
import type { Families } from "./families.js";
import { type KindClass, kindClassesByOrbits } from "./kind-classes.js";
import { lawfulSizes } from "./law-frames.js";
import { canBeChained, type LinkTables } from "./link-tables.js";
import { assign, assignmentOf, BLOCK, COLUMN, OUTER, ROW, type Split } from "./split.js";
import { compilingCost, roomOf, type SplitShape, searchCost, surchargeOf } from "./split-costs.js";
import { type PartialSplit, type Sizes, SplitSizer } from "./split-sizes.js";
import { Syndromes } from "./syndromes.js";
import { TieSampler } from "./tie-sampler.js";

/** Tables that would take longer than this to build are not considered. */
const MAX_COMPILING_NANOSECONDS = 30e9;
/** Tables that take longer than this delay even a shallow search, so quicker ones are worth a tenth of the time. */
const NOTICEABLE_NANOSECONDS = 3e8;
/** Each orbit of a split at least doubles its room, or nearly so. With more than these, none can fit. */
const MAX_ORBITS = 64;
/** This many of the best splits are also tried with the outer coordinate cut in two. */
const TRIED_WITH_BLOCKS = 24;
/** Only this many groups of kinds are tried in the block, in all their combinations. */
const MOST_BLOCK_GROUPS = 8;
/** An index should have room for at most this many times the classes. */
export const MAX_SLACK = 2;
/** A split that has more room is chosen only if it is this many times as fast. */
export const SLACK_PENALTY = 4;
/** This many tighter splits are offered after the best, each with at most this share of the room of the one before. */
const TIGHTER_SPLITS = 2;
const TIGHTENING = 0.85;
/** This many of the best splits are tried with frames, if the very best has too much room. */
const TRIED_WITH_FRAMES = 4;
/** A law that has no syndrome may tie the row to the column. So this many more are offered, in case one has none. */
const LONG_SHOTS = 64;

const BOTH = (1 << ROW) | (1 << COLUMN);

export interface PricedSplit extends SplitIndexing {
  /** This estimates the whole search, with the building of its tables. */
  readonly nanoseconds: number;
  readonly compilingNanoseconds: number;
  /** This much of the estimate is not time, but a charge against small blocks. */
  readonly surchargeNanoseconds: number;
  /** The bucket coordinate has at most this many values, before the symmetries make classes of them. */
  readonly outerValues: number;
  /** A long shot is worth building only if that costs little. */
  readonly isLongShot: boolean;
  /** Estimates the search again, from the sizes that the coordinates have proved to have. */
  nanosecondsWith(links: LinkTables): number;
}

/** A combination has a candidate for each of the sets of orbits so far. */
interface Combination extends SplitShape {
  readonly last?: { readonly candidate: Candidate; readonly earlier: Combination };
}

interface PricedCombination {
  readonly combination: Combination;
  readonly price: number;
}

function partsOf({ last }: Combination): Candidate[] {
  const parts: Candidate[] = [];
  for (let step = last; step; step = step.earlier.last) parts.push(step.candidate);
  return parts;
}

function splitOf(combination: Combination): [number, readonly number[]][] {
  return partsOf(combination)
    .flatMap(({ split }) => [...split])
    .sort(([a], [b]) => a - b);
}

/** Of two splits with the same blocks, the better has fewer outer values, or else should have fewer ties. */
function beats(one: Pick<Candidate, "sizes" | "exchanged">, rival: SplitShape): boolean {
  return (one.sizes[OUTER] - rival.sizes[OUTER] || one.exchanged - rival.exchanged) < 0;
}

/** An orbit may have thousands of candidates, but few shapes. The others could not win in any combination. */
function bestOfEachShape(candidates: readonly Candidate[]): Candidate[] {
  const best = new Map<string, Candidate>();
  for (const candidate of candidates) {
    const shape = String([candidate.sizes[ROW], candidate.sizes[COLUMN], candidate.framed]);
    const rival = best.get(shape);
    if (!rival || beats(candidate, rival)) best.set(shape, candidate);
  }
  const winners = new Set(best.values());
  return candidates.filter((candidate) => winners.has(candidate));
}

/** Keeps the best combination for each shape of block. Nearly equal shapes count as one. */
function combine(
  earlierOnes: readonly Combination[],
  candidates: readonly Candidate[],
  mostOuter: number,
  shrinkage: number,
): Combination[] {
  const best = new Map<number, Combination>();
  const unbeaten = bestOfEachShape(candidates);
  for (const earlier of earlierOnes) {
    for (const candidate of unbeaten) {
      if (!(earlier.sizes[OUTER] * candidate.sizes[OUTER] <= mostOuter)) continue;
      const sizes = earlier.sizes.map((size, place) => size * candidate.sizes[place]) as Sizes;
      if (!fits(sizes, shrinkage)) continue;
      const framed = earlier.framed | candidate.framed;
      const key =
        (Math.round(16 * Math.log2(sizes[ROW])) * 512 + Math.round(16 * Math.log2(sizes[COLUMN]))) * 8 +
        framed;
      const exchanged = earlier.exchanged + candidate.exchanged;
      const rival = best.get(key);
      if (rival && !beats({ sizes, exchanged }, rival)) continue;
      const [points, unshared] = [earlier.points + candidate.points, earlier.unshared | candidate.unshared];
      best.set(key, { sizes, points, framed, unshared, exchanged, last: { candidate, earlier } });
    }
  }
  return [...best.values()];
}

class SplitChooser {
  private readonly sets: KindClass[][];
  private readonly sizer: SplitSizer;
  private readonly sampler: TieSampler;
  private readonly classes: number;
  private readonly syndromes: Syndromes | null;

  constructor(
    private readonly core: Core,
    private readonly states: number,
    private readonly families: Families | null,
  ) {
    this.sets = kindClassesByOrbits(core);
    this.sizer = new SplitSizer(core, families);
    this.sampler = new TieSampler(core);
    this.classes = states / meanClassSize(core);
    this.syndromes = Syndromes.of(core);
  }

  /** Returns the best split that has no frames and one block in each bucket. */
  chooseWalkable(): Combination | undefined {
    return this.cheapest(this.combinations(new CandidateLister(this.core, null)), 1)[0];
  }

  choose(countStates: StateCounter): PricedSplit[] {
    const { core } = this;
    const allOuter = new Map(core.orbits.map(({ kinds }, orbit) => [orbit, kinds.map(() => OUTER)]));
    // The sizes within families allow already for what the moves cannot reach.
    const isFull = !!this.families || this.sizesOf(allOuter)[OUTER] < 1.5 * this.states;
    // The laws may divide both the rows and the columns by the number of syndromes (see law-frames.ts).
    const shrinkage = (this.syndromes?.count ?? 1) ** 2;
    const combinations = this.combinations(
      new CandidateLister(core, isFull ? null : countStates, this.families, shrinkage),
    )
      .map((combination) => (combination.framed === 0 ? this.obeyingLaws(combination) : combination))
      .filter(({ sizes }) => fits(sizes));
    const withBlocks = this.cheapest(
      combinations.filter(({ framed }) => framed === 0),
      TRIED_WITH_BLOCKS,
      (combination) => searchCost(core, combination) * this.penaltyOf(combination),
    )
      .filter((combination) => compilingCost(core, combination) > NOTICEABLE_NANOSECONDS / 10)
      .flatMap((combination) => this.withBlocks(combination));
    const best = this.everTighter([...combinations, ...withBlocks]);

    // The estimates miss some laws, so the best split may prove to have too much room. Frames may mend that,
    // and they always do if there is only a row.
    const flat = this.cheapest(combinations, TRIED_WITH_FRAMES + LONG_SHOTS);
    const withFrames = (some: Combination[]): Combination[] =>
      some
        .map((combination) => ({ ...combination, framed: BOTH, unshared: BOTH }))
        .filter((combination) => compilingCost(core, combination) <= MAX_COMPILING_NANOSECONDS);
    const likely = withFrames([
      ...flat.slice(0, TRIED_WITH_FRAMES),
      ...this.cheapest(
        combinations.filter(({ sizes }) => sizes[COLUMN] === 1),
        1,
      ),
    ]);
    const longShots = withFrames(flat.slice(TRIED_WITH_FRAMES));
    const chained = this.chained([...best, ...flat.slice(0, TRIED_WITH_FRAMES)]);
    // Where the first frames leave gaps, the others mostly do too, and a chained split does not.
    const tighter = [...likely.slice(0, 1), ...chained.slice(0, 1), ...likely.slice(1), ...chained.slice(1)];
    const excessOf = ({ sizes }: Combination): number =>
      Math.max(1, sizes.reduce((a, b) => a * b) / this.states);
    return [...best.slice(0, 1), ...tighter, ...longShots, ...best.slice(1)].map((combination) => {
      const holders = [ROW, COLUMN].filter((holder) => combination.framed & (1 << holder));
      const excess = best.includes(combination) ? 1 : excessOf(combination);
      return {
        split: splitOf(combination).map(([, assignments]) => assignments),
        ...(holders.length > 0 && { framed: holders }),
        ...(combination.obeysLaws && { obeysLaws: true }),
        ...(combination.isChained && { isChained: true }),
        compilingNanoseconds: compilingCost(core, combination),
        surchargeNanoseconds: surchargeOf(core, combination) / excess,
        outerValues: combination.sizes[OUTER],
        isLongShot: longShots.includes(combination),
        nanosecondsWith: ({ bucketCount, rows, columns, blocksPerBucket }) =>
          searchCost(
            core,
            { ...combination, sizes: [0, rows.count, columns.count, blocksPerBucket] },
            bucketCount,
          ),
        nanoseconds: compilingCost(core, combination) + searchCost(core, combination) / excess,
      };
    });
  }

  /** Gives the frames of chained-tables.ts to each distinct split. They take the place of any others. */
  private chained(combinations: readonly Combination[]): Combination[] {
    if (!canBeChained(this.core)) return [];
    const bySplit = new Map(combinations.map((combination) => [String(splitOf(combination)), combination]));
    return [...bySplit.values()]
      .map((combination) => ({
        ...combination,
        framed: 0,
        unshared: BOTH,
        obeysLaws: false,
        isChained: true,
      }))
      .filter((combination) => compilingCost(this.core, combination) <= MAX_COMPILING_NANOSECONDS);
  }

  /** Returns the cheapest combination, and then the cheapest with less room, in case the estimates of room are too low. */
  private everTighter(combinations: readonly Combination[]): Combination[] {
    const found: Combination[] = [];
    for (let left = combinations; found.length <= TIGHTER_SPLITS; ) {
      const [next] = this.cheapest(left, 1);
      if (!next) break;
      found.push(next);
      const mostRoom = TIGHTENING * roomOf(this.core, { ...next, symmetry: undefined });
      left = left.filter((combination) => roomOf(this.core, combination) <= mostRoom);
    }
    return found;
  }

  private sizesOf(split: PartialSplit): Sizes {
    const [outer, ...inner] = this.sizer.measure(split).sizes;
    return [outer * (this.families?.shapes ?? 1), ...inner];
  }

  private combinations(lister: CandidateLister): Combination[] {
    // Further orbits only add outer values, so a combination that already has too many is dropped at once.
    const mostOuter =
      MAX_BUCKETS *
      MAX_BLOCKS_PER_BUCKET *
      this.core.symmetries.length *
      2 ** (this.syndromes?.parityLawCount ?? 0);
    return this.sets.reduce<Combination[]>(
      (earlier, kindClasses) =>
        earlier.length === 0
          ? []
          : combine(earlier, lister.candidatesFor(kindClasses), mostOuter, lister.shrinkage),
      [{ sizes: this.sizesOf(new Map()), points: 0, framed: 0, unshared: 0, exchanged: 0 }],
    );
  }

  private penaltyOf(shape: SplitShape): number {
    return roomOf(this.core, shape) > MAX_SLACK * this.classes ? SLACK_PENALTY : 1;
  }

  /** The price is infinite if the tables are too large. */
  private priceOf(shape: SplitShape): number {
    const compiling = compilingCost(this.core, shape);
    if (compiling > MAX_COMPILING_NANOSECONDS) return Number.POSITIVE_INFINITY;
    const searching = searchCost(this.core, shape) * (compiling > NOTICEABLE_NANOSECONDS ? 1.1 : 1);
    return (compiling + searching) * this.penaltyOf(shape);
  }

  /**
   * Returns the few combinations with the least finite prices, in order, and with their ties. Ties are slow to estimate,
   * but only add to a price. So they are estimated only for the combinations that would be among the few without them.
   */
  private cheapest(
    combinations: readonly Combination[],
    wanted: number,
    priceOf: (shape: SplitShape) => number = (shape) => this.priceOf(shape),
  ): Combination[] {
    const priced = (combination: Combination): PricedCombination => ({
      combination,
      price: priceOf(combination),
    });
    const byPrice = (some: PricedCombination[]): PricedCombination[] =>
      some.filter(({ price }) => Number.isFinite(price)).sort((a, b) => a.price - b.price);
    let found: PricedCombination[] = [];
    for (const { combination, price } of byPrice(combinations.map(priced))) {
      if (found.length === wanted && price >= found[wanted - 1].price) break;
      const symmetry = this.sampler.estimate(splitOf(combination).map(([, assignments]) => assignments));
      found = byPrice([...found, priced({ ...combination, symmetry })]).slice(0, wanted);
    }
    return found.map(({ combination }) => combination);
  }

  /** Gives a combination the sizes that the laws leave it. */
  private obeyingLaws(combination: Combination): Combination {
    if (!this.syndromes) return combination;
    return {
      ...combination,
      ...lawfulSizes(this.syndromes, new Map(splitOf(combination)), combination.sizes),
    };
  }

  /** Lists the ways to give a part of the outer coordinate to the block. */
  private withBlocks(combination: Combination): Combination[] {
    const split = new Map(splitOf(combination));
    const watched = watchedKinds(this.core);
    // The block numbers every arrangement, so the orbits that reach only a few stay in the bucket.
    const sparse = partsOf(combination).filter(({ shortfall }) => shortfall);
    // The kinds of a group must stay together: the outer coordinate or a symmetry does not tell them apart.
    const groups = this.sets
      .filter(([{ members }]) => !sparse.some((part) => part.split.has(members[0].orbit)))
      .flatMap((kindClasses) => {
        const free = kindClasses.filter(({ members: [{ orbit, kind }] }) => !watched[orbit][kind]);
        const heldBy = (holder: number): KindClass[] =>
          free.filter(
            ({ members: [{ orbit, kind }] }) =>
              assignmentOf(split.get(orbit)?.[kind] ?? 0).identity === holder,
          );
        return [heldBy(ROW), heldBy(COLUMN), ...heldBy(OUTER).map((kindClass) => [kindClass])];
      })
      .filter((group) => group.length > 0)
      .slice(0, MOST_BLOCK_GROUPS);
    const found: Combination[] = [];
    for (let subset = 1; subset < 2 ** groups.length; subset++) {
      const cut = new Map([...split].map(([orbit, assignments]) => [orbit, [...assignments]]));
      for (const { members } of groups.filter((_, place) => subset & (1 << place)).flat()) {
        for (const { orbit, kind } of members) {
          const assignments = cut.get(orbit) as number[];
          assignments[kind] = assign({ ...assignmentOf(assignments[kind]), isInBlock: true });
        }
      }
      const sizes = this.sizesOf(cut);
      for (const { shortfall = 1 } of sparse) sizes[OUTER] /= shortfall;
      if (sizes[BLOCK] === 1 || sizes[BLOCK] > MAX_BLOCKS_PER_BUCKET) continue;
      const whole = { ...combination, sizes, symmetry: undefined, obeysLaws: false, last: undefined };
      const plain = { ...whole, last: { candidate: { ...whole, split: cut }, earlier: whole } };
      found.push(this.obeyingLaws(plain));
    }
    return found.filter(({ sizes }) => fitsBucket(sizes));
  }
}

/**
 * Returns the split that should be fastest, and then those to try if it proves to have too much room. The core
 * must be uniform, and has at most `states` states. The list is empty if no split has tables of a useful size.
 */
export function chooseSplits(
  core: Core,
  states: number,
  families: Families | null,
  countStates: StateCounter,
): PricedSplit[] {
  return core.orbits.length > MAX_ORBITS ? [] : new SplitChooser(core, states, families).choose(countStates);
}

/** Returns a split whose links are all tabulated and share their maps, with its sizes, or null if there is none. */
export function chooseWalkableSplit(core: Core, states: number): { split: Split; sizes: Sizes } | null {
  const best = core.orbits.length <= MAX_ORBITS && new SplitChooser(core, states, null).chooseWalkable();
  return best ? { split: splitOf(best).map(([, assignments]) => assignments), sizes: best.sizes } : null;
}
