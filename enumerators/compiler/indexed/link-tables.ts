import { orderOf, type Permutation, StabilizerChain, type WorkLimit } from "../../../src/group/index.js";
import type { SplitIndexing } from "../../space.js";
import {
  type Core,
  type CoreCase,
  type CoreState,
  compose,
  play,
  type Transform,
  transformed,
} from "../index.js";
import {
  coordinatesOf,
  type InnerCoordinate,
  type OuterCoordinate,
  type SplitCoordinates,
} from "./coordinates.js";
import { applyFrames, type TieImages } from "./frames.js";
import { InnerMaps } from "./inner-maps.js";
import { type InnerTables, MAX_VALUES, tabulateInner } from "./inner-tables.js";
import { endToEnd, ListNumbering } from "./list-numbering.js";
import { COLUMN, hasBlockLevel, ROW } from "./split.js";

export const MAX_BUCKETS = 2 ** 18;
const STEPS_PER_LINK = 300;

/** These are the tables of the row or of the column. */
export interface EntryCoordinateTables extends InnerTables {
  /** For each tie, this says which of the `images` the action and the symmetry make. */
  readonly imageOfTie: Uint32Array;
  /** If the coordinate has frames (see frames.ts), this lists that of each bucket, end to end. */
  readonly frames: Uint16Array | null;
}

/**
 * These tables are the graph of the buckets. Each symmetry class of values of the bucket coordinate is a
 * bucket. A bucket has a link for each action: first the moves, then the inverses that are not moves, and last
 * the identity. The number of a link is `bucket * actionCount + action`.
 *
 * A link has a tie for each symmetry that takes the action's result to the least value of its class (see
 * tie-breaker.ts). So the ties of the identity are the bucket's stabilizer. The images of the ties are
 * tabulated only if each bucket is one block. The cache stores the tables under these names.
 */
export interface LinkTables {
  readonly bucketCount: number;
  readonly actionCount: number;
  /** This gives, for each move, the action that undoes it. */
  readonly undoing: Uint16Array;
  /** If this is true, each value in `buckets` is followed by the parity of that bucket's rows. */
  readonly isHalved?: boolean;
  /** This lists the least value of each bucket, end to end. */
  readonly buckets: Uint16Array;
  /** This gives the bucket that each link leads to, or `bucketCount` if its action is not possible. */
  readonly targets: Uint32Array;
  /** The ties of each link start at this place in `symmetryOfTie` and `imageOfTie`. */
  readonly tieStart: Uint32Array;
  readonly symmetryOfTie: Uint8Array;
  /** This is null if each bucket is one block. */
  readonly blocks: InnerTables | null;
  readonly rows: EntryCoordinateTables;
  readonly columns: EntryCoordinateTables;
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
    if (order < 0) [least, ties] = [coordinate.valueOf(transformed(state, symmetries[symmetry])), []];
    if (order <= 0) ties.push(symmetry);
  }
  return { least, ties };
}

/** Does the same where the parity of the row comes last in the value. The state must be a whole one. */
function leastHalf(
  core: Core,
  { bucket, row }: SplitCoordinates,
  state: CoreState,
): { least: CoreState; ties: number[] } {
  const { least, ties } = leastValue(core, bucket, state);
  const parities = ties.map((tie) => row.parityOf(transformed(state, core.symmetries[tie])));
  const parity = Math.min(...parities);
  return { least: [...least, parity], ties: ties.filter((_, place) => parities[place] === parity) };
}

function actionOfGreatestOrder({ moves }: Core): number {
  const orders = moves.map(([first]) => (first ? orderOf(first.permutation) : 0));
  return orders.indexOf(Math.max(...orders));
}

/**
 * Finds the buckets by a search from the starts. Returns null if there prove to be too many, or too many values
 * of an inner coordinate.
 */
