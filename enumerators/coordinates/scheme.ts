import { identity, type Permutation } from "../../src/group/index.js";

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

/**
 * The cosets of a subgroup, as four coordinates. A state is the product of their representatives,
 * in this order. Symmetries act on each coordinate by itself, with one exception: a row is a vector
 * of a normal abelian subgroup, and conjugation adds to it a vector that depends on the block.
 */
export interface CoordinateScheme {
  /** Its symmetry classes are the buckets. Values are any u32. */
  readonly outer: Coordinate;
  /** Cut into equal sheets, of which the outer coordinate allows one: the parity halving. */
  readonly block: DenseCoordinate;
  readonly sheetCount: number;
  sheetOf(state: Permutation): number;
  readonly row: DenseCoordinate;
  addRows(first: number, second: number): number;
  readonly column: DenseCoordinate;
  /** The number of cosets, found from the orders of the groups and not from the coordinates. */
  countStates(): bigint;
  /** Throws an InputError if the text is not a state of the space. */
  read(text: string): Permutation;
}

export function constantCoordinate(degree: number): DenseCoordinate {
  return { size: 1, valueOf: () => 0, representative: () => identity(degree) };
}

/** A string that is equal for the elements of one coset. */
export function cosetKey({ outer, block, row, column }: CoordinateScheme, state: Permutation): string {
  return String([outer, block, row, column].map((coordinate) => coordinate.valueOf(state)));
}
