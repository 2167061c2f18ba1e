// This file works out a disk with which a search can store its levels. A run that is given too little stops,
// so each figure here errs on the high side, where those of costs.ts aim at the truth.

import { EXTENT_RECORD_BYTES } from "../../../buckets/index.js";
import {
  footprintOf,
  type Goal,
  LEAST_DISK_BYTES,
  type Manifest,
  manifestFootprint,
} from "../../../checkpoints/index.js";
import { sum } from "../../base/arithmetic.js";
import { entryBytes } from "../../base/layout/index.js";
import { formatSize } from "../../base/units.js";
import { FRONTIER_LEVELS, type Keep } from "../frontier.js";
import { FILES_PER_BUDGET } from "../search.js";
import type { MethodChoice, Planner, StoreStep } from "./index.js";
import { offersBlocked, SPILL_SHARE } from "./index.js";

/** The entries of a block may lie in clumps, whose gap codes are longer than those of random entries. */
const CLUMPING_MARGIN = 1.1;
/** A level adds at most this much to the manifest, beside its files. */
const LEVEL_ROW_BYTES = 128;
/** A merge replaces a file at a time, and so holds about this share of its level twice. */
const REPLACED_LEVEL_SHARE = 0.125;
/**
 * The sum of the levels is known, but the widest are only forecast. In Hanoi they take up to 1.2 times the room of the
 * most cautious forecast.
 */
const WIDEST_LEVEL_MARGIN = 1.3;
/** In LRX the usual forecast gives the widest levels up to this many times their room. */
const MOST_OVERESTIMATE = 1.55;

/** Returns what a level adds to the run directory, if the disk allowed is at least `limit`. */
export function levelFootprint({ space, memory, tuning }: Planner, step: StoreStep, limit: number): number {
  const isOneTask = step.activity !== "blocked" && step.spillBytes === 0;
  const tasks = isOneTask
    ? 1
    : Math.max(
        2 * memory.workers,
        step.cpuSeconds / tuning.taskSeconds,
        step.bytes / Math.min(tuning.fileBytes, limit / FILES_PER_BUDGET),
      );
  const files = Math.min(Math.ceil(tasks), space.layout.bucketCount, step.count);
  return step.bytes + files * footprintOf(0) + manifestFootprint(LEVEL_ROW_BYTES);
}

/** Returns the room that a level needs beside itself while it is being found. */
function workingRoom(planner: Planner, step: StoreStep, frontier: number, choice: MethodChoice): number {
  const { layout, moveNames, usedBlocks } = planner.space;
  if (step.spillBytes === 0) return 0;
  const replaced = step.bytes * Math.max(REPLACED_LEVEL_SHARE, 1 / layout.bucketCount);
  // A search that has no room to spill goes on by `blocked`, where it may.
  if (choice === "auto" && offersBlocked(planner.space))
    return Math.min(step.spillBytes, replaced / SPILL_SHARE);
  // A block is spilled whole. A hash spreads a level evenly, but an index may crowd it into a few blocks.
  const fullestBlock = layout.stateWords ? 16 + (2 * frontier) / usedBlocks : layout.blockSize;
  const products = Math.min(frontier, fullestBlock) * moveNames.length;
  const spill =
    products * entryBytes(layout) + EXTENT_RECORD_BYTES * Math.min(products, 2 * layout.bucketCount);
  return (footprintOf(Math.max(spill, replaced)) + footprintOf(0)) / SPILL_SHARE;
}

/** This follows the room that `--keep frontier` gives back, as a plan goes from one level to the next. */
export class Deletions {
  private readonly levelBytes: number[];
  private readonly packBytes: number;
  private readonly lastPacked: number;
  private next = 0;

  constructor(
    { levels, packs }: Manifest,
    private readonly keep: Keep,
  ) {
    this.levelBytes = levels.map(({ runs }) => sum(runs, ({ bytes }) => footprintOf(bytes)));
    this.packBytes = sum(packs, ({ bytes }) => footprintOf(bytes));
    this.lastPacked = Math.max(0, ...packs.map(({ lastDepth }) => lastDepth));
  }

