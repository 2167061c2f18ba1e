import { createHash } from "node:crypto";
import type { Index } from "../../buckets/index.js";
import type { Move } from "../../src/cube/index.js";
import type { Permutation } from "../../src/group/index.js";
import type { TableCache } from "../../src/table-cache/index.js";
import type { Space, SpaceSpec } from "../space.js";
import { BlockGraph } from "./block-graph.js";
import { Multiplier } from "./multiplier.js";
import { CoordinatePuzzle } from "./puzzle.js";
import type { CoordinateScheme } from "./scheme.js";
import { type Actions, buildTables, type Tables } from "./tables.js";
import { Words } from "./words.js";

export * from "./scheme.js";

/** Raise it with any change to a scheme or to the tables, so that cached ones are rebuilt. */
const TABLE_REVISION = 1;

export interface CoordinateSpaceDefinition {
  readonly moves: readonly Move[];
  /** The identity first. */
  readonly symmetries: readonly Permutation[];
  /** Called only when needed: a worker with cached tables never does. */
  scheme(): CoordinateScheme;
}

interface Compiled {
  readonly tables: Tables;
  readonly fingerprint: string;
  readonly size: string;
  readonly usedBlocks: number;
  readonly start: Index;
}

function digest(parts: readonly (string | ArrayBufferView)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part as string | Uint8Array);
  return hash.digest("hex");
}

/** Covers the action of each move and symmetry on each coordinate, and so the meaning of each index. */
function fingerprintOf(tables: Tables, start: Index): string {
  return digest([
    JSON.stringify([tables.sheetCount, start.bucket, start.block, start.entry]),
    tables.bucketValues,
    tables.bucketAfterMove,
    tables.blockAfterMove,
    tables.blockAfterSymmetry,
    tables.rowAfterMove,
    tables.rowAfterSymmetry,
    tables.columnAfterMove,
    tables.columnAfterSymmetry,
  ]);
}

function compile(scheme: CoordinateScheme, actions: Actions): Compiled {
  const tables = buildTables(scheme, actions);
  const graph = new BlockGraph(tables);
  const puzzle = new CoordinatePuzzle(scheme, actions, graph);
  const start = puzzle.indexOf(puzzle.start);
  return {
    tables,
    fingerprint: fingerprintOf(tables, start),
    size: scheme.countStates().toString(),
    usedBlocks: graph.countUsedBlocks(),
    start,
  };
}

export function coordinateSpace(
  spec: SpaceSpec,
  definition: CoordinateSpaceDefinition,
  cache: TableCache,
): Space<Permutation> {
  const actions = {
    moves: definition.moves.map((move) => move.permutation),
    symmetries: definition.symmetries,
  };
  const recipe = digest([JSON.stringify([TABLE_REVISION, spec.name, actions])]);
  const { tables, fingerprint, size, usedBlocks, start } = cache.load(
    `${spec.name}-${spec.metric}-${spec.symmetry}`,
    recipe,
    () => compile(definition.scheme(), actions),
  );
  const graph = new BlockGraph(tables);
  const words = new Words(actions.moves);
  let puzzle: CoordinatePuzzle | undefined;
  return {
    spec,
    fingerprint,
    layout: graph.layout,
    moveNames: definition.moves.map((move) => move.name),
    size: BigInt(size),
    symmetryCount: graph.symmetryCount,
    usedBlocks,
    start,
    get puzzle() {
      puzzle ??= new CoordinatePuzzle(definition.scheme(), actions, graph);
      return puzzle;
    },
    blocks: {
      rowCount: tables.rowCount,
      columnCount: tables.columnCount,
      columnBits: graph.columnBits,
      wordCount: (length) => words.count(length),
    },
    kernelBytes: Multiplier.workspaceBytes(graph),
    weightOf: (bucket, block) => graph.weightOf(bucket, block),
    createKernel: (workspace) => new Multiplier(graph, words, workspace),
  };
}
