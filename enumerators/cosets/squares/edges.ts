// The square subgroup Q keeps each edge in its slice, unflipped, and permutes the edges evenly; it does
// all such permutations. So a coset of Q on the edges is the slice of the piece in each slot, a parity,
// and a vector of flips over GF(2).

import type { Coordinate, DenseCoordinate } from "../../../src/cube/index.js";
import { arrange, EDGES, FACES, orientationsOf, piecesOf } from "../../../src/cube/index.js";
import { identity, type Permutation, parity } from "../../../src/group/index.js";

const SLOTS = identity(EDGES.names.length);
const FREE_FLIPS = SLOTS.length - 1;

const axesOf = (edge: number): number[] => [...EDGES.names[edge]].map((face) => FACES.indexOf(face) % 3);

/** The slice of an edge is the axis that it runs along. */
const SLICE = SLOTS.map((edge) => 3 - axesOf(edge)[0] - axesOf(edge)[1]);

/**
 * Here flips are counted from the facelet on the axis that follows the edge's own. With that choice, every
 * symmetry merely permutes the flips, whatever the pieces are, so the columns need no shift. This list has a
 * 1 for each edge whose usual reference facelet is the other one.
 */
const REFERENCE = SLOTS.map((edge) => (axesOf(edge)[0] === (SLICE[edge] + 1) % 3 ? 0 : 1));

function unflipped(pieces: Permutation): Permutation {
  return arrange(
    EDGES,
    pieces,
    pieces.map((piece, slot) => REFERENCE[piece] ^ REFERENCE[slot]),
  );
}

export function edgeParityOf(state: Permutation): number {
  return parity(piecesOf(state, EDGES));
}

/** Swaps two edges of one slice, if that is what gives the parity. */
function withParity(pieces: Permutation, wanted: number): Permutation {
  if (parity(pieces) === wanted) return pieces;
  const [first, second] = SLOTS.filter((edge) => SLICE[edge] === 0);
  return pieces.map((piece) => (piece === first ? second : piece === second ? first : piece));
}

/**
 * A value has the slice of the piece in each slot as a digit in base 3, and then the parity as a bit. There
 * are 12! / (4! 4! 4!) = 34,650 ways to place the slices, and so 69,300 values.
 */
export const edgeArrangement: Coordinate = {
  valueOf(state) {
    const pieces = piecesOf(state, EDGES);
    return pieces.reduce((value, piece) => value * 3 + SLICE[piece], 0) * 2 + parity(pieces);
  },
  representative(value) {
    const unplaced = [0, 1, 2].map((slice) => SLOTS.filter((edge) => SLICE[edge] === slice));
    const pieces = SLOTS.flatMap((slot) => {
      const slice = Math.floor(value / 2 / 3 ** (SLOTS.length - 1 - slot)) % 3;
      return unplaced[slice].splice(0, 1);
    });
    return unflipped(withParity(pieces, value % 2));
  },
};

/** The parity of the edges is all that can be told about them from the corners. */
export const edgeParity: Coordinate = {
  valueOf: edgeParityOf,
  representative: (value) => unflipped(withParity(SLOTS, value)),
};

/** A value has one bit for each slot but the last, whose flip makes the sum even. */
export const edgeFlips: DenseCoordinate = {
  size: 2 ** FREE_FLIPS,
  valueOf(state) {
    const pieces = piecesOf(state, EDGES);
    const orientations = orientationsOf(state, EDGES);
    let value = 0;
    for (let slot = 0; slot < FREE_FLIPS; slot++)
      value |= (orientations[slot] ^ REFERENCE[pieces[slot]] ^ REFERENCE[slot]) << slot;
    return value;
  },
  representative(value) {
    const flips = identity(FREE_FLIPS).map((slot) => (value >> slot) & 1);
    return arrange(EDGES, SLOTS, [...flips, flips.reduce((total, flip) => total ^ flip)]);
  },
};
