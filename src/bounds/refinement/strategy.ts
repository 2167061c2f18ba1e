// This file decides which levels are refined, and to what bounds. First comes a chain of projected levels,
// which takes the same number of moves off all the deeper ones. If the run is finished, each level that is
// still above the rest, and is small enough, is then refined by itself.

import { isFinished, knownLevelsOf, type Manifest } from "../../../checkpoints/index.js";
import { InputError } from "../../base/errors.js";
import { formatCount } from "../../base/units.js";
import type { Conclusion } from "../../check/certificate.js";
import type { Sequence } from "../../cube/index.js";
import { type ChainRefiner, REFINEMENT_DEFAULTS } from "./chains.js";
import { type Claim, conclude, levelBounds } from "./conclusion.js";
import type { CubeGroup } from "./cube-group.js";
import { isProved, isUndecided, type LevelChain } from "./manifest.js";

/**
 * Kunkle and Cooperman start at this depth too. Its cosets are few, and each has several ways to the
 * subgroup.
 */
const FIRST_DEPTH = 2;
/** A level is refined by itself, with no projection, only if it has at most this many elements. */
const MOST_DIRECT_ELEMENTS = 1e9;

export function isDirectlyRefinable(group: CubeGroup, manifest: Manifest, depth: number): boolean {
  const level = knownLevelsOf(manifest)[depth];
  return level !== undefined && Number(level.count * group.subgroup.order) <= MOST_DIRECT_ELEMENTS;
}

function claimsOf(chains: readonly LevelChain[]): Claim[] {
  return chains.flatMap(({ levels }) =>
    levels.filter(isProved).map(({ depth, bound }) => ({ depth, bound })),
  );
}

/**
 * Takes the bound of a finished space as low as it will go, but not below `goal`, by refining each level that
 * exceeds it. If a level fails, it tries the next higher bound. For the square cosets this refines depth 16,
 * and for the corners it is the whole proof.
 */
async function lowerDirectly(
  refiner: ChainRefiner,
  group: CubeGroup,
  manifest: Manifest,
  subgroupDiameter: number,
  claims: readonly Claim[],
  goal: number,
): Promise<{ chains: LevelChain[]; failures: LevelChain[] }> {
  const diameter = manifest.diameter as number;
  const bounds = levelBounds(subgroupDiameter, diameter, claims);
  const depths = [...bounds.keys()].reverse();
  const tooLarge = depths.filter((depth) => !isDirectlyRefinable(group, manifest, depth));
  const failures: LevelChain[] = [];
  for (let bound = Math.max(goal, diameter, ...tooLarge.map((depth) => bounds[depth])); ; bound++) {
    // In a small space every level is refined, so that the certificate shows their depths by itself.
    const wanted = depths.filter((depth) => bounds[depth] > bound || tooLarge.length === 0);
    const done: LevelChain[] = [];
    for (const depth of wanted) {
      done.unshift(await refiner.direct(depth, Math.min(bound, depth + subgroupDiameter)));
      if (!isProved(done[0].levels[0])) break;
    }
    if (done.every(({ levels }) => isProved(levels[0]))) return { chains: done, failures };
    failures.push(done[0]);
    refiner.forget(done[0]);
  }
}

export type RefinementOutcome = Conclusion & {
  readonly chains: readonly LevelChain[];
  readonly problem?: string;
};

function shortfall({ levels }: LevelChain, advice: string): string {
  const { depth, bound, tally } = levels[levels.length - 1];
  const where = advice ? ` at depth ${depth}` : "";
  return tally.refuted > 0
    ? `An element${where} needs more than ${bound} moves.${advice}`
    : `${formatCount(tally.solver.left)} elements${where} are not shown to lie within ${bound} moves.${advice}`;
}

export async function refineCoset(
  refiner: ChainRefiner,
  group: CubeGroup,
  word: Sequence,
  bound: number,
  subgroupDiameter: number,
): Promise<RefinementOutcome> {
  const chain = await refiner.coset(word, bound);
  const outcome = { chains: [chain], assumptions: [] };
  return isProved(chain.levels[0])
    ? { ...outcome, bound }
    : { ...outcome, bound: group.lengthOf(word) + subgroupDiameter, problem: shortfall(chain, "") };
}

export async function refineLevels(
  refiner: ChainRefiner,
  group: CubeGroup,
  manifest: Manifest,
  subgroupDiameter: number,
  lastDepth: number | null,
  options: { readonly saving?: number; readonly projection?: boolean; readonly solver?: boolean },
): Promise<RefinementOutcome> {
  const { saving = Math.min(REFINEMENT_DEFAULTS.saving, subgroupDiameter) } = options;
  if (saving > subgroupDiameter)
    throw new InputError(`--saving can be at most ${subgroupDiameter}, the diameter of the subgroup.`);
  const used: LevelChain[] = [];
  let problem: string | undefined;
  if (lastDepth !== null) {
    const firstDepth = options.projection === false ? lastDepth : Math.min(FIRST_DEPTH, lastDepth);
    const chain = await refiner.project(firstDepth, lastDepth, subgroupDiameter - saving);
    used.push(chain);
    if (claimsOf(used).length === 0) {
      const mayRetry = options.solver !== false && isUndecided(chain.levels[chain.levels.length - 1]);
      const retry = mayRetry ? " A greater --timeout tries that depth again." : "";
      problem = shortfall(chain, ` A greater --through-depth goes on from there.${retry}`);
    }
  }
  const { diameter } = manifest;
  if (diameter !== null && isFinished(manifest)) {
    const isSmall = group.space !== "square-cosets";
    const goal = diameter + subgroupDiameter - saving;
    const isFixed = isSmall && options.saving !== undefined;
    const lowered = await lowerDirectly(
      refiner,
      group,
      manifest,
      subgroupDiameter,
      claimsOf(used),
      isFixed ? goal : 0,
    );
    used.push(...lowered.chains);
    const { bound } = conclude(group, subgroupDiameter, diameter, claimsOf(used));
    if (isFixed && Number(bound) > goal) problem = shortfall(lowered.failures[0], " Lower --saving.");
    else if (isSmall) problem = undefined;
  }
  return { ...conclude(group, subgroupDiameter, diameter, claimsOf(used)), chains: used, problem };
}
