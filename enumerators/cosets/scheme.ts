import type { Coordinate, DenseCoordinate } from "../../src/cube/index.js";
import { identity, type Permutation } from "../../src/group/index.js";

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
