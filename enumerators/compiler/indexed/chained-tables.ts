// The laws of a group may tie any coordinate of a split to any other, and not only by parities or sums of twists. A
// chained split closes such gaps without knowing the laws. It is a stabilizer chain with three levels:
//
// 1. The bucket. Its frame is an element of the group that leads to it from the first start, which is called home.
// 2. The value of the block coordinate, among those that the stabilizer of the home bucket can give. Each has a frame too.
// 3. The rectangle. What keeps the home block may still move the row and the column only together. The states of that
//    block then lie in rectangles, no two of which share a row or a column. Each becomes a block of its own, with a frame.
//
// To undo the three frames takes any state into the home rectangle, so only the rows and the columns of that are listed.
// For example, let a law tie a sum modulo 3 in the row to one in the column. A block then gives way to three, each with a
// third of the rows and a third of the columns.

import { sum } from "../../../src/base/arithmetic.js";
import {
  finestPartition,
  identity,
  invert,
  keyOf,
  multiply,
  type Permutation,
  StabilizerChain,
  unlessTooMuch,
  WorkLimit,
} from "../../../src/group/index.js";
import { type Core, type CoreState, generatingCases } from "../index.js";
import { listValues, type PartKey, stabilizerOf } from "../listed-part.js";
import { type BucketGraph, fixersOfBucket } from "./bucket-graph.js";
import type { InnerCoordinate, SplitCoordinates } from "./coordinates.js";
import { InnerMaps } from "./inner-maps.js";
import { type InnerTables, imageOfValue, tabulateInner } from "./inner-tables.js";
import { endToEnd, finder, listAt } from "./list-numbering.js";
import { Marks } from "./marks.js";

/** The frames of one level may have about this many marks in all. */
const MOST_LISTED_MARKS = 2 ** 23;

/** A level gives a digit to each value of one coordinate, and has a frame for each digit. */
export interface FrameLevel {
  /** This lists the points of each value, end to end. */
  readonly values: Uint16Array;
  readonly digits: Uint16Array;
  /** The frames are permutations of the marks, end to end. Each leads from home to its digit. */
  readonly frames: Uint16Array;
}

/** The cache stores this record, with the names of its fields. */
export interface FrameChain {
  readonly home: CoreState;
  readonly bucketFrames: Uint16Array;
  /** The first of these reads the block coordinate, and the second tells the rectangle by the row. */
  readonly levels: readonly [blocks: FrameLevel, rectangles: FrameLevel];
}

interface Subgroup {
  readonly generators: readonly Permutation[];
  readonly order: bigint;
}

/** Lists, for each mark, the point that it gives a coordinate in the block of a state. It is -1 if it gives none. */
export function pointsOfMarks(
  marks: Marks,
  { outer }: SplitCoordinates,
  coordinate: InnerCoordinate,
  state: CoreState,
): Int32Array {
  const points = new Int32Array(marks.count).fill(-1);
  const choices = outer.choicesIn(state);
  coordinate.placesIn(state).forEach((place, slot) => {
    if (place < 0) return;
    for (const colour of choices[slot])
      points[marks.firstOf[slot] + colour] = coordinate.pointOf(place, slot, colour);
  });
  return points;
}

/** Lists the value that a permutation of the points makes of each value. */
function mapsOf(tables: InnerTables, images: readonly Permutation[]): number[][] {
  const { values, width, count, placeOf } = tables;
  const find = finder(values, width, count);
  return images.map((image) =>
    identity(count).map(
      (value) => find(imageOfValue(listAt(values, width, value), image, placeOf)) as number,
    ),
  );
}

/** Names the rectangle of each row by its first row. Row 0 and column 0 share one, and so must their images. */
function rectanglesOf(
  [rows, columns]: readonly InnerTables[],
  [rowImages, columnImages]: readonly (readonly Permutation[])[],
): number[] {
  const columnMaps = mapsOf(columns, columnImages);
  const maps = mapsOf(rows, rowImages).map((map, place) =>
    map.concat(columnMaps[place].map((column) => rows.count + column)),
  );
  return finestPartition(rows.count + columns.count, maps, 0, rows.count).slice(0, rows.count);
}

