import { identity, type Permutation } from "../group/index.js";

/**
 * An orbit is the edges or the corners. The name of a piece lists its faces: the reference face first, and
 * then the others clockwise. Facelet `k` of piece `p` is point `firstFacelet + p * orientations + k` of the
 * 48.
 */
export interface Orbit {
  readonly names: readonly string[];
  readonly orientations: number;
  readonly firstFacelet: number;
}

export const EDGES: Orbit = {
  names: ["UR", "UF", "UL", "UB", "DR", "DF", "DL", "DB", "FR", "FL", "BL", "BR"],
  orientations: 2,
  firstFacelet: 0,
};

export const CORNERS: Orbit = {
  names: ["URF", "UFL", "ULB", "UBR", "DFR", "DLF", "DBL", "DRB"],
  orientations: 3,
  firstFacelet: 24,
};

export const FACELET_COUNT = 48;
export const SOLVED: Permutation = identity(FACELET_COUNT);

/** These are the first facelets of the 20 slots. What lies on them determines the whole position. */
export const REFERENCE_FACELETS: readonly number[] = [EDGES, CORNERS].flatMap(
  ({ names, orientations, firstFacelet }) => names.map((_, slot) => firstFacelet + slot * orientations),
);

/** Returns the piece in each slot of the orbit. */
export function piecesOf(position: Permutation, { names, orientations, firstFacelet }: Orbit): number[] {
  return names.map((_, slot) =>
    Math.floor((position[firstFacelet + slot * orientations] - firstFacelet) / orientations),
  );
}

/** Returns, for each slot, which facelet of its piece lies on the slot's reference face. */
export function orientationsOf(
  position: Permutation,
  { names, orientations, firstFacelet }: Orbit,
): number[] {
  return names.map((_, slot) => (position[firstFacelet + slot * orientations] - firstFacelet) % orientations);
}

/** Returns the position with this orbit arranged as given, and the other one solved. */
export function arrange(orbit: Orbit, pieces: Permutation, twists: readonly number[] = []): Permutation {
  const { orientations, firstFacelet } = orbit;
  const position = identity(FACELET_COUNT);
  pieces.forEach((piece, slot) => {
    for (let facelet = 0; facelet < orientations; facelet++) {
      position[firstFacelet + slot * orientations + facelet] =
        firstFacelet + piece * orientations + ((facelet + (twists[slot] ?? 0)) % orientations);
    }
  });
  return position;
}

/** Returns the position with the other orbit solved. */
export function restrictTo(orbit: Orbit, position: Permutation): Permutation {
  return arrange(orbit, piecesOf(position, orbit), orientationsOf(position, orbit));
}
