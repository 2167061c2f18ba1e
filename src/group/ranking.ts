import { identity, type Permutation } from "./permutation.js";

export function factorial(n: number): number {
  return n <= 1 ? 1 : n * factorial(n - 1);
}

/** Returns the place of a permutation in lexicographic order, which is exact up to degree 18. */
export function rank(permutation: Permutation): number {
  const degree = permutation.length;
  let result = 0;
  for (let slot = 0; slot < degree; slot++) {
    result *= degree - slot;
    for (let later = slot + 1; later < degree; later++) if (permutation[later] < permutation[slot]) result++;
  }
  return result;
}

export function unrank(place: number, degree: number): Permutation {
  const unused = identity(degree);
  return identity(degree).map((slot) => {
    const digit = Math.floor(place / factorial(degree - slot - 1)) % (degree - slot);
    return unused.splice(digit, 1)[0];
  });
}
