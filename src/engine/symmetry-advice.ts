// A symmetry divides the number of products, but it may also raise the price of each. The rotations of a ring take every
// piece to every other, and may so leave no blocks that can be mapped as matrices. If they are few, that costs more than
// they save. The search must still be done as it was asked for, so the user is told before it begins.

import { newManifest } from "../../checkpoints/index.js";
import { InputError } from "../base/errors.js";
import { suitsBitMatrix } from "../base/layout/index.js";
import { formatDuration, formatSize, MiB } from "../base/units.js";
import type { JobContext } from "../jobs/index.js";
import { bytesForCompiling } from "./memory.js";
import type { Plan, SearchSetup } from "./planner/forecast.js";
import { SpaceLoader } from "./spaces.js";

/** A second plan takes up to about a second, so a shorter search goes without. */
const LEAST_SECONDS = 30;
/** Two forecasts that differ by less than this factor may be in the wrong order. */
const LEAST_SPEEDUP = 2;
/** The tables of the second space lie beside those of the first for a moment, so a tight budget goes without too. */
const LEAST_SPARE_BYTES = 512 * MiB;

function mayBeSlowed({ space, manifest, goal, method }: SearchSetup, { seconds }: Plan): boolean {
  const hasMatrices = !!space.blocks && suitsBitMatrix(space.blocks);
  const isComparable = manifest.levels.length === 0 && !goal.sieve && method !== "wide";
  return (
    isComparable && !!space.compiled && space.symmetryCount > 1 && !hasMatrices && seconds >= LEAST_SECONDS
  );
}

/** Returns null if the space is slow to compile without its symmetries. */
function withoutSymmetry(context: JobContext, setup: SearchSetup): SearchSetup | null {
  const { indexing: _, ...spec } = setup.space.spec;
  // The context's own loader must keep the space of the search.
  const space = new SpaceLoader(context.environment, context.cache).openQuickly(
    { ...spec, symmetry: "none" },
    { wantsSize: true, spareBytes: bytesForCompiling(context.limits) },
  );
  if (!space) return null;
  const { goal: asked, method } = setup.asked ?? setup;
  // A sieve may take a minute to plan, which is too long for a piece of advice.
  const goal = { ...asked, sieve: false };
  return { ...setup, space, goal, method, manifest: newManifest(space.spec, space.fingerprint, goal) };
}

/** Adds to the advice of a plan, if the same search would fit the limits without symmetry, and be far quicker. */
export function withAdviceOnSymmetry(
  context: JobContext,
  setup: SearchSetup,
  plan: Plan,
  planOf: (other: SearchSetup) => Plan,
): Plan {
  if (!mayBeSlowed(setup, plan) || bytesForCompiling(context.limits) < LEAST_SPARE_BYTES) return plan;
  let plain: Plan | null;
  try {
    const other = withoutSymmetry(context, setup);
    plain = other && planOf(other);
  } catch (error) {
    // The other search may be refused, as when its blocks do not fit the memory.
    if (error instanceof InputError) return plan;
    throw error;
  }
  if (!plain?.levels.every(({ fits }) => fits) || LEAST_SPEEDUP * plain.seconds > plan.seconds) return plan;
  const advice =
    "These symmetries cost more time than they save. With --symmetry none the search would take about " +
    `${formatDuration(plain.seconds)} and ${formatSize(plain.diskBytes, Math.ceil)} of disk. ` +
    "It would give the same unreduced counts, but none of classes.";
  return { ...plan, advice: plan.advice ? `${plan.advice} ${advice}` : advice };
}
