import { identity, invert, multiply, orbitsAmong, type Permutation } from "../../../src/group/index.js";
import { Facelets } from "../../definitions/index.js";
import type { Zones } from "../../space.js";
import {
  type Condition,
  type Core,
  type CoreCase,
  type CoreState,
  changesOrbit,
  slotsOf,
  type Transform,
} from "../core.js";
import type { Reduction } from "./reduction.js";

/** A ranking compares images by their first slots, so the orbits that no symmetry changes are put last. */
export function orbitsBySymmetry({ orbits, symmetries }: Core): number[] {
  const changed = orbits.map((orbit) => Number(changesOrbit(symmetries, orbit)));
  return identity(orbits.length).sort((a, b) => changed[b] - changed[a]);
}

/**
 * Orders the slots of each orbit so that those which the symmetries exchange lie together. Larger sets come first,
 * since more symmetries move them, but those of more than `most` slots come last, and the smaller of those before the rest.
 */
export function slotsBySymmetry(core: Core, most: number): number[] {
  const worthOf = ({ length }: number[]): number => (length > most ? -length : length);
  const group = core.symmetries.map(({ sources }) => sources);
  return exchangedSlots(core, group).flatMap((sets) => sets.sort((a, b) => worthOf(b) - worthOf(a)).flat());
}

/** Cuts each orbit into the sets of slots that a group of permutations exchanges. */
export function exchangedSlots({ orbits }: Core, group: readonly Permutation[]): number[][][] {
  return orbits.map((orbit) => orbitsAmong(slotsOf(orbit), group));
}

/** Orbit `i` of the new core is orbit `order[i]` of the old one. */
export function reorderOrbits(core: Core, order: readonly number[]): Reduction {
  const orbits = order.map((orbit) => core.orbits[orbit]);
  const { firstSlot } = new Facelets(orbits);
  return reorderSlots(
    core,
    orbits.flatMap(slotsOf),
    orbits.map((orbit, place) => ({ ...orbit, firstSlot: firstSlot[place] })),
  );
}

/** Orders the slots zone by zone, so that a graph of the arrangements has to count in only one zone at a time. */
export function reorderByZones(core: Core, zones: Zones): Reduction {
  return reorderSlots(
    { ...core, zones },
    zones.flatMap(({ slots }) => slots),
  );
}

/** Slot `i` of the new core is slot `order[i]` of the old one. Each orbit of the old must become one of `orbits`. */
export function reorderSlots(core: Core, order: readonly number[], orbits = core.orbits): Reduction {
  const places = invert(order);
  const stateOf = (state: CoreState): CoreState => order.map((slot) => state[slot]);
  const transformOf = ({ sources, tables }: Transform): Transform => ({
    sources: order.map((slot) => places[sources[slot]]),
    tables: order.map((slot) => tables[slot]),
  });
  const conditionOf = ({ slot, colours }: Condition): Condition => ({ slot: places[slot], colours });
  const { first, orientations } = new Facelets(core.orbits);
  const renaming = order.flatMap((slot) => identity(orientations[slot]).map((twist) => first[slot] + twist));
  const caseOf = ({ transform, permutation, when, tears }: CoreCase): CoreCase => ({
    transform: transformOf(transform),
    permutation: multiply(multiply(invert(renaming), permutation), renaming),
    when: when && conditionOf(when),
    ...(tears && { tears: tears.map((tear) => tear.map((side) => side.map(conditionOf))) }),
  });
  return {
    stateOf,
    originsOf: (state) => [places.map((place) => state[place])],
    core: {
      ...core,
      orbits,
      orbitOf: new Facelets(orbits).orbitOf,
      starts: core.starts.map(stateOf),
      moves: core.moves.map((cases) => cases.map(caseOf)),
      inverses: core.inverses.map((cases) => cases.map(caseOf)),
      illegal: core.illegal.map(conditionOf),
      symmetries: core.symmetries.map(transformOf),
      zones: core.zones?.map(({ slots, modulus }) => ({
        slots: slots.map((slot) => places[slot]).sort((a, b) => a - b),
        modulus,
      })),
    },
  };
}
