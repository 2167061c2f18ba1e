// The indexed back end gives each class of states a number, so that the level array needs at most four bits
// for it.
//
//   split.ts          says how a state is divided into an outer value, a row and a column
//   choose-split.ts   picks the division
//   coordinates.ts    reads those three from a state
//   link-tables.ts    numbers the blocks, and tabulates where each move leads from each
//   inner-tables.ts   numbers the rows and the columns
//   inner-maps.ts     makes the maps of rows and columns when they are needed
//   multiplier.ts     multiplies lists of entries with those tables and maps

import { blockSizeFor, columnBitsFor, type Entry, type Index } from "../../../src/base/layout/index.js";
import { keyOf } from "../../../src/group/index.js";
import type { Storage } from "../../space.js";
import { type Core, type CoreState, compareStates, type StateIndexer, unreachable } from "../index.js";
import type { InnerTables } from "./inner-tables.js";
import { coordinatesOf, type LinkTables, type SplitCoordinates } from "./link-tables.js";
import { IndexedMultiplier } from "./multiplier.js";
import type { Split } from "./split.js";

export { chooseSplit } from "./choose-split.js";
export { type LinkTables, tabulateLinks } from "./link-tables.js";
export type { Split } from "./split.js";

function listAt(flat: Uint16Array, width: number, place: number): Uint16Array {
  return flat.subarray(place * width, (place + 1) * width);
}

/**
 * Makes a function that finds a list among those that stand end to end in `flat`. Its map is built on first
 * use.
 */
function finder(flat: Uint16Array, width: number, count: number): (item: readonly number[]) => number | null {
  let numbers: Map<string, number> | undefined;
  return (item) => {
    numbers ??= new Map(
      Array.from({ length: count }, (_, place) => [keyOf(listAt(flat, width, place)), place]),
    );
    return numbers.get(keyOf(item)) ?? null;
  };
}

function reached(found: number | null): number {
  if (found === null) throw unreachable();
  return found;
}

/**
 * Makes the perfect hash from the lists of values alone. It uses no link and no map, so it is a check on
 * them.
 */
export function perfectHash(core: Core, split: Split, tables: LinkTables): StateIndexer {
  const coordinates: SplitCoordinates = coordinatesOf(core, split);
  const columnBits = columnBitsFor(tables.columns.count);
  const findValue = ({ values, width, count }: InnerTables) => finder(values, width, count);
  const findBlock = finder(tables.blocks, core.orbitOf.length, tables.blockCount);
  const [findRow, findColumn] = [tables.rows, tables.columns].map(findValue);
  const rowIn = (state: CoreState): number => reached(findRow(coordinates.row.pointsOf(state)));
  const columnIn = (state: CoreState): number => reached(findColumn(coordinates.column.pointsOf(state)));
  return {
    stateCoordinatesOf: (state) => ({
      bucket: findBlock(coordinates.outer.valueOf(state)),
      row: rowIn(state),
      column: columnIn(state),
    }),

    indexOfClass(members) {
      const outers = members.map((member) => coordinates.outer.valueOf(member));
      const least = outers.reduce((a, b) => (compareStates(b, a) < 0 ? b : a));
      const bucket = reached(findBlock(least));
      const entries = members
        .filter((_, place) => compareStates(outers[place], least) === 0)
        .map((member) => (rowIn(member) << columnBits) | columnIn(member));
      return { bucket, block: 0, entry: Math.min(...entries) };
    },

    stateAt({ bucket, entry }: Index<Entry>): CoreState {
      const outer = [...listAt(tables.blocks, core.orbitOf.length, bucket)];
      const inner = [
        {
          coordinate: coordinates.row,
          points: listAt(tables.rows.values, tables.rows.width, Number(entry) >> columnBits),
        },
        {
          coordinate: coordinates.column,
          points: listAt(tables.columns.values, tables.columns.width, Number(entry) % 2 ** columnBits),
        },
      ].map((part) => ({ ...part, places: part.coordinate.placesIn(outer) }));
      // Of the colours that the outer value allows in a slot, just one agrees with both the row and the
      // column.
      return outer.map(
        (first, slot) =>
          coordinates.outer.lookalikes[core.orbitOf[slot]][first].find((colour) =>
            inner.every(
              ({ coordinate, points, places }) =>
                places[slot] < 0 || coordinate.pointOf(places[slot], slot, colour) === points[places[slot]],
            ),
          ) as number,
      );
    },
  };
}

export function indexedStorage(tables: LinkTables, symmetryCount: number): Storage {
  const { rows, columns, blockCount, actionCount, tieStart, targets, undoing } = tables;
  const moveCount = undoing.length;
  const possible = targets.filter(
    (target, link) => link % actionCount < moveCount && target !== blockCount,
  ).length;
  return {
    layout: {
      bucketCount: blockCount,
      blocksPerBucket: 1,
      blockSize: blockSizeFor(rows.count, columns.count),
    },
    usedBlocks: blockCount,
    branching: possible / blockCount,
    productNanoseconds: 4,
    blocks: {
      rowCount: rows.count,
      columnCount: columns.count,
      columnBits: columnBitsFor(columns.count),
      wordCount: (length) => moveCount ** length,
    },
    multiplierBytes: IndexedMultiplier.workspaceBytes(tables),
    // The last link of a block is the identity, whose ties are the block's stabilizer.
    weightOf: (bucket) =>
      tieStart[(bucket + 1) * actionCount] - tieStart[(bucket + 1) * actionCount - 1] === 1
        ? symmetryCount
        : null,
    createMultiplier: (workspace) => new IndexedMultiplier(tables, symmetryCount, workspace),
  };
}

/** Lists, for the fingerprint, the tables that give each index its meaning and each move its effect. */
export function meaningOf({
  blocks,
  targets,
  rowImages,
  columnImages,
  rows,
  columns,
}: LinkTables): ArrayBufferView[] {
  return [blocks, targets, rowImages, columnImages, rows.values, rows.images, columns.values, columns.images];
}
