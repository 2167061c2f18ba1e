// The moves may keep some slots of an orbit together. TopSpin with a turntable of five beads, on a ring of 24, takes the
// even slots to the even ones or to the odd ones, and never mixes them. Such sets of slots are called zones. In group
// theory they are blocks of imprimitivity.
//
// The inventory of a state says how many pieces of each kind each zone has. A move only exchanges whole zones, so it
// gives few inventories, and most arrangements have none of those. If that ring has eight beads of each of three colours,
// and each zone starts with four of each, then only one arrangement in eight can be reached.
//
// A move adds a fixed amount to the sum of the twists in each zone, so an inventory may have those sums too.

import { multinomial, sum } from "../../src/base/arithmetic.js";
import { finestPartition, keyOf } from "../../src/group/index.js";
import type { Zone, Zones } from "../space.js";
import {
  type Core,
  type CoreOrbit,
  type CoreState,
  conditionsOf,
  fixedTwistSums,
  generatingCases,
  showsAllTwists,
  slotsOf,
  transformed,
  twistOf,
} from "./core.js";

/** To look for zones takes time in the square of an orbit's slots, for each move. This bounds that product. */
const MOST_TRIALS = 2 ** 24;
/** The list of inventories has at most this many, and takes at most this many steps on single slots to make. */
const MOST_INVENTORIES = 2 ** 13;
const MOST_STEPS = 2 ** 22;
/** Finer zones are taken only if they leave at most this share of the arrangements. */
const WORTHY_SHARE = 0.7;

export interface Zoning {
  /** These are the zones of all the orbits. */
  readonly zones: Zones;
  /** This has a state for each inventory that the starts can reach. */
  readonly samples: readonly CoreState[];
  /** This many arrangements have those inventories. */
  readonly size: bigint;
}

/** The sum is left out if some pieces hide their twists, since what is left of it then differs from zone to zone. */
function zoneIn(orbit: CoreOrbit, slots: readonly number[]): Zone {
  return { slots, modulus: showsAllTwists(orbit) ? orbit.orientations : 1 };
}

export function withoutSums(zones: Zones): Zones {
  return zones.map(({ slots }) => ({ slots, modulus: 1 }));
}

export function orbitOfZone({ orbits, orbitOf }: Core, { slots }: Zone): CoreOrbit {
  return orbits[orbitOf[slots[0]]];
}

/**
 * Lists ways to cut an orbit into zones, the finest first. Each is the finest in which the first slot shares a zone with
 * some other. One of them may leave the orbit whole.
 */
export function zonesOf(core: Core, orbit: CoreOrbit): Zones[] {
  const slots = slotsOf(orbit);
  const generators = generatingCases(core).map(({ transform: { sources } }) =>
    slots.map((slot) => sources[slot] - orbit.firstSlot),
  );
  if (slots.length === 1 || generators.length * slots.length ** 2 > MOST_TRIALS)
    return [[zoneIn(orbit, slots)]];
  const ways = new Map<string, Zones>();
  for (let second = 1; second < slots.length; second++) {
    const leaders = finestPartition(slots.length, generators, 0, second);
    if (ways.has(keyOf(leaders))) continue;
    const zones = [...new Set(leaders)].map((leader) =>
      slots.filter((_, place) => leaders[place] === leader),
    );
    ways.set(
      keyOf(leaders),
      zones.map((zone) => zoneIn(orbit, zone)),
    );
  }
  return [...ways.values()].sort((a, b) => b.length - a.length);
}

/** Each zone gives the count of each kind, and then its sum of twists. */
export function inventoryOf(core: Core, zones: Zones, state: CoreState): number[] {
  const inventory: number[] = [];
  for (const zone of zones) {
    const orbit = orbitOfZone(core, zone);
    const first = inventory.length;
    for (let kind = 0; kind < orbit.kinds.length; kind++) inventory.push(0);
    let twists = 0;
    for (const slot of zone.slots) {
      inventory[first + orbit.kindOf[state[slot]]]++;
      twists += twistOf(orbit, state[slot]);
    }
    inventory.push(twists % zone.modulus);
  }
  return inventory;
}

