import type { Entry, Index } from "../../src/base/layout/index.js";
import { keyOf } from "../../src/group/index.js";
import type { Position } from "../definitions/index.js";
import type { Parts, Puzzle } from "../space.js";
import { type Core, play, type State, transformed } from "./core.js";

/** How the states of a core are stored. */
export interface Hashing {
  /** The index of a class, given all its members. */
  indexOfClass(members: readonly State[]): Index<Entry>;
  stateAt(index: Index<Entry>): State;
  partsOf?(state: State): Parts;
}

/** A compiled space one state at a time. It has only the plain way to find an index. */
export function corePuzzle(core: Core, hashing: Hashing, read: (position: Position) => State): Puzzle<State> {
  const membersOf = (state: State): State[] =>
    core.symmetries.map((symmetry) => transformed(state, symmetry));
  return {
    starts: core.starts,
    read,
    apply: (state, move) => play(core, state, core.moves[move])?.state ?? null,
    undo: (state, move) => play(core, state, core.inverses[move])?.state ?? null,
    isSame: (first, second) => keyOf(first) === keyOf(second),
    indexOf: (state) => hashing.indexOfClass(membersOf(state)),
    stateAt: (index) => hashing.stateAt(index),
    partsOf: hashing.partsOf,
    classifyPlainly(state) {
      const members = membersOf(state);
      return { index: hashing.indexOfClass(members), size: new Set(members.map(keyOf)).size };
    },
  };
}
