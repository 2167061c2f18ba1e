// Rules may keep pieces of one orbit apart. On the Square-1, edges and corners pass through the same slots, but once
// the shape is given, so are the slots that have the corners. Such a puzzle has far fewer outer values than its pieces
// have arrangements, and a split can be chosen only if that is known.
//
// Zones (see ../zones.ts) do the same, if no kind has pieces in two of them. An inventory is then a shape.

import { keyOf, type WorkLimit } from "../../../src/group/index.js";
import { sizeBound } from "../full-groups.js";
import { type Core, type CoreState, conditionsOf, play, watchedKinds } from "../index.js";
import { findZoning, inventoryOf, withoutSums } from "../zones.js";
import { MAX_BUCKETS } from "./bucket-graph.js";

const STEPS_PER_SLOT = 8;
/** Laws of parity may leave this many arrangements within the zones for each state. With more, the group is a small one. */
const MOST_ARRANGEMENTS_PER_STATE = 4;

export interface Families {
  /** A shape is an arrangement of the pieces that the rules watch. The moves reach this many. */
  readonly shapes: number;
  /** For each orbit and kind, this names the kinds that can take its place in a given shape. */
  readonly familyOf: readonly (readonly number[])[];
}

function familiesOfZones(core: Core, states: number): Families | null {
  const zoning = findZoning(core);
  if (!zoning || Number(zoning.size) > MOST_ARRANGEMENTS_PER_STATE * states) return null;
  const { orbits, orbitOf } = core;
  const familyOf = orbits.map((): number[] => []);
  for (const [zone, { slots }] of zoning.zones.entries()) {
    for (const slot of slots) {
      const [families, kind] = [familyOf[orbitOf[slot]], orbits[orbitOf[slot]].kindOf[core.starts[0][slot]]];
      families[kind] ??= zone;
      if (families[kind] !== zone) return null;
    }
  }
  // The sizes of a split allow for every twist, so inventories that differ only in their sums are one shape.
  const zones = withoutSums(zoning.zones);
  const shapes = new Set(zoning.samples.map((state) => keyOf(inventoryOf(core, zones, state)))).size;
  return { shapes, familyOf };
}

/** Returns null if no more is barred than a law of parity would bar, or there are too many shapes for a split. */
export function findFamilies(core: Core, states: number, limit: WorkLimit): Families | null {
  if (Number(sizeBound(core)) <= 2 * states) return null;
  if (conditionsOf(core).length === 0) return familiesOfZones(core, states);
  const { orbits, orbitOf } = core;
  const watched = watchedKinds(core);
  const familyOf = orbits.map(({ kinds }) => [...kinds.keys()]);
  const kindAt = (state: CoreState, slot: number): number => orbits[orbitOf[slot]].kindOf[state[slot]];
  const firstOfShape = new Map<string, CoreState>();
  const enter = (state: CoreState): void => {
    const shape = keyOf(
      orbitOf.map((orbit, slot) => (watched[orbit][kindAt(state, slot)] ? 1 + kindAt(state, slot) : 0)),
    );
    const first = firstOfShape.get(shape);
    if (!first) firstOfShape.set(shape, state);
    for (let slot = 0; first && slot < state.length; slot++) {
      const families = familyOf[orbitOf[slot]];
      const [kept, dropped] = [families[kindAt(first, slot)], families[kindAt(state, slot)]];
      if (kept !== dropped) familyOf[orbitOf[slot]] = families.map((one) => (one === dropped ? kept : one));
    }
  };
  for (const start of core.starts) enter(start);
  for (const state of firstOfShape.values()) {
    if (firstOfShape.size > MAX_BUCKETS) return null;
    limit.spend(STEPS_PER_SLOT * orbitOf.length * core.moves.length);
    for (const cases of core.moves) {
      const played = play(core, state, cases);
      if (played) enter(played.state);
    }
  }
  return { shapes: firstOfShape.size, familyOf };
}
