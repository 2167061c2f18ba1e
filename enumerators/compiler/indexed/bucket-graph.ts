// This finds the buckets of a split, and where each action leads from them. It is the quick part of the link tables
// (see link-tables.ts), and already shows whether the symmetries leave the split too many buckets.

import type { WorkLimit } from "../../../src/group/index.js";
import {
  type Core,
  type CoreCase,
  type CoreState,
  compose,
  play,
  type Transform,
  transformed,
} from "../index.js";
import type { OuterCoordinate } from "./coordinates.js";
import type { LawFrames } from "./law-frames.js";
import { ListNumbering } from "./list-numbering.js";

export const MAX_BUCKETS = 2 ** 18;
const STEPS_PER_LINK = 300;

/** The links and their ties are numbered as in `LinkTables`. */
export interface BucketGraph {
  /** This lists the least value of each bucket. */
  readonly values: readonly (readonly number[])[];
  /** Each bucket has a state that stands for it. Its value will do, unless there are laws to obey. */
  readonly samples: readonly CoreState[];
  /** Each start is given by the image of it that has its bucket's least value. */
  readonly starts: readonly { readonly bucket: number; readonly state: CoreState }[];
  readonly actionCount: number;
  /** A link whose action is not possible has the target -1, no transform and no ties. */
  readonly targets: number[];
  readonly transforms: readonly (Transform | undefined)[];
  readonly tieStart: number[];
  readonly symmetryOfTie: readonly number[];
}

/** The last link of a bucket is the identity, whose ties are the bucket's stabilizer. */
export function fixersOfBucket(
  { tieStart, actionCount }: { readonly tieStart: ArrayLike<number>; readonly actionCount: number },
  bucket: number,
): number {
  return tieStart[(bucket + 1) * actionCount] - tieStart[(bucket + 1) * actionCount - 1];
}

/** These are the actions of a space, and what each does when a symmetry follows it. */
export class ActionList {
  readonly cases: (readonly CoreCase[])[];
  readonly undoing: number[];
  private readonly composites = new Map<Transform, Transform[]>();

  /** `inverses` gives, for each move, the number of its inverse, or -1 if that is not a move. */
  constructor(
    private readonly core: Core,
    inverses: readonly number[],
  ) {
    this.cases = [...core.moves];
    this.undoing = inverses.map((inverse, move) =>
      inverse >= 0 ? inverse : this.cases.push(core.inverses[move]) - 1,
    );
    this.cases.push([{ transform: core.symmetries[0], permutation: [] }]);
  }

  followedBy(move: Transform, symmetry: number): Transform {
    if (symmetry === 0) return move;
    const known = this.composites.get(move) ?? [];
    this.composites.set(move, known);
    known[symmetry] ??= compose(move, this.core.symmetries[symmetry]);
    return known[symmetry];
  }
}

/** Returns the least value among the images of a state, and the symmetries that give it. */
function leastValue(
  { symmetries }: Core,
  coordinate: OuterCoordinate,
  state: CoreState,
): { least: CoreState; ties: number[] } {
  let least = coordinate.valueOf(state);
  let ties = [0];
  for (let symmetry = 1; symmetry < symmetries.length; symmetry++) {
    const order = coordinate.compareImage(state, symmetries[symmetry], least);
    if (order === 0) ties.push(symmetry);
    if (order >= 0) continue;
    least = coordinate.valueOf(transformed(state, symmetries[symmetry]));
    ties = [symmetry];
  }
  return { least, ties };
}

/** Does the same where the number of the setting comes last in the value. The state must be a whole one. */
function leastWithSetting(
  core: Core,
  coordinate: OuterCoordinate,
  laws: LawFrames,
  state: CoreState,
): { least: CoreState; ties: number[] } {
  const { least, ties } = leastValue(core, coordinate, state);
  if (laws.settingCount === 1) return { least: [...least, 0], ties };
  const settings = ties.map((tie) => laws.settingNumberOf(transformed(state, core.symmetries[tie])));
  const setting = Math.min(...settings);
  return { least: [...least, setting], ties: ties.filter((_, place) => settings[place] === setting) };
}

/**
 * Finds the buckets by a search from the starts. With `laws`, each setting of the shares has a bucket of its own.
 * Returns null if there prove to be more than `mostBuckets`.
 */
export function findBuckets(
  core: Core,
  coordinate: OuterCoordinate,
  actions: ActionList,
  { laws, mostBuckets }: { laws: LawFrames | null; mostBuckets: number },
  limit: WorkLimit,
): BucketGraph | null {
  const buckets = new ListNumbering();
  const samples: CoreState[] = [];
  const enter = (state: CoreState): { number: number; ties: number[] } => {
    const { least, ties } = laws
      ? leastWithSetting(core, coordinate, laws, state)
      : leastValue(core, coordinate, state);
    const number = buckets.numberOf(least);
    samples[number] ??= laws ? transformed(state, core.symmetries[ties[0]]) : least;
    return { number, ties };
  };
  const starts = core.starts.map((start) => {
    const { number, ties } = enter(start);
    return { bucket: number, state: transformed(start, core.symmetries[ties[0]]) };
  });
  const actionCount = actions.cases.length;
  const targets: number[] = [];
  const transforms: (Transform | undefined)[] = [];
  const tieStart = [0];
  const symmetryOfTie: number[] = [];
  for (const value of samples) {
    limit.spend(actionCount * (STEPS_PER_LINK + 8 * (core.orbitOf.length + core.symmetries.length)));
    for (const cases of actions.cases) {
      const played = play(core, value, cases);
      const { number: target, ties } = played ? enter(played.state) : { number: -1, ties: [] };
      targets.push(target);
      transforms.push(played?.by.transform);
      tieStart.push(symmetryOfTie.push(...ties));
    }
    if (buckets.items.length > Math.min(mostBuckets, MAX_BUCKETS)) return null;
  }
  return {
    values: buckets.items,
    samples,
    starts,
    actionCount,
    targets,
    transforms,
    tieStart,
    symmetryOfTie,
  };
}
