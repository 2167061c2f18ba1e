import { arrange, CORNERS, EDGES, flips, piecesOf, SOLVED, slices, twists } from "../../cube/index.js";
import { multiply, type Permutation, parity } from "../../group/index.js";
import { EXCHANGE } from "./bitmap-tables.js";

/** These three coordinates name a set, which is a coset of Kociemba's subgroup. */
export interface Vertex {
  readonly slice: number;
  readonly twist: number;
  readonly flip: number;
}

export function vertexOf(position: Permutation): Vertex {
  return { slice: slices.valueOf(position), twist: twists.valueOf(position), flip: flips.valueOf(position) };
}

export function isInSubgroup(position: Permutation): boolean {
  return Object.values(vertexOf(position)).every((value) => value === 0);
}

/**
 * Returns a position of the set. If its edges are in an odd order, two corners are exchanged, so that moves
 * can make it.
 */
export function positionOf({ slice, twist, flip }: Vertex): Permutation {
  const placed = slices.representative(slice);
  const corners = parity(piecesOf(placed, EDGES)) ? arrange(CORNERS, EXCHANGE) : SOLVED;
  return [corners, placed, twists.representative(twist), flips.representative(flip)].reduce((all, part) =>
    multiply(all, part),
  );
}
