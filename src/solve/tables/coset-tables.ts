// These are the pruning tables of the two-phase and the optimal solver. H is Kociemba's subgroup
// <U, D, R2, L2, F2, B2>. Each table ignores a part of the cube, so its depths are lower bounds for the
// whole.
//
//   table            block                          within a block               bits   size
//   cosets of H      45 classes of the slice        twist, flip                  4      96 MiB
//   layered cosets   2,329 classes of the slice     twist, flip                  2      2.4 GiB
//                    and the corners' layers
//   H, no slice      2,768 classes of the corners   order of the U and D edges   4      53 MiB
//   all of H         2,768 classes of the corners   orders of all the edges      4      1.7 GiB
//
// The first and the third are the small tables, and the second is the large one. A table need not be
// enumerated to its end. All that lies past its last depth gets the next value, which is still a lower bound.
//
// Two bits hold only four values. In the large table they stand for the depths up to 9, for 10, for 11, and
// for 12 or more (each is 1 more in quarter turns). Few states lie nearer than 10, and the search turns to
// the small table when it is that close to its leaves.
//
// If the large table does not fit, it is folded as it is read: each row is halved, by keeping the lesser of
// each two entries that lie half a row apart. The top bit of the column is then ignored. Each entry is still
// a lower bound for every state that leads to it, so the answers stay optimal, and only the search grows.

import { type SpaceSpec, specify } from "../../../enumerators/index.js";
import type { Metric } from "../../base/metric.js";
import { MiB } from "../../base/units.js";
import type { Address } from "../../base/workspace.js";
import {
  cornerOrders,
  edgeOrders,
  flips,
  layeredSlices,
  middleOrders,
  slices,
  twists,
} from "../../cube/coordinates.js";
import type { SolverMemory } from "../solver-memory.js";
import { type SymmetricAddressing, symmetricAddressing } from "./addressing.js";
import type { PruningTableCache, TableRecipe } from "./pruning-table-cache.js";

// These splits make the engine put the blocks, rows and columns where the kernels expect them. Each number is
// `3 * identity + orientation`, for each kind of edge and then of corner: see
// enumerators/compiler/indexed/split.ts.
const TWISTS_BY_FLIPS = [
  [2, 2],
  [1, 1],
];
const EDGES_BY_CORNERS = [new Array<number>(8).fill(8), new Array<number>(8).fill(0)];
const EDGES_BY_MIDDLE_BY_CORNERS = [
  new Array<number>(8).fill(4),
  new Array<number>(4).fill(8),
  EDGES_BY_CORNERS[1],
];
/** A row has the 24 orders of the middle edges, and the engine pads it to this many entries. */
const MIDDLE_ROW_ENTRIES = 32;
/**
 * A table without the middle edges lets phase two go astray, so with that table it is kept to this length.
 */
const LONGEST_INEXACT_PHASE_TWO = 11;

/**
 * A shallow table still prunes all but the first few moves of a search, and is far quicker to make than a
 * full one.
 */
export type TableExtent = "shallow" | "full";

/** The two small tables together take at most this much. */
export const SMALL_TABLES_BYTES = 160 * MiB;
export const LARGE_TABLE_BYTES = 2560 * MiB;
export const WHOLE_SUBGROUP_BYTES = 1710 * MiB;
/** If it were folded more often, the large table would prune less than the small one. */
export const MAX_FOLDS = 3;

function specOf(name: string, metric: Metric, split: number[][]): SpaceSpec {
  return { ...specify(name, { metric, symmetry: "full" }), indexing: { usesParity: false, split } };
}

/** The same states lie about one level deeper in quarter turns. */
function deeper(metric: Metric, depth: number): number {
  return metric === "qtm" ? depth + 1 : depth;
}

export function cosetRecipe(metric: Metric, extent: TableExtent): TableRecipe<SymmetricAddressing> {
  return {
    spec: specOf("kociemba-cosets", metric, [TWISTS_BY_FLIPS[0], TWISTS_BY_FLIPS[1].slice(1)]),
    bits: 4,
    firstDepth: 0,
    lastDepth: deeper(metric, extent === "shallow" ? 8 : 10),
    addressingOf: (space) => symmetricAddressing(space, slices, twists, flips),
  };
}

