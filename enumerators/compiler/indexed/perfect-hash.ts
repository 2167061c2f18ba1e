import { columnBitsFor, type Entry, type Index } from "../../../src/base/layout/index.js";
import { type CoreState, compareStates, type StateIndexer, unreachable } from "../index.js";
import type { BlockNumbering } from "./inner-numbering.js";
import type { LinkTables } from "./link-tables.js";
import { finder } from "./list-numbering.js";

function reached(found: number | null): number {
  if (found === null) throw unreachable();
  return found;
}

/**
 * Makes the perfect hash from the lists of values and the frames alone. It uses no link and no map, so it is a
 * check on them.
 */
export function perfectHash(inner: BlockNumbering, tables: LinkTables): StateIndexer {
  const columnBits = columnBitsFor(tables.columns.count);
  const findBucket = finder(tables.buckets, tables.buckets.length / tables.bucketCount, tables.bucketCount);
  return {
    stateCoordinatesOf(state) {
      const bucket = findBucket(inner.bucketValueOf(state));
      const [row, column] = inner.rowAndColumnOf(state, bucket ?? 0).map(reached);
      return { bucket, row, column };
    },

    indexOfClass(members) {
      const values = members.map((member) => inner.bucketValueOf(member));
      const least = values.reduce((a, b) => (compareStates(b, a) < 0 ? b : a));
      const bucket = reached(findBucket(least));
      const [first] = members
        .filter((_, place) => compareStates(values[place], least) === 0)
        .map((member) => {
          const [row, column] = inner.rowAndColumnOf(member, bucket).map(reached);
          return {
            bucket,
            block: reached(inner.blockOf(member, bucket)),
            entry: (row << columnBits) | column,
          };
        })
        .sort((a, b) => a.block - b.block || a.entry - b.entry);
      return first;
    },

    stateAt({ bucket, block, entry }: Index<Entry>): CoreState {
      return inner.stateAt(bucket, block, Number(entry) >> columnBits, Number(entry) % 2 ** columnBits);
    },
  };
}
