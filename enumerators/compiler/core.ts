// A core is a puzzle in the form that the back ends need. It has only the slots whose contents can change,
// and each slot holds one small number, its colour, which stands for a kind of piece in one orientation. A
// slot for one of eight distinct corners has 24 colours. Every move and symmetry then has the same form: it
// permutes the slots, and recolours each by a table.
//
// The rules of a puzzle are its illegal placements, and the conditions on moves that are not always possible.

import type { Permutation } from "../../src/group/index.js";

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
}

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
}

export function transformed(state: CoreState, { sources, tables }: Transform): CoreState {
  const result = new Array<number>(sources.length);
  for (let slot = 0; slot < sources.length; slot++) result[slot] = tables[slot][state[sources[slot]]];
  return result;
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
  if (!by) return null;
  const next = transformed(state, by.transform);
  return core.illegal.some((condition) => meets(next, condition)) ? null : { state: next, by };
}

/**
 * Tells, for each orbit and kind, whether it is watched, which means that some rule depends on where it lies.
 */
export function watchedKinds({ orbits, orbitOf, illegal, moves }: Core): boolean[][] {
  const conditions = [...illegal, ...moves.flat().flatMap(({ when }) => when ?? [])];
  return orbits.map(({ kinds }, orbit) =>
    kinds.map(({ first }) =>
      conditions.some(({ slot, colours }) => orbitOf[slot] === orbit && colours[first]),
    ),
  );
}

/** Compares two states in lexicographic order. */
export function compareStates(first: CoreState, second: CoreState): number {
  const slot = first.findIndex((colour, place) => colour !== second[place]);
  return slot < 0 ? 0 : first[slot] - second[slot];
}
