// This makes the graph (see state-graph.ts) of the arrangements that have one of some inventories (see ../zones.ts). A
// node is the inventory of the slots so far.

import { identity, keyOf } from "../../../src/group/index.js";
import type { Zone, Zones } from "../../space.js";
import { type Core, twistOf } from "../index.js";
import { inventoryOf, orbitOfZone, sampleInventories } from "../zones.js";
import { type Layer, minimize, NO_EDGE, type StateGraph } from "./state-graph.js";

/** The nodes may take this many steps to make, which is about a second. A lower limit would close some stored runs. */
const MOST_STEPS = 2 ** 27;
/** Beside a step for each of its counts and inventories, a node takes this many. */
const STEPS_PER_NODE = 100;

interface Prefix {
  readonly inventory: readonly number[];
  /** These are the whole inventories that it may still become. */
  readonly possible: readonly (readonly number[])[];
}

/** Returns null if there are too many nodes. */
export function inventoryGraph(core: Core, zones: Zones): StateGraph | null {
  // The numbers of a slot's zone start at `start` in an inventory.
  const placesOf: { zone: Zone; start: number }[] = [];
  let width = 0;
  for (const zone of zones) {
    for (const slot of zone.slots) placesOf[slot] = { zone, start: width };
    width += orbitOfZone(core, zone).kinds.length + 1;
  }

  const layers: Layer[] = [];
  const inventories = (sampleInventories(core, zones) ?? []).map(({ state }) =>
    inventoryOf(core, zones, state),
  );
  let prefixes: Prefix[] = [{ inventory: identity(width).fill(0), possible: inventories }];
  let steps = 0;
  for (const [slot, { zone, start }] of placesOf.entries()) {
    const orbit = orbitOfZone(core, zone);
    const { kinds, kindOf } = orbit;
    const [sumPlace, endsZone] = [start + kinds.length, slot === zone.slots.at(-1)];
    const next = new Int32Array(prefixes.length * kindOf.length).fill(NO_EDGE);
    const numbers = new Map<string, number>();
    const longer: Prefix[] = [];
    for (const [node, prefix] of prefixes.entries()) {
      steps += kindOf.length * (STEPS_PER_NODE + width + prefix.possible.length);
      if (steps > MOST_STEPS) return null;
      kindOf.forEach((kind, colour) => {
        const count = prefix.inventory[start + kind] + 1;
        const twists = (prefix.inventory[sumPlace] + twistOf(orbit, colour)) % zone.modulus;
        const possible = prefix.possible.filter(
          (whole) => whole[start + kind] >= count && (!endsZone || whole[sumPlace] === twists),
        );
        if (possible.length === 0) return;
        const inventory = prefix.inventory.with(start + kind, count);
        inventory[sumPlace] = twists;
        const key = keyOf(inventory);
        if (!numbers.has(key)) numbers.set(key, longer.push({ inventory, possible }) - 1);
        next[node * kindOf.length + colour] = numbers.get(key) as number;
      });
    }
    layers.push({ colours: kindOf.length, next });
    prefixes = longer;
  }
  return minimize(layers);
}
