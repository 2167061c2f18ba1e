import { keyOf, StabilizerChain } from "../../../src/group/index.js";
import { MAX_VALUES } from "./choose-split.js";

/** These tables list every value of the row or of the column. The cache stores them under these names. */
export interface InnerTables {
  /** There are `count` values, each of which has `width` of the `degree` points (see `InnerCoordinate`). */
  readonly count: number;
  readonly width: number;
  readonly degree: number;
  /** This lists the points of each value, end to end. */
  readonly values: Uint16Array;
  /** This lists, end to end, the distinct permutations of the points that the links make. */
  readonly images: Uint16Array;
  /** Each point has a weight, such that no two values have the same sum modulo 2^32. */
  readonly weights: Uint32Array;
}

/** A numbering gives each distinct list the next number when it first meets it. */
export class ListNumbering {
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
  // The weights are pseudo-random, and are drawn until they work. Even 2^16 values make only 2^31 pairs, each
  // of which has the same sum with probability 2^-32, so a try succeeds more often than not.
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
 * Lists the values that the links can make from those of the starts. No others get a number, so a fixed sum
 * of orientations, or any other law that holds within the coordinate, takes no room. Returns null if there
 * are too many.
 */
export function tabulateInner(
  starts: readonly number[][],
  images: ListNumbering,
  width: number,
  degree: number,
): InnerTables | null {
  const group = new StabilizerChain([]);
  // Most images are products of a few others, and those few are enough to reach every value.
  const generators = images.items.filter((image) => group.add(image));
  const values = new ListNumbering();
  for (const start of starts) values.numberOf(start);
  // Points are numbered place by place, so sorting the images of a value's points orders them by place again.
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
