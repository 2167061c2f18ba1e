import { StabilizerChain } from "../group/index.js";
import type { Move } from "./geometry.js";
import { type Orbit, restrictTo } from "./pieces.js";

/** Returns the group that the moves generate, on the whole cube or on one orbit alone. */
export function groupOf(moves: readonly Move[], orbit?: Orbit): StabilizerChain {
  return new StabilizerChain(
    moves.map(({ permutation }) => (orbit ? restrictTo(orbit, permutation) : permutation)),
  );
}
