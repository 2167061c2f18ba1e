// A sequence is canonical if no two of its moves merge, and turns of opposite faces come in a fixed order.
// Every position has a shortest sequence that is canonical, so a search needs no others. In the half-turn
// metric that leaves 18, 243 and 3,240 sequences of one, two and three moves.
//
// Which moves may come next depends only on a small state, which is the last move. In the quarter-turn metric
// a half turn is made as two clockwise quarter turns, and the state after them is that half turn.

import { sum } from "../base/arithmetic.js";
import type { Metric } from "../base/metric.js";
import { identity } from "../group/index.js";
import { FACE_TURNS } from "./geometry.js";
import { mayFollow, movesOf } from "./sequences.js";

/** A sequence that has no move yet is in this state. */
export const AT_START = FACE_TURNS.length;

export function maskOf(moves: readonly number[]): number {
  return sum(moves, (move) => 2 ** move);
}

/** Returns, for each state of a canonical sequence, a mask with a bit for each move that may follow. */
export function followerMasks(metric: Metric): Uint32Array {
  return Uint32Array.from(identity(AT_START + 1), (state) =>
    maskOf(
      movesOf(metric).filter(
        (move) =>
          state === AT_START ||
          mayFollow(state, move) ||
          (metric === "qtm" && move === state && move % 3 === 0),
      ),
    ),
  );
}

export function countCanonicalSequences(metric: Metric, length: number): bigint {
  const masks = followerMasks(metric);
  let counts = identity(AT_START + 1).map((state) => BigInt(state === AT_START));
  for (let made = 0; made < length; made++) {
    const before = counts;
    counts = counts.map(() => 0n);
    before.forEach((count, state) => {
      for (const move of movesOf(metric))
        if ((masks[state] >> move) & 1) counts[move + Number(move === state)] += count;
    });
  }
  return counts.reduce((total, count) => total + count);
}
