// The moves may be able to put the pieces of one zone (see zones.ts) in any order, and leave all else as it is. Such a zone
// is free. Whether a state can be reached then depends only on the inventory of that orbit, so its arrangements are counted
// by a formula, and never listed.

import { identity, type Permutation, type StabilizerChain } from "../../src/group/index.js";
import type { Facelets } from "../definitions/index.js";
import type { Core, CoreOrbit, CoreState } from "./core.js";
import { type Zones, zonesOf } from "./zones.js";

/** Returns the zones of an orbit if they are all free in the states that one start reaches, and otherwise null. */
export function freeZonesOf(
  core: Core,
  orbit: CoreOrbit,
  start: CoreState,
  facelets: Facelets,
  group: StabilizerChain,
): Zones | null {
  const hasCycle = (slots: readonly number[]): boolean => {
    const cycle = identity(facelets.slotOf.length);
    for (const [place, slot] of slots.entries())
      cycle[facelets.first[slot]] = facelets.first[slots[(place + 1) % slots.length]];
    return group.contains(cycle);
  };
  // The group takes the first zone to every other, so it does the same in each.
  const areFree = (zones: Zones): boolean => {
    const [first, second, ...others] = zones[0];
    const hasEvenOrders = others.every((third) => hasCycle([first, second, third]));
    // With two identical pieces, any arrangement can be had by an even permutation.
    const hasTwins = (zone: readonly number[]): boolean =>
      new Set(zone.map((slot) => start[slot])).size < zone.length;
    return hasEvenOrders && (zones.every(hasTwins) || hasCycle([first, second]));
  };
  return (orbit.orientations === 1 && zonesOf(core, orbit).find(areFree)) || null;
}

/** Returns the permutation that exchanges the same free zones, but keeps the order of the slots in each. */
export function withRigidZones(permutation: Permutation, zones: Zones, facelets: Facelets): Permutation {
  const rigid = [...permutation];
  for (const zone of zones) {
    const sources = zone.map((slot) => permutation[facelets.first[slot]]).sort((a, b) => a - b);
    for (const [place, slot] of zone.entries()) rigid[facelets.first[slot]] = sources[place];
  }
  return rigid;
}
