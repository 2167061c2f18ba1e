import type { Permutation } from "../../src/group/index.js";

/** The colour in each slot, numbered within the slot's orbit. */
export type State = readonly number[];

/** A move or a symmetry: slot `i` gets `tables[i][state[sources[i]]]`. */
export interface Transform {
  readonly sources: readonly number[];
  readonly tables: readonly (readonly number[])[];
}

/** It holds if the slot has one of the marked colours. */
export interface Condition {
  readonly slot: number;
  readonly colours: readonly boolean[];
}

export interface CoreCase {
  readonly transform: Transform;
  /** The same on the core's own facelets. */
  readonly permutation: Permutation;
  readonly when?: Condition;
}

/** Identical pieces. Their colours are `first` to `first + modulus - 1`, in the order of a twist. */
export interface Kind {
  readonly first: number;
  readonly modulus: number;
  /** How many there are, in the first start. */
  readonly count: number;
}

/** Slots that the moves can bring into each other. */
export interface CoreOrbit {
  readonly firstSlot: number;
  readonly pieces: number;
  readonly orientations: number;
  readonly kinds: readonly Kind[];
  /** For each colour. */
  readonly kindOf: readonly number[];
}

/** What is left of a puzzle once the moves are chosen and all that cannot change is gone. */
export interface Core {
  readonly orbits: readonly CoreOrbit[];
  /** For each slot. */
  readonly orbitOf: readonly number[];
  readonly starts: readonly State[];
  /** Whether all the starts have the same pieces in each orbit. */
  readonly isUniform: boolean;
  readonly moves: readonly (readonly CoreCase[])[];
  readonly inverses: readonly (readonly CoreCase[])[];
  readonly illegal: readonly Condition[];
  /** The identity first. */
  readonly symmetries: readonly Transform[];
}

export function transformed(state: State, { sources, tables }: Transform): State {
  const result = new Array<number>(sources.length);
  for (let slot = 0; slot < sources.length; slot++) result[slot] = tables[slot][state[sources[slot]]];
  return result;
}

function meets(state: State, { slot, colours }: Condition): boolean {
  return colours[state[slot]];
}

/** Null if no case applies, or the result is illegal. */
export function play(
  core: Core,
  state: State,
  cases: readonly CoreCase[],
): { state: State; by: CoreCase } | null {
  const by = cases.find(({ when }) => !when || meets(state, when));
  if (!by) return null;
  const next = transformed(state, by.transform);
  return core.illegal.some((condition) => meets(next, condition)) ? null : { state: next, by };
}

/** For each orbit and kind, whether any rule looks at it. */
export function watchedKinds({ orbits, orbitOf, illegal, moves }: Core): boolean[][] {
  const conditions = [...illegal, ...moves.flat().flatMap(({ when }) => when ?? [])];
  return orbits.map(({ kinds }, orbit) =>
    kinds.map(({ first }) =>
      conditions.some(({ slot, colours }) => orbitOf[slot] === orbit && colours[first]),
    ),
  );
}

/** Lexicographic order. */
export function compareStates(first: State, second: State): number {
  const slot = first.findIndex((colour, place) => colour !== second[place]);
  return slot < 0 ? 0 : first[slot] - second[slot];
}
