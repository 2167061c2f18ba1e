import { orderOf, type Permutation, StabilizerChain, type WorkLimit } from "../../../src/group/index.js";
import type { SplitIndexing } from "../../space.js";
import type { Core } from "../index.js";
import { ActionList, type BucketGraph, findBuckets } from "./bucket-graph.js";
import { coordinatesOf, type InnerCoordinate } from "./coordinates.js";
import { applyFrames, type TieImages } from "./frames.js";
import { InnerMaps } from "./inner-maps.js";
import { type InnerTables, MAX_VALUES, tabulateInner } from "./inner-tables.js";
import { endToEnd, ListNumbering } from "./list-numbering.js";
import { COLUMN, hasBlockLevel, ROW } from "./split.js";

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

function actionOfGreatestOrder({ moves }: Core): number {
  const orders = moves.map(([first]) => (first ? orderOf(first.permutation) : 0));
  return orders.indexOf(Math.max(...orders));
}

/** Numbers the permutations that the ties make of the points of a row or a column. */
function imagesOfTies(
  { samples, actionCount, targets, transforms, tieStart, symmetryOfTie }: BucketGraph,
  actions: ActionList,
  coordinate: InnerCoordinate,
): TieImages {
  const images = new ListNumbering();
  const ofTie: number[] = [];
  const places = samples.map((sample) => coordinate.placesIn(sample));
  transforms.forEach((transform, link) => {
    if (!transform) return;
    const source = Math.floor(link / actionCount);
    for (let tie = tieStart[link]; tie < tieStart[link + 1]; tie++) {
      const whole = actions.followedBy(transform, symmetryOfTie[tie]);
      ofTie.push(
        images.numberOf(coordinate.imageOf(whole, samples[source], places[source], places[targets[link]])),
      );
    }
  });
  return { images, ofTie };
}

/** Returns null if there prove to be too many buckets, or too many values of an inner coordinate. */
export function tabulateLinks(
  core: Core,
  inverses: readonly number[],
  { split, framed = [], isHalved = false }: SplitIndexing,
  limit: WorkLimit,
  mostBuckets = Number.POSITIVE_INFINITY,
): LinkTables | null {
  const coordinates = coordinatesOf(core, split);
  const { block, row, column } = coordinates;
  if ([block, row, column].some(({ degree }) => degree > MAX_VALUES)) return null;
  const actions = new ActionList(core, inverses);
  const links = findBuckets(core, coordinates, actions, { isHalved, mostBuckets }, limit);
  if (!links) return null;
  const { values, starts } = links;
  const isFlat = !hasBlockLevel(split);
  if (isFlat) limit.spend(2 * links.targets.length * (1 + 2 * framed.length) * (row.degree + column.degree));

  const tabulate = (coordinate: InnerCoordinate, isFramed: boolean): EntryCoordinateTables | null => {
    const found = isFlat
      ? imagesOfTies(links, actions, coordinate)
      : { images: new ListNumbering(), ofTie: [] };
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
  const rows = tabulate(row, framed.includes(ROW));
  const columns = tabulate(column, framed.includes(COLUMN));
  const blocks = isFlat ? null : tabulate(block, false);
  if (!rows || !columns || !(isFlat || blocks)) return null;
  const bucketCount = values.length;
  return {
    bucketCount,
    actionCount: links.actionCount,
    undoing: Uint16Array.from(actions.undoing),
    ...(isHalved && { isHalved }),
    buckets: endToEnd(values, values[0].length),
    targets: new Uint32Array(links.targets.map((target) => (target < 0 ? bucketCount : target))),
    tieStart: new Uint32Array(links.tieStart),
    symmetryOfTie: new Uint8Array(links.symmetryOfTie),
    blocks,
    rows,
    columns,
  };
}
