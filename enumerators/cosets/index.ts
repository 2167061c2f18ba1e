import { InputError } from "../../src/base/errors.js";
import type { Index } from "../../src/base/layout/index.js";
import type { TableCache } from "../../src/base/table-cache.js";
import { conjugate, identity, keyOf, type Permutation } from "../../src/group/index.js";
import { type Blueprint, type ChosenMove, chooseMoves } from "../compiler/index.js";
import { digest } from "../fingerprint.js";
import type { Space, SpaceSpec } from "../space.js";
import { BlockGraph } from "./block-graph.js";
import { Multiplier } from "./multiplier.js";
import { CoordinatePuzzle } from "./puzzle.js";
import { type CoordinateScheme, cosetKey } from "./scheme.js";
import { type Actions, buildTables, type Tables } from "./tables.js";
import { CosetWalker } from "./walker.js";
import { Words } from "./words.js";

export * from "./scheme.js";

/** Raise it with any change to a scheme or to the tables, so that cached ones are rebuilt. */
const TABLE_REVISION = 2;

interface Compiled {
  readonly tables: Tables;
  readonly fingerprint: string;
  readonly size: string;
  readonly usedBlocks: number;
  readonly home: Index;
}

/** Covers the action of each move and symmetry on each coordinate, and so the meaning of each index. */
function fingerprintOf(tables: Tables, home: Index): string {
  return digest([
    [tables.sheetCount, home.bucket, home.block, home.entry],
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
  const home = new CoordinatePuzzle(scheme, actions, graph, [], []).indexOf(
    identity(actions.moves[0].length),
  );
  return {
    tables,
    home,
    fingerprint: fingerprintOf(tables, home),
    size: scheme.countStates().toString(),
    usedBlocks: graph.countUsedBlocks(),
  };
}

function permutationsOf(moves: readonly ChosenMove[]): Permutation[] {
  return moves.map(({ cases }) => cases[0].permutation);
}

/** Whether conjugation by a symmetry keeps a set. */
function keeps(
  elements: readonly Permutation[],
  keyOfElement: (element: Permutation) => string,
): (by: Permutation) => boolean {
  const keys = new Set(elements.map(keyOfElement));
  return (by) => elements.every((element) => keys.has(keyOfElement(conjugate(element, by))));
}

/**
 * The cosets of a subgroup. The blueprint gives the moves and the symmetries. The tables cover all its usual
 * moves, and a search picks among them. `makeScheme` is called only when needed, which a worker seldom does.
 */
export function coordinateSpace(
  spec: SpaceSpec,
  blueprint: Blueprint,
  makeScheme: () => CoordinateScheme,
  cache: TableCache,
): Space<Permutation> {
  const { definition, usualMoves } = blueprint;
  let scheme: CoordinateScheme | undefined;
  const getScheme = (): CoordinateScheme => {
    scheme ??= makeScheme();
    return scheme;
  };
  const usual = chooseMoves(definition, { name: spec.name, metric: "htm", symmetry: "none" }, usualMoves);
  const chosen = chooseMoves(definition, spec, usualMoves);
  const moves = chosen.map(({ name }) => usual.findIndex((move) => move.name === name));
  if (moves.includes(-1))
    throw new InputError(`${spec.name} has only the moves ${usual.map(({ name }) => name).join(" ")}.`);
  const starts = spec.starts?.map((position) => getScheme().read(position as string));
  const symmetries = (definition.rotations ?? [])
    .slice(0, spec.symmetry === "full" ? undefined : 1)
    .filter(keeps(permutationsOf(usual), keyOf))
    .filter(keeps(permutationsOf(chosen), keyOf))
    .filter(keeps(starts ?? [], (start) => cosetKey(getScheme(), start)));

  const actions = { moves: permutationsOf(usual), symmetries };
  const search = digest([spec.name, actions]);
  const name = `${spec.name.replace(":", "-")}-${search.slice(0, 8)}`;
  const { tables, fingerprint, size, usedBlocks, home } = cache.load(
    name,
    digest([TABLE_REVISION, search]),
    () => compile(getScheme(), actions),
  );
  const graph = new BlockGraph(tables);
  const words = new Words(permutationsOf(chosen));
  const isUsual = !starts && String(moves) === String(identity(usual.length));
  let puzzle: CoordinatePuzzle | undefined;
  return {
    spec,
    fingerprint: isUsual ? fingerprint : digest([fingerprint, moves, starts ?? null]),
    layout: graph.layout,
    moveNames: chosen.map((move) => move.name),
    inverseNames: chosen.map((move) => move.inverseName),
    isDirected: moves.some((move) => !moves.includes(tables.moveInverse[move])),
    size: BigInt(size),
    isSizeExact: spec.moves === undefined,
    symmetryCount: graph.symmetryCount,
    usedBlocks,
    branching: moves.length,
    productNanoseconds: 1.5,
    get puzzle() {
      puzzle ??= new CoordinatePuzzle(getScheme(), actions, graph, moves, starts ?? [symmetries[0]]);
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
    createWalker: () =>
      new CosetWalker(
        graph,
        home,
        usual.map((move) => move.name),
      ),
    createKernel: (workspace) => new Multiplier(graph, moves, words, workspace),
  };
}