class ChainBuilder {
  private readonly marks: Marks;
  private readonly home: CoreState;

  constructor(
    private readonly core: Core,
    private readonly coordinates: SplitCoordinates,
    private readonly graph: BucketGraph,
    private readonly limit: WorkLimit,
  ) {
    this.marks = new Marks(core);
    this.home = graph.starts[0].state;
  }

  build(): { chain: FrameChain; rows: InnerTables; columns: InnerTables } | null {
    const { home, marks } = this;
    const { block, row, column } = this.coordinates;
    const buckets = this.frameBuckets();
    const blocks = buckets && this.frameValues(buckets.stabilizer, (state) => keyOf(block.pointsOf(state)));
    const rectangles = blocks && this.frameRectangles(blocks.stabilizer);
    if (!rectangles) return null;
    const [rows, columns] = [row, column].map((one) => this.tabulateWithStages(one, rectangles.stabilizer));
    const ofBlocks = {
      values: endToEnd(
        blocks.states.map((state) => block.pointsOf(state)),
        block.width,
      ),
      digits: Uint16Array.from(blocks.states.keys()),
      frames: blocks.frames,
    };
    const bucketFrames = endToEnd(buckets.frames, marks.count);
    return (
      rows &&
      columns && { chain: { home, bucketFrames, levels: [ofBlocks, rectangles.level] }, rows, columns }
    );
  }

  /** Returns null if some bucket cannot be reached from home, as when the starts lie far apart. */
  private frameBuckets(): { frames: Uint16Array[]; stabilizer: Subgroup } | null {
    const { core, marks, limit } = this;
    const { actionCount, targets, transforms, tieStart, symmetryOfTie, values } = this.graph;
    const symmetries = core.symmetries.map((symmetry) => marks.permutationOf(symmetry));
    const actions = transforms
      .slice(0, actionCount)
      .map((action) => marks.permutationOf(action ?? core.symmetries[0]));
    const frames = [Uint16Array.from(identity(marks.count))];
    const throughTie = (link: number, tie: number): Permutation => {
      limit.spend(2 * marks.count);
      const action = multiply(actions[link % actionCount], symmetries[symmetryOfTie[tie]]);
      return multiply(Array.from(frames[Math.floor(link / actionCount)]), action);
    };
    const links: number[] = [];
    const reached = [0];
    for (const bucket of reached) {
      for (let link = bucket * actionCount; link < (bucket + 1) * actionCount; link++) {
        links.push(link);
        if (frames[targets[link]]) continue;
        frames[targets[link]] = Uint16Array.from(throughTie(link, tieStart[link]));
        reached.push(targets[link]);
      }
    }
    if (reached.length < values.length) return null;

    const valueCount = sum(reached, (bucket) => symmetries.length / fixersOfBucket(this.graph, bucket));
    const moves = generatingCases(core).map(({ transform }) => marks.permutationOf(transform));
    const order = new StabilizerChain([...moves, ...symmetries], [], limit).order / BigInt(valueCount);
    // By Schreier's lemma, the loops that go out to a bucket, take one link and come back generate the stabilizer.
    const stabilizer = new StabilizerChain([], [], limit);
    const generators: Permutation[] = [];
    for (const link of links) {
      if (stabilizer.order === order) break;
      for (let tie = tieStart[link]; tie < tieStart[link + 1]; tie++) {
        const loop = multiply(throughTie(link, tie), invert(Array.from(frames[targets[link]])));
        if (stabilizer.add(loop)) generators.push(loop);
      }
    }
    return { frames, stabilizer: { generators, order: stabilizer.order } };
  }