/** This table counts a half turn as one move, which gives a lower bound in both metrics. */
export function subgroupRecipe(extent: TableExtent): TableRecipe<SymmetricAddressing> {
  return {
    spec: specOf("kociemba-subgroup:no-slice", "htm", EDGES_BY_CORNERS),
    bits: 4,
    firstDepth: 0,
    lastDepth: extent === "shallow" ? 9 : 12,
    addressingOf: (space) => symmetricAddressing(space, cornerOrders, null, edgeOrders),
  };
}

/**
 * This table sees the middle edges too, so phase two never goes astray. A job of minutes gains more than it
 * costs.
 */
export function wholeSubgroupRecipe(): TableRecipe<SymmetricAddressing> {
  return {
    spec: specOf("kociemba-subgroup", "htm", EDGES_BY_MIDDLE_BY_CORNERS),
    bits: 4,
    firstDepth: 0,
    lastDepth: 13,
    addressingOf(space) {
      const { outer, rows, columns } = symmetricAddressing(space, cornerOrders, edgeOrders, middleOrders);
      // Of a descriptor's two arrays, only that of the columns has room for the 40,320 orders of the edges.
      return { outer, rows: columns, columns: rows };
    },
  };
}

export function layeredRecipe(metric: Metric): TableRecipe<SymmetricAddressing> {
  return {
    spec: specOf("kociemba-cosets:layers", metric, TWISTS_BY_FLIPS),
    bits: 2,
    firstDepth: deeper(metric, 9),
    lastDepth: deeper(metric, 11),
    addressingOf: (space) => symmetricAddressing(space, layeredSlices, twists, flips),
  };
}

/**
 * Reads a table into the shared memory, halved `folds` times, and fills in the descriptor at an address. The
 * table is built if it is not in the cache. It takes the place of a shallower table of the same size.
 */
export async function loadPruningTable(
  shared: SolverMemory,
  tableCache: PruningTableCache,
  descriptor: Address,
  recipe: TableRecipe<SymmetricAddressing>,
  folds = 0,
): Promise<void> {
  const table = await tableCache.obtain(recipe);
  const { constants } = shared;
  const { bits, firstDepth } = recipe;
  const blockBytes = table.blockBytes >> folds;
  const rowBytes = (flips.size * bits) / 8;
  const isInPlace = shared.u32[(descriptor + constants.BLOCK_BYTES) / 4] === blockBytes;
  // Each block is read whole and then folded, so the last needs room for its unfolded size.
  const data = isInPlace
    ? shared.u32[(descriptor + constants.DATA) / 4]
    : shared.allocate(table.checksums.length * blockBytes + table.blockBytes);
  await tableCache.read(recipe, table, {
    bytesFor: (block) => shared.bytes(data + block * blockBytes, table.blockBytes),
    afterReading(block) {
      for (let fold = 0; fold < folds; fold++)
        shared.foldRows(data + block * blockBytes, twists.size, rowBytes >> fold);
    },
  });
  const { outer, rows, columns } = table.addressing;
  const isSubgroup = descriptor === constants.SUBGROUP;
  const hasMiddle = isSubgroup && rows.length > 0;
  shared.put(descriptor + constants.OUTER, outer);
  shared.put(descriptor + constants.ROWS, rows);
  shared.put(
    descriptor + constants.COLUMNS,
    isSubgroup ? columns : columns.map((column) => bits * (column % (flips.size >> folds))),
  );
  shared.putFields(descriptor, [
    [constants.BLOCK_BYTES, blockBytes],
    [constants.ROW_STRIDE, isSubgroup ? (hasMiddle ? MIDDLE_ROW_ENTRIES : 1) : rowBytes >> folds],
    [constants.LONGEST_PHASE_TWO, hasMiddle ? recipe.lastDepth : LONGEST_INEXACT_PHASE_TWO],
    [constants.LAYERING_STRIDE, outer.length === layeredSlices.size ? slices.size : 0],
    [constants.VALUE_MASK, 2 ** bits - 1],
    [constants.FIRST_DEPTH, firstDepth],
    [constants.DATA, data],
  ]);
}
