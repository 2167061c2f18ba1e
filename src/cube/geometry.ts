import { closure, equal, multiply, type Permutation } from "../group/index.js";
import { CORNERS, EDGES, SOLVED } from "./pieces.js";

export interface Move {
  readonly name: string;
  readonly permutation: Permutation;
}

export const FACES = "URFDLB";

/** These are the four faces around each face, in clockwise order. */
export const RINGS: Record<string, string> = {
  U: "FLBR",
  R: "UBDF",
  F: "URDL",
  D: "FRBL",
  L: "UFDB",
  B: "ULDR",
};

const FACELETS = [EDGES, CORNERS].flatMap(({ names }) =>
  names.flatMap((piece) => [...piece].map((face) => ({ face, piece }))),
);

/** Carries each face of `cycle` to the next, on the pieces that `affects` picks. */
function cycleFaces(cycle: string, affects: (piece: string) => boolean = () => true): Permutation {
  const image = (face: string): string =>
    cycle.includes(face) ? cycle[(cycle.indexOf(face) + 1) % cycle.length] : face;
  const result = [...SOLVED];
  FACELETS.forEach(({ face, piece }, source) => {
    if (!affects(piece)) return;
    const target = FACELETS.findIndex(
      (other) =>
        other.face === image(face) &&
        other.piece.length === piece.length &&
        [...piece].every((side) => other.piece.includes(image(side))),
    );
    result[target] = source;
  });
  return result;
}

/** The 18 face turns stand in the order U U2 U' R R2 R' and so on. */
export const FACE_TURNS: readonly Move[] = [...FACES].flatMap((face) => {
  const quarter = cycleFaces(RINGS[face], (piece) => piece.includes(face));
  const half = multiply(quarter, quarter);
  return [
    { name: face, permutation: quarter },
    { name: `${face}2`, permutation: half },
    { name: `${face}'`, permutation: multiply(half, quarter) },
  ];
});

export const HALF_TURNS: readonly Move[] = FACE_TURNS.filter(({ name }) => name.endsWith("2"));
export const QUARTER_TURNS: readonly Move[] = FACE_TURNS.filter(({ name }) => !name.endsWith("2"));

/**
 * The 48 symmetries are all the products of two rotations and the left-right mirror. The identity is first.
 */
export const SYMMETRIES: readonly Permutation[] = closure([
  cycleFaces(RINGS.U),
  cycleFaces(RINGS.R),
  cycleFaces("RL"),
]);

/** Lists the numbers of the symmetries that leave a position as it is. */
export function symmetriesOf(position: Permutation): number[] {
  return SYMMETRIES.flatMap((by, symmetry) =>
    equal(multiply(position, by), multiply(by, position)) ? [symmetry] : [],
  );
}
