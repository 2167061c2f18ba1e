// A core is a puzzle in the form that the back ends need. It has only the slots whose contents can change,
// and each slot holds one small number, its colour, which stands for a kind of piece in one orientation. A
// slot for one of eight distinct corners has 24 colours. Every move and symmetry then has the same form: it
// permutes the slots, and recolours each by a table.
//
// The rules of a puzzle are its illegal placements, its glued pieces, and the conditions on moves that are not
// always possible.

import { sum } from "../../src/base/arithmetic.js";
import { equal, greatestCommonDivisor, identity, multiply, type Permutation } from "../../src/group/index.js";
import type { Zones } from "../space.js";

/** A state is the colour in each slot. Each orbit numbers its colours from 0. */
export type CoreState = readonly number[];

/** A transform is a move or a symmetry. It gives slot `i` the colour `tables[i][state[sources[i]]]`. */
export interface Transform {
  readonly sources: readonly number[];
  readonly tables: readonly (readonly number[])[];
}

/** A condition holds if the slot has a colour for which `colours` is true. */
export interface Condition {
  readonly slot: number;
  readonly colours: readonly boolean[];
}

/**
 * A move is a list of cases, of which at most one applies to any state. Most moves have one, with no
 * condition.
 */
export interface CoreCase {
  readonly transform: Transform;
  /** This is the transform as a permutation of the core's own facelets, for the group algorithms. */
  readonly permutation: Permutation;
  readonly when?: Condition;
  /** The case is not possible in a state that has one of these. */
  readonly tears?: readonly Tear[];
}

/**
 * A move tears a set of glued pieces if one of them lies in a slot that it disturbs, and another in a slot
 * that it does not. So a state has a tear if it meets some condition of every list.
 */
export type Tear = readonly (readonly Condition[])[];

/**
 * A kind is a set of identical pieces. Its colours are `first` to `first + modulus - 1`, and a twist takes
 * each to the next.
 */
export interface Kind {
  readonly first: number;
  readonly modulus: number;
  /** The first start has this many pieces of the kind. */
  readonly count: number;
}

/** An orbit is a range of slots among which the moves can carry a piece. */
export interface CoreOrbit {
  readonly firstSlot: number;
  readonly pieces: number;
  readonly orientations: number;
  readonly kinds: readonly Kind[];
  /** This gives the kind of each colour. */
  readonly kindOf: readonly number[];
}

/** A core is what is left of a puzzle once the moves are chosen and all that cannot change is gone. */
export interface Core {
  readonly orbits: readonly CoreOrbit[];
  /** This gives the orbit of each slot. */
  readonly orbitOf: readonly number[];
  readonly starts: readonly CoreState[];
  /**
   * This is true if all the starts have the same pieces in each orbit. Only then can the space be indexed.
   */
  readonly isUniform: boolean;
  readonly moves: readonly (readonly CoreCase[])[];
  readonly inverses: readonly (readonly CoreCase[])[];
  readonly illegal: readonly Condition[];
  /** The identity is first. */
  readonly symmetries: readonly Transform[];
  /** A ranking keeps to the inventories of these. Only an indexing that names them gives a core any. */
  readonly zones?: Zones;
}

export function transformed(state: CoreState, { sources, tables }: Transform): CoreState {
  const result = new Array<number>(sources.length);
  for (let slot = 0; slot < sources.length; slot++) result[slot] = tables[slot][state[sources[slot]]];
  return result;
}

export function slotsOf({ firstSlot, pieces }: CoreOrbit): number[] {
  return identity(pieces).map((place) => firstSlot + place);
}

/** Tests whether any of the transforms can change what lies in a slot. */
export function changesSlot(transforms: readonly Transform[], slot: number): boolean {
  return transforms.some(
    ({ sources, tables }) => sources[slot] !== slot || tables[slot].some((image, colour) => image !== colour),
  );
}

export function changesOrbit(transforms: readonly Transform[], orbit: CoreOrbit): boolean {
  return slotsOf(orbit).some((slot) => changesSlot(transforms, slot));
}

function meets(state: CoreState, { slot, colours }: Condition): boolean {
  return colours[state[slot]];
}

/** Applies a move, and says by which case. Returns null if no case applies, or if the result is illegal. */
export function play(
  core: Core,
  state: CoreState,
  cases: readonly CoreCase[],
): { state: CoreState; by: CoreCase } | null {
  const by = cases.find(({ when }) => !when || meets(state, when));
  if (!by || by.tears?.some((tear) => tear.every((side) => side.some((one) => meets(state, one)))))
    return null;
  const next = transformed(state, by.transform);
  return core.illegal.some((condition) => meets(next, condition)) ? null : { state: next, by };
}

/**
 * Tells, for each orbit and kind, whether it is watched, which means that some rule depends on where it lies.
 */
