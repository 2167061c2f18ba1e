// This file converts between permutations and the packed cubes of packed-cubes.kernel.ts, which explains the
// form. The checker loads this folder and must load no kernel, so nothing here is read from one.

import { arrange, CORNERS, EDGES } from "../cube/index.js";
import { multiply, type Permutation } from "../group/index.js";

/**
 * Each orbit fills one vector. A slot's byte is its piece, plus the size of a vector times its orientation.
 */
const ORBITS = [EDGES, CORNERS];
const VECTOR_BYTES = 16;

export function packCubes(positions: readonly Permutation[]): Uint8Array {
  const bytes = new Uint8Array(VECTOR_BYTES * ORBITS.length * positions.length).map(
    (_, at) => at % VECTOR_BYTES,
  );
  positions.forEach((position, place) => {
    ORBITS.forEach(({ names, orientations, firstFacelet }, orbit) => {
      for (let slot = 0; slot < names.length; slot++) {
        const facelet = position[firstFacelet + slot * orientations] - firstFacelet;
        bytes[VECTOR_BYTES * (ORBITS.length * place + orbit) + slot] =
          Math.floor(facelet / orientations) + VECTOR_BYTES * (facelet % orientations);
      }
    });
  });
  return bytes;
}

export function unpackCube(cube: Uint8Array): Permutation {
  const [edges, corners] = ORBITS.map((orbit, place) => {
    const bytes = [...cube.subarray(VECTOR_BYTES * place, VECTOR_BYTES * place + orbit.names.length)];
    return arrange(
      orbit,
      bytes.map((byte) => byte % VECTOR_BYTES),
      bytes.map((byte) => Math.floor(byte / VECTOR_BYTES)),
    );
  });
  return multiply(edges, corners);
}
