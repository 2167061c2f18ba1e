import type { IndexedCoset } from "../../../enumerators/index.js";
import { now } from "../../base/clock.js";
import type { Sequence } from "../../cube/index.js";
import type { Permutation } from "../../group/index.js";
import { LENGTHS, type SolverThread } from "../../solve/index.js";
import type { CubeGroup } from "./cube-group.js";
import type { DepthOracle } from "./oracle.js";
import type { UnrefinedSet } from "./unrefined-set.js";

export interface ElementRequest {
  readonly position: Permutation;
  readonly indexed: IndexedCoset;
  /** The moves that lead to an element which the solver has failed on. */
  readonly tried: Sequence;
  readonly bound: number;
  readonly seconds: number;
  /** How many more elements of the coset await a word. */
  readonly others: number;
}

/** Gives a word that takes the position into the subgroup, near enough the identity to meet the bound. */
export type ElementSolver = (request: ElementRequest) => Sequence | "refuted" | "timeout";

/** With this many elements waiting, a word that is shorter than it must be refines enough of them to pay. */
const MANY_ELEMENTS = 64;
const SHORTENING_SECONDS = 0.02;

export function cubeSolver({ metric }: CubeGroup, solver: SolverThread): ElementSolver {
  return ({ position, tried, bound, seconds, others }) => {
    const twoPhases = { position, tried, lowerBound: 0, exactThrough: -1, bound, goal: bound, seconds };
    const usual = LENGTHS.usualGoal[metric];
    if (others >= MANY_ELEMENTS && bound > usual) {
      const { solution } = solver.solve({
        ...twoPhases,
        goal: usual,
        seconds: Math.min(seconds, SHORTENING_SECONDS),
      });
      if (solution) return solution;
    }
    const first = bound > LENGTHS.alwaysExact[metric] ? solver.solve(twoPhases) : null;
    if (first?.solution || first?.isStopped) return first.solution ?? "timeout";
    const exact = solver.solve({
      ...twoPhases,
      exactThrough: bound,
      bound: -1,
      seconds: seconds - (first?.seconds ?? 0),
    });
    return exact.solution ?? (exact.isStopped ? "timeout" : "refuted");
  };
}

/** IDA* by the run's own levels, which is complete. It is enough where the cosets are as few as the corners'. */
export function oracleSolver(group: CubeGroup, oracle: DepthOracle, unrefined: UnrefinedSet): ElementSolver {
  return ({ position, indexed, bound, seconds }) => {
    const deadline = now() + seconds;
    const depth = oracle.depthOf(indexed);
    let found: Sequence | null = null;
    const isStillUnsolved = (word: Sequence): boolean => {
      if (group.lengthOf(word) + unrefined.distanceOf(group.apply(word, position)) <= bound)
        found = [...word];
      return found === null;
    };
    for (let length = depth; length <= bound; length++) {
      if (!oracle.listWords(indexed, depth, length, isStillUnsolved, () => now() < deadline))
        return found ?? "timeout";
    }
    return "refuted";
  };
}
