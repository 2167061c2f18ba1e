import { blockSizeFor, columnBitsFor, type Entry, type Index } from "../../../src/base/layout/index.js";
import { keyOf } from "../../../src/group/index.js";
import type { Storage } from "../../space.js";
import { type Core, compareStates, type Hashing, type State, unreachable } from "../index.js";
import type { InnerTables } from "./inner-tables.js";
import { LinkKernel } from "./link-kernel.js";
import { type LinkTables, type Views, viewsOf } from "./link-tables.js";
import type { Split } from "./split.js";

export { chooseSplit } from "./choose-split.js";
export { type LinkTables, tabulateLinks } from "./link-tables.js";
export type { Split } from "./split.js";

function rowOf(flat: Uint16Array, width: number, place: number): Uint16Array {
  return flat.subarray(place * width, (place + 1) * width);
}

/** Finds a list among the rows of a table. The dictionary is built on first use. */
function finder(flat: Uint16Array, width: number, count: number): (item: readonly number[]) => number | null {
  let numbers: Map<string, number> | undefined;
  return (item) => {
    numbers ??= new Map(
      Array.from({ length: count }, (_, place) => [keyOf(rowOf(flat, width, place)), place]),
    );
    return numbers.get(keyOf(item)) ?? null;
  };
}

function reached(found: number | null): number {
  if (found === null) throw unreachable();
  return found;
}

/** The perfect hash, from the lists of values alone: it uses no link and no map. */
export function indexedHashing(core: Core, split: Split, tables: LinkTables): Hashing {
  const views: Views = viewsOf(core, split);
  const columnBits = columnBitsFor(tables.columns.count);
  const findValue = ({ values, width, count }: InnerTables) => finder(values, width, count);
  const findBlock = finder(tables.blocks, core.orbitOf.length, tables.blockCount);
  const [findRow, findColumn] = [tables.rows, tables.columns].map(findValue);
  const rowIn = (state: State): number => reached(findRow(views.row.pointsOf(state)));
  const columnIn = (state: State): number => reached(findColumn(views.column.pointsOf(state)));
  return {
    partsOf: (state) => ({
      bucket: findBlock(views.outer.valueOf(state)),
      row: rowIn(state),
      column: columnIn(state),
    }),

    indexOfClass(members) {
      const outers = members.map((member) => views.outer.valueOf(member));
      const least = outers.reduce((a, b) => (compareStates(b, a) < 0 ? b : a));
      const bucket = reached(findBlock(least));
      const entries = members
        .filter((_, place) => compareStates(outers[place], least) === 0)
        .map((member) => (rowIn(member) << columnBits) | columnIn(member));
      return { bucket, block: 0, entry: Math.min(...entries) };
    },

    stateAt({ bucket, entry }: Index<Entry>): State {
      const outer = [...rowOf(tables.blocks, core.orbitOf.length, bucket)];
      const inner = [
        {
          view: views.row,
          points: rowOf(tables.rows.values, tables.rows.width, Number(entry) >> columnBits),
        },
        {
          view: views.column,
          points: rowOf(tables.columns.values, tables.columns.width, Number(entry) % 2 ** columnBits),
        },
      ].map((part) => ({ ...part, places: part.view.placesIn(outer) }));
      return outer.map(
        (first, slot) =>
          views.outer.lookalikes[core.orbitOf[slot]][first].find((colour) =>
            inner.every(
              ({ view, points, places }) =>
                places[slot] < 0 || view.pointOf(places[slot], slot, colour) === points[places[slot]],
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
    kernelBytes: LinkKernel.workspaceBytes(tables),
    weightOf: (bucket) =>
      tieStart[(bucket + 1) * actionCount] - tieStart[(bucket + 1) * actionCount - 1] === 1
        ? symmetryCount
        : null,
    createKernel: (workspace) => new LinkKernel(tables, symmetryCount, workspace),
  };
}

/** What gives each index its meaning, and each move its effect. */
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
