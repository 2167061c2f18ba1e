import type { Metric } from "../base/metric.js";
import {
  FACE_TURNS,
  invertMoves,
  mayFollow,
  movesOf,
  REFERENCE_FACELETS,
  type Sequence,
  SOLVED,
  simplifyMoves,
} from "../cube/index.js";
import { keyOf, multiply, type Permutation } from "../group/index.js";
import type { SolveRequest, SolveResult } from "./request.js";

/** The search goes this far from each end. The next level would take seconds. */
const RADIUS = { htm: 4, qtm: 5 };

function cubeKey(position: Permutation): string {
  return String.fromCharCode(...REFERENCE_FACELETS.map((facelet) => position[facelet]));
}

/**
 * This search meets in the middle, on plain permutations. It needs no table, and so answers a near position
 * at once.
 */
export class DoubleEndedSearch {
  /** For each length, this has the sequences that lead from the solved cube to each position. */
  private readonly spheres: Map<string, Sequence[]>[] = [];
  private readonly moves: readonly number[];

  constructor(private readonly metric: Metric) {
    this.moves = movesOf(metric);
  }

  solve({ position, all, maxLength = Number.POSITIVE_INFINITY }: SolveRequest): SolveResult {
    let length = 0;
    for (; length <= Math.min(maxLength, 2 * RADIUS[this.metric]); length++) {
      const sphere = this.sphere(Math.ceil(length / 2));
      const found = new Map<string, Sequence>();
      this.walk(position, Math.floor(length / 2), [], (middle, outward) => {
        for (const back of sphere.get(cubeKey(middle)) ?? []) {
          const solution = simplifyMoves([...outward, ...invertMoves(back)]);
          found.set(keyOf(solution), solution);
        }
      });
      if (found.size > 0)
        return {
          solutions: [...found.values()].slice(0, all ? undefined : 1),
          lowerBound: length,
          isTimedOut: false,
        };
    }
    return { solutions: [], lowerBound: length, isTimedOut: false };
  }

  private sphere(length: number): Map<string, Sequence[]> {
    if (this.spheres[length]) return this.spheres[length];
    const sphere = new Map<string, Sequence[]>();
    this.walk(SOLVED, length, [], (position, moves) => {
      const key = cubeKey(position);
      sphere.set(key, [...(sphere.get(key) ?? []), moves]);
    });
    this.spheres[length] = sphere;
    return sphere;
  }

  /**
   * Visits each canonical sequence of `left` more moves. In quarter turns, a half turn is two clockwise ones.
   */
  private walk(
    position: Permutation,
    left: number,
    moves: Sequence,
    visit: (end: Permutation, moves: Sequence) => void,
  ): void {
    if (left === 0) {
      visit(position, moves);
      return;
    }
    const [before, last] = [moves.at(-2), moves.at(-1)];
    for (const move of this.moves) {
      const makesHalfTurn = this.metric === "qtm" && move === last && move !== before && move % 3 === 0;
      if (last === undefined || mayFollow(last, move) || makesHalfTurn)
        this.walk(multiply(position, FACE_TURNS[move].permutation), left - 1, [...moves, move], visit);
    }
  }
}
