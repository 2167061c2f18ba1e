import type { Permutation } from "../../../src/group/index.js";
import type { InnerCoordinate } from "./coordinates.js";
import type { FactorStage } from "./image-factors.js";
import { endToEnd, ListNumbering } from "./list-numbering.js";

/** The maps of rows and columns are u16, so neither may have more values, or more points. */
export const MAX_VALUES = 2 ** 16;

/** These tables list every value of an inner coordinate. The cache stores them under these names. */
export interface InnerTables {
  /** There are `count` values, each of which has `width` of the `degree` points (see `InnerCoordinate`). */
  readonly count: number;
  readonly width: number;
  readonly degree: number;
  /** This gives the place of each point. */
  readonly placeOf: Uint16Array;
  /** This lists the points of each value, end to end. */
  readonly values: Uint16Array;
  /** This lists, end to end, the distinct permutations of the points that the tabulated links make. */
  readonly images: Uint16Array;
  /** The points in this many of the first places are enough to tell all the values apart. */
  readonly keyWidth: number;
  /** Each point has a weight, such that no two values have the same sum over those places, modulo 2^32. */
  readonly weights: Uint32Array;
  /** If the maps of the images are best made as products, these are the stages of their factors. */
  readonly stages?: readonly FactorStage[];
}

export function imageCountOf({ images, degree }: InnerTables): number {
  return images.length / Math.max(1, degree);
}

function findKeyWidth(values: readonly (readonly number[])[], degree: number): number {
  // Values that agree so far have the same class.
  const classes = new Uint32Array(values.length);
  let keyWidth = 0;
  for (let classCount = 1; classCount < values.length; keyWidth++) {
    const numbers = new Map<number, number>();
    values.forEach((points, value) => {
      const key = (classes[value] * degree + points[keyWidth]) | 0;
      classes[value] = numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
    });
    classCount = numbers.size;
  }
  return keyWidth;
}

function findWeights(values: readonly (readonly number[])[], keyWidth: number, degree: number): Uint32Array {
  // The weights are pseudo-random, and are drawn until they work. Even 2^16 values make only 2^31 pairs, each
  // of which has the same sum with probability 2^-32, so a try succeeds more often than not.
  for (let state = 1; ; ) {
    const weights = new Uint32Array(degree).map(() => {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      return Math.imul(state, 0x2c1b3c6d);
    });
    const sums = new Uint32Array(values.length);
    values.forEach((points, value) => {
      for (let place = 0; place < keyWidth; place++) sums[value] += weights[points[place]];
    });
    if (sums.sort().every((total, place) => total !== sums[place + 1])) return weights;
  }
}

/** Returns the value that a permutation of the points makes of another. */
export function imageOfValue(
  points: ArrayLike<number>,
  image: ArrayLike<number>,
  placeOf: Uint16Array,
): number[] {
  const result = new Array<number>(points.length);
  for (let place = 0; place < points.length; place++)
    result[placeOf[image[points[place]]]] = image[points[place]];
  return result;
}

/**
 * Lists the values that the generators can make from those of the starts. No others get a number, so a fixed
 * sum of orientations, or any other law that holds within the coordinate, takes no room. Nor does a value for which
 * `isListed` is false. Returns null if there are too many.
 */
export function tabulateInner(
  { width, degree, firstPoint }: InnerCoordinate,
  starts: readonly (readonly number[])[],
  generators: readonly Permutation[],
  images: readonly Permutation[],
  isListed = (_points: readonly number[]): boolean => true,
): InnerTables | null {
  const placeOf = new Uint16Array(degree);
  for (let place = 0; place < width; place++) placeOf.fill(place, firstPoint[place], firstPoint[place + 1]);
  const values = new ListNumbering();
  for (const start of starts) values.numberOf(start.toSorted((a, b) => a - b));
  for (const points of values.items) {
    for (const image of generators) values.numberOf(imageOfValue(points, image, placeOf));
    if (values.items.length > MAX_VALUES) return null;
  }
  const items = values.items.filter(isListed);
  const keyWidth = findKeyWidth(items, degree);
  return {
    count: items.length,
    width,
    degree,
    placeOf,
    values: endToEnd(items, width),
    images: endToEnd(images, degree),
    keyWidth,
    weights: findWeights(items, keyWidth, degree),
  };
}
