/**
 * A permutation is written as a pattern: the value at `slot` is the point that sits in that slot. Products
 * read from left to right, so `multiply(position, move)` applies the move to the position.
 */
export type Permutation = readonly number[];

/** A call takes its arguments on the stack, which has room for not many more than these. */
const MOST_ARGUMENTS = 2 ** 15;

export function identity(degree: number): number[] {
  const result = new Array<number>(degree);
  for (let slot = 0; slot < degree; slot++) result[slot] = slot;
  return result;
}

export function multiply(first: Permutation, second: Permutation): Permutation {
  const result = new Array<number>(second.length);
  for (let slot = 0; slot < second.length; slot++) result[slot] = first[second[slot]];
  return result;
}

export function invert(permutation: Permutation): Permutation {
  const result = new Array<number>(permutation.length);
  for (let slot = 0; slot < permutation.length; slot++) result[permutation[slot]] = slot;
  return result;
}

/** Returns `by⁻¹ · permutation · by`. Conjugating by s and then by t is conjugating by s·t. */
export function conjugate(permutation: Permutation, by: Permutation): Permutation {
  return multiply(multiply(invert(by), permutation), by);
}

export function equal(first: Permutation, second: Permutation): boolean {
  return first.length === second.length && first.every((point, slot) => point === second[slot]);
}

export function isIdentity(permutation: Permutation): boolean {
  return permutation.every((point, slot) => point === slot);
}

/** Returns 0 for an even permutation, and 1 for an odd one. */
export function parity(permutation: Permutation): number {
  return (permutation.length - cycleLengths(permutation).length) & 1;
}

/** Returns a string that is equal for equal lists of numbers below 2^16, to key maps and sets. */
export function keyOf(values: ArrayLike<number>): string {
  if (values.length <= MOST_ARGUMENTS) return String.fromCharCode.apply(null, values as number[]);
  let key = "";
  for (let first = 0; first < values.length; first += MOST_ARGUMENTS)
    key += keyOf(Array.prototype.slice.call(values, first, first + MOST_ARGUMENTS));
  return key;
}

/** Lists every element of the small group that the generators generate, nearest the identity first. */
export function closure(generators: readonly Permutation[]): Permutation[] {
  const elements: Permutation[] = [identity(generators[0].length)];
  const seen = new Set(elements.map(keyOf));
  for (const element of elements) {
    for (const generator of generators) {
      const product = multiply(element, generator);
      const key = keyOf(product);
      if (seen.has(key)) continue;
      seen.add(key);
      elements.push(product);
    }
  }
  return elements;
}

export function greatestCommonDivisor(first: number, second: number): number {
  return second === 0 ? first : greatestCommonDivisor(second, first % second);
}

export function cycleLengths(permutation: Permutation): number[] {
  const seen = new Uint8Array(permutation.length);
  const lengths: number[] = [];
  for (let start = 0; start < permutation.length; start++) {
    let length = 0;
    for (let slot = start; !seen[slot]; slot = permutation[slot], length++) seen[slot] = 1;
    if (length > 0) lengths.push(length);
  }
  return lengths;
}

/** Returns Infinity if the order is too large to be an exact number. */
export function orderOf(permutation: Permutation): number {
  let order = 1;
  for (const length of new Set(cycleLengths(permutation))) {
    order *= length / greatestCommonDivisor(order, length);
    if (!Number.isSafeInteger(order)) return Number.POSITIVE_INFINITY;
  }
  return order;
}

export function power(permutation: Permutation, exponent: number): Permutation {
  let result: Permutation = identity(permutation.length);
  let square = exponent < 0 ? invert(permutation) : permutation;
  for (let rest = Math.abs(exponent); rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result = multiply(result, square);
    if (rest > 1) square = multiply(square, square);
  }
  return result;
}

/** Lists the points that the generators can carry `start` to, beginning with `start` itself. */
export function orbitOf(start: number, generators: readonly Permutation[]): number[] {
  const orbit = new Set([start]);
  for (const point of orbit) for (const generator of generators) orbit.add(generator[point]);
  return [...orbit];
}

/**
 * Finds the one-to-one map f, on the orbit of `from` under the generators, that sends `from` to `to` and has
 * `f(generators[i][p]) = images[i][f(p)]` for every i and p. That rule fixes f on the whole orbit, so it is
 * followed until it ends or contradicts itself. Returns null if there is no such map.
 */
export function intertwine(
  generators: readonly Permutation[],
  images: readonly Permutation[],
  from: number,
  to: number,
): Map<number, number> | null {
  const map = new Map([[from, to]]);
  for (const [point, image] of map) {
    for (let place = 0; place < generators.length; place++) {
      const [next, nextImage] = [generators[place][point], images[place][image]];
      if ((map.get(next) ?? nextImage) !== nextImage) return null;
      map.set(next, nextImage);
    }
  }
  return new Set(map.values()).size === map.size ? map : null;
}
