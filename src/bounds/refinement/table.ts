import { knownLevelsOf, type Manifest } from "../../../checkpoints/index.js";
import type { LevelChain } from "./manifest.js";
import { STEPS } from "./tally.js";

/** What one method has left of a level, as in a line of Kunkle and Cooperman's Fig. 8. */
export interface RefinementStep {
  readonly method: "start" | "projection" | "intersection" | "solver";
  /** The elements that are still unrefined after this method, over one coset of each class. */
  readonly left: bigint;
  /** The time of all the workers together. */
  readonly seconds: number;
}

export interface RefinementLevel {
  readonly depth: number;
  /** The number of cosets at this depth, up to symmetry if the run has any. */
  readonly cosets: bigint;
  readonly bound: number;
  readonly left: bigint;
  readonly steps: readonly RefinementStep[];
}

export function tableOf(chains: readonly LevelChain[], manifest: Manifest): RefinementLevel[] {
  const searched = knownLevelsOf(manifest);
  return chains.flatMap(({ levels, coset }) =>
    levels.map(({ depth, bound, tally }, place) => ({
      depth,
      cosets: coset ? 1n : searched[depth].count,
      bound,
      left: BigInt(tally.solver.left),
      steps: STEPS.filter((step) => step === "start" || tally[step].seconds > 0).map((step) => ({
        method: step === "start" && place > 0 ? "projection" : step,
        left: BigInt(tally[step].left),
        seconds: tally[step].seconds,
      })),
    })),
  );
}