  /** Returns the room that is freed before the level at this depth is begun. */
  freedBefore(depth: number): number {
    let freed = 0;
    for (; this.keep === "frontier" && this.next < depth - FRONTIER_LEVELS; this.next++)
      freed += (this.levelBytes[this.next] ?? 0) + (this.next === this.lastPacked ? this.packBytes : 0);
    return freed;
  }

  /** The level at this depth has a footprint of `bytes`, of which its row in the manifest stays. */
  freedAfter(depth: number, bytes: number): number {
    this.levelBytes[depth] = bytes - manifestFootprint(LEVEL_ROW_BYTES);
    return this.freedBefore(depth + 1);
  }
}

function roomForCounts(
  planner: Planner,
  choice: MethodChoice,
  counts: readonly number[],
  lastDepth: number,
  keep: Keep,
): number {
  const steps: StoreStep[] = [];
  // Unless the size of the space is known, a search ends only when it has found an empty level.
  const endDepth = Math.min(lastDepth, counts.length - (planner.space.isSizeExact ? 1 : 0));
  for (let depth = Math.max(1, planner.manifest().levels.length); depth <= endDepth; depth++)
    steps.push(planner.planStore(depth, choice, 4 * planner.costs.levelBytes(counts[depth] ?? 0), counts));
  const bytesOfSteps = steps.map(({ bytes }) => bytes);
  const leastLimit = Math.max(
    1,
    keep === "all" ? sum(bytesOfSteps, (bytes) => bytes) : bytesOfSteps.reduce((a, b) => Math.max(a, b), 0),
  );
  const deletions = new Deletions(planner.manifest(), keep);
  let kept = -deletions.freedBefore(steps[0]?.depth ?? 0);
  let peak = kept;
  for (const step of steps) {
    const bytes = levelFootprint(planner, step, leastLimit) + (CLUMPING_MARGIN - 1) * step.bytes;
    kept += bytes;
    peak = Math.max(peak, kept + workingRoom(planner, step, counts[step.depth - 1], choice));
    kept -= deletions.freedAfter(step.depth, bytes);
  }
  return peak;
}

/** Returns a room, beside the levels that the run holds, in which it can store all others through `lastDepth`. */
export function roomToStore(planner: Planner, choice: MethodChoice, lastDepth: number, keep: Keep): number {
  const forecasts = planner.counts.cautiousForecasts(lastDepth);
  const roomToKeep = (kept: Keep): number =>
    Math.max(...forecasts.map((counts) => roomForCounts(planner, choice, counts, lastDepth, kept)));
  if (keep === "all" || planner.counts.knowsEveryLevel) return roomToKeep(keep);
  // However wide the levels prove to be, a few of them take no more than all.
  return Math.min(WIDEST_LEVEL_MARGIN * roomToKeep("frontier"), roomToKeep("all"));
}

/** Says what disk would do with `--keep frontier`, if the search does not use that yet and would or may fit with it. */
export function frontierAdvice(
  planner: Planner,
  goal: Goal,
  choice: MethodChoice,
  usedBytes: number,
  limit: number,
): string | undefined {
  if (goal.keep || goal.sieve || goal.lookAhead > 0 || planner.space.isDirected || planner.manifest().sieve)
    return undefined;
  const lastDepth = goal.depth ?? Number.POSITIVE_INFINITY;
  const roomFor = (counts: readonly number[]): number =>
    usedBytes + roomForCounts(planner, choice, counts, lastDepth, "frontier");
  // The advice goes by the forecast itself, and the plan of that search then adds its margins.
  const needed = roomFor(planner.counts.forecast(lastDepth));
  const size = formatSize(Math.max(needed, LEAST_DISK_BYTES), Math.ceil);
  const opening = "With --keep frontier, which deletes each level once the search no longer needs it,";
  if (needed <= limit) return `${opening} all would fit, in about ${size}.`;
  const mayFit =
    needed <= MOST_OVERESTIMATE * limit &&
    planner.counts.cautiousForecasts(lastDepth).some((counts) => roomFor(counts) <= limit);
  return mayFit
    ? `${opening} all may fit. That is forecast to take ${size}, and often takes less.`
    : undefined;
}
