// A class usually has a state for each symmetry, since few states are symmetric. But if the symmetries move only a few
// slots, and those have few colours, then most states are symmetric. The 120 symmetries of five switches leave their 32
// settings in six classes, so no index of such a space can be 120 times smaller than its states.

import { sum } from "../../src/base/arithmetic.js";
import { seededRandom } from "../../src/base/random.js";
import { type Core, type CoreState, coloursIn } from "./core.js";

const SAMPLES = 256;
/** A mean number of fixing symmetries below this may be due to one or two samples, and counts as 1. */
export const LEAST_TELLING_FIXERS = 2;

function randomArrangement({ orbits, starts: [start] }: Core, random: () => number): CoreState {
  return orbits.flatMap((orbit) => {
    const { pieces, kinds, kindOf } = orbit;
    const left = [...coloursIn(orbit, start)];
    return Array.from({ length: pieces }, () => {
      const [colour] = left.splice(Math.floor(random() * left.length), 1);
      const { first, modulus } = kinds[kindOf[colour]];
      return first + Math.floor(random() * modulus);
    });
  });
}

/** Returns the same sample of a uniform core's arrangements on every call. It ignores the laws and the rules. */
export function sampleArrangements(core: Core): CoreState[] {
  const random = seededRandom(1);
  return Array.from({ length: SAMPLES }, () => randomArrangement(core, random));
}

export function countFixers({ symmetries }: Core, state: CoreState): number {
  return sum(symmetries, ({ sources, tables }) =>
    Number(state.every((colour, slot) => tables[slot][state[sources[slot]]] === colour)),
  );
}

/**
 * Estimates the states for each class of a uniform core. By Burnside's lemma, that is the number of symmetries divided
 * by the mean number that fix a state. The estimate only guides the choice of an index.
 */
export function meanClassSize(core: Core): number {
  const { symmetries } = core;
  if (symmetries.length <= LEAST_TELLING_FIXERS) return symmetries.length;
  const samples = sampleArrangements(core);
  const fixers = sum(samples, (state) => countFixers(core, state)) / SAMPLES;
  return symmetries.length / (fixers < LEAST_TELLING_FIXERS ? 1 : fixers);
}
