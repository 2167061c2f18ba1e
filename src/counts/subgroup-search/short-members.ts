// Most sequences that end in a subgroup of symmetric positions are symmetric by their very form. They string
// together short members, such as U or R L' for a half turn of the whole cube, and lead to the same positions
// again and again. A search can leave out every sequence that begins or ends with a short member g. What such a
// sequence leads to is g times a member that lies nearer, so it is found by multiplying the earlier levels by g.
// That is the prepass of Rokicki's coset solvers.

import type { Metric } from "../../base/metric.js";
import {
  applyMoves,
  axisOf,
  canonicalPrefixes,
  invertMoves,
  lengthIn,
  movesOf,
  type Sequence,
  SOLVED,
  simplifyMoves,
} from "../../cube/index.js";
import { identity, type Permutation, StabilizerChain } from "../../group/index.js";

/** These lengths allow for any turn of the two faces of one axis. Few other members are so short. */
export const SHORT_LENGTH: Record<Metric, number> = { htm: 2, qtm: 4 };

/** These are the members that turn one axis, and that do not begin with a shorter one. */
export class ShortMembers {
  private readonly words: Sequence[] = [];

  constructor(
    generators: readonly Permutation[],
    private readonly metric: Metric,
  ) {
    const chain = new StabilizerChain(generators);
    const turnsOfAnAxis = [...canonicalPrefixes(1), ...canonicalPrefixes(2)]
      .map(({ moves }) => moves)
      .filter((word) => word.every((move) => axisOf(move) === axisOf(word[0])))
      .sort((a, b) => lengthIn(metric, a) - lengthIn(metric, b));
    for (const word of turnsOfAnAxis)
      if (chain.contains(applyMoves(SOLVED, word)) && !this.begin(word)) this.words.push(word);
  }

  hasLength(length: number): boolean {
    return this.words.some((word) => lengthIn(this.metric, word) === length);
  }

  ofLength(length: number): Permutation[] {
    return this.words
      .filter((word) => lengthIn(this.metric, word) === length)
      .map((word) => applyMoves(SOLVED, word));
  }

  /** Tells whether one of them begins a sequence, once its turns of opposite faces are in a suitable order. */
  begin(sequence: Sequence): boolean {
    const lengthOf = (moves: Sequence): number => lengthIn(this.metric, moves);
    return this.words.some(
      (word) =>
        axisOf(word[0]) === axisOf(sequence[0]) &&
        lengthOf(simplifyMoves([...invertMoves(word), ...sequence])) === lengthOf(sequence) - lengthOf(word),
    );
  }

  /** Tabulates `begin` for all sequences of the short length. Their moves are digits, with the last move lowest. */
  tabulateBeginnings(): Uint8Array {
    const steps = movesOf(this.metric);
    const sequences = identity(SHORT_LENGTH[this.metric]).reduce<Sequence[]>(
      (shorter) => shorter.flatMap((sequence) => steps.map((step) => [...sequence, step])),
      [[]],
    );
    return Uint8Array.from(sequences, (sequence) => Number(this.begin(sequence)));
  }
}
