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
import { guideFor, type SymmetryGuide } from "./guide.js";
import type { PruningTable, PruningTableCache, TableRecipe } from "./pruning-table-cache.js";

// Splits, as `3 * identity + orientation` for each kind of edge and then of corner: see enumerators/compiler/indexed/split.ts.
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
/** The 24 orders of the middle edges take this many nibbles. */
const MIDDLE_NIBBLES = 32;
const LONGEST_BLIND_SEARCH = 11;

/** A table that stops short still prunes all but the first few moves of a search, and is far quicker to make. */
export type Reach = "short" | "full";

/** One pair of the two-phase tables, at most. */
export const SMALL_TABLES_BYTES = 160 * MiB;
export const LARGE_TABLE_BYTES = 2560 * MiB;
export const WHOLE_SUBGROUP_BYTES = 1710 * MiB;
/** Folded further, the large table would prune less than the small one. */
export const MAX_FOLDS = 3;

function specOf(name: string, metric: Metric, split: number[][]): SpaceSpec {
  return { ...specify(name, { metric, symmetry: "full" }), indexing: { usesParity: false, split } };
}

/** Quarter turns reach about one level less far. */
function deeper(metric: Metric, depth: number): number {
  return metric === "qtm" ? depth + 1 : depth;
}

export function cosetRecipe(metric: Metric, reach: Reach): TableRecipe<SymmetryGuide> {
  return {
    spec: specOf("kociemba-cosets", metric, [TWISTS_BY_FLIPS[0], TWISTS_BY_FLIPS[1].slice(1)]),
    bits: 4,
    firstDepth: 0,
    lastDepth: deeper(metric, reach === "short" ? 8 : 10),
    guideTo: (space) => guideFor(space, slices, twists, flips),
  };
}

/** A count of half turns is a lower bound in both metrics. */
export function subgroupRecipe(reach: Reach): TableRecipe<SymmetryGuide> {
  return {
    spec: specOf("kociemba-subgroup:no-slice", "htm", EDGES_BY_CORNERS),
    bits: 4,
    firstDepth: 0,
    lastDepth: reach === "short" ? 9 : 12,
    guideTo: (space) => guideFor(space, cornerOrders, null, edgeOrders),
  };
}

/** With the middle edges too, phase two never goes astray. A job of minutes gains more than the table costs. */
export function wholeSubgroupRecipe(): TableRecipe<SymmetryGuide> {
  return {
    spec: specOf("kociemba-subgroup", "htm", EDGES_BY_MIDDLE_BY_CORNERS),
    bits: 4,
    firstDepth: 0,
    lastDepth: 13,
    guideTo(space) {
      const { outer, rows, columns } = guideFor(space, cornerOrders, edgeOrders, middleOrders);
      return { outer, rows: columns, columns: rows };
    },
  };
}

/** Two bits tell apart the three depths that hold nearly all states. */
export function layeredRecipe(metric: Metric): TableRecipe<SymmetryGuide> {
  return {
    spec: specOf("kociemba-cosets:layers", metric, TWISTS_BY_FLIPS),
    bits: 2,
    firstDepth: deeper(metric, 9),
    lastDepth: deeper(metric, 11),
    guideTo: (space) => guideFor(space, layeredSlices, twists, flips),
  };
}

/** Reads a table into the shared memory, halved `folds` times, and points a guide at it. It replaces a shorter table in place. */
export async function install(
  shared: SolverMemory,
  tableCache: PruningTableCache,
  address: Address,
  recipe: TableRecipe<SymmetryGuide>,
  { guide, ...table }: PruningTable<SymmetryGuide>,
  folds = 0,
): Promise<void> {
  const { layout } = shared;
  const { bits, firstDepth } = recipe;
  const blockBytes = table.blockBytes >> folds;
  const rowBytes = (flips.size * bits) / 8;
  const isInPlace = shared.u32[(address + layout.BLOCK_BYTES) / 4] === blockBytes;
  const data = isInPlace
    ? shared.u32[(address + layout.DATA) / 4]
    : shared.allocate(table.checksums.length * blockBytes + table.blockBytes);
  await tableCache.read(
    recipe,
    { guide, ...table },
    {
      room: (block) => shared.bytes(data + block * blockBytes, table.blockBytes),
      done(block) {
        for (let fold = 0; fold < folds; fold++)
          layout.foldRows(data + block * blockBytes, twists.size, rowBytes >> fold);
      },
    },
  );
  const isSubgroup = address === layout.SUBGROUP;
  const hasMiddle = isSubgroup && guide.rows.length > 0;
  shared.put(address + layout.OUTER, guide.outer);
  shared.put(address + layout.ROWS, guide.rows);
  shared.put(
    address + layout.COLUMNS,
    isSubgroup ? guide.columns : guide.columns.map((column) => bits * (column % (flips.size >> folds))),
  );
  for (const [offset, value] of [
    [layout.BLOCK_BYTES, blockBytes],
    [layout.ROW_BYTES, isSubgroup ? (hasMiddle ? MIDDLE_NIBBLES : 1) : rowBytes >> folds],
    [layout.LONGEST_SEARCH, hasMiddle ? recipe.lastDepth : LONGEST_BLIND_SEARCH],
    [layout.LAYER_UNIT, guide.outer.length === layeredSlices.size ? slices.size : 0],
    [layout.VALUE_MASK, 2 ** bits - 1],
    [layout.FIRST_DEPTH, firstDepth],
    [layout.DATA, data],
  ])
    shared.u32[(address + offset) / 4] = value;
}
