// This takes a state to the numbers of its block, its row and its column, and back. It reads only the lists of values
// and the frames.

import { invert } from "../../../src/group/index.js";
import type { CoreState } from "../index.js";
import type { InnerCoordinate, SplitCoordinates } from "./coordinates.js";
import { type InnerTables, imageOfValue } from "./inner-tables.js";
import { type Frame, type LawFrames, NO_SHARES, type Shares } from "./law-frames.js";
import type { LinkTables } from "./link-tables.js";
import { finder, listAt } from "./list-numbering.js";
import { BLOCK, COLUMN, ROW } from "./split.js";

/** This lists, for each slot, the colours that it may have. */
type Choices = readonly (readonly number[])[];

export interface BlockFrames {
  readonly row: Frame;
  readonly column: Frame;
}

/** A block numbering takes a state, which has the value of its bucket, to its other three numbers and back. */
export interface BlockNumbering {
  /** Returns the value that stands for a state in the list of buckets. */
  bucketValueOf(state: CoreState): CoreState;
  /** Returns null if the state has no block. */
  blockOf(state: CoreState, bucket: number): number | null;
  /** A number is null if the state has none. */
  rowAndColumnOf(state: CoreState, bucket: number): [row: number | null, column: number | null];
  stateAt(bucket: number, block: number, row: number, column: number): CoreState;
  /** Returns a state that stands for a block. */
  sampleOf(bucket: number, block: number): CoreState;
  /** Returns the frames of a block whose links are not tabulated, given a state of it. They are null if it has none. */
  framesOf(sample: CoreState, bucket: number, block: number): BlockFrames | null;
}

export function firstChoices(choices: Choices): CoreState {
  return choices.map(([colour]) => colour);
}

/** This numbers the values of one inner coordinate. A value passes through its frame, if it has one. */
export class ValueNumbering {
  private readonly find: (points: readonly number[]) => number | null;

  constructor(
    private readonly coordinate: InnerCoordinate,
    private readonly tables: InnerTables,
  ) {
    this.find = finder(tables.values, tables.width, tables.count);
  }

  numberOf(state: CoreState, frame: Frame | null): number | null {
    const points = this.coordinate.pointsOf(state);
    return this.find(frame ? imageOfValue(points, frame.toListed, this.tables.placeOf) : points);
  }

  /** Narrows the choices to those that agree with the value that has this number. */
  narrow(choices: Choices, number: number, frame: Frame | null): Choices {
    const { placeOf, values, width } = this.tables;
    const points = listAt(values, width, number);
    return this.coordinate.narrow(choices, frame ? imageOfValue(points, frame.fromListed, placeOf) : points);
  }
}

/** A block's number counts the values of the block coordinate, and within each the lawful settings of the shares. */
export class InnerNumbering implements BlockNumbering {
  private readonly blocks: ValueNumbering | null;
  private readonly rows: ValueNumbering;
  private readonly columns: ValueNumbering;
  private readonly settingCount: number;

  constructor(
    private readonly coordinates: SplitCoordinates,
    private readonly tables: LinkTables,
    private readonly laws: LawFrames | null,
  ) {
    this.blocks = tables.blocks && new ValueNumbering(coordinates.block, tables.blocks);
    this.rows = new ValueNumbering(coordinates.row, tables.rows);
    this.columns = new ValueNumbering(coordinates.column, tables.columns);
    this.settingCount = laws?.settingCount ?? 1;
  }

  bucketValueOf(state: CoreState): CoreState {
    const value = this.coordinates.bucket.valueOf(state);
    return this.laws && !this.blocks ? [...value, this.laws.settingNumberOf(state)] : value;
  }

  blockOf(state: CoreState): number | null {
    const { blocks, laws } = this;
    if (laws && !laws.isLawful(state)) return null;
    if (!blocks) return 0;
    if (!laws) return blocks.numberOf(state, null);
    const shares = laws.sharesOf(state);
    const value = blocks.numberOf(state, laws.frameOf(BLOCK, shares));
    return value === null ? null : value * this.settingCount + laws.settingNumberOf(state, shares);
  }

  rowAndColumnOf(state: CoreState, bucket: number): [row: number | null, column: number | null] {
    const shares = this.laws?.sharesOf(state) ?? NO_SHARES;
    return [
      this.rows.numberOf(state, this.frameOf(ROW, bucket, shares)),
      this.columns.numberOf(state, this.frameOf(COLUMN, bucket, shares)),
    ];
  }

  /** Of the colours that the bucket allows in a slot, just one agrees with the block, the row and the column. */
  stateAt(bucket: number, block: number, row: number, column: number): CoreState {
    const stateWith = (shares: Shares): CoreState => {
      const inBlock = this.choicesIn(bucket, block, shares);
      const inRow = this.rows.narrow(inBlock, row, this.frameOf(ROW, bucket, shares));
      return firstChoices(this.columns.narrow(inRow, column, this.frameOf(COLUMN, bucket, shares)));
    };
    const { laws, tables } = this;
    const withoutShares = stateWith(NO_SHARES);
    // Tabulated frames already give each bucket the values of its own setting.
    if (!laws || (tables.rows.frames && tables.columns.frames)) return withoutShares;
    const setting = this.blocks ? block % this.settingCount : (this.valueOf(bucket).at(-1) as number);
    return stateWith(laws.settingAt(setting, withoutShares));
  }

  /** The outer value of the block will do, unless there are laws to obey. */
  sampleOf(bucket: number, block: number): CoreState {
    return this.laws
      ? this.stateAt(bucket, block, 0, 0)
      : firstChoices(this.choicesIn(bucket, block, NO_SHARES));
  }

  framesOf(sample: CoreState): BlockFrames | null {
    const { laws } = this;
    if (!laws) return null;
    const shares = laws.sharesOf(sample);
    return { row: laws.frameOf(ROW, shares), column: laws.frameOf(COLUMN, shares) };
  }

  private valueOf(bucket: number): Uint16Array {
    const { buckets, bucketCount } = this.tables;
    return listAt(buckets, buckets.length / bucketCount, bucket);
  }

  private choicesIn(bucket: number, block: number, shares: Shares): Choices {
    const choices = this.coordinates.bucket.choicesIn(this.valueOf(bucket));
    const frame = this.laws?.frameOf(BLOCK, shares) ?? null;
    return this.blocks?.narrow(choices, Math.floor(block / this.settingCount), frame) ?? choices;
  }

  private frameOf(holder: number, bucket: number, shares: Shares): Frame | null {
    const { frames, degree } = holder === ROW ? this.tables.rows : this.tables.columns;
    if (!frames) return this.laws?.frameOf(holder, shares) ?? null;
    const toListed = [...listAt(frames, degree, bucket)];
    return { toListed, fromListed: invert(toListed) };
  }
}
