// A pruning table is indexed as the engine indexes its space, and is reduced by the 16 symmetries that keep
// the U-D axis. The kernels know a cube by three coordinates of their own: an outer one, one for the row and
// one for the column. The arrays that are made here lead from those to the entry, in three look-ups:
//
// 1. `outer` gives a symmetry that takes the outer value to the one that stands for its class, and that one's
//    block.
// 2. `rows` gives the row, from that symmetry and the second coordinate.
// 3. `columns` gives the column, from that symmetry and the third.
//
// Several symmetries may lead to the same block. Any of them will do, because a flattened block has the depth
// of every member of a class (see src/engine/flatten.ts).
//
// Flips need one more step. What a symmetry does to an edge's flip depends on whether the edge belongs to the
// middle slice. So the image of the flips also depends on the slice, but only by an exclusive or. `outer`
// therefore has a mask, which is applied to the flips before their look-up.

import type { Space, StateCoordinates } from "../../../enumerators/index.js";
import { axisSymmetries, flips } from "../../cube/coordinates.js";
import { type DenseCoordinate, FACE_TURNS, moveNamed, SOLVED, tabulate } from "../../cube/index.js";
import { conjugate, invert, multiply, type Permutation } from "../../group/index.js";
import { solverConstants } from "../solver-memory.js";

/** The cache stores this record, with the names of its fields. */
export interface SymmetricAddressing {
  readonly outer: Uint32Array;
  readonly rows: Uint16Array;
  readonly columns: Uint16Array;
}

/**
 * Returns the engine's bucket, row and column for each value of one of the solvers' coordinates. The two
 * number their values differently, so they are matched by making the same moves on a cube and on a state of
 * the engine.
 */
function matchValues({ puzzle, moveNames }: Space, coordinate: DenseCoordinate): StateCoordinates[] {
  const moves = moveNames.map((name) => FACE_TURNS[moveNamed(name)].permutation);
  const parts = new Array<StateCoordinates>(coordinate.size);
  const queue: { position: Permutation; state: unknown }[] = [];
  const meet = (position: Permutation, stateOf: () => unknown): void => {
    const value = coordinate.valueOf(position);
    if (parts[value]) return;
    const state = stateOf();
    parts[value] = puzzle.stateCoordinatesOf?.(state) as StateCoordinates;
    queue.push({ position, state });
  };
  meet(SOLVED, () => puzzle.starts[0]);
  for (let next = 0; queue.length < coordinate.size; next++) {
    const { position, state } = queue[next];
    for (const [move, permutation] of moves.entries())
      meet(multiply(position, permutation), () => puzzle.apply(state, move));
  }
  return parts;
}

export function symmetricAddressing(
  space: Space,
  outer: DenseCoordinate,
  row: DenseCoordinate | null,
  column: DenseCoordinate,
): SymmetricAddressing {
  const { SYMMETRY_SHIFT, FLIP_MASK_SHIFT } = solverConstants();
  const symmetries = axisSymmetries();
  const inverses = new Map(symmetries.map((by) => [by, invert(by)]));
  const imageOf = (state: Permutation, by: Permutation): Permutation =>
    multiply(multiply(inverses.get(by) as Permutation, state), by);
  const inner = (coordinate: DenseCoordinate, part: "row" | "column"): Uint16Array => {
    const parts = matchValues(space, coordinate);
    return tabulate(coordinate, imageOf, symmetries).map((value) => parts[value][part]);
  };

  const entries = new Uint32Array(outer.size);
  matchValues(space, outer).forEach(({ bucket }, value) => {
    // Only the value that stands for a class has a bucket.
    if (bucket === null) return;
    const least = outer.representative(value);
    symmetries.forEach((by, symmetry) => {
      const member = conjugate(least, invert(by));
      // The symmetry takes this member's flips to none at all, so they are the mask.
      const mask = column === flips ? flips.valueOf(member) : 0;
      entries[outer.valueOf(member)] = bucket | (symmetry << SYMMETRY_SHIFT) | (mask << FLIP_MASK_SHIFT);
    });
  });
  return {
    outer: entries,
    rows: row ? inner(row, "row") : new Uint16Array(0),
    columns: inner(column, "column"),
  };
}
