// The moves may be able to put the pieces of one zone (see zones.ts) in any order, and in any twists with the same sum,
// while they leave all else as it is. Such a zone is free. Whether a state can be reached then depends only on the
// inventory of that orbit, so its arrangements are counted by a formula, and never listed.

import { sum } from "../../src/base/arithmetic.js";
import { identity, type Permutation, type StabilizerChain } from "../../src/group/index.js";
import type { Facelets } from "../definitions/index.js";
import type { Zone, Zones } from "../space.js";
import { type Core, type CoreOrbit, type CoreState, showsAllTwists } from "./core.js";
import { zonesOf } from "./zones.js";

/** Returns the zones of an orbit if they are all free in the states that one start reaches, and otherwise null. */
export function freeZonesOf(
  core: Core,
  orbit: CoreOrbit,
  start: CoreState,
  facelets: Facelets,
  group: StabilizerChain,
): Zones | null {
  const slots = identity(facelets.slotCount);
  const noTwists = slots.map(() => 0);
  const hasCycle = (cycle: readonly number[]): boolean => {
    const sources = [...slots];
    for (const [place, slot] of cycle.entries()) sources[slot] = cycle[(place + 1) % cycle.length];
    return group.contains(facelets.permutation(sources, noTwists));
  };
  const hasTwist = (first: number, second: number): boolean =>
    group.contains(facelets.permutation(slots, noTwists.with(first, 1).with(second, orbit.orientations - 1)));
  // With two identical pieces, any arrangement can be had by an even permutation.
  const hasIdenticalPieces = (zone: Zone): boolean =>
    new Set(zone.slots.map((slot) => orbit.kindOf[start[slot]])).size < zone.slots.length;
  // The group takes the first zone to every other, so it does the same in each.
  const areFree = (zones: Zones): boolean => {
    const [first, second, ...others] = zones[0].slots;
    return (
      others.every((third) => hasCycle([first, second, third])) &&
      hasTwist(first, second) &&
      (zones.every(hasIdenticalPieces) || hasCycle([first, second]))
    );
  };
  // If some pieces hide their twists, the others may still keep a sum that no inventory has.
  return (showsAllTwists(orbit) && zonesOf(core, orbit).find(areFree)) || null;
}

/**
 * Returns a permutation that does the same to the inventories of free zones. It keeps the order of the slots in each, and
 * twists only the first, so that such permutations generate a far smaller group.
 */
export function withRigidZones(permutation: Permutation, zones: Zones, facelets: Facelets): Permutation {
  const sources = facelets.first.map((_, slot) => facelets.sourceOf(permutation, slot));
  const twists = facelets.first.map((_, slot) => facelets.twistOf(permutation, slot));
  for (const { slots, modulus } of zones) {
    const ordered = slots.map((slot) => sources[slot]).sort((a, b) => a - b);
    const total = sum(slots, (slot) => twists[slot]) % modulus;
    for (const [place, slot] of slots.entries())
      [sources[slot], twists[slot]] = [ordered[place], place === 0 ? total : 0];
  }
  return facelets.permutation(sources, twists);
}
