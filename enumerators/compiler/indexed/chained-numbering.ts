// This numbers the states of a chained split (see chained-tables.ts). It undoes the frames of a state one by one, and
// reads the row and the column at home.

import { invert } from "../../../src/group/index.js";
import type { Core, CoreState } from "../index.js";
import { type FrameChain, pointsOfMarks } from "./chained-tables.js";
import type { InnerCoordinate, SplitCoordinates } from "./coordinates.js";
import { type BlockFrames, type BlockNumbering, firstChoices, ValueNumbering } from "./inner-numbering.js";
import type { InnerTables } from "./inner-tables.js";
import type { Frame } from "./law-frames.js";
import { finder, listAt } from "./list-numbering.js";
import { Marks } from "./marks.js";

interface Level {
  readonly radix: number;
  /** Returns null if the level has no such value. */
  digitOf(state: CoreState): number | null;
  frameAt(digit: number): Uint16Array;
}

/** A block's number counts the values of the block coordinate, and within each the rectangles. */
export class ChainedNumbering implements BlockNumbering {
  readonly blockCount: number;
  private readonly marks: Marks;
  private readonly levels: readonly Level[];
  private readonly rows: ValueNumbering;
  private readonly columns: ValueNumbering;
  private readonly homePoints: Readonly<Record<keyof BlockFrames, Int32Array>>;

  constructor(
    core: Core,
    private readonly coordinates: SplitCoordinates,
    private readonly chain: FrameChain,
    { rows, columns }: Readonly<Record<"rows" | "columns", InnerTables>>,
  ) {
    const { block, row, column } = coordinates;
    const marks = new Marks(core);
    this.marks = marks;
    this.levels = chain.levels.map(({ values, digits, frames }, place) => {
      const coordinate = [block, row][place];
      const find = finder(values, coordinate.width, digits.length);
      return {
        radix: frames.length / marks.count,
        digitOf: (state) => digits[find(coordinate.pointsOf(state)) ?? -1] ?? null,
        frameAt: (digit) => listAt(frames, marks.count, digit),
      };
    });
    this.blockCount = this.levels[0].radix * this.levels[1].radix;
    this.rows = new ValueNumbering(row, rows);
    this.columns = new ValueNumbering(column, columns);
    const atHome = (coordinate: InnerCoordinate): Int32Array =>
      pointsOfMarks(marks, coordinates, coordinate, chain.home);
    this.homePoints = { row: atHome(row), column: atHome(column) };
  }

  bucketValueOf(state: CoreState): CoreState {
    return this.coordinates.bucket.valueOf(state);
  }

  blockOf(state: CoreState, bucket: number): number | null {
    return this.takeHome(state, bucket)?.block ?? null;
  }

  rowAndColumnOf(state: CoreState, bucket: number): [row: number | null, column: number | null] {
    const atHome = this.takeHome(state, bucket)?.state;
    return atHome ? [this.rows.numberOf(atHome, null), this.columns.numberOf(atHome, null)] : [null, null];
  }

  stateAt(bucket: number, block: number, row: number, column: number): CoreState {
    const inRow = this.rows.narrow(this.coordinates.outer.choicesIn(this.chain.home), row, null);
    return this.takeAway(firstChoices(this.columns.narrow(inRow, column, null)), bucket, block);
  }

  sampleOf(bucket: number, block: number): CoreState {
    return this.takeAway(this.chain.home, bucket, block);
  }

  framesOf(sample: CoreState, bucket: number, block: number): BlockFrames {
    const { marks, coordinates } = this;
    const [first, second, third] = this.framesOnTheWayHome(bucket, block);
    const frameOf = (name: keyof BlockFrames): Frame => {
      const homePoints = this.homePoints[name];
      const points = pointsOfMarks(marks, coordinates, coordinates[name], sample);
      const toListed = new Array<number>(coordinates[name].degree);
      for (let mark = 0; mark < points.length; mark++)
        if (points[mark] >= 0) toListed[points[mark]] = homePoints[third[second[first[mark]]]];
      return { toListed, fromListed: invert(toListed) };
    };
    return { row: frameOf("row"), column: frameOf("column") };
  }

  private bucketFrameOf(bucket: number): Uint16Array {
    return listAt(this.chain.bucketFrames, this.marks.count, bucket);
  }

  private framesOnTheWayHome(bucket: number, block: number): Uint16Array[] {
    const [values, rectangles] = this.levels;
    return [
      this.bucketFrameOf(bucket),
      values.frameAt(Math.floor(block / rectangles.radix)),
      rectangles.frameAt(block % rectangles.radix),
    ];
  }

  /** The state must have the value of the bucket. Returns null if it has no block. */
  private takeHome(start: CoreState, bucket: number): { block: number; state: CoreState } | null {
    let state = this.marks.before(start, this.bucketFrameOf(bucket));
    let block = 0;
    for (const level of this.levels) {
      const digit = level.digitOf(state);
      if (digit === null) return null;
      block = block * level.radix + digit;
      state = this.marks.before(state, level.frameAt(digit));
    }
    return { block, state };
  }

  /** This undoes `takeHome`. */
  private takeAway(atHome: CoreState, bucket: number, block: number): CoreState {
    return this.framesOnTheWayHome(bucket, block).reduceRight(
      (state, frame) => this.marks.after(state, frame),
      atHome,
    );
  }
}
