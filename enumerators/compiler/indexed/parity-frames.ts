// Twins usually close the gap that a law of parity (see syndromes.ts) leaves in an index. But a symmetry may move every
// pair of pieces, and then there are none. Nor can the frames of frames.ts help if the law ties the row to the column:
// half of each block is then empty, though every row and every column has its use.
//
// So the shares of the syndrome are taken out of the inner coordinates. Each lists only the values whose share is 0. It
// writes any other value as one of those, with two places swapped or one twisted. That is a frame too, and it needs no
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
import { type BoundParity, independentAmong, Syndromes } from "./syndromes.js";

const HOLDERS = [ROW, COLUMN, BLOCK];
/** Every setting of the shares is listed, so together they may have only this many bits. */
const MAX_SHARE_BITS = 8;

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

function totalOf(shares: Shares): number {
  return shares.reduce((total, share) => total ^ share);
}

/**
 * Corrects sizes that suppose every arrangement, and says whether the split needs parity frames for that. A law that
 * no inner coordinate can obey just leaves out buckets. Returns null if the shares would have too many bits.
 */
export function lawfulSizes(
  syndromes: Syndromes,
  split: PartialSplit,
  plain: Sizes,
): { sizes: Sizes; obeysParity: boolean } | null {
  const held = HOLDERS.map((holder) => independentAmong(syndromes.heldBy(holder, split)));
  const [shareBits, innerLaws] = [held.flat().length, independentAmong(held.flat()).length];
  const sizes: Sizes = [...plain];
  for (const [place, holder] of HOLDERS.entries()) sizes[holder] /= 2 ** held[place].length;
  sizes[hasBlockLevel([...split.values()]) ? BLOCK : OUTER] *= 2 ** (shareBits - innerLaws);
  sizes[OUTER] /= 2 ** (syndromes.lawCount - innerLaws);
  return shareBits > MAX_SHARE_BITS ? null : { sizes, obeysParity: shareBits > 0 };
}

/** This is the part that one inner coordinate has in the laws. */
class Holding {
  /** This has a frame for each share that the coordinate can have. */
  readonly frames = new Map<number, Frame>();

  constructor(
    readonly coordinate: InnerCoordinate,
    private readonly held: readonly BoundParity[],
  ) {
    const unit = identity(coordinate.degree);
    this.frames.set(0, { toListed: unit, fromListed: unit });
    for (const parity of independentAmong(held)) {
      for (const [share, frame] of [...this.frames]) {
        const toListed = multiply(frame.toListed, coordinate.changeOf(parity));
        this.frames.set(share ^ parity.syndrome, { toListed, fromListed: invert(toListed) });
      }
    }
  }

  shareOf(points: readonly number[]): number {
    return this.held.reduce(
      (share, parity) => (this.coordinate.isOdd(parity, points) ? share ^ parity.syndrome : share),
      0,
    );
  }
}

export class ParityFrames {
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
      this.holdings[holder] = new Holding(coordinate, syndromes.heldBy(holder, split));
      const shares = [...this.holdings[holder].frames.keys()];
      settings = settings.flatMap((setting) => shares.map((share) => setting.with(holder, share)));
    }
    for (const setting of settings)
      this.settingsByTotal.set(totalOf(setting), [...this.settingsWith(totalOf(setting)), setting]);
    this.settingCount = this.settingsWith(0).length;
  }

  /** Returns null if the indexing obeys no law of parity. */
  static of(
    core: Core,
    { split, obeysParity }: SplitIndexing,
    coordinates: SplitCoordinates,
  ): ParityFrames | null {
    const syndromes = obeysParity ? Syndromes.of(core) : null;
    return syndromes && new ParityFrames(syndromes, new Map(split.entries()), coordinates);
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
  settingNumberOf(state: CoreState, shares: Shares = this.sharesOf(state)): number {
    return this.settingsWith(totalOf(shares)).findIndex((setting) =>
      setting.every((share, holder) => share === shares[holder]),
    );
  }

  /** Returns the setting with this number, among those that make an arrangement without shares lawful. */
  settingAt(number: number, withoutShares: CoreState): Shares {
    return this.settingsWith(this.syndromes.syndromeOf(withoutShares))[number];
  }

  private settingsWith(total: number): Shares[] {
    return this.settingsByTotal.get(total) ?? [];
  }
}
