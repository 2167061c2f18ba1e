import { identity, invert, multiply, orbitOf } from "../../../src/group/index.js";
import { Facelets } from "../../definitions/index.js";
import type { Condition, Core, CoreCase, CoreState, Transform } from "../core.js";
import type { Reduction } from "./reduction.js";

/**
 * Orders the slots of each orbit so that those which the symmetries exchange lie together. Larger sets come first,
 * since more symmetries move them, but those of more than `most` slots come last.
 */
export function slotsBySymmetry({ orbits, symmetries }: Core, most: number): number[] {
  const permutations = symmetries.map(({ sources }) => sources);
  return orbits.flatMap(({ firstSlot, pieces }) => {
    const left = new Set(identity(pieces).map((place) => firstSlot + place));
    const sets: number[][] = [];
    for (const slot of left) sets.push(orbitOf(slot, permutations).filter((other) => left.delete(other)));
    const worthOf = ({ length }: number[]): number => (length > most ? 0 : length);
    return sets.sort((a, b) => worthOf(b) - worthOf(a)).flat();
  });
}

/** Slot `i` of the new core is slot `order[i]` of the old one, which must be in the same orbit. */
export function reorderSlots(core: Core, order: readonly number[]): Reduction {
  const places = invert(order);
  const stateOf = (state: CoreState): CoreState => order.map((slot) => state[slot]);
  const transformOf = ({ sources, tables }: Transform): Transform => ({
    sources: order.map((slot) => places[sources[slot]]),
    tables: order.map((slot) => tables[slot]),
  });
  const conditionOf = ({ slot, colours }: Condition): Condition => ({ slot: places[slot], colours });
  const noTwists = order.map(() => 0);
  const renaming = new Facelets(core.orbits).permutation(order, noTwists);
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
      starts: core.starts.map(stateOf),
      moves: core.moves.map((cases) => cases.map(caseOf)),
      inverses: core.inverses.map((cases) => cases.map(caseOf)),
      illegal: core.illegal.map(conditionOf),
      symmetries: core.symmetries.map(transformOf),
    },
  };
}
