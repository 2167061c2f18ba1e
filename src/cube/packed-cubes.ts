import { multiply, type Permutation } from "../group/index.js";
import { arrange, CORNERS, EDGES } from "./pieces.js";

export const CUBE_BYTES = 32;
export function cubeBytes(positions: readonly Permutation[]): Uint8Array {
  const bytes = new Uint8Array(CUBE_BYTES * positions.length).map((_, at) => at % 16);
  positions.forEach((position, place) => {
    [EDGES, CORNERS].forEach(({ names, orientations, firstFacelet }, orbit) => {
      for (let slot = 0; slot < names.length; slot++) {
        const facelet = position[firstFacelet + slot * orientations] - firstFacelet;
        bytes[CUBE_BYTES * place + 16 * orbit + slot] =
          Math.floor(facelet / orientations) + 16 * (facelet % orientations);
      }
    });
  });
  return bytes;
}

export function positionIn(cube: Uint8Array): Permutation {
  const [edges, corners] = [EDGES, CORNERS].map((orbit, place) => {
    const bytes = [...cube.subarray(16 * place, 16 * place + orbit.names.length)];
    return arrange(
      orbit,
      bytes.map((byte) => byte & 15),
      bytes.map((byte) => byte >> 4),
    );
  });
  return multiply(edges, corners);
}
