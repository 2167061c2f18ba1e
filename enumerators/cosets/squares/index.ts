import { InputError } from "../../../src/base/errors.js";
import {
  arrange,
  CORNERS,
  type DenseCoordinate,
  EDGES,
  FACE_TURNS,
  FACELET_COUNT,
  groupOf,
  HALF_TURNS,
  type Orbit,
  piecesOf,
  readPosition,
  twists,
} from "../../../src/cube/index.js";
import { closure, rank, StabilizerChain } from "../../../src/group/index.js";
import { type CoordinateScheme, constantCoordinate } from "../index.js";
import { addTwists, cornerCosets } from "./corners.js";
import { edgeArrangement, edgeFlips, edgeParity, edgeParityOf } from "./edges.js";

const CONSTANT = constantCoordinate(FACELET_COUNT);

function countCosets(orbit?: Orbit): bigint {
  return groupOf(FACE_TURNS, orbit).order / groupOf(HALF_TURNS, orbit).order;
}

function readerWithin(group: StabilizerChain, name: string): CoordinateScheme["read"] {
  return (text) => {
    const position = readPosition(text);
    if (group.contains(position)) return position;
    throw new InputError(`That position is not in ${name}: its moves cannot make it.`);
  };
}

export function squareCosets(): CoordinateScheme {
  return {
    outer: edgeArrangement,
    // Edges and corners have the same parity, so a bucket meets only half of the corner cosets.
    block: cornerCosets(),
    sheetCount: 2,
    sheetOf: edgeParityOf,
    row: twists,
    addRows: addTwists,
    column: edgeFlips,
    countStates: () => countCosets(),
    read: readPosition,
  };
}

export function cornerSquareCosets(): CoordinateScheme {
  return { ...squareCosets(), outer: edgeParity, column: CONSTANT, countStates: () => countCosets(CORNERS) };
}

/** The cosets within a subgroup whose moves, like those of Kociemba's, twist and flip nothing. */
export function squareCosetsIn(moves: string): CoordinateScheme {
  const group = new StabilizerChain(moves.split(" ").map(readPosition));
  return {
    ...squareCosets(),
    row: CONSTANT,
    column: CONSTANT,
    countStates: () => group.order / groupOf(HALF_TURNS).order,
    read: readerWithin(group, `the subgroup <${moves}>`),
  };
}

/** The permutations that half turns make of one orbit. */
function halfTurnPermutations(orbit: Orbit): DenseCoordinate {
  const elements = closure(HALF_TURNS.map(({ permutation }) => piecesOf(permutation, orbit)));
  const values = new Map(elements.map((pieces, value) => [rank(pieces), value]));
  return {
    size: elements.length,
    valueOf: (state) => values.get(rank(piecesOf(state, orbit))) ?? Number.NaN,
    representative: (value) => arrange(orbit, elements[value]),
  };
}

/** The subgroup is the direct product of what it does to the corners and to the edges. */
export function squareSubgroup(): CoordinateScheme {
  const subgroup = groupOf(HALF_TURNS);
  return {
    outer: halfTurnPermutations(CORNERS),
    block: CONSTANT,
    sheetCount: 1,
    sheetOf: () => 0,
    row: CONSTANT,
    addRows: () => 0,
    column: halfTurnPermutations(EDGES),
    countStates: () => subgroup.order,
    read: readerWithin(subgroup, "the square subgroup"),
  };
}
