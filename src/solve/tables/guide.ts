import type { Space, StateCoordinates } from "../../../enumerators/index.js";
import { axisSymmetries, flips } from "../../cube/coordinates.js";
import { type DenseCoordinate, FACE_TURNS, moveNamed, SOLVED, tabulate } from "../../cube/index.js";
import { conjugate, invert, multiply, type Permutation } from "../../group/index.js";

/** From the solvers' coordinates to the engine's index of a symmetric space. See layout.shared.kernel.ts. */
export interface SymmetryGuide {
  readonly outer: Uint32Array;
  readonly rows: Uint16Array;
  readonly columns: Uint16Array;
}

/** The engine's parts for each value of a coordinate, found by making the same moves on both sides. */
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

export function guideFor(
  space: Space,
  outer: DenseCoordinate,
  row: DenseCoordinate | null,
  column: DenseCoordinate,
): SymmetryGuide {
  const symmetries = axisSymmetries();
  const inverses = new Map(symmetries.map((by) => [by, invert(by)]));
  const turn = (state: Permutation, by: Permutation): Permutation =>
    multiply(multiply(inverses.get(by) as Permutation, state), by);
  const inner = (coordinate: DenseCoordinate, part: "row" | "column"): Uint16Array => {
    const parts = matchValues(space, coordinate);
    return tabulate(coordinate, turn, symmetries).map((value) => parts[value][part]);
  };

  const entries = new Uint32Array(outer.size);
  matchValues(space, outer).forEach(({ bucket }, value) => {
    if (bucket === null) return;
    const least = outer.representative(value);
    symmetries.forEach((by, symmetry) => {
      // What a symmetry does to the flips depends on the slice. It takes these flips to none, so they are the shift.
      const member = conjugate(least, invert(by));
      const shift = column === flips ? flips.valueOf(member) : 0;
      entries[outer.valueOf(member)] = bucket | (symmetry << 12) | (shift << 16);
    });
  });
  return {
    outer: entries,
    rows: row ? inner(row, "row") : new Uint16Array(0),
    columns: inner(column, "column"),
  };
}
