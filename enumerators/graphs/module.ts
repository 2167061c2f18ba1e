import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../../src/base/errors.js";
import { linearLayout, MAX_LINEAR_SIZE } from "../../src/base/layout/index.js";
import type { Workspace } from "../../src/base/workspace.js";
import { digest } from "../fingerprint.js";
import type { Multiplier, Space, SpaceSpec } from "../space.js";
import { type Graph, GraphPuzzle } from "./numbered.js";

/** A module's moves are checked, and its fingerprint is taken, on this many states near the start. */
const SAMPLE_STATES = 2000;

export function moduleUrl(module: string | URL): string {
  const url =
    module instanceof URL || module.startsWith("file:") ? new URL(module) : pathToFileURL(resolve(module));
  if (url.protocol !== "file:") throw new InputError(`A module must be a file, not ${url.href}.`);
  return url.href;
}

function problemWith(graph: Partial<Graph> | undefined): string | null {
  if (typeof graph?.name !== "string" || !/^[\w.-]+$/.test(graph.name))
    return "a name of letters, digits, dots and dashes";
  const { size = 0, start = -1, moves, inverses, apply } = graph;
  if (!Number.isInteger(size) || size < 1 || size > MAX_LINEAR_SIZE) return "a whole size from 1 to 2^44";
  if (!Number.isInteger(start) || start < 0 || start >= size) return "a start below its size";
  if (
    !Array.isArray(moves) ||
    moves.length === 0 ||
    new Set(moves).size < moves.length ||
    !moves.every((name) => /^[^\s,]+$/.test(name))
  ) {
    return "moves with distinct names";
  }
  if (inverses && !moves.every((_, move) => inverses[inverses[move]] === move))
    return "inverses that pair its moves";
  return typeof apply === "function" ? null : "a function apply";
}

/** Loading a graph runs its module. So only the caller may name a module, never a run or a definition. */
export async function loadGraph(url: string): Promise<Graph> {
  const { default: graph } = await import(url).catch((error: Error) => {
    throw new InputError(`Cannot load the module ${url}: ${error.message}`);
  });
  const problem = problemWith(graph);
  if (problem) throw new InputError(`The default export of ${url} must have ${problem}.`);
  return graph;
}

function checkedProduct(graph: Graph, state: number, move: number): number | null {
  const product = graph.apply(state, move);
  if (product === null || (Number.isInteger(product) && product >= 0 && product < graph.size)) return product;
  throw new InputError(
    `In ${graph.name}, ${graph.moves[move]} takes ${state} to ${product}, which is neither a state nor null.`,
  );
}

function sampleProducts(graph: Graph): (number | null)[] {
  const states = new Set([graph.start]);
  const products: (number | null)[] = [];
  for (const state of states) {
    graph.moves.forEach((name, move) => {
      const product = checkedProduct(graph, state, move);
      const inverse = graph.inverses?.[move] ?? move;
      if (product !== null && graph.apply(product, inverse) !== state) {
        throw new InputError(
          `In ${graph.name}, ${graph.moves[inverse]} does not undo ${name} on state ${state}. Check its inverses.`,
        );
      }
      if (product !== null && states.size < SAMPLE_STATES) states.add(product);
      products.push(product);
    });
  }
  return products;
}

/** Makes a space from a user's graph, whose moves are applied in JavaScript. */
export function moduleSpace(spec: SpaceSpec, graph: Graph): Space<number> {
  const { offsetBits, ...layout } = linearLayout(graph.size);
  const puzzle = new GraphPuzzle(graph, spec);
  const createMultiplier = ({ u32 }: Workspace): Multiplier => ({
    multiply({ bucket, block, entries, count }, move, buckets, offsets) {
      const [first, bucketSize] = [puzzle.stateAt({ bucket, block, entry: 0 }), 2 ** offsetBits];
      let found = 0;
      for (let place = 0; place < count; place++) {
        const product = checkedProduct(graph, first + u32[entries / 4 + place], puzzle.moves[move]);
        if (product === null) continue;
        u32[buckets / 4 + found] = Math.floor(product / bucketSize);
        u32[offsets / 4 + found++] = product % bucketSize;
      }
      return found;
    },
    reduce: ({ count }) => ({ count, unreduced: count }),
  });
  return {
    ...puzzle.names,
    spec,
    fingerprint: digest([
      graph.size,
      graph.moves,
      puzzle.moves,
      puzzle.starts,
      layout,
      sampleProducts(graph),
    ]),
    layout,
    size: BigInt(graph.size),
    isSizeExact: false,
    symmetryCount: 1,
    puzzle,
    usedBlocks: layout.bucketCount * layout.blocksPerBucket,
    branching: puzzle.moves.length,
    productNanoseconds: 30,
    multiplierBytes: 0,
    weightOf: () => 1,
    createMultiplier,
  };
}
