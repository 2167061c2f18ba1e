// A class usually has a state for each symmetry, since few states are symmetric. But if the symmetries move only a few
// slots, and those have few colours, then most states are symmetric. The 120 symmetries of five switches leave their 32
// settings in six classes, so no index of such a space can be 120 times smaller than its states.

import { sum } from "../../src/base/arithmetic.js";
import { seededRandom } from "../../src/base/random.js";
import { type Core, type CoreState, coloursIn, type Transform } from "./core.js";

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

export interface Sample {
  readonly state: CoreState;
  /** This many symmetries fix the state. */
  readonly fixers: number;
}

const samplesByCore = new WeakMap<Core, readonly Sample[]>();

/**
 * Returns random arrangements of a uniform core, whatever its laws and rules. There are none if the symmetries are too
 * few for a sample to tell anything.
 */
export function samplesOf(core: Core): readonly Sample[] {
  const { symmetries } = core;
  if (symmetries.length <= LEAST_TELLING_FIXERS) return [];
  let samples = samplesByCore.get(core);
  if (!samples) {
    const random = seededRandom(1);
    samples = Array.from({ length: SAMPLES }, () => {
      const state = randomArrangement(core, random);
      return { state, fixers: sum(symmetries, (one) => Number(fixes(one, state))) };
    });
    samplesByCore.set(core, samples);
  }
  return samples;
}

function fixes({ sources, tables }: Transform, state: CoreState): boolean {
  return state.every((colour, slot) => tables[slot][state[sources[slot]]] === colour);
}

/**
 * Estimates the states for each class of a uniform core. By Burnside's lemma, that is the number of symmetries divided
 * by the mean number that fix a state. The estimate only guides the choice of an index.
 */
export function meanClassSize(core: Core): number {
  const fixers = sum(samplesOf(core), (sample) => sample.fixers) / SAMPLES;
  return core.symmetries.length / (fixers < LEAST_TELLING_FIXERS ? 1 : fixers);
}
