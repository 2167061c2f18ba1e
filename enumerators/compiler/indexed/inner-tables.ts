import { keyOf, StabilizerChain } from "../../../src/group/index.js";
import { MAX_VALUES } from "./choose-split.js";

/** The row or the column, listed in full. */
export interface InnerTables {
  readonly count: number;
  readonly width: number;
  readonly degree: number;
  /** The points of each value. */
  readonly values: Uint16Array;
  /** The distinct permutations of the points that the links make. */
  readonly images: Uint16Array;
  /** A weight for each point, such that no two values have the same sum. */
  readonly weights: Uint32Array;
}

/** Numbers lists as they come. */
export class Dictionary {
  readonly items: (readonly number[])[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(item: readonly number[]): number {
    const key = keyOf(item);
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.items.push(item) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }

  flatten(width: number): Uint16Array {
    const flat = new Uint16Array(this.items.length * width);
    this.items.forEach((item, place) => {
      flat.set(item, place * width);
    });
    return flat;
  }
}

function findWeights(values: readonly (readonly number[])[], degree: number): Uint32Array {
  // Even with the most values, a try succeeds more often than not.
  for (let state = 1; ; ) {
    const weights = new Uint32Array(degree).map(() => {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      return Math.imul(state, 0x2c1b3c6d);
    });
    const sums = new Set(
      values.map((points) => points.reduce((total, point) => (total + weights[point]) | 0, 0)),
    );
    if (sums.size === values.length) return weights;
  }
}

/**
 * The values are those that the links can make of the starts'. So a sum of orientations, or any other law
 * that holds within the coordinate, takes no room. Null if there are too many.
 */
export function tabulateInner(
  starts: readonly number[][],
  images: Dictionary,
  width: number,
  degree: number,
): InnerTables | null {
  const group = new StabilizerChain([]);
  const generators = images.items.filter((image) => group.add(image));
  const values = new Dictionary();
  for (const start of starts) values.numberOf(start);
  // The points of a place come before those of the next, so sorting puts the images in their places.
  for (const points of values.items) {
    for (const image of generators)
      values.numberOf(points.map((point) => image[point]).sort((a, b) => a - b));
    if (values.items.length > MAX_VALUES) return null;
  }
  const { items } = values;
  return {
    count: items.length,
    width,
    degree,
    values: values.flatten(width),
    images: images.flatten(degree),
    weights: findWeights(items, degree),
  };
}
