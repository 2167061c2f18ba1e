// A class is stored as its least member. To apply every symmetry to every product would cost as much as the
// symmetries save. But the first few slots of an image, read as one number, are a sum with a term for each slot of
// the state. That number is the image's "key". The keys of all the images are summed side by side, in vectors, and
// only the images with the least key are made. Mostly there is one.

import { roundUp } from "../../src/base/arithmetic.js";
import { kernelConstants } from "../../src/base/workspace.js";
import type { Core } from "./core.js";

/** The kernels' keys are u16. Those that only pad a group have this value, which no image has. */
export const NO_KEY = 2 ** 16 - 1;

/** Returns the room that the keys of all the images of one state take in a kernel. */
export function keyBytesOf({ symmetries }: Core): number {
  const { GROUP_KEYS } = kernelConstants<{ readonly GROUP_KEYS: number }>("image-keys");
  return symmetries.length > 1 ? 2 * roundUp(symmetries.length, GROUP_KEYS) : 0;
}

/**
 * Returns what one more in the colour of each of the first slots adds to a key that is below `keyCount`. Keys then
 * compare as their states do.
 */
export function keyWeightsOf({ orbits, orbitOf }: Core, keyCount: number): number[] {
  let [weights, count] = [[] as number[], 1];
  for (const orbit of orbitOf) {
    const colours = orbits[orbit].kindOf.length;
    count *= colours;
    if (count > keyCount) break;
    weights = [...weights.map((weight) => weight * colours), 1];
  }
  return weights;
}
