import type { Metric } from "../base/metric.js";
import { identity, keyOf } from "../group/index.js";
import { FACE_TURNS } from "./geometry.js";
import { lengthIn, MOVES_UNDER, mayFollow, movesOf, type Sequence, simplifyMoves } from "./sequences.js";

/** A search is shared out among tasks by the first moves of its sequences. A prefix is one such beginning. */
export interface Prefix {
  readonly moves: Sequence;
  /** The search goes on with these moves. They are numbered among all 18, whatever the metric. */
  readonly followers: readonly number[];
}

const ALL_MOVES = identity(FACE_TURNS.length);
export const NO_PREFIX: Prefix = { moves: [], followers: ALL_MOVES };

/** Each canonical sequence of at least this many face turns begins with exactly one of these prefixes. */
export function canonicalPrefixes(turns: number): Prefix[] {
  if (turns === 0) return [NO_PREFIX];
  return canonicalPrefixes(turns - 1).flatMap(({ moves, followers }) =>
    followers.map((move) => ({
      moves: [...moves, move],
      followers: ALL_MOVES.filter((next) => mayFollow(move, next)),
    })),
  );
}

/**
 * Lists the prefixes of one length for a search that a group of symmetries, given by their numbers, leaves
 * unchanged. Of prefixes that are images of each other, only one is kept. Every shortest sequence has an
 * image that begins with one of these, once the turns of opposite faces are put in a suitable order.
 */
export function prefixesUnder(symmetries: readonly number[], metric: Metric, length: number): Prefix[] {
  if (symmetries.length === 1 && metric === "htm") return canonicalPrefixes(length);
  let prefixes = [NO_PREFIX];
  for (let made = 0; made < length; made++) {
    const seen = new Set<string>();
    prefixes = prefixes.flatMap(({ moves: earlier, followers }) =>
      movesOf(metric).flatMap((move) => {
        const moves = [...earlier, move];
        if (!followers.includes(move) || seen.has(keyOf(simplifyMoves(moves)))) return [];
        for (const symmetry of symmetries)
          seen.add(keyOf(simplifyMoves(moves.map((turn) => MOVES_UNDER[symmetry][turn]))));
        // An image of a canonical sequence need not be canonical, so any move that makes it longer may follow.
        const lengthens = (next: number): boolean =>
          lengthIn(metric, simplifyMoves([...moves, next])) === moves.length + lengthIn(metric, [next]);
        return [{ moves, followers: ALL_MOVES.filter(lengthens) }];
      }),
    );
  }
  return prefixes;
}
