// This picks the ranking of the bases, and estimates a search by their fibres.

import type { WorkLimit } from "../../../src/group/index.js";
import type { Reductions } from "../../space.js";
import { meanClassSize } from "../class-size.js";
import type { Core } from "../index.js";
import { LARGE_LEVELS, MERGING_NANOSECONDS } from "../indexed/index.js";
import { type BuiltRanking, RankingChooser, type RankingOffer, type SizedRanking } from "../ranked/index.js";
import { nanosecondsPerFibre, TWISTING_NANOSECONDS } from "./costs.js";
import { TwistNumbering, withoutTwists } from "./twists.js";

/** No product of a fibre is quicker than this, with the marking of its bit. */
export const LEAST_PUSHING_NANOSECONDS = 2;
/** A thread with ample memory holds a window of about this many indexes (see src/engine/tasks/push.ts). */
const WINDOW_INDEXES = 6e9;
/** Each window takes this long to read a state of the frontier again. */
const REREADING_NANOSECONDS = 5;

export class FibreChooser implements RankingOffer {
  readonly plain: SizedRanking | null;
  private readonly bases: RankingChooser;
  /** A typical base is fixed by this many symmetries. */
  private readonly ties: number;

  /** The arguments are those of a `RankingChooser`. The core must suit `canHaveFibres`. */
  constructor(
    private readonly coreWith: (reductions: Reductions) => Core,
    reductions: Reductions,
    private readonly states: number,
    private readonly classSize: number,
    limit: WorkLimit,
  ) {
    const baseWith = (own: Reductions): Core => withoutTwists(coreWith(own));
    const base = baseWith(reductions);
    const baseClassSize = meanClassSize(base);
    this.ties = base.symmetries.length / baseClassSize;
    const indexing = { ...reductions, ranking: "arrangements", hasFibres: true } as const;
    this.bases = new RankingChooser(baseWith, indexing, states, baseClassSize, limit);
    this.plain = this.withFibres(this.bases.plain);
  }

  choose(isEnough: (size: number) => boolean, mostNanoseconds?: number): SizedRanking | null {
    const { plain } = this.bases;
    if (!plain) return null;
    const { size } = this.twistsOf(plain);
    return this.withFibres(this.bases.choose((bases) => isEnough(bases * size), mostNanoseconds));
  }

  private twistsOf({ indexing }: BuiltRanking): TwistNumbering {
    return TwistNumbering.of(this.coreWith(indexing)) as TwistNumbering;
  }

  private withFibres(built: BuiltRanking | null): SizedRanking | null {
    if (!built) return null;
    const twists = this.twistsOf(built);
    const following =
      nanosecondsPerFibre(twists, built.ranking.nanoseconds) * Math.min(1, LARGE_LEVELS / twists.size);
    const perWindow = following + REREADING_NANOSECONDS / twists.core.moves.length;
    const windows = Math.max(2, this.states / this.classSize / WINDOW_INDEXES);
    const nanoseconds =
      LEAST_PUSHING_NANOSECONDS +
      TWISTING_NANOSECONDS * (this.ties - 1) +
      Math.min(windows * perWindow, following + MERGING_NANOSECONDS);
    const baseCount = built.ranking.size;
    return { ...built, baseCount, ranking: { size: baseCount * twists.size, nanoseconds } };
  }
}
