// A route says how far to store the levels, and whether the sieve takes over from there.
//
// If all the levels fit and the sieve was not asked for, they are stored. Otherwise each depth that could be
// the last stored one is paired with each recipe of the sieve, and the quickest pair that fits the disk wins.

import {
  footprintOf,
  type Goal,
  isExhausted,
  isFinished,
  type Manifest,
} from "../../../checkpoints/index.js";
import type { Space } from "../../../enumerators/index.js";
import { sum } from "../../base/arithmetic.js";
import { InputError } from "../../base/errors.js";
import { formatCount, MiB } from "../../base/units.js";
import { linkCountOf, MAX_LINKS } from "../sieve/block-links.js";
import type { SieveRecipe } from "../sieve/orders.js";
import type { MethodChoice, Planner, StoreStep } from "./index.js";
import { type SieveOption, type SievePlan, SievePlanner } from "./sieve.js";

/** A forecast of size may be a little high, so a level is tried if this share of its forecast fits. */
const FORECAST_TOLERANCE = 0.85;
/** A level this small is tried whatever the forecast says: trying costs less than erring. */
const ALWAYS_TRIED_BYTES = 16 * MiB;
/**
 * Unless it is asked for, a sieve may take an hour, or this many times as long as storing the levels would.
 */
const UNASKED = { seconds: 3600, ratio: 10 };

export function isLikelyToFit({ bytes }: StoreStep, freeBytes: number): boolean {
  return FORECAST_TOLERANCE * bytes <= freeBytes;
}

export function isWorthTrying(step: StoreStep, freeBytes: number): boolean {
  return step.bytes <= ALWAYS_TRIED_BYTES || isLikelyToFit(step, freeBytes);
}

/** A level that is under way keeps its method, unless another is asked for by name. */
export function methodFor({ partial }: Manifest, choice: MethodChoice): MethodChoice {
  const isUnderWay = partial !== null && partial.done.length + partial.spills.length > 0;
  return choice === "auto" && isUnderWay ? partial.method : choice;
}

export function partialBytes({ partial }: Manifest): number {
  return partial ? sum([...partial.runs, ...partial.spills], ({ bytes }) => bytes) : 0;
}

/** Returns why the sieve cannot serve a space, or null if it can. */
function objectionTo(space: Space): string | null {
  if (space.isDirected) return "is directed, and the sieve needs the inverse of every move to be a move";
  if (space.layout.stateWords) return "is stored as whole states, and the sieve needs an index with blocks";
  if (space.fibres)
    return "has no blocks in this run. A new run with --sieve gets them, if the space can have any";
  if (!space.blocks) return "has no blocks, which the sieve needs";
  const links = linkCountOf(space);
  return links > MAX_LINKS
    ? `has ${formatCount(links)} links between its blocks, and the sieve takes at most ${formatCount(MAX_LINKS)}`
    : null;
}

export function checkSieve(space: Space, { sieve, lookAhead }: Goal): void {
  const objection = sieve && objectionTo(space);
  if (objection) throw new InputError(`--sieve does not apply: ${space.spec.name} ${objection}.`);
  if (sieve && lookAhead > 0)
    throw new InputError("--sieve counts every level after the stored ones. Leave out --look-ahead.");
}

/** Tests whether a goal is met by counting the whole space, even if not all of it is stored. */
export function maySieve({ depth, lookAhead, sieve }: Goal): boolean {
  return sieve ?? (depth === null && lookAhead === 0);
}

/** Tests whether the end of the space is reached, in a way that the goal allows. */
export function hasEnded(manifest: Manifest, goal: Goal): boolean {
  return maySieve(goal) ? isFinished(manifest) && !manifest.sieve : isExhausted(manifest);
}

export interface Route {
  /**
   * This is null if the levels are only stored. Otherwise they are stored through the depth of its recipe.
   */
  readonly sieve: SievePlan | null;
  /**
   * If the sieve was wanted and no recipe fits, this returns the least room that one needs, beside what is
   * stored now.
   */
  neededBytes?(): number;
  /** If a recipe fits but is too slow to be taken unasked, it would take at least this long. */
  readonly declinedSeconds?: number;
}

/** This is what it takes to store all further levels through one depth. */
interface StoringCost {
  readonly depth: number;
  readonly bytes: number;
  readonly seconds: number;
  readonly fits: boolean;
}

