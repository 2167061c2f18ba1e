import { sum } from "../../base/arithmetic.js";
import {
  arrange,
  axisSymmetries,
  type DenseCoordinate,
  EDGES,
  FACE_TURNS,
  flips,
  slices,
  tabulate,
  twists,
  UPRIGHT,
} from "../../cube/index.js";
import { conjugate, identity, invert, multiply, type Permutation } from "../../group/index.js";

export const GRAPH_REVISION = "1";

export interface SliceClass {
  /** The least value of the slice in it. Its vertices all have this one. */
  readonly slice: number;
  /** The symmetries that fix that value. Each vertex stands there once for each of its images under them. */
  readonly ties: number;
  /** Up to symmetry. */
  readonly vertices: number;
  /** As graph.kernel.ts has them: those that start here. */
  readonly links: Uint8Array;
}

export interface GraphTables {
  readonly classes: readonly SliceClass[];
  /** The classes that one position can have with its three axes upright. */
  readonly triples: readonly (readonly number[])[];
}

/** Every way to put the edges of the three slices into the slots. */
function* placements(unplaced: number[][], placed: number[] = []): Generator<Permutation> {
  if (placed.length === EDGES.names.length) yield arrange(EDGES, placed);
  for (const [slice, [edge, ...rest]] of unplaced.entries()) {
    if (edge !== undefined) yield* placements(unplaced.with(slice, rest), [...placed, edge]);
  }
}

/** Section 9, by enumeration. */
function listTriples(classOf: readonly number[]): number[][] {
  const triples = new Map<string, number[]>();
  const bySlice = UPRIGHT.map((by) =>
    identity(EDGES.names.length).filter((edge) => invert(by)[2 * edge] >= 2 * slices.firstMarked),
  );
  for (const position of placements(bySlice)) {
    const triple = UPRIGHT.map((by) => classOf[slices.valueOf(conjugate(position, by))]).sort(
      (a, b) => a - b,
    );
    triples.set(String(triple), triple);
  }
  return [...triples.values()];
}

export function tabulateGraph(): GraphTables {
  const symmetries = axisSymmetries();
  const moves = FACE_TURNS.map(({ permutation }) => permutation);
  const rowsOf = (coordinate: DenseCoordinate, table: Uint16Array): Uint16Array[] =>
    identity(table.length / coordinate.size).map((row) =>
      table.subarray(row * coordinate.size, (row + 1) * coordinate.size),
    );
  const [sliceMoves, twistMoves, flipMoves] = [slices, twists, flips].map((part) =>
    rowsOf(part, tabulate(part, multiply, moves)),
  );
  const [sliceImages, twistImages, flipImages] = [slices, twists, flips].map((part) =>
    rowsOf(part, tabulate(part, conjugate, symmetries)),
  );
  // What a symmetry adds to the flips depends on the slice.
  const shifts = rowsOf(slices, tabulate(slices, conjugate, symmetries, flips));

  const leastOf = identity(slices.size).map((slice) =>
    Math.min(...sliceImages.map((images) => images[slice])),
  );
  const leaders = [...new Set(leastOf)];
  const classOf = leastOf.map((least) => leaders.indexOf(least));
  const links = leaders.map((): Buffer[] => []);
  leaders.forEach((slice, target) => {
    for (const move of moves.keys()) {
      const moved = sliceMoves[move][slice];
      const by = sliceImages.findIndex((images) => images[moved] === leastOf[moved]);
      const rows = invert([...twistMoves[move].map((twist) => twistImages[by][twist])]).map(
        (twist) => target * twists.size + twist,
      );
      const columns = invert([...flipMoves[move].map((flip) => flipImages[by][flip] ^ shifts[by][moved])]);
      links[classOf[moved]].push(
        Buffer.from(Uint32Array.from(rows).buffer),
        Buffer.from(Uint16Array.from(columns).buffer),
      );
    }
  });

  const classes = leaders.map((slice, place): SliceClass => {
    const ties = [...symmetries.keys()].filter((by) => sliceImages[by][slice] === slice);
    const fixedBy = (by: number): number =>
      twistImages[by].filter((image, twist) => image === twist).length *
      flipImages[by].filter((image, flip) => (image ^ shifts[by][slice]) === flip).length;
    return {
      slice,
      ties: ties.length,
      vertices: sum(ties, fixedBy) / ties.length,
      links: Buffer.concat(links[place]),
    };
  });
  return { classes, triples: listTriples(classOf) };
}
