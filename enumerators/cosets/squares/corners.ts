// The square subgroup Q permutes the corners in 96 ways and twists none. So a coset of Q on the corners
// is one of the 420 cosets of those permutations, and a vector of twists over GF(3).

import type { DenseCoordinate } from "../../../src/cube/index.js";
import { arrange, CORNERS, HALF_TURNS, piecesOf, twists } from "../../../src/cube/index.js";
import {
  closure,
  factorial,
  identity,
  multiply,
  type Permutation,
  parity,
  rank,
  unrank,
} from "../../../src/group/index.js";

const SLOTS = identity(CORNERS.names.length);

/**
 * Makes the coordinate for the 420 cosets. The even ones come first, so that each parity is one sheet. Within
 * a parity, cosets that have the same shifts are neighbours, so that consecutive blocks can share their row
 * maps.
 */
export function cornerCosets(): DenseCoordinate {
  const subgroup = closure(HALF_TURNS.map(({ permutation }) => piecesOf(permutation, CORNERS)));
  // Half turns keep the corners in two sets of four, which are called tetrads.
  const tetrad = new Set(subgroup.map((pieces) => pieces[0]));
  const cosetOfRank = new Int16Array(factorial(SLOTS.length)).fill(-1);
  const cosets: { found: number; pieces: Permutation; order: number }[] = [];
  for (let place = cosetOfRank.indexOf(-1); place >= 0; place = cosetOfRank.indexOf(-1, place)) {
    const pieces = unrank(place, SLOTS.length);
    for (const element of subgroup) cosetOfRank[rank(multiply(element, pieces))] = cosets.length;
    // The shift of the twists depends only on which slots hold the first tetrad.
    const order = pieces.reduce(
      (bits, piece) => bits * 2 + Number(tetrad.has(piece) !== tetrad.has(pieces[0])),
      parity(pieces),
    );
    cosets.push({ found: cosets.length, pieces, order: order * 2 + Number(!tetrad.has(pieces[0])) });
  }
  cosets.sort((a, b) => a.order - b.order || a.found - b.found);
  const valueOfCoset = new Uint16Array(cosets.length);
  cosets.forEach(({ found }, value) => {
    valueOfCoset[found] = value;
  });
  return {
    size: cosets.length,
    valueOf: (state) => valueOfCoset[cosetOfRank[rank(piecesOf(state, CORNERS))]],
    representative: (value) => arrange(CORNERS, cosets[value].pieces),
  };
}

/** Adds two vectors of twists over GF(3), digit by digit. */
export function addTwists(first: number, second: number): number {
  let total = 0;
  for (let unit = 1; unit < twists.size; unit *= 3) {
    total += ((Math.floor(first / unit) + Math.floor(second / unit)) % 3) * unit;
  }
  return total;
}
