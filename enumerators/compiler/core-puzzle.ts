import type { Entry, Index } from "../../src/base/layout/index.js";
import { keyOf } from "../../src/group/index.js";
import type { Puzzle, StateCoordinates, Storage } from "../space.js";
import { type Core, type CoreState, play, transformed } from "./core.js";

/** Each back end has an indexer, which says where the states of a core are stored. */
export interface StateIndexer {
  /** Returns the index of a class, given all its members. */
  indexOfClass(members: readonly CoreState[]): Index<Entry>;
  stateAt(index: Index<Entry>): CoreState;
  stateCoordinatesOf?(state: CoreState): StateCoordinates;
}

/** A back end stores and multiplies the states of a core. */
export interface BackEnd {
  readonly storage: Storage;
  readonly indexer: StateIndexer;
  /** These give each index its meaning, for the fingerprint. */
  readonly meaning: readonly unknown[];
  /** This is true if it stores whole states without their last word (see wide/implied-slot.ts). */
  readonly hasShortStates?: boolean;
}

/** Makes the `Puzzle` of a compiled space. It finds every index plainly, by applying all the symmetries. */
export function corePuzzle(
  core: Core,
  indexer: StateIndexer,
  { read, spell }: Pick<Puzzle<CoreState>, "read" | "spell">,
): Puzzle<CoreState> {
  const membersOf = (state: CoreState): CoreState[] =>
    core.symmetries.map((symmetry) => transformed(state, symmetry));
  return {
    starts: core.starts,
    read,
    spell,
    apply: (state, move) => play(core, state, core.moves[move])?.state ?? null,
    undo: (state, move) => play(core, state, core.inverses[move])?.state ?? null,
    isSame: (first, second) => keyOf(first) === keyOf(second),
    indexOf: (state) => indexer.indexOfClass(membersOf(state)),
    stateAt: (index) => indexer.stateAt(index),
    stateCoordinatesOf: indexer.stateCoordinatesOf,
    classifyPlainly(state) {
      const members = membersOf(state);
      return { index: indexer.indexOfClass(members), size: new Set(members.map(keyOf)).size };
    },
  };
}
