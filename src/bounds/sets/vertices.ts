import { arrange, CORNERS, EDGES, flips, piecesOf, SOLVED, slices, twists } from "../../cube/index.js";
import { multiply, type Permutation, parity } from "../../group/index.js";
import { EXCHANGE } from "./bitmap-tables.js";

/** A set: a coset of Kociemba's subgroup. */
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

/** A position of the set that moves can make. */
export function positionOf({ slice, twist, flip }: Vertex): Permutation {
  const placed = slices.representative(slice);
  const corners = parity(piecesOf(placed, EDGES)) ? arrange(CORNERS, EXCHANGE) : SOLVED;
  return [corners, placed, twists.representative(twist), flips.representative(flip)].reduce((all, part) =>
    multiply(all, part),
  );
}
