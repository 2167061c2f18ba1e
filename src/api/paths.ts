import type { Space } from "../../enumerators/index.js";
import type { LevelLookup, Path } from "../engine/index.js";

export function spell(names: readonly string[], moves: readonly number[]): string {
  return moves.map((move) => names[move]).join(" ");
}

/** A path as a position: a start that was given as moves comes first, and one from a file is named in a comment. */
function positionOf({ spec, moveNames }: Space, { start, moves }: Path): string {
  const { starts = [""] } = spec;
  const origin = starts[start];
  const path = spell(moveNames, moves);
  if (typeof origin !== "string" || /^[\s\d,[\]]+$/.test(origin))
    return starts.length > 1 ? `${path} // from start ${start + 1}`.trim() : path;
  return `${origin.replace(/(\/\/|#).*/g, "")} ${path}`.replace(/\s+/g, " ").trim();
}

/** A shortest sequence to one state of each class at a depth, but for the first `skip` classes. */
export function* sequencesAt(lookup: LevelLookup, depth: number, skip = 0): Generator<string> {
  const { space } = lookup;
  let place = 0;
  for (const index of lookup.indexesAt(depth)) {
    if (place++ >= skip) yield positionOf(space, lookup.pathTo(space.puzzle.stateAt(index), depth));
  }
}
