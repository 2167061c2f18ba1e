import { farLevelsOf, footprintOf, isFinished, sieveSegmentsOf } from "../../checkpoints/index.js";
import { sum } from "../base/arithmetic.js";
import { now } from "../base/clock.js";
import { formatSize } from "../base/units.js";
import { dropOldLevels } from "./frontier.js";
import { countLevel } from "./look-ahead.js";
import { packDenseBuckets } from "./packing.js";
import { frontierAdvice, roomToStore } from "./planner/disk.js";
import { type MethodChoice, offersBlocked, type Planner } from "./planner/index.js";
import {
  chooseRoute,
  hasEnded,
  isWorthTrying,
  methodFor,
  partialBytes,
  roomierSieve,
} from "./planner/route.js";
import { type SievePlan, SievePlanner } from "./planner/sieve.js";
import { NoRoom, type Search } from "./search.js";
import { sieveToTheEnd } from "./sieve/index.js";
import type { SieveRecipe } from "./sieve/orders.js";
import { storeLevel, storeStart } from "./store-level.js";

/** A sieve that has worked longer than this is kept, for the user to continue with more disk. */
const MOST_DISCARDED_SECONDS = 60;

function freeBytesOf({ writer, manifest }: Search): number {
  return writer.ledger.free + partialBytes(manifest);
}

async function dropUnfinishedLevel(search: Search): Promise<void> {
  const { manifest } = search;
  const { runs = [], spills = [] } = manifest.partial ?? {};
  manifest.partial = null;
  for (const { file } of [...runs, ...spills]) search.writer.discard(file);
  await search.job.checkpoint();
}

function packLevels(search: Search, planner: Planner, choice: MethodChoice): Promise<void> {
  const lastDepth = search.manifest.goal.depth ?? Number.POSITIVE_INFINITY;
  return packDenseBuckets(search, () => roomToStore(planner, choice, lastDepth, "all"));
}

async function storeNextLevel(search: Search, planner: Planner, choice: MethodChoice): Promise<void> {
  const { manifest } = search;
  const free = freeBytesOf(search);
  const step = planner.planStore(manifest.levels.length, methodFor(manifest, choice), free);
  if (!isWorthTrying(step, free)) {
    throw new NoRoom(
      `Depth ${step.depth} needs about ${formatSize(step.bytes)} of disk, and ${formatSize(free)} is left to use.`,
    );
  }
  try {
    await storeLevel(search, step);
  } catch (error) {
    // The level itself may fit where its spills do not, and `blocked` has none.
    const mayChange =
      choice === "auto" && offersBlocked(search.space) && step.activity === "ddd" && step.spillBytes > 0;
    if (!(error instanceof NoRoom && mayChange && step.bytes <= free)) throw error;
    await dropUnfinishedLevel(search);
    await storeLevel(search, planner.planStore(step.depth, "blocked", free));
  }
  await packLevels(search, planner, choice);
}

/**
 * Stores one level after another. It plans again after each, from the counts that are then known. Returns the
 * sieve that takes over, if one does.
 */
async function storeLevels(
  search: Search,
  planner: Planner,
  choice: MethodChoice,
): Promise<SievePlan | null> {
  const { manifest } = search;
  const { goal } = manifest;
  if (manifest.levels.length === 0) await storeStart(search);
  if (dropOldLevels(manifest)) await search.job.checkpoint();
  await packLevels(search, planner, choice);
  while (!hasEnded(manifest, goal)) {
    const { sieve } = chooseRoute(planner, goal, choice, freeBytesOf(search));
    if (sieve && sieve.recipe.storedDepth < manifest.levels.length) return sieve;
    if (manifest.levels.length > (goal.depth ?? Number.POSITIVE_INFINITY)) {
      if (goal.sieve)
        throw new NoRoom(`No order of the sieve fits in the ${formatSize(freeBytesOf(search))} left to use.`);
      break;
    }
    try {
      await storeNextLevel(search, planner, choice);
    } catch (error) {
      const mayFallBack = error instanceof NoRoom && goal.depth === null;
      const fallback = mayFallBack && chooseRoute(planner, goal, choice, freeBytesOf(search), true).sieve;
      if (fallback) return fallback;
      throw error;
    }
  }
  return null;
}

/** The lists of a sieve may outgrow their forecast. If that shows soon, another recipe starts afresh. */
async function sieveWithinDisk(search: Search, planner: Planner, recipe: SieveRecipe): Promise<void> {
  const { manifest } = search;
  const deadline = manifest.sieve ? 0 : now() + MOST_DISCARDED_SECONDS;
  try {
    await sieveToTheEnd(search, new SievePlanner(planner), recipe);
  } catch (error) {
    const isEarly = now() < deadline && manifest.diameter === null && farLevelsOf(manifest).length === 0;
    if (!(error instanceof NoRoom && isEarly)) throw error;
    const lists = sieveSegmentsOf(manifest);
    const next = roomierSieve(
      planner,
      recipe,
      freeBytesOf(search) + sum(lists, ({ bytes }) => footprintOf(bytes)),
    );
    if (!next) throw error;
    search.queue.emit({
      type: "note",
      message: `${error.message} The sieve starts again, with longer words.`,
    });
    manifest.sieve = undefined;
    for (const { file } of lists) search.writer.discard(file);
    await search.job.checkpoint();
    await sieveWithinDisk(search, planner, next.recipe);
  }
}

async function sieveLevels(
  search: Search,
  planner: Planner,
  choice: MethodChoice,
  plan: SievePlan,
): Promise<void> {
  const { manifest } = search;
  if (manifest.partial) {
    search.queue.emit({
      type: "note",
      message: `The sieve takes over, and needs the room of unfinished depth ${manifest.levels.length}.`,
    });
    await dropUnfinishedLevel(search);
  }
  await sieveWithinDisk(search, planner, plan.recipe);
  if (!isFinished(manifest)) await storeNextLevel(search, planner, choice);
}

async function countLevels(search: Search, planner: Planner): Promise<void> {
  const { manifest } = search;
  const storedDepth = manifest.levels.length - 1;
  const limit = Math.min(storedDepth, manifest.goal.depth ?? storedDepth) + manifest.goal.lookAhead;
  for (
    let depth = storedDepth + manifest.counted.length + 1;
    depth <= limit && manifest.diameter === null;
    depth++
  ) {
    await countLevel(search, planner.planCount(depth, storedDepth));
  }
}

/** Takes a run to its goal. If the budget ends the storing early, look-ahead starts from there. */
export async function reachGoal(search: Search, planner: Planner, choice: MethodChoice): Promise<void> {
  let shortage: NoRoom | undefined;
  try {
    const sieve = await storeLevels(search, planner, choice);
    if (sieve) await sieveLevels(search, planner, choice, sieve);
  } catch (error) {
    if (!(error instanceof NoRoom) || search.manifest.levels.length === 0) throw error;
    shortage = error;
    await search.job.checkpoint();
  }
  await countLevels(search, planner);
  if (!shortage) return;
  const { manifest, writer } = search;
  const advice = frontierAdvice(
    planner,
    manifest.goal,
    choice,
    writer.ledger.limit - writer.ledger.free - partialBytes(manifest),
    writer.ledger.limit,
  );
  throw advice ? new NoRoom(`${shortage.message} ${advice}`) : shortage;
}
