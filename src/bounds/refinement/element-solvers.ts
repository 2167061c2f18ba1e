import type { IndexedCoset } from "../../../enumerators/index.js";
import { now } from "../../base/clock.js";
import type { Sequence } from "../../cube/index.js";
import type { Permutation } from "../../group/index.js";
import { SOLVER_LENGTHS, type SolverThread } from "../../solve/index.js";
import type { CubeGroup } from "./cube-group.js";
import type { DepthOracle } from "./oracle.js";
import type { UnrefinedSet } from "./unrefined-set.js";

/** A request asks for a solution of one position, of at most `bound` moves, within `seconds`. */
export interface ElementRequest {
  readonly position: Permutation;
  readonly indexed: IndexedCoset;
  /**
   * These first moves lead to positions that the level before has failed on, so the two-phase search skips
   * them.
   */
  readonly tried: Sequence;
  readonly bound: number;
  readonly seconds: number;
  /** This many other elements of the coset are still unrefined. */
  readonly others: number;
}

/**
 * Returns a word that takes the position into the subgroup, near enough the identity to meet the bound.
 * "refuted" means that a complete search found none.
 */
export type ElementSolver = (request: ElementRequest) => Sequence | "refuted" | "timeout";

/**
 * With this many elements unrefined, it pays to look briefly for a word that is shorter than it must be,
 * since that refines many of them at once.
 */
const MANY_ELEMENTS = 64;
const SHORTENING_SECONDS = 0.02;

/**
 * Solves by the two-phase search. An exact search decides if that ends with time left and no solution, or if
 * the bound is small.
 */
export function cubeSolver({ metric }: CubeGroup, solver: SolverThread): ElementSolver {
  return ({ position, tried, bound, seconds, others }) => {
    const twoPhases = { position, tried, lowerBound: 0, exactThrough: -1, bound, goal: bound, seconds };
    const usual = SOLVER_LENGTHS.usualGoal[metric];
    if (others >= MANY_ELEMENTS && bound > usual) {
      const { solution } = solver.solve({
        ...twoPhases,
        goal: usual,
        seconds: Math.min(seconds, SHORTENING_SECONDS),
      });
      if (solution) return solution;
    }
    const first = bound > SOLVER_LENGTHS.alwaysExact[metric] ? solver.solve(twoPhases) : null;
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

/**
 * Solves by iterative deepening, with the run's levels as the pruning table. The search is complete, and is
 * quick enough where the cosets are as few as those of the corners.
 */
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
