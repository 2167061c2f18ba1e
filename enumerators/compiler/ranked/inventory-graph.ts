// This makes the graph (see state-graph.ts) of the arrangements that have one of some inventories (see ../zones.ts). A
// node counts the pieces of each kind that each zone has so far.

import { identity, keyOf } from "../../../src/group/index.js";
import type { Core } from "../index.js";
import { inventoryOf, type Zoning } from "../zones.js";
import { type Layer, minimize, NO_EDGE, type StateGraph } from "./state-graph.js";

/** The nodes may take this many steps to make, which is about a second. */
const MOST_STEPS = 2 ** 27;
/** Beside a step for each of its counts and inventories, a node takes this many. */
const STEPS_PER_NODE = 100;

interface Prefix {
  readonly counts: readonly number[];
  /** These inventories have at least those counts. */
  readonly possible: readonly (readonly number[])[];
}

/** Returns null if there are too many nodes. */
export function inventoryGraph(core: Core, { zones, samples }: Zoning): StateGraph | null {
  const inventories = samples.map((state) => inventoryOf(core, zones, state));
  const firstCounts: number[] = [];
  let width = 0;
  for (const zone of zones) {
    for (const slot of zone) firstCounts[slot] = width;
    width += core.orbits[core.orbitOf[zone[0]]].kinds.length;
  }

  const layers: Layer[] = [];
  let prefixes: Prefix[] = [{ counts: identity(width).fill(0), possible: inventories }];
  let steps = 0;
  for (const [slot, orbit] of core.orbitOf.entries()) {
    const { kinds, kindOf } = core.orbits[orbit];
    const next = new Int32Array(prefixes.length * kindOf.length).fill(NO_EDGE);
    const numbers = new Map<string, number>();
    const longer: Prefix[] = [];
    for (const [node, prefix] of prefixes.entries()) {
      steps += kinds.length * (STEPS_PER_NODE + width + prefix.possible.length);
      if (steps > MOST_STEPS) return null;
      kinds.forEach(({ first, modulus }, kind) => {
        const place = firstCounts[slot] + kind;
        const possible = prefix.possible.filter((inventory) => inventory[place] > prefix.counts[place]);
        if (possible.length === 0) return;
        const counts = prefix.counts.with(place, prefix.counts[place] + 1);
        const key = keyOf(counts);
        if (!numbers.has(key)) numbers.set(key, longer.push({ counts, possible }) - 1);
        const edge = node * kindOf.length + first;
        next.fill(numbers.get(key) as number, edge, edge + modulus);
      });
    }
    layers.push({ colours: kindOf.length, next });
    prefixes = longer;
  }
  return minimize(layers);
}
