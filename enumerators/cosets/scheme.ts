import type { Coordinate, DenseCoordinate } from "../../src/cube/index.js";
import { identity, type Permutation } from "../../src/group/index.js";

/**
 * A scheme describes the cosets of a subgroup by four coordinates: outer, block, row and column. The product
 * of their representatives, in that order, must be an element of the coset.
 *
 * A move must act on each coordinate by itself. So must a symmetry, with one exception. A row is a vector in
 * a normal abelian subgroup, such as that of the corner twists, and a symmetry may add a further vector to it
 * that depends on the block. That vector is called the shift. Since it is the same for a whole block, rows
 * and columns are still mapped separately.
 */
export interface CoordinateScheme {
  /** The symmetry classes of this coordinate are the buckets. Its values may be any u32. */
  readonly outer: Coordinate;
  /**
   * The values of this coordinate are cut into `sheetCount` equal ranges, called sheets, and each outer value
   * occurs with only one of them. In the cube the sheets are the even and the odd corner permutations, since
   * edges and corners have the same parity. A bucket has blocks only for its own sheet, which halves the
   * index.
   */
  readonly block: DenseCoordinate;
  readonly sheetCount: number;
  sheetOf(state: Permutation): number;
  readonly row: DenseCoordinate;
  /** Adds two rows as vectors. */
  addRows(first: number, second: number): number;
  readonly column: DenseCoordinate;
  /**
   * Counts the cosets from the orders of the groups. It must not use the coordinates, since it is a check on
   * them.
   */
  countStates(): bigint;
  /** Throws an InputError if the text is not a state of the space. */
  read(text: string): Permutation;
}

/** Makes a coordinate with one value, for a scheme that needs fewer than four. */
export function constantCoordinate(degree: number): DenseCoordinate {
  return { size: 1, valueOf: () => 0, representative: () => identity(degree) };
}

/** Returns a string that is equal for the elements of one coset. */
export function cosetKey({ outer, block, row, column }: CoordinateScheme, state: Permutation): string {
  return String([outer, block, row, column].map((coordinate) => coordinate.valueOf(state)));
}
