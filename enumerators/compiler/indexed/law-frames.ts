// A law (see syndromes.ts) leaves gaps in an index if it spans the coordinates of a split. Twins usually close those of
// a law of parity, but a symmetry may move every pair of pieces, and then there are none. Nor can the frames of frames.ts
// help if the row and the column must agree in parity: half of each block is then empty, though every row and every
// column has its use.
//
// So the shares of the syndrome are taken out of the inner coordinates. Each lists only the values whose share is 0. It
// writes any other value as one of those, with places swapped or twisted. That is a frame too, and it needs no
// table, since it follows from the share. Each setting of the shares that obeys the laws then gets a block of its own,
// or a bucket if the split has one block in each. In the example, a block gives way to two, each with half the rows and
// half the columns.
//
// A move still sends a whole block into one block, since what it does to the shares depends on the outer value alone.

import { identity, invert, multiply, type Permutation } from "../../../src/group/index.js";
import type { SplitIndexing } from "../../space.js";
import type { Core, CoreState } from "../index.js";
import type { InnerCoordinate, SplitCoordinates } from "./coordinates.js";
import { BLOCK, COLUMN, hasBlockLevel, OUTER, ROW } from "./split.js";
import type { PartialSplit, Sizes } from "./split-sizes.js";
import { type BoundSum, Syndromes } from "./syndromes.js";

const HOLDERS = [ROW, COLUMN, BLOCK];
/** Every setting of the shares is listed, so there may be only this many. */
const MAX_SETTINGS = 1024;

/** A setting has the shares of the row, the column and the block, each at the number of its holder. */
export type Shares = readonly number[];
export const NO_SHARES: Shares = [0, 0, 0, 0];

/** `toListed` takes a value to the one that is listed for it, and `fromListed` back. */
export interface Frame {
  readonly toListed: Permutation;
  readonly fromListed: Permutation;
}

/** Returns what an image of the points does to the listed values, from one frame to another. */
export function between(before: Frame, image: Permutation, after: Frame): Permutation {
  return multiply(after.toListed, multiply(image, before.fromListed));
}

/**
 * Corrects sizes that suppose every arrangement, and says whether the split needs frames for that. A law that no inner
 * coordinate can obey just leaves out buckets. Returns null if there would be too many settings.
 */
export function lawfulSizes(
  syndromes: Syndromes,
  split: PartialSplit,
  plain: Sizes,
): { sizes: Sizes; obeysLaws: boolean } | null {
  const held = HOLDERS.map((holder) => syndromes.heldBy(holder, split));
  const shareCounts = held.map((sums) => syndromes.spanOf(sums, MAX_SETTINGS).size);
  const settings = shareCounts.reduce((a, b) => a * b);
  if (settings > MAX_SETTINGS) return null;
  const totals = [...syndromes.spanOf(held.flat(), MAX_SETTINGS).keys()];
  const sizes: Sizes = [...plain];
  for (const [place, holder] of HOLDERS.entries()) sizes[holder] /= shareCounts[place];
  sizes[hasBlockLevel([...split.values()]) ? BLOCK : OUTER] *= settings / totals.length;
  // The plain sizes already allow for a sum of twists that the bucket holds whole.
  sizes[OUTER] *= totals.filter(Syndromes.isOfParities).length / 2 ** syndromes.parityLawCount;
  return { sizes, obeysLaws: settings > 1 };
}

/** This is the part that one inner coordinate has in the laws. */
class Holding {
  /** This has a frame for each share that the coordinate can have. */
  readonly frames = new Map<number, Frame>();

  constructor(
    readonly coordinate: InnerCoordinate,
    private readonly syndromes: Syndromes,
    private readonly held: readonly BoundSum[],
  ) {
    for (const [share, steps] of syndromes.spanOf(held, MAX_SETTINGS)) {
      const fromListed = steps
        .map((one) => coordinate.stepOf(one))
        .reduce(multiply, identity(coordinate.degree));
      this.frames.set(share, { toListed: invert(fromListed), fromListed });
    }
  }

  shareOf(points: readonly number[]): number {
    return this.syndromes.totalOver(this.held, (one) => this.coordinate.sumIn(one, points));
  }
}

export class LawFrames {
  /** This many settings obey the laws, whatever the rest of the block is. */
  readonly settingCount: number;
  private readonly holdings: Holding[] = [];
  private readonly settingsByTotal = new Map<number, Shares[]>();

  private constructor(
    private readonly syndromes: Syndromes,
    split: PartialSplit,
    { row, column, block }: SplitCoordinates,
  ) {
    let settings = [NO_SHARES];
    for (const [place, coordinate] of [row, column, block].entries()) {
      const holder = HOLDERS[place];
      this.holdings[holder] = new Holding(coordinate, syndromes, syndromes.heldBy(holder, split));
      const shares = [...this.holdings[holder].frames.keys()];
      settings = settings.flatMap((setting) => shares.map((share) => setting.with(holder, share)));
    }
    for (const setting of settings)
      this.settingsByTotal.set(this.totalOf(setting), [...this.settingsWith(this.totalOf(setting)), setting]);
    this.settingCount = this.settingsWith(0).length;
  }

  /** Returns null if the indexing obeys no laws. */
  static of(
    core: Core,
    { split, obeysLaws }: SplitIndexing,
    coordinates: SplitCoordinates,
  ): LawFrames | null {
    const syndromes = obeysLaws ? Syndromes.of(core) : null;
    return syndromes && new LawFrames(syndromes, new Map(split.entries()), coordinates);
  }

  isLawful(state: CoreState): boolean {
    return this.syndromes.syndromeOf(state) === 0;
  }

  isListed(holder: number, points: readonly number[]): boolean {
    return this.holdings[holder].shareOf(points) === 0;
  }

  sharesOf(state: CoreState): Shares {
    const shares = [...NO_SHARES];
    for (const holder of HOLDERS) {
      const holding = this.holdings[holder];
      if (holding.frames.size > 1) shares[holder] = holding.shareOf(holding.coordinate.pointsOf(state));
    }
    return shares;
  }

  frameOf(holder: number, shares: Shares): Frame {
    return this.holdings[holder].frames.get(shares[holder]) as Frame;
  }

  /** The laws fix the total of the shares, so a state's setting is numbered among those with its total. */
  settingNumberOf(state: CoreState, knownShares?: Shares): number {
    // The shares are slow to find, and one coordinate often holds all the laws alone.
    if (this.settingCount === 1) return 0;
    const shares = knownShares ?? this.sharesOf(state);
    return this.settingsWith(this.totalOf(shares)).findIndex((setting) =>
      setting.every((share, holder) => share === shares[holder]),
    );
  }

  /** Returns the setting with this number, among those that make an arrangement without shares lawful. */
  settingAt(number: number, withoutShares: CoreState): Shares {
    const { syndromes } = this;
    return this.settingsWith(syndromes.add(0, syndromes.syndromeOf(withoutShares), -1))[number];
  }

  private totalOf(shares: Shares): number {
    return shares.reduce((total, share) => this.syndromes.add(total, share));
  }

  private settingsWith(total: number): Shares[] {
    return this.settingsByTotal.get(total) ?? [];
  }
}
