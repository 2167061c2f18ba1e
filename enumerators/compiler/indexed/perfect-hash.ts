import { columnBitsFor, type Entry, type Index } from "../../../src/base/layout/index.js";
import { invert } from "../../../src/group/index.js";
import { type Core, type CoreState, compareStates, type StateIndexer, unreachable } from "../index.js";
import type { InnerCoordinate, SplitCoordinates } from "./coordinates.js";
import { type InnerTables, imageOfValue } from "./inner-tables.js";
import type { LinkTables } from "./link-tables.js";
import { finder, listAt } from "./list-numbering.js";

function reached(found: number | null): number {
  if (found === null) throw unreachable();
  return found;
}

/** This takes states to the numbers of one inner coordinate, and back. */
class InnerNumbering {
  private readonly find: (points: readonly number[]) => number | null;

  constructor(
    private readonly coordinate: InnerCoordinate,
    private readonly tables: InnerTables & { readonly frames?: Uint16Array | null },
  ) {
    this.find = finder(tables.values, tables.width, tables.count);
  }

  numberOf(state: CoreState, bucket: number): number {
    const { frames, degree, placeOf } = this.tables;
    const points = this.coordinate.pointsOf(state);
    return reached(
      this.find(frames ? imageOfValue(points, listAt(frames, degree, bucket), placeOf) : points),
    );
  }

  /** Narrows the colours that each slot may have to those that agree with the value that has this number. */
  narrow(choices: readonly (readonly number[])[], number: number, bucket: number): (readonly number[])[] {
    const { frames, degree, placeOf, values, width } = this.tables;
    const points = listAt(values, width, number);
    return this.coordinate.narrow(
      choices,
      frames ? imageOfValue(points, invert([...listAt(frames, degree, bucket)]), placeOf) : points,
    );
  }
}

/**
 * Makes the perfect hash from the lists of values and the frames alone. It uses no link and no map, so it is a
 * check on them.
 */
export function perfectHash(core: Core, coordinates: SplitCoordinates, tables: LinkTables): StateIndexer {
  const columnBits = columnBitsFor(tables.columns.count);
  const width = core.orbitOf.length + (tables.isHalved ? 1 : 0);
  const findBucket = finder(tables.buckets, width, tables.bucketCount);
  const bucketValueOf = (state: CoreState): CoreState => {
    const value = coordinates.bucket.valueOf(state);
    return tables.isHalved ? [...value, coordinates.row.parityOf(state)] : value;
  };
  const blocks = tables.blocks && new InnerNumbering(coordinates.block, tables.blocks);
  const rows = new InnerNumbering(coordinates.row, tables.rows);
  const columns = new InnerNumbering(coordinates.column, tables.columns);
  return {
    stateCoordinatesOf(state) {
      const bucket = findBucket(bucketValueOf(state));
      return { bucket, row: rows.numberOf(state, bucket ?? 0), column: columns.numberOf(state, bucket ?? 0) };
    },

    indexOfClass(members) {
      const values = members.map(bucketValueOf);
      const least = values.reduce((a, b) => (compareStates(b, a) < 0 ? b : a));
      const bucket = reached(findBucket(least));
      const [first] = members
        .filter((_, place) => compareStates(values[place], least) === 0)
        .map((member) => ({
          bucket,
          block: blocks?.numberOf(member, bucket) ?? 0,
          entry: (rows.numberOf(member, bucket) << columnBits) | columns.numberOf(member, bucket),
        }))
        .sort((a, b) => a.block - b.block || a.entry - b.entry);
      return first;
    },

    stateAt({ bucket, block, entry }: Index<Entry>): CoreState {
      // Of the colours that the bucket allows in a slot, just one agrees with the block, the row and the column.
      let choices = coordinates.bucket.choicesIn(listAt(tables.buckets, width, bucket));
      choices = blocks?.narrow(choices, block, bucket) ?? choices;
      choices = rows.narrow(choices, Number(entry) >> columnBits, bucket);
      return columns.narrow(choices, Number(entry) % 2 ** columnBits, bucket).map(([colour]) => colour);
    },
  };
}
