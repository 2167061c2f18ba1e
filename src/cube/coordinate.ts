import type { Permutation } from "../group/index.js";

/**
 * A coordinate is a part of a state, as a number. Its value after a move depends only on its value before.
 */
export interface Coordinate {
  valueOf(state: Permutation): number;
  /**
   * Returns a state with this value. The coordinates that are used beside this one all have their solved
   * values in it.
   */
  representative(value: number): Permutation;
}

/** A dense coordinate has the values 0 to `size - 1`, with 0 for the identity. `size` is at most 2^16. */
export interface DenseCoordinate extends Coordinate {
  readonly size: number;
}

/**
 * Makes a table with a row for each action, such as a move or a symmetry. For each value of `coordinate`, the
 * row has the value that `result` takes on that value's representative after the action.
 */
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
