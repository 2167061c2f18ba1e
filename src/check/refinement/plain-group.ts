import type { Metric } from "../../base/metric.js";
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
import type { Refinable } from "../certificate.js";

/** The group of the cube, or of its corners alone, as permutations of the 48 facelets. */
export class PlainGroup {
  /** All 18 face turns, whatever the metric. */
  readonly turns: readonly Permutation[];
  /** The numbers of the turns that count as one move. */
  readonly steps: readonly number[];
  /** They generate the square subgroup. */
  readonly halfTurns: readonly Permutation[];
  /** One facelet of each slot that moves. Together they determine a position. */
  readonly facelets: readonly number[];
  readonly order: bigint;
  readonly subgroupOrder: bigint;

  constructor(
    space: Refinable,
    readonly metric: Metric,
  ) {
    this.turns = FACE_TURNS.map(({ permutation }) =>
      space === "square-cosets" ? permutation : restrictTo(CORNERS, permutation),
    );
    this.steps = movesOf(metric);
    this.halfTurns = this.turns.filter((_, move) => isHalfTurn(move));
    this.facelets = REFERENCE_FACELETS.filter((facelet) =>
      this.turns.some((turn) => turn[facelet] !== facelet),
    );
    this.order = new StabilizerChain(this.turns).order;
    this.subgroupOrder = new StabilizerChain(this.halfTurns).order;
  }

  /** Where a word leads from a position. */
  apply(word: Sequence, from: Permutation = SOLVED): Permutation {
    return word.reduce((position, move) => multiply(position, this.turns[move]), from);
  }

  lengthOf(word: Sequence): number {
    return lengthIn(this.metric, word);
  }
}
