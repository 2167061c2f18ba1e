import { orderOf, type Permutation, StabilizerChain, type WorkLimit } from "../../../src/group/index.js";
import type { SplitIndexing } from "../../space.js";
import { type Core, conditionsOf } from "../index.js";
import { ActionList, type BucketGraph, findBuckets } from "./bucket-graph.js";
import { fitsBucket } from "./candidates.js";
import { ChainedNumbering } from "./chained-numbering.js";
import { type FrameChain, tabulateFrameChain } from "./chained-tables.js";
import { coordinatesOf, type InnerCoordinate, type SplitCoordinates } from "./coordinates.js";
import { applyFrames, type TieImages } from "./frames.js";
import { InnerMaps } from "./inner-maps.js";
import { type InnerTables, MAX_VALUES, tabulateInner } from "./inner-tables.js";
import { between, type Frame, LawFrames } from "./law-frames.js";
import { endToEnd, ListNumbering } from "./list-numbering.js";
import { markCountOf } from "./marks.js";
import { BLOCK, COLUMN, hasBlockLevel, ROW } from "./split.js";

/** The frames of a chained split's buckets may have this many marks in all, which take two bytes each. */
const MOST_BUCKET_MARKS = 2 ** 24;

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
  readonly blocksPerBucket: number;
  readonly actionCount: number;
  /** This gives, for each move, the action that undoes it. */
  readonly undoing: Uint16Array;
  /** This lists the least value of each bucket, end to end. A bucket for one setting of the shares adds its number. */
  readonly buckets: Uint16Array;
  /** This gives the bucket that each link leads to, or `bucketCount` if its action is not possible. */
  readonly targets: Uint32Array;
  /** The ties of each link start at this place in `symmetryOfTie` and `imageOfTie`. */
  readonly tieStart: Uint32Array;
  readonly symmetryOfTie: Uint8Array;
  /** This is null if each bucket is one block, or if the split is chained. */
  readonly blocks: InnerTables | null;
  readonly chain?: FrameChain;
  readonly rows: EntryCoordinateTables;
  readonly columns: EntryCoordinateTables;
}

type BucketContents = Pick<LinkTables, "blocksPerBucket" | "blocks" | "chain" | "rows" | "columns">;

export function hasTabulatedImages({ blocks, chain }: LinkTables): boolean {
  return !blocks && !chain;
}

function withoutImages(tables: InnerTables): EntryCoordinateTables {
  return { ...tables, imageOfTie: new Uint32Array(0), frames: null };
}

/** Frames that are permutations of the marks need moves that are always possible, and marks that fit a u16. */
export function canBeChained(core: Core): boolean {
  return conditionsOf(core).length === 0 && markCountOf(core) <= MAX_VALUES;
}

/** Returns null if home does not reach every start, or if a table would be too large. */
function chainedContents(
  core: Core,
  coordinates: SplitCoordinates,
  graph: BucketGraph,
  limit: WorkLimit,
): BucketContents | null {
  const found = canBeChained(core) && tabulateFrameChain(core, coordinates, graph, limit);
  if (!found) return null;
  const { chain, rows, columns } = found;
  const numbering = new ChainedNumbering(core, coordinates, chain, found);
  const blocksPerBucket = numbering.blockCount;
  const hasStarts = graph.starts.every(
    ({ state, bucket }) => !numbering.rowAndColumnOf(state, bucket).includes(null),
  );
  if (!hasStarts || !fitsBucket([0, rows.count, columns.count, blocksPerBucket])) return null;
  return { blocksPerBucket, blocks: null, chain, rows: withoutImages(rows), columns: withoutImages(columns) };
}

function actionOfGreatestOrder({ moves }: Core): number {
  const orders = moves.map(([first]) => (first ? orderOf(first.permutation) : 0));
  return orders.indexOf(Math.max(...orders));
}

/** Numbers the permutations that the ties make of the points of a row or a column, between any frames of the buckets. */
function imagesOfTies(
  { samples, actionCount, targets, transforms, tieStart, symmetryOfTie }: BucketGraph,
  actions: ActionList,
  coordinate: InnerCoordinate,
  frames: readonly Frame[] | null,
): TieImages {
  const images = new ListNumbering();
  const ofTie: number[] = [];
  const places = samples.map((sample) => coordinate.placesIn(sample));
  transforms.forEach((transform, link) => {
    if (!transform) return;
    const [source, target] = [Math.floor(link / actionCount), targets[link]];
    for (let tie = tieStart[link]; tie < tieStart[link + 1]; tie++) {
      const whole = actions.followedBy(transform, symmetryOfTie[tie]);
      const image = coordinate.imageOf(whole, samples[source], places[source], places[target]);
      ofTie.push(images.numberOf(frames ? between(frames[source], image, frames[target]) : image));
    }
  });
  return { images, ofTie };
}

