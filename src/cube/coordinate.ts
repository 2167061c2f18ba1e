import type { Permutation } from "../group/index.js";

/** A part of a state, as a number. Its value after a move depends on nothing but its value before. */
export interface Coordinate {
  valueOf(state: Permutation): number;
  /** A state with this value, and with the identity's value in the scheme's other coordinates. */
  representative(value: number): Permutation;
}

/** A coordinate whose values are 0 to `size - 1`, with 0 for the identity. `size` is at most 2^16. */
export interface DenseCoordinate extends Coordinate {
  readonly size: number;
}

/** For each action, the value in `result` of each representative of `coordinate` after that action. */
export function tabulate(
  coordinate: DenseCoordinate,
  act: (state: Permutation, by: Permutation) => Permutation,
  actions: readonly Permutation[],
  result: DenseCoordinate = coordinate,
): Uint16Array {
  const table = new Uint16Array(actions.length * coordinate.size);
  for (let value = 0; value < coordinate.size; value++) {
    const state = coordinate.representative(value);
    actions.forEach((by, action) => {
      table[action * coordinate.size + value] = result.valueOf(act(state, by));
    });
  }
  return table;
}