/** Counts the arrangements that a zone can have with the inventory of a state. */
export function arrangementsIn(core: Core, zone: Zone, state: CoreState): bigint {
  const { kinds, kindOf } = orbitOfZone(core, zone);
  const seen = kinds.map(() => 0n);
  const inAnyTwists = zone.slots.reduce((ways, slot, place) => {
    const kind = kindOf[state[slot]];
    return (ways * BigInt((place + 1) * kinds[kind].modulus)) / ++seen[kind];
  }, 1n);
  return inAnyTwists / BigInt(zone.modulus);
}

/** Lists a state for each inventory that the starts reach, with the number of its start. Returns null past `most`. */
export function sampleInventories(
  core: Core,
  zones: Zones,
  most = Number.POSITIVE_INFINITY,
): { state: CoreState; start: number }[] | null {
  if (core.starts.length > most) return null;
  const generators = generatingCases(core);
  const samples = new Map(
    core.starts.map((state, start) => [keyOf(inventoryOf(core, zones, state)), { state, start }]),
  );
  for (const { state, start } of samples.values()) {
    if (samples.size > most) return null;
    for (const { transform } of generators) {
      const product = transformed(state, transform);
      const key = keyOf(inventoryOf(core, zones, product));
      if (!samples.has(key)) samples.set(key, { state: product, start });
    }
  }
  return [...samples.values()];
}

/** Returns null if there are too many inventories. */
function zoningWith(core: Core, zones: Zones): Zoning | null {
  const stepsPerState = sum(zones, (zone) => orbitOfZone(core, zone).kinds.length) + core.orbitOf.length;
  const most = Math.min(MOST_INVENTORIES, MOST_STEPS / generatingCases(core).length / stepsPerState);
  const samples = sampleInventories(core, zones, most);
  if (!samples) return null;
  const sizes = core.starts.map((start) =>
    zones.reduce((ways, zone) => ways * arrangementsIn(core, zone, start), 1n),
  );
  // Each sample has the zones of its start in another order, and so has as many arrangements.
  const size = samples.reduce((total, { start }) => total + sizes[start], 0n);
  return { zones, samples: samples.map(({ state }) => state), size };
}

/**
 * Returns zones that rule out many arrangements, or null if it finds none. An orbit with few arrangements may get a zone for
 * each slot, since a law may tie it to the zones of another.
 */
export function findZoning(core: Core): Zoning | null {
  if (!core.isUniform || conditionsOf(core).length > 0) return null;
  const choices = core.orbits.map((orbit) => zonesOf(core, orbit).filter(({ length }) => length > 1));
  if (choices.every(({ length }) => length === 0)) return null;
  const fixedSums = fixedTwistSums(core);
  const whole: Zones[] = core.orbits.map((orbit, place) => {
    const zones = [zoneIn(orbit, slotsOf(orbit))];
    // An index without zones allows for a fixed sum too, so that is no gain.
    return fixedSums[place] === null ? withoutSums(zones) : zones;
  });
  const first = zoningWith(core, whole.flat());
  if (!first) return null;
  let [best, chosen] = [first, whole];
  const refine = (orbit: number, zones: Zones): boolean => {
    const tried = chosen.with(orbit, zones);
    const zoning = zoningWith(core, tried.flat());
    if (!zoning || Number(zoning.size) > WORTHY_SHARE * Number(best.size)) return false;
    [best, chosen] = [zoning, tried];
    return true;
  };
  for (const [orbit, ways] of choices.entries())
    ways.some((zones) => refine(orbit, zones) || refine(orbit, withoutSums(zones)));
  if (best === first) return null;
  for (const [place, orbit] of core.orbits.entries()) {
    const isSmall = multinomial(orbit.kinds.map(({ count }) => count)) <= MOST_INVENTORIES;
    const singleSlots = slotsOf(orbit).map((slot) => zoneIn(orbit, [slot]));
    if (isSmall) refine(place, singleSlots);
  }
  return best;
}
