import { sum } from "../../src/base/arithmetic.js";
import { linearLayout, numberOfIndex } from "../../src/base/layout/index.js";
import type { Address, Workspace } from "../../src/base/workspace.js";
import { identity } from "../../src/group/index.js";
import { digest } from "../fingerprint.js";
import type { Multiplier, Space, SpaceSpec } from "../space.js";
import { DiscStems } from "./disc-stems.js";
import { type Graph, GraphPuzzle } from "./numbered.js";

interface Kernel {
  useStems(stems: Address, ranks: Address, tailBits: number): void;
  prependRelabelling(list: number, imageOfOne: number, imageOfTwo: number): number;
  multiply(
    entries: Address,
    count: number,
    first: number,
    discs: number,
    from: number,
    to: number,
    symmetries: number,
    offsetBits: number,
    buckets: Address,
    offsets: Address,
  ): number;
  keepLeast(
    entries: Address,
    count: number,
    first: number,
    discs: number,
    symmetries: number,
    symmetryCount: number,
  ): number;
  unreducedCount(): number;
}

const PEGS = "ABCD";
/** Between two pegs only one move is possible: that of the smaller of their top discs. */
const PAIRS = identity(4).flatMap((to) => identity(to).map((from) => [from, to]));
export const HANOI_MOVES: readonly string[] = PAIRS.map(([from, to]) => PEGS[from] + PEGS[to]);
/** All the discs start on peg 0, so the symmetries are the permutations of the other three pegs. */
const RELABELLINGS = [
  [0, 1, 2, 3],
  [0, 1, 3, 2],
  [0, 2, 1, 3],
  [0, 2, 3, 1],
  [0, 3, 1, 2],
  [0, 3, 2, 1],
];

/**
 * Makes the space of the Towers of Hanoi with four pegs. Which disc a move takes depends on all the smaller
 * ones, so the compiler cannot express it.
 */
export function hanoiSpace(spec: SpaceSpec, discs: number): Space<number> {
  const pegsOf = (state: number): number[] =>
    identity(discs).map((disc) => Math.floor(state / 4 ** disc) % 4);
  const stateOf = (pegs: readonly number[]): number => sum(pegs.entries(), ([disc, peg]) => peg * 4 ** disc);
  const graph: Graph = {
    name: spec.name,
    size: 4 ** discs,
    start: 0,
    moves: HANOI_MOVES,
    apply(state, move) {
      const [from, to] = PAIRS[move];
      const pegs = pegsOf(state);
      const disc = pegs.findIndex((peg) => peg === from || peg === to);
      return disc < 0 ? null : stateOf(pegs.with(disc, from + to - pegs[disc]));
    },
  };
  const relabel = (state: number, pegs: readonly number[]): number =>
    stateOf(pegsOf(state).map((peg) => pegs[peg]));

  // The symmetries must keep the moves and the starts, so those are first read without any.
  const { moves, starts } = new GraphPuzzle(graph, spec);
  const pairs = moves.map((move) => String(PAIRS[move]));
  const symmetries = RELABELLINGS.slice(0, spec.symmetry === "full" ? undefined : 1).filter(
    (pegs) =>
      moves.every((move) => pairs.includes(String(PAIRS[move].map((peg) => pegs[peg]).sort()))) &&
      starts.every((start) => starts.includes(relabel(start, pegs))),
  );
  const membersOf = (state: number): number[] => symmetries.map((pegs) => relabel(state, pegs));
  const stems = new DiscStems(discs, Math.min(discs, spec.stemDiscs ?? 0), membersOf);
  const puzzle = new GraphPuzzle(graph, spec, { membersOf, numbering: stems });
  const { offsetBits, ...layout } = linearLayout(stems.size);

  const createMultiplier = (workspace: Workspace): Multiplier => {
    const kernel = workspace.kernel<Kernel>("hanoi");
    const [stemTable, rankTable] = [workspace.copyIn(stems.stems), workspace.copyIn(stems.ranks)];
    // All the multipliers of a workspace share its kernel, so each sets its own tables before a call.
    const useStems = (): void => kernel.useStems(stemTable, rankTable, stems.tailBits);
    const packed = symmetries
      .slice(1)
      .reduce((list, pegs) => kernel.prependRelabelling(list, pegs[1], pegs[2]), 0);
    return {
      multiply({ bucket, block, entries, count }, move, buckets, offsets) {
        const [from, to] = PAIRS[moves[move]];
        useStems();
        return kernel.multiply(
          entries,
          count,
          numberOfIndex(layout, { bucket, block, entry: 0 }),
          discs,
          from,
          to,
          packed,
          offsetBits,
          buckets,
          offsets,
        );
      },
      reduce({ bucket, block, entries, count }) {
        if (symmetries.length === 1) return { count, unreduced: count };
        useStems();
        const kept = kernel.keepLeast(
          entries,
          count,
          numberOfIndex(layout, { bucket, block, entry: 0 }),
          discs,
          packed,
          symmetries.length,
        );
        return { count: kept, unreduced: kernel.unreducedCount() };
      },
    };
  };
  return {
    ...puzzle.names,
    spec,
    fingerprint: digest([discs, moves, starts, symmetries, layout, ...(spec.stemDiscs ? [stems.stems] : [])]),
    layout,
    size: BigInt(graph.size),
    isSizeExact: moves.length === PAIRS.length,
    symmetryCount: symmetries.length,
    puzzle,
    usedBlocks: layout.bucketCount * layout.blocksPerBucket,
    branching: moves.length,
    productNanoseconds: 2 * symmetries.length,
    multiplierBytes: stems.stems.byteLength + stems.ranks.byteLength + 256,
    weightOf: () => (symmetries.length === 1 ? 1 : null),
    createMultiplier,
  };
}
