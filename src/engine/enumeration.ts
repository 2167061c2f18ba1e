// This is the way into the engine. A setup (setup.ts) gives a plan, and the job then carries it out.

import type { Goal, Manifest } from "../../checkpoints/index.js";
import { sum } from "../base/arithmetic.js";
import { formatDuration, formatSize } from "../base/units.js";
import { type JobContext, runResumable } from "../jobs/index.js";
import searchJob from "./job.js";
import { reachGoal } from "./levels.js";
import { asInCluster, searchMemoryFor } from "./memory.js";

import { forecast, horizonOf, type Plan, type SearchSetup } from "./planner/forecast.js";
import { Planner } from "./planner/index.js";

import { measureMachine } from "./planner/machine-speed.js";
import { maySieve } from "./planner/route.js";
import { checkSameSearch } from "./same-search.js";
import { Search } from "./search.js";
import { recordOf } from "./searched.js";
import { checkFingerprint } from "./spaces.js";
import { withAdviceOnSymmetry } from "./symmetry-advice.js";
import { isTinySearch } from "./tiny-search.js";
import { DEFAULT_SEARCH_TUNING } from "./tuning.js";

/** A forecast shorter than this is not worth a line. */
const NOTEWORTHY_SECONDS = 5;
/** For a search this long, `plan` takes some seconds to measure the machine. */
const LONG_SEARCH_SECONDS = 600;

/** Gives the planner what is quick to learn of the space. Returns whether a thorough probe would add to that. */
function probeQuickly(planner: Planner, goal: Goal): boolean {
  const horizon = horizonOf(goal);
  if (horizon === Number.POSITIVE_INFINITY && !planner.counts.knowsEveryLevel) planner.counts.findSides();
  planner.counts.probe("quick", horizon);
  return planner.counts.gainsByProbing(horizon);
}

/** A thorough probe takes a moment, which a run spends only if it is long, or if its disk may be short. */
function planOfRun(setup: SearchSetup, planner: Planner): Plan {
  const { goal } = setup;
  const mayGain = probeQuickly(planner, goal);
  // The first forecast could refuse a sieve that `plan` has allowed.
  if (!(mayGain && goal.sieve)) {
    const plan = forecast(setup, planner);
    if (!mayGain || (plan.seconds < NOTEWORTHY_SECONDS && plan.diskBytes <= plan.diskLimit)) return plan;
  }
  planner.counts.probe("thorough", horizonOf(goal));
  return forecast(setup, planner);
}

function plannerOf(context: JobContext, { space, manifest }: SearchSetup): Planner {
  const memory = searchMemoryFor(space, context.limits);
  return new Planner(space, () => manifest, memory, context.tuned(DEFAULT_SEARCH_TUNING));
}

function advised(context: JobContext, setup: SearchSetup, plan: Plan): Plan {
  return withAdviceOnSymmetry(context, setup, plan, (other) => {
    // This leaves out the sides of the graph, which take long to find if it has many blocks.
    const planner = plannerOf(context, other);
    planner.counts.probe("thorough", horizonOf(other.goal));
    return forecast(other, planner);
  });
}

/** Forecasts what the search would take on this machine. It writes nothing. */
export async function planSearch(context: JobContext, setup: SearchSetup): Promise<Plan> {
  const planner = plannerOf(context, setup);
  if (probeQuickly(planner, setup.goal)) planner.counts.probe("thorough", horizonOf(setup.goal));
  const first = forecast(setup, planner);
  const isLong = sum(first.levels, ({ seconds, fits }) => (fits ? seconds : 0)) >= LONG_SEARCH_SECONDS;
  if (!isLong || planner.timedLevels().length > 0) return advised(context, setup, first);
  await measureMachine(context.signal);
  return advised(context, setup, forecast(setup, planner));
}

function notePlan(context: JobContext, goal: Goal, plan: Plan): void {
  const fits = plan.levels.every((level) => level.fits);
  if (fits && goal.depth !== null && plan.seconds < NOTEWORTHY_SECONDS) return;
  if (plan.levels.length === 0) return;
  const subject =
    goal.depth === null || goal.sieve ? "The whole search" : `Depth ${goal.depth + goal.lookAhead}`;
  context.note(
    `${subject} needs about ${formatSize(plan.diskBytes, Math.ceil)} of disk, ${formatSize(plan.memoryBytes)} of memory and ` +
      `${formatDuration(plan.seconds)}, with workers: ${plan.workers}. This run may use ${formatSize(plan.diskLimit)} of disk ` +
      `and ${formatSize(plan.memoryLimit)} of memory${fits ? "" : `, so it will stop after depth ${plan.storedDepth}`}.`,
  );
  if (plan.advice) context.note(plan.advice);
  if (plan.levels.some(({ method }) => method === "sieve"))
    context.note(`It stores the levels through depth ${plan.storedDepth}, and the sieve finds the others.`);
}

/**
 * Takes the run to its goal, and returns its manifest. What cannot be done is refused before anything is
 * written. A caller that will at once read the last level says so, and that then stays in the page cache.
 */
export async function runSearch(
  context: JobContext,
  setup: SearchSetup,
  { readsLastLevel = false }: { readonly readsLastLevel?: boolean } = {},
): Promise<Manifest> {
  const { space, directory, goal, method } = setup;
  const own = searchMemoryFor(space, context.limits);
  const memory = context.cluster ? asInCluster(space, own) : own;
  let { manifest } = setup;
  const planner = new Planner(space, () => manifest, memory, context.tuned(DEFAULT_SEARCH_TUNING));
  let plan: Plan;
  const prepare = (): void => {
    plan = advised(context, setup, planOfRun(setup, planner));
  };
  const begin = (found: Manifest | null): Manifest => {
    manifest = found ?? manifest;
    checkSameSearch(directory, manifest.space, space.spec);
    checkFingerprint(directory, manifest, space);
    manifest.goal = goal;
    manifest.searched ??= recordOf(space, null);
    return manifest;
  };
  const start = { run: directory.path, begin, prepare, isTiny: isTinySearch(setup) };
  await runResumable(context, searchJob, start, (job: Search["job"]) => {
    context.emit({ type: "start", run: directory.path });
    if (space.spec.symmetry === "full" && space.symmetryCount === 1)
      context.note(
        `--symmetry full changes nothing: no symmetry of ${space.spec.name} is known that keeps this search.`,
      );
    notePlan(context, goal, plan);
    const isLastLevelRead = readsLastLevel || goal.lookAhead > 0 || maySieve(goal);
    return reachGoal(new Search(job, space, isLastLevelRead ? null : goal.depth), planner, method);
  });
  return manifest;
}