/** Returns the cost of storing through each depth. The first entry is for storing nothing more. */
function storingCosts(
  planner: Planner,
  choice: MethodChoice,
  freeBytes: number,
  lastDepth: number | null,
): StoringCost[] {
  const counts = planner.counts.forecast(lastDepth ?? undefined);
  const firstDepth = Math.max(0, planner.manifest().levels.length - 1);
  const totals = [{ depth: firstDepth, bytes: 0, seconds: 0, fits: true }];
  for (let depth = firstDepth + 1; depth <= (lastDepth ?? counts.length - 1); depth++) {
    const { bytes, seconds, fits } = totals[totals.length - 1];
    const step = planner.planStore(
      depth,
      choice,
      Math.max(freeBytes - bytes, 4 * planner.costs.levelBytes(counts[depth] ?? 0)),
      counts,
    );
    totals.push({
      depth,
      bytes: bytes + footprintOf(step.bytes),
      seconds: seconds + step.seconds,
      fits: fits && bytes + footprintOf(step.bytes) <= freeBytes,
    });
    if (depth >= counts.length) break;
  }
  return totals;
}

/**
 * Picks the route. `freeBytes` counts the files of an unfinished level as free. With `isStuck`, the next
 * level has proved not to fit.
 */
export function chooseRoute(
  planner: Planner,
  goal: Goal,
  choice: MethodChoice,
  freeBytes: number,
  isStuck = false,
): Route {
  const manifest = planner.manifest();
  if (!maySieve(goal) || hasEnded(manifest, goal) || objectionTo(planner.space)) return { sieve: null };
  const stores = storingCosts(planner, choice, freeBytes, goal.depth);
  const whole = stores[stores.length - 1];
  // Where the size is only a bound, the forecast may be far too high. Such a space is stored for as long as
  // it can be.
  const mayFit = whole.fits || !planner.space.isSizeExact;
  if (!goal.sieve && !manifest.sieve && mayFit && !isStuck) return { sieve: null };

  const sieves = new SievePlanner(planner);
  if (manifest.sieve) return { sieve: sieves.planFor(manifest.sieve) };
  const allowed = goal.depth !== null ? [whole] : isStuck ? stores.slice(0, 1) : stores;
  const mostSeconds = goal.sieve
    ? Number.POSITIVE_INFINITY
    : Math.max(UNASKED.seconds, UNASKED.ratio * whole.seconds);
  return quickestSieve(sieves, allowed, freeBytes, mostSeconds);
}

/**
 * Picks a sieve to replace one that has proved not to fit. Longer words reach deeper, and so leave fewer
 * states to list. `freeBytes` counts the files of the failed sieve as free.
 */
export function roomierSieve(planner: Planner, failed: SieveRecipe, freeBytes: number): SievePlan | null {
  const stored = { depth: failed.storedDepth, bytes: 0, seconds: 0, fits: true };
  return quickestSieve(new SievePlanner(planner), [stored], freeBytes, UNASKED.seconds, failed.wordLength + 1)
    .sieve;
}

function quickestSieve(
  sieves: SievePlanner,
  stores: readonly StoringCost[],
  freeBytes: number,
  mostSeconds: number,
  leastWordLength = 0,
): Route {
  const options = stores
    .flatMap((store) =>
      sieves.optionsAt(store.depth, leastWordLength).map((option) => ({ ...option, store })),
    )
    .sort((a, b) => a.store.seconds + a.leastSeconds - (b.store.seconds + b.leastSeconds));

  // Finding orbits and forming groups is the slow part of planning, so it is left out where it cannot change
  // the choice.
  let best: { plan: SievePlan; seconds: number } | null = null;
  for (const { store, leastSeconds, leastBytes, resolve } of options) {
    if (best && store.seconds + leastSeconds >= best.seconds) break;
    const resolved = store.bytes + leastBytes <= freeBytes && resolve();
    if (!resolved || store.bytes + resolved.bytes > freeBytes) continue;
    if (!best && store.seconds + leastSeconds > mostSeconds)
      return { sieve: null, declinedSeconds: store.seconds + leastSeconds };
    const plan = sieves.planFor(resolved.recipe);
    const seconds = store.seconds + sum(plan.steps, (step) => step.seconds);
    if (!best || seconds < best.seconds) best = { plan, seconds };
  }
  if (!best) return { sieve: null, neededBytes: () => leastRoomAmong(options) };
  return best.seconds <= mostSeconds ? { sieve: best.plan } : { sieve: null, declinedSeconds: best.seconds };
}

function leastRoomAmong(options: readonly (SieveOption & { store: StoringCost })[]): number {
  let least = Number.POSITIVE_INFINITY;
  const boundOf = ({ store, leastBytes }: (typeof options)[number]): number => store.bytes + leastBytes;
  for (const option of options.toSorted((a, b) => boundOf(a) - boundOf(b))) {
    if (boundOf(option) < least) least = Math.min(least, option.store.bytes + option.resolve().bytes);
  }
  return least;
}

export function hasReachedGoal(manifest: Manifest): boolean {
  const { goal, levels, counted, diameter } = manifest;
  if (hasEnded(manifest, goal)) return true;
  if (maySieve(goal) || goal.depth === null || levels.length <= goal.depth) return false;
  return diameter !== null || levels.length + counted.length > goal.depth + goal.lookAhead;
}
