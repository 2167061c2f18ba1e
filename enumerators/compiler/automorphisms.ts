// A definition file cannot name a mirror, and may name no rotations, so these are found from the moves alone.
// A backtracking search gives each generator an image, which is a generator or the inverse of one. It
// abandons a choice as soon as the product of two generators has other cycle lengths than the product of
// their images. When every generator has an image, `realize` looks for a permutation of the facelets that
// conjugates each to its own.

import {
  cycleLengths,
  identity,
  intertwine,
  invert,
  keyOf,
  multiply,
  orbitOf,
  type Permutation,
} from "../../src/group/index.js";
import type { Facelets } from "../definitions/index.js";

/** The search is for small puzzles. Past this many steps on single facelets it gives up. */
const MAX_WORK = 5e7;

export interface Automorphism {
  readonly permutation: Permutation;
  /** This is true if it takes most moves to inverses, as a mirror does. */
  readonly reverses: boolean;
}

function cycleType(permutation: Permutation): string {
  return String(cycleLengths(permutation).sort());
}

/** Permutations with the same cycle lengths have the same signature, which is quicker to find than their type. */
function cycleSignature(permutation: Permutation): number {
  let signature = 0;
  for (const length of cycleLengths(permutation)) signature += length ** 3;
  return signature;
}

/** Finds a permutation of the facelets that keeps pieces whole and conjugates each generator to its image. */
function realize(
  facelets: Facelets,
  generators: readonly Permutation[],
  images: readonly Permutation[],
): Permutation | null {
  const twist = facelets.permutation(
    identity(facelets.slotCount),
    facelets.first.map(() => 1),
  );
  const twists = [twist, invert(twist)];
  const result = facelets.slotOf.map(() => -1);
  const unused = new Set(facelets.identity);
  for (let from = 0; from >= 0; from = result.indexOf(-1, from)) {
    const size = orbitOf(from, [...generators, twist]).length;
    let map: Map<number, number> | null = null;
    // Starting with the facelet itself keeps an orbit where it is, if it can stay.
    for (const to of unused.has(from) ? [from, ...unused] : unused) {
      for (const twistImage of twists)
        map ??= intertwine([...images, twist], [...generators, twistImage], from, to);
      if (map?.size === size) break;
      map = null;
    }
    if (!map) return null;
    for (const [facelet, source] of map) {
      result[facelet] = source;
      unused.delete(source);
    }
  }
  return result;
}

/**
 * Yields relabellings of the puzzle that send each generator to a generator or an inverse. It tries inverses
 * first, so that a mirror comes early.
 */
export function* findAutomorphisms(
  facelets: Facelets,
  moves: readonly Permutation[],
): Generator<Automorphism> {
  const seen = new Set<string>();
  const generators = moves.filter(
    (move) => !seen.has(keyOf(move)) && seen.add(keyOf(move)).add(keyOf(invert(move))),
  );
  const count = generators.length;
  // Choice c is the inverse of generator c, and choice count + c the generator itself.
  const choices = [...generators.map(invert), ...generators];
  const isInvolution = generators.map((move, place) => keyOf(move) === keyOf(choices[place]));
  let work = 0;

  // The types are numbered from 1, so that 0 marks a pair that has not been multiplied yet.
  const typeNumbers = new Map<string, number>();
  const typesOfPairs = new Uint32Array(choices.length ** 2);
  const cycleTypeOf = (first: number, second: number): number => {
    const pair = first * choices.length + second;
    if (typesOfPairs[pair] === 0) {
      work += 4 * facelets.slotOf.length;
      const type = cycleType(first === second ? choices[first] : multiply(choices[first], choices[second]));
      typesOfPairs[pair] = typeNumbers.get(type) ?? typeNumbers.set(type, typeNumbers.size + 1).size;
    }
    return typesOfPairs[pair];
  };

  // Pairs let through many choices that longer products rule out, far more quickly than `realize` would.
  let whole = facelets.identity;
  const prefixSignatures = generators.map((generator) => {
    whole = multiply(whole, generator);
    return cycleSignature(whole);
  });

  const chosen: number[] = [];
  const isTaken = generators.map(() => false);
  /** Tests the last choice against all so far. Conjugation keeps the cycle lengths of every product. */
  const lastFits = (): boolean => {
    const last = chosen.length - 1;
    for (let place = 0; place <= last; place++) {
      const inverse = (chosen[place] + count) % choices.length;
      if (cycleTypeOf(chosen[place], chosen[last]) !== cycleTypeOf(count + place, count + last)) return false;
      if (cycleTypeOf(inverse, chosen[last]) !== cycleTypeOf(place, count + last)) return false;
    }
    return true;
  };
  /** `product` is that of the images so far, or null once they are ruled out. They still count as work. */
  function* extend(product: Permutation | null): Generator<Automorphism> {
    const next = chosen.length;
    if (next === count) {
      work += 20 * count * facelets.slotOf.length;
      const images = chosen.map((choice) => choices[choice]);
      const permutation = product && realize(facelets, generators, images);
      const turning = chosen.filter((choice) => !isInvolution[choice % count]);
      if (permutation)
        yield {
          permutation,
          reverses: 2 * turning.filter((choice) => choice < count).length > turning.length,
        };
      return;
    }
    for (let choice = 0; choice < choices.length && work < MAX_WORK; choice++) {
      work += 20 * next;
      if ((choice < count && isInvolution[choice]) || isTaken[choice % count]) continue;
      chosen.push(choice);
      if (lastFits()) {
        const longer = product && multiply(product, choices[choice]);
        isTaken[choice % count] = true;
        yield* extend(longer && cycleSignature(longer) === prefixSignatures[next] ? longer : null);
        isTaken[choice % count] = false;
      }
      chosen.pop();
    }
  }
  yield* extend(facelets.identity);
}