/** Returns null if an inner coordinate has too many values. */
function listedContents(
  core: Core,
  { split, framed = [] }: SplitIndexing,
  { block, row, column }: SplitCoordinates,
  { links, actions, laws }: { links: BucketGraph; actions: ActionList; laws: LawFrames | null },
  limit: WorkLimit,
): BucketContents | null {
  const isFlat = !hasBlockLevel(split);
  const { starts } = links;
  const sharesOfBuckets = isFlat && laws ? links.samples.map((sample) => laws.sharesOf(sample)) : [];
  if (isFlat) limit.spend(2 * links.targets.length * (1 + 2 * framed.length) * (row.degree + column.degree));

  const tabulate = (coordinate: InnerCoordinate, holder: number): EntryCoordinateTables | null => {
    if (!isFlat) {
      const firstValues = starts.map(({ state }) => coordinate.pointsOf(state));
      const isListed = (points: readonly number[]): boolean => laws?.isListed(holder, points) ?? true;
      const tables = tabulateInner(coordinate, firstValues, coordinate.freeGenerators(), [], isListed);
      return tables && withoutImages(tables);
    }
    // Frames that are tabulated obey the laws too.
    const isFramed = framed.includes(holder);
    const lawFrames =
      laws && !isFramed ? sharesOfBuckets.map((shares) => laws.frameOf(holder, shares)) : null;
    const found = imagesOfTies(links, actions, coordinate, lawFrames);
    const { images, ofTie, frames }: TieImages & { frames?: Permutation[] } = isFramed
      ? applyFrames(links, found, coordinate.degree, actionOfGreatestOrder(core))
      : found;
    // Most images are products of a few others, and those few are enough to reach every value.
    const group = new StabilizerChain([], [], limit);
    const generators = images.items.filter((image) => group.add(image));
    const tables = tabulateInner(
      coordinate,
      starts.map(({ bucket, state }) => {
        const frame = frames?.[bucket] ?? lawFrames?.[bucket].toListed;
        return coordinate.pointsOf(state).map((point) => frame?.[point] ?? point);
      }),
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
  const rows = tabulate(row, ROW);
  const columns = tabulate(column, COLUMN);
  const blocks = isFlat ? null : tabulate(block, BLOCK);
  if (!rows || !columns || !(isFlat || blocks)) return null;
  return { blocksPerBucket: blocks ? blocks.count * (laws?.settingCount ?? 1) : 1, blocks, rows, columns };
}

/** Returns null if there prove to be too many buckets, or too many values of an inner coordinate. */
export function tabulateLinks(
  core: Core,
  inverses: readonly number[],
  indexing: SplitIndexing,
  limit: WorkLimit,
  mostBuckets = Number.POSITIVE_INFINITY,
): LinkTables | null {
  const coordinates = coordinatesOf(core, indexing.split);
  const { block, row, column } = coordinates;
  if ([block, row, column].some(({ degree }) => degree > MAX_VALUES)) return null;
  const actions = new ActionList(core, inverses);
  const laws = LawFrames.of(core, indexing, coordinates);
  const mostFrames = indexing.isChained ? MOST_BUCKET_MARKS / markCountOf(core) : mostBuckets;
  const links = findBuckets(
    core,
    coordinates.bucket,
    actions,
    { laws: hasBlockLevel(indexing.split) ? null : laws, mostBuckets: Math.min(mostBuckets, mostFrames) },
    limit,
  );
  if (!links) return null;
  const contents = indexing.isChained
    ? chainedContents(core, coordinates, links, limit)
    : listedContents(core, indexing, coordinates, { links, actions, laws }, limit);
  if (!contents) return null;
  const { values } = links;
  const bucketCount = values.length;
  return {
    bucketCount,
    actionCount: links.actionCount,
    undoing: Uint16Array.from(actions.undoing),
    buckets: endToEnd(values, values[0].length),
    targets: new Uint32Array(links.targets.map((target) => (target < 0 ? bucketCount : target))),
    tieStart: new Uint32Array(links.tieStart),
    symmetryOfTie: new Uint8Array(links.symmetryOfTie),
    ...contents,
  };
}
