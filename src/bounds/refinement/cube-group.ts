import type { Metric } from "../../base/metric.js";
import type { Refinable } from "../../check/certificate.js";
import {
  CORNERS,
  FACE_TURNS,
  isHalfTurn,
  lengthIn,
  movesOf,
  REFERENCE_FACELETS,
  restrictTo,
  type Sequence,
  SOLVED,
} from "../../cube/index.js";
import { multiply, type Permutation, StabilizerChain } from "../../group/index.js";

/** This is the group of the cube or of its corners, with its square subgroup, as plain permutations. */
export class CubeGroup {
  /** These are all 18 face turns, whatever the metric. */
  readonly turns: readonly Permutation[];
  /** These are the numbers of the turns that count as one move in the metric. */
  readonly steps: readonly number[];
  readonly halfTurns: readonly Permutation[];
  readonly subgroup: StabilizerChain;
  /** These are one facelet of each slot. Their images determine a whole position. */
  readonly facelets: readonly number[];

  constructor(
    readonly space: Refinable,
    readonly metric: Metric,
  ) {
    const hasEdges = space === "square-cosets";
    this.turns = FACE_TURNS.map(({ permutation }) =>
      hasEdges ? permutation : restrictTo(CORNERS, permutation),
    );
    this.steps = movesOf(metric);
    this.halfTurns = this.turns.filter((_, move) => isHalfTurn(move));
    this.subgroup = new StabilizerChain(this.halfTurns);
    this.facelets = REFERENCE_FACELETS.filter((facelet) => hasEdges || facelet >= CORNERS.firstFacelet);
  }

  apply(word: Iterable<number>, position: Permutation = SOLVED): Permutation {
    let result = position;
    for (const move of word) result = multiply(result, this.turns[move]);
    return result;
  }

  lengthOf(word: Sequence): number {
    return this.metric === "htm" ? word.length : lengthIn(this.metric, word);
  }
}