export function watchedKinds({ orbits, orbitOf, illegal, moves }: Core): boolean[][] {
  const watched = orbits.map(({ kinds }) => kinds.map(() => false));
  const seen = orbits.map(() => new Set<Condition["colours"]>());
  for (const { slot, colours } of conditionsOf({ illegal, moves })) seen[orbitOf[slot]].add(colours);
  orbits.forEach(({ kinds }, orbit) => {
    for (const colours of seen[orbit])
      for (const [kind, { first }] of kinds.entries()) watched[orbit][kind] ||= colours[first];
  });
  return watched;
}

/** Lists the conditions of all the rules. */
export function conditionsOf({ illegal, moves }: Pick<Core, "illegal" | "moves">): Condition[] {
  return [
    ...illegal,
    ...moves.flat().flatMap(({ when, tears = [] }) => [...(when ? [when] : []), ...tears.flat(2)]),
  ];
}

/** Tests whether no piece of an orbit hides its twist, wholly or in part. */
export function showsAllTwists({ kinds, orientations }: CoreOrbit): boolean {
  return kinds.every(({ modulus }) => modulus === orientations);
}

export function twistOf({ kinds, kindOf }: CoreOrbit, colour: number): number {
  return colour - kinds[kindOf[colour]].first;
}

export function twistSumIn(orbit: CoreOrbit, state: CoreState): number {
  return sum(coloursIn(orbit, state), (colour) => twistOf(orbit, colour));
}

/** Returns the colour of the same piece when it is twisted this much further. */
export function twisted({ kinds, kindOf }: CoreOrbit, colour: number, twists: number): number {
  const { first, modulus } = kinds[kindOf[colour]];
  return first + ((colour - first + twists) % modulus);
}

/** Tells for each orbit whether every move keeps the sum of its orientations, so that the last is implied. */
export function keepsTwistSums({ orbits, moves }: Core): boolean[] {
  return orbits.map((orbit) => {
    const { firstSlot, pieces, orientations } = orbit;
    const twistSum = ({ tables }: Transform): number =>
      sum(tables.slice(firstSlot, firstSlot + pieces), (table) => table[0]);
    return (
      showsAllTwists(orbit) && moves.flat().every(({ transform }) => twistSum(transform) % orientations === 0)
    );
  });
}

/** Gives for each orbit the sum of twists that all states have, modulo its orientations, or null if they differ. */
export function fixedTwistSums(core: Core): (number | null)[] {
  const keepsSum = keepsTwistSums(core);
  return core.orbits.map((orbit, place) => {
    const [first, ...others] = core.starts.map((start) => twistSumIn(orbit, start) % orbit.orientations);
    return keepsSum[place] && others.every((other) => other === first) ? first : null;
  });
}

/** Compares two states in lexicographic order. */
export function compareStates(first: CoreState, second: CoreState): number {
  const slot = first.findIndex((colour, place) => colour !== second[place]);
  return slot < 0 ? 0 : first[slot] - second[slot];
}

/** Describes an orbit whose kinds have these moduli, and whose slots have these colours in the first start. */
export function orbitWith(
  firstSlot: number,
  moduli: readonly number[],
  colours: readonly number[],
): CoreOrbit {
  const kindOf = moduli.flatMap((modulus, kind) => new Array<number>(modulus).fill(kind));
  const counts = moduli.map(() => 0);
  for (const colour of colours) counts[kindOf[colour]]++;
  let first = 0;
  return {
    firstSlot,
    pieces: colours.length,
    orientations: moduli.reduce(
      (multiple, modulus) => (multiple * modulus) / greatestCommonDivisor(multiple, modulus),
      1,
    ),
    kinds: moduli.map((modulus, kind) => {
      first += modulus;
      return { first: first - modulus, modulus, count: counts[kind] };
    }),
    kindOf,
  };
}

export function coloursIn({ firstSlot, pieces }: CoreOrbit, state: CoreState): CoreState {
  return state.slice(firstSlot, firstSlot + pieces);
}

/** Tests whether all the states have the same pieces in each orbit. */
export function haveSameKinds(orbits: readonly CoreOrbit[], states: readonly CoreState[]): boolean {
  const kindsOf = (state: CoreState): string =>
    String(
      orbits.map((orbit) =>
        coloursIn(orbit, state)
          .map((colour) => orbit.kindOf[colour])
          .sort(),
      ),
    );
  return new Set(states.map(kindsOf)).size === 1;
}

/** Returns the transform that does `first` and then `second`. */
export function compose(first: Transform, second: Transform): Transform {
  return {
    sources: second.sources.map((middle) => first.sources[middle]),
    tables: second.sources.map((middle, slot) =>
      first.tables[middle].map((colour) => second.tables[slot][colour]),
    ),
  };
}

/** Lists the cases of the moves, without those that are only the next power of an earlier one. */
export function generatingCases({ moves }: Core): CoreCase[] {
  const generators: CoreCase[] = [];
  let nextPower: Permutation | null = null;
  for (const next of moves.flat()) {
    if (!nextPower || !equal(next.permutation, nextPower)) generators.push(next);
    nextPower = multiply(next.permutation, generators[generators.length - 1].permutation);
  }
  return generators;
}
