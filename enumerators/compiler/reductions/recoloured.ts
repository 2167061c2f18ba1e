import { identity, invert } from "../../../src/group/index.js";
import { Facelets } from "../../definitions/index.js";
import {
  type Condition,
  type Core,
  type CoreCase,
  type CoreState,
  coloursIn,
  orbitWith,
  type Transform,
} from "../core.js";
import type { Reduction } from "./reduction.js";

/** These are the new colours of one orbit. */
export interface OrbitColours {
  /** This gives the modulus of each new kind. */
  readonly moduli: readonly number[];
  /** Each new colour stands for one or more old ones, and this gives the first. */
  readonly oldColours: readonly number[];
  readonly newColours: readonly number[];
}

/** Gives each orbit new colours. With `dropsOrientations`, the new orbits have none, and no move twists a piece. */
export function recolour(
  core: Core,
  recolourings: readonly OrbitColours[],
  dropsOrientations = false,
): Omit<Reduction, "originsOf"> {
  const { orbitOf } = core;
  const stateOf = (state: CoreState): CoreState =>
    state.map((colour, slot) => recolourings[orbitOf[slot]].newColours[colour]);
  const starts = core.starts.map(stateOf);
  const orbits = core.orbits.map((orbit, place) =>
    orbitWith(orbit.firstSlot, recolourings[place].moduli, coloursIn(orbit, starts[0])),
  );

  // A table belongs to one pair of orbits, and is shared by many slots.
  const newTables = new Map<readonly number[], number[]>();
  const transformOf = ({ sources, tables }: Transform): Transform => ({
    sources,
    tables: tables.map((table, slot) => {
      const { newColours } = recolourings[orbitOf[slot]];
      const found =
        newTables.get(table) ??
        recolourings[orbitOf[sources[slot]]].oldColours.map((old) => newColours[table[old]]);
      newTables.set(table, found);
      return found;
    }),
  });
  const conditionOf = ({ slot, colours }: Condition): Condition => ({
    slot,
    colours: recolourings[orbitOf[slot]].oldColours.map((old) => colours[old]),
  });
  const facelets = new Facelets(orbits);
  const noTwists = orbitOf.map(() => 0);
  const caseOf = ({ transform, permutation, when, tears }: CoreCase): CoreCase => ({
    transform: transformOf(transform),
    permutation: dropsOrientations ? facelets.permutation(transform.sources, noTwists) : permutation,
    when: when && conditionOf(when),
    ...(tears && { tears: tears.map((tear) => tear.map((side) => side.map(conditionOf))) }),
  });
  return {
    stateOf,
    core: {
      ...core,
      orbits,
      starts,
      moves: core.moves.map((cases) => cases.map(caseOf)),
      inverses: core.inverses.map((cases) => cases.map(caseOf)),
      illegal: core.illegal.map(conditionOf),
      symmetries: core.symmetries.map(transformOf),
    },
  };
}

/**
 * Numbers the kinds of each orbit from the rarest to the commonest. The least member of a class then begins with
 * rare pieces, and so a few slots tell it from the others.
 */
export function sortKinds(core: Core): Reduction {
  const recolourings = core.orbits.map(({ kinds }) => {
    const sorted = kinds.toSorted((a, b) => a.count * b.modulus - b.count * a.modulus);
    const oldColours = sorted.flatMap(({ first, modulus }) =>
      identity(modulus).map((twist) => first + twist),
    );
    return { moduli: sorted.map(({ modulus }) => modulus), oldColours, newColours: invert(oldColours) };
  });
  return {
    ...recolour(core, recolourings),
    originsOf: (state) => [state.map((colour, slot) => recolourings[core.orbitOf[slot]].oldColours[colour])],
  };
}