export function tabulateLinks(
  core: Core,
  inverses: readonly number[],
  { split, framed = [], isHalved = false }: SplitIndexing,
  limit: WorkLimit,
): LinkTables | null {
  const coordinates = coordinatesOf(core, split);
  const { bucket, block, row, column } = coordinates;
  if ([block, row, column].some(({ degree }) => degree > MAX_VALUES)) return null;
  const actions = new ActionList(core, inverses);
  const isFlat = !hasBlockLevel(split);
  const buckets = new ListNumbering();
  // Each bucket has a state that stands for it. Its value will do, unless the parity of a row must be followed.
  const samples: CoreState[] = [];
  const enter = (state: CoreState): { number: number; ties: number[] } => {
    const { least, ties } = isHalved ? leastHalf(core, coordinates, state) : leastValue(core, bucket, state);
    const number = buckets.numberOf(least);
    samples[number] ??= isHalved ? transformed(state, core.symmetries[ties[0]]) : least;
    return { number, ties };
  };
  const starts = core.starts.map((start) => {
    const { number, ties } = enter(start);
    return { bucket: number, state: transformed(start, core.symmetries[ties[0]]) };
  });
  const inner = [row, column].map((coordinate) => ({
    coordinate,
    images: new ListNumbering(),
    ofTie: [] as number[],
  }));
  const links = { actionCount: actions.cases.length, targets: [] as number[], tieStart: [0] };
  const symmetryOfTie: number[] = [];
  const points = isFlat ? (1 + 2 * framed.length) * (row.degree + column.degree) : 0;
  const stepsPerBucket =
    links.actionCount * (STEPS_PER_LINK + 8 * (core.orbitOf.length + core.symmetries.length) + 2 * points);
  for (const value of samples) {
    limit.spend(stepsPerBucket);
    const placesBefore = inner.map(({ coordinate }) => coordinate.placesIn(value));
    for (const cases of actions.cases) {
      const played = play(core, value, cases);
      const { number: target, ties } = played ? enter(played.state) : { number: -1, ties: [] };
      links.targets.push(target);
      links.tieStart.push(symmetryOfTie.push(...ties));
      if (!played || !isFlat) continue;
      inner.forEach(({ coordinate, images, ofTie }, place) => {
        const placesAfter = coordinate.placesIn(samples[target]);
        for (const tie of ties) {
          const transform = actions.followedBy(played.by.transform, tie);
          ofTie.push(images.numberOf(coordinate.imageOf(transform, value, placesBefore[place], placesAfter)));
        }
      });
    }
    if (buckets.items.length > MAX_BUCKETS) return null;
  }

  const tabulate = (
    coordinate: InnerCoordinate,
    found: TieImages,
    isFramed: boolean,
  ): EntryCoordinateTables | null => {
    const { images, ofTie, frames }: TieImages & { frames?: Permutation[] } = isFramed
      ? applyFrames(links, found, coordinate.degree, actionOfGreatestOrder(core))
      : found;
    // Most images are products of a few others, and those few are enough to reach every value.
    const group = new StabilizerChain([], [], limit);
    const generators = isFlat
      ? images.items.filter((image) => group.add(image))
      : coordinate.freeGenerators();
    const tables = tabulateInner(
      coordinate,
      starts.map((start) =>
        coordinate.pointsOf(start.state).map((point) => frames?.[start.bucket][point] ?? point),
      ),
      generators,
      images.items,
    );
    if (!tables) return null;
    const imageOfTie = Uint32Array.from(ofTie);
    const stages = InnerMaps.stagesFor(tables, imageOfTie, group);
    return {
      ...tables,
      ...(stages && { stages }),
      imageOfTie,
      frames: frames ? endToEnd(frames, coordinate.degree) : null,
    };
  };
  const rows = tabulate(row, inner[0], framed.includes(ROW));
  const columns = tabulate(column, inner[1], framed.includes(COLUMN));
  const blocks = isFlat ? null : tabulate(block, inner[0], false);
  if (!rows || !columns || !(isFlat || blocks)) return null;
  const bucketCount = buckets.items.length;
  return {
    bucketCount,
    actionCount: links.actionCount,
    undoing: Uint16Array.from(actions.undoing),
    ...(isHalved && { isHalved }),
    buckets: endToEnd(buckets.items, buckets.items[0].length),
    targets: new Uint32Array(links.targets.map((target) => (target < 0 ? bucketCount : target))),
    tieStart: new Uint32Array(links.tieStart),
    symmetryOfTie: new Uint8Array(symmetryOfTie),
    blocks,
    rows,
    columns,
  };
}
