// These tables give the keys of the images of a packed state (see ../image-keys.ts).

import { sum } from "../../../src/base/arithmetic.js";
import { MiB } from "../../../src/base/units.js";
import { keyBytesOf, keyWeightsOf, NO_KEY } from "../image-keys.js";
import type { Core } from "../index.js";

/** Larger tables would be slower to read than the images are to compare. */
const MOST_TABLE_BYTES = 4 * MiB;

function coloursOf({ orbits, orbitOf }: Core, slot: number): number {
  return orbits[orbitOf[slot]].kindOf.length;
}

function bytesFor(core: Core, slots: readonly number[]): number {
  return keyBytesOf(core) * sum(slots, (slot) => coloursOf(core, slot));
}

/** Returns the weights of the slots of a key, and the slots of a state that some symmetry takes to those. */
function shapeOfKeys(core: Core): { weights: number[]; slots: number[] } {
  const weights = keyWeightsOf(core, NO_KEY);
  const slots = [
    ...new Set([0, ...core.symmetries.flatMap(({ sources }) => sources.slice(0, weights.length))]),
  ];
  if (bytesFor(core, slots) <= MOST_TABLE_BYTES) return { weights, slots };
  // Every image then has the key 0. One table is still needed, to mark the keys that only pad a group.
  return { weights: [], slots: [0] };
}

export function keyTableBytes(core: Core): number {
  return core.symmetries.length > 1 ? bytesFor(core, shapeOfKeys(core).slots) : 0;
}

/** For each colour in its slot, a table has what that adds to the key of each image. */
export function keyTablesOf(core: Core): {
  keySlots: number;
  lookups: { slot: number; table: Uint16Array }[];
} {
  const { weights, slots } = shapeOfKeys(core);
  const lanes = keyBytesOf(core) / 2;
  const tableOf = new Map(slots.map((slot) => [slot, new Uint16Array(coloursOf(core, slot) * lanes)]));
  core.symmetries.forEach(({ sources, tables }, symmetry) => {
    weights.forEach((weight, place) => {
      const table = tableOf.get(sources[place]) as Uint16Array;
      for (const [colour, image] of tables[place].entries())
        table[colour * lanes + symmetry] += weight * image;
    });
  });
  const padded = tableOf.get(0) as Uint16Array;
  for (let first = 0; first < padded.length; first += lanes)
    padded.fill(NO_KEY, first + core.symmetries.length, first + lanes);
  return { keySlots: weights.length, lookups: [...tableOf].map(([slot, table]) => ({ slot, table })) };
}
