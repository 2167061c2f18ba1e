// A bound on the whole cube does not need a bound on every set. A position has the same distance with any of its three
// axes upright, and so lies in three sets, of which one will do. Section 9 of Rokicki's "Twenty-Five Moves Suffice for
// Rubik's Cube" uses that as follows. Sort the sets by which slots hold the four edges of the middle slice, up to
// symmetry: 45 classes. The edges of a position's three slices can lie in 34,650 ways, and each way gives a triple of
// classes. A bound holds if each triple has a class whose sets all meet it.

import { axisOf, CORNERS, EDGES, FACE_TURNS, MOVES_UNDER, SOLVED, SYMMETRIES } from "../../cube/index.js";
import { conjugate, multiply, type Permutation } from "../../group/index.js";
import { ImageColours } from "../colouring.js";
import { EDGE_FACELETS, KEEPING_SYMMETRIES } from "./plain-graph.js";

/** 1 for the facelets of the four edges that lie in neither the U face nor the D face. */
const MIDDLE = SOLVED.map((facelet) =>
  Number(facelet < CORNERS.firstFacelet && !/[UD]/.test(EDGES.names[facelet >> 1])),
);

const readerFor = (symmetry: Permutation): ImageColours => new ImageColours(MIDDLE, EDGE_FACELETS, symmetry);
const KEEPING_READERS = KEEPING_SYMMETRIES.map(readerFor);

/** The least, over the sixteen symmetries, of the slots that hold the middle edges, as bits. A whole set shares it. */
export function sliceClassOf(position: Permutation): number {
  return Math.min(...KEEPING_READERS.map((reader) => reader.read(position, 2)));
}

/** Every triple of classes that a position can have, each once. */
export function sliceTriples(): number[][] {
  // Any symmetries would be sound here. These bring each axis upright, so that the three classes differ most.
  const rotations = [0, 1, 2].map((axis) =>
    readerFor(SYMMETRIES[MOVES_UNDER.findIndex((moves) => axisOf(moves[3 * axis]) === 0)]),
  );
  // Where the three slices lie after a move depends only on where they lay before, so this search meets every way.
  const placements = new Map<number, Permutation>();
  const meet = (position: Permutation): void => {
    const key = rotations.reduce(
      (bits, reader) => bits * 2 ** EDGE_FACELETS.length + reader.read(position, 2),
      0,
    );
    if (!placements.has(key)) placements.set(key, position);
  };
  meet(SOLVED);
  const triples = new Map<string, number[]>();
  for (const position of placements.values()) {
    for (const { permutation } of FACE_TURNS) meet(multiply(position, permutation));
    const triple = rotations.map(({ symmetry }) => sliceClassOf(conjugate(position, symmetry)));
    triples.set(String(triple), triple);
  }
  return [...triples.values()];
}