  /** Gives a frame, and a state, to each value of a key that a group can give. Returns null if they are too many. */
  private frameValues(
    { generators, order }: Subgroup,
    keyOfState: PartKey,
  ): { states: CoreState[]; frames: Uint16Array; stabilizer: Subgroup } | null {
    const { marks, limit } = this;
    const walk = {
      start: this.home,
      faceletCount: marks.count,
      keyOf: keyOfState,
      follow: (state: CoreState) =>
        generators.map((permutation) => ({ state: marks.after(state, permutation), permutation })),
    };
    const values = unlessTooMuch(() => listValues(walk, new WorkLimit(undefined, MOST_LISTED_MARKS, limit)));
    // If it was the caller's limit that ran out, the caller may try again with more.
    limit.expect(0);
    if (!values) return null;
    const smaller = order / BigInt(values.size);
    const ways = [...values.values()];
    return {
      states: ways.map(({ state }) => state),
      frames: endToEnd(
        ways.map(({ permutation }) => permutation),
        marks.count,
      ),
      stabilizer: {
        generators: values.size === 1 ? generators : stabilizerOf(walk, values, smaller, limit),
        order: smaller,
      },
    };
  }

  private frameRectangles(group: Subgroup): { level: FrameLevel; stabilizer: Subgroup } | null {
    const { row, column } = this.coordinates;
    const [rowImages, columnImages] = [row, column].map((one) => this.imagesIn(one, group));
    const [rows, columns] = [this.tabulate(row, rowImages), this.tabulate(column, columnImages)];
    if (!rows || !columns) return null;
    const rectangles = rectanglesOf([rows, columns], [rowImages, columnImages]);
    const findRow = finder(rows.values, rows.width, rows.count);
    const rectangleOf = (state: CoreState): number => rectangles[findRow(row.pointsOf(state)) as number];
    const framed = this.frameValues(group, (state) => String(rectangleOf(state)));
    if (!framed) return null;
    const digitOf = new Map(framed.states.map((state, digit) => [rectangleOf(state), digit]));
    const digits = Uint16Array.from(rectangles, (rectangle) => digitOf.get(rectangle) as number);
    return { level: { values: rows.values, digits, frames: framed.frames }, stabilizer: framed.stabilizer };
  }

  /** Returns the permutations that the generators make of the points. They must keep the home block. */
  private imagesIn(coordinate: InnerCoordinate, { generators }: Subgroup): Permutation[] {
    const points = pointsOfMarks(this.marks, this.coordinates, coordinate, this.home);
    return generators.map((generator) => {
      const image = new Array<number>(coordinate.degree);
      for (const [mark, point] of points.entries()) if (point >= 0) image[points[generator[mark]]] = point;
      return image;
    });
  }

  private tabulate(coordinate: InnerCoordinate, images: readonly Permutation[]): InnerTables | null {
    const tables = tabulateInner(coordinate, [coordinate.pointsOf(this.home)], images, []);
    if (tables) this.limit.spend(20 * tables.count * images.length * coordinate.width);
    return tables;
  }

  private tabulateWithStages(coordinate: InnerCoordinate, group: Subgroup): InnerTables | null {
    const chain = new StabilizerChain([], [], this.limit);
    const generators = this.imagesIn(coordinate, group).filter((image) => chain.add(image));
    const tables = this.tabulate(coordinate, generators);
    const stages = tables && InnerMaps.stagesForAnyImage(tables, chain);
    return tables && { ...tables, ...(stages && { stages }) };
  }
}

/** The core must have no rules. Returns null if home does not reach every bucket, or if a table would be too large. */
export function tabulateFrameChain(
  core: Core,
  coordinates: SplitCoordinates,
  graph: BucketGraph,
  limit: WorkLimit,
): { chain: FrameChain; rows: InnerTables; columns: InnerTables } | null {
  return new ChainBuilder(core, coordinates, graph, limit).build();
}
