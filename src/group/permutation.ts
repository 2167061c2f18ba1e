/**
 * A permutation as a pattern: entry `slot` is the point that sits in that slot.
 * Products read left to right, so `multiply(position, move)` applies the move.
 */
export type Permutation = readonly number[];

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

/** `by⁻¹ · permutation · by`. Conjugating by s and then by t is conjugating by s·t. */
export function conjugate(permutation: Permutation, by: Permutation): Permutation {
  return multiply(multiply(invert(by), permutation), by);
}

export function equal(first: Permutation, second: Permutation): boolean {
  return first.length === second.length && first.every((point, slot) => point === second[slot]);
}

export function isIdentity(permutation: Permutation): boolean {
  return permutation.every((point, slot) => point === slot);
}

/** 0 for an even permutation, 1 for an odd one. */
export function parity(permutation: Permutation): number {
  let inversions = 0;
  for (let right = 1; right < permutation.length; right++) {
    for (let left = 0; left < right; left++) if (permutation[left] > permutation[right]) inversions++;
  }
  return inversions & 1;
}

/** A string that is equal for equal permutations, to key maps and sets. */
export function keyOf(permutation: Permutation): string {
  return String.fromCharCode(...permutation);
}

/** Every element of a small group, nearest the identity first. */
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
