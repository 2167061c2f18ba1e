// The planner forecasts the time and the disk of each level, and picks the quickest way to it that fits. It
// is asked again after every level. Every way gives the same states, so a bad forecast costs time or ends a
// run early, but can never change a count.
//
// 1. level-counts.ts gives the sizes of the levels, as far as they are known, and estimates the others.
// 2. Each method's work follows from those sizes, and is priced in nanoseconds of one core and bytes of disk
//    traffic (costs.ts). A level takes as long as the slower of the cores and the disk.
// 3. That time is scaled to this machine, by the run's latest level that was modelled at a second or more.
//    Until there is one, a short timing of the innermost loop serves (machine-speed.ts).
//
// In short, `ddd` pays for each product, and `blocked` pays less for each product but also for each block. So
// `ddd` takes the first levels, which leave most blocks empty, and `blocked` takes the large ones. With fibres,
// `blocked` pays for each window in place of each block.
//
// route.ts decides whether the sieve takes over, and sieve.ts prices it. disk.ts finds a disk that is enough,
// and forecast.ts makes the whole plan that a user sees.

import { Bins } from "../../../buckets/index.js";
import type { CountedLevel, Manifest, MethodName } from "../../../checkpoints/index.js";
import type { BlockShape, Space } from "../../../enumerators/index.js";
import { roundUp } from "../../base/arithmetic.js";
import { InputError } from "../../base/errors.js";
import { entryBytes, indexSize } from "../../base/layout/index.js";
import { formatCount, MiB } from "../../base/units.js";
import { type Activity, methodOfCounted } from "../activity.js";
import type { SearchMemory } from "../memory.js";
import { heldLevelBytes } from "../tasks/held-level.js";
import { MapCache } from "../tasks/map-cache.js";
import { blocksPerWindow, WINDOW_SHARE } from "../tasks/push.js";
import type { SearchTuning } from "../tuning.js";
import { addCosts, type Cost, CostModel, DISK_BYTES_PER_SECOND } from "./costs.js";
import { LevelCounts } from "./level-counts.js";
import { machineSlowness } from "./machine-speed.js";

export type MethodChoice = MethodName | "auto";

/** A look-ahead has at most this many words, since each takes memory, and time for every block. */
export const MAX_WORDS = 2 ** 20;
/** A whole space with fewer products takes a few seconds, and is not worth timing the machine for. */
const LEAST_PRODUCTS_TO_MEASURE = 4e9;
/** A step shorter than this says more about start-up than about the machine. */
const LEAST_TIMED_SECONDS = 1;
/** Spill files take this share of the free room. The rest is for what merging them adds to the level. */
export const SPILL_SHARE = 0.5;

/** A step is the forecast for one level, by one method. */
export interface Step extends Cost {
  readonly depth: number;
  readonly activity: Activity;
  readonly count: number;
  /** The level adds this much to the run directory. */
  readonly bytes: number;
  /** The spill files take this much at their largest. It is 0 if there are none. */
  readonly spillBytes: number;
  /** A worker would use this much scratch memory, given plenty. */
  readonly scratchBytes: number;
  /** This is the time by the unit costs alone. */
  readonly modelSeconds: number;
  /** This is that time, scaled to the speed that this machine has shown. */
  readonly seconds: number;
}

export interface StoreStep extends Step {
  readonly activity: MethodName;
  /** Only a push has this. It cuts the level into this many windows. */
  readonly windows?: number;
}

export interface CountStep extends Step {
  /**
   * For each level from the first that is not stored up to this one, this is the stored depth to pull it
   * from.
   */
  readonly sources: readonly number[];
}

export function offersBlocked({ blocks, fibres }: Space): boolean {
  return !!(blocks || fibres);
}

/** Refuses a method, or a look-ahead, that the space does not offer. */
export function checkMethod(space: Space, choice: MethodChoice, lookAhead: number): void {
  const { spec, layout, blocks } = space;
  const offered = layout.stateWords ? ["wide"] : offersBlocked(space) ? ["ddd", "blocked"] : ["ddd"];
  const reason = layout.stateWords
    ? "is stored as whole states, not indexed"
    : blocks
      ? "is indexed in this run"
      : "has no blocks";
  if (choice !== "auto" && !offered.includes(choice)) {
    throw new InputError(
      `--method ${choice} does not apply: ${spec.name} ${reason}. Use --method ${offered.join(" or ")}.`,
    );
  }
  if (lookAhead > 0 && !blocks)
    throw new InputError(`--look-ahead needs blocks, and ${spec.name} ${reason}. Raise --depth.`);
}

/** A planner prices the ways to each level of one run. It reads the manifest afresh for each answer. */
export class Planner {
  readonly costs: CostModel;
  readonly counts: LevelCounts;

  constructor(
    readonly space: Space,
    readonly manifest: () => Manifest,
    readonly memory: SearchMemory,
    readonly tuning: SearchTuning,
  ) {
    this.counts = new LevelCounts(space, manifest);
    this.costs = new CostModel(space, memory.pageCacheBytes, heldLevelBytes(space, memory.scratchBytes) > 0);
  }

  planStore(
    depth: number,
    choice: MethodChoice,
    freeBytes: number,
    counts: readonly number[] = this.counts.forecast(depth),
  ): StoreStep {
    const frontier = counts[depth - 1] ?? 0;
    const count = counts[depth] ?? 0;
    const steps: StoreStep[] = [];
    if (choice !== "blocked") steps.push(this.planMerging(depth, frontier, count, freeBytes));
    const mayBeBlocked = choice === "auto" || choice === "blocked";
    if (mayBeBlocked && this.space.fibres) steps.push(this.planPushing(depth, frontier, count));
    if (mayBeBlocked && this.space.blocks) {
      const moves = this.space.blocks.wordCount(1);
      const cost = addCosts([this.costs.pulling(frontier, moves), this.costs.storing(count)]);
      steps.push(this.step(depth, "blocked", count, cost, 0, this.pullScratch(frontier, moves)));
    }
    return steps.reduce((best, step) => (step.seconds < best.seconds ? step : best));
  }

  planCount(depth: number, storedDepth: number, counts = this.counts.forecast(depth)): CountStep {
    const pulls: { source: number; cost: Cost; words: number }[] = [];
    for (let level = storedDepth + 1; level <= depth; level++) {
      // A multiplier holds one inflow for each length of words, so each level takes longer words than the
      // last.
      const shortest = Math.max(level - storedDepth, level - (pulls.at(-1)?.source ?? level));
      pulls.push(this.cheapestPull(level, shortest, counts));
    }
    const { source, words } = pulls[pulls.length - 1];
    const cost = addCosts(pulls.map((pull) => pull.cost));
    const step = this.step(
      depth,
      "look-ahead",
      counts[depth] ?? 0,
      cost,
      0,
      this.pullScratch(counts[source], words),
    );
    return { ...step, bytes: 0, sources: pulls.map((pull) => pull.source) };
  }

  private cheapestPull(depth: number, shortest: number, counts: readonly number[]) {
    const blocks = this.space.blocks as BlockShape;
    const options: { source: number; cost: Cost; words: number }[] = [];
    for (let length = shortest; length <= depth && blocks.wordCount(length) <= MAX_WORDS; length++) {
      const words = blocks.wordCount(length);
      options.push({
        source: depth - length,
        words,
        cost: this.costs.pulling(counts[depth - length] ?? 0, words),
      });
    }
    if (options.length === 0) {
      throw new InputError(
        `Look-ahead to depth ${depth} would take ${formatCount(blocks.wordCount(shortest))} words for each block, ` +
          `and the limit is ${formatCount(MAX_WORDS)}. Raise --depth, or lower --look-ahead to ${shortest - 1}.`,
      );
    }
    return options.reduce((best, next) =>
      this.wallSeconds(next.cost) < this.wallSeconds(best.cost) ? next : best,
    );
  }

  private planMerging(depth: number, frontier: number, count: number, freeBytes: number): StoreStep {
    const { costs, space, tuning, memory } = this;
    const method = space.layout.stateWords ? "wide" : "ddd";
    const width = entryBytes(space.layout);
    const products = frontier * space.branching;
    // The bins must hold every product that there could be.
    const binBytes = Bins.bytesFor(space.layout.bucketCount, frontier * space.moveNames.length, width);
    // One worker does a level in memory, so a space with costly products must share the work out sooner.
    const isSmall = products <= tuning.inMemoryProducts / Math.max(1, space.productNanoseconds / 4);
    if (isSmall && binBytes <= memory.scratchBytes / 2) {
      const cost = addCosts([costs.merging(frontier, 0), costs.storing(count)]);
      return this.step(depth, method, count, cost, 0, binBytes, 1);
    }
    const room = Math.max(1, SPILL_SHARE * (freeBytes - costs.levelBytes(count) / 2));
    const spillBytes = Math.max(1, Math.min(width * products, tuning.spillBytes, room));
    // Each merge writes again what the earlier ones found.
    const rounds = Math.max(1, Math.ceil((width * products) / spillBytes));
    const cost = addCosts([costs.merging(frontier, spillBytes), costs.storing(count, (rounds + 1) / 2)]);
    return this.step(
      depth,
      method,
      count,
      cost,
      spillBytes,
      24 * MiB + (4 * spillBytes) / space.layout.bucketCount + 2 * width * MiB,
    );
  }

  /** Each window reads the whole frontier, so there are as few as fit the memory and keep every worker busy. */
  private planPushing(depth: number, frontier: number, count: number): StoreStep {
    const { costs, memory } = this;
    const { layout } = this.space;
    const { bucketCount, blocksPerBucket } = layout;
    const mostBuckets = blocksPerWindow(layout, memory.scratchBytes) / blocksPerBucket;
    const fewest = Math.ceil(bucketCount / (Math.floor(mostBuckets) || mostBuckets));
    const windows = Math.max(fewest, Math.min(roundUp(fewest, memory.workers), bucketCount));
    const cost = addCosts([costs.pushing(frontier, windows), costs.storing(count)]);
    const scratchBytes = indexSize(layout) / 8 / windows / WINDOW_SHARE;
    return { ...this.step(depth, "blocked", count, cost, 0, scratchBytes), windows };
  }

  /**
   * Returns the scratch that a pull would use. It holds its source buckets whole only while their blocks are
   * small.
   */
  private pullScratch(count: number, words: number): number {
    const { bucketCount, blocksPerBucket } = this.space.layout;
    const bucketBytes = this.costs.levelBytes(count) / bucketCount;
    return (
      heldLevelBytes(this.space, this.memory.scratchBytes) +
      MapCache.sharedBytes(this.space) +
      (Math.min(words, bucketCount) + 2) * Math.min(bucketBytes, 16_384 * blocksPerBucket)
    );
  }

  private wallSeconds({ cpuSeconds, diskTraffic }: Cost, cores = this.memory.cores): number {
    const parallel = Math.min(cores, this.space.layout.bucketCount);
    return Math.max(cpuSeconds / parallel, diskTraffic / DISK_BYTES_PER_SECOND);
  }

  step<Kind extends Activity>(
    depth: number,
    activity: Kind,
    count: number,
    cost: Cost,
    spillBytes: number,
    scratchBytes: number,
    cores?: number,
  ): Step & { activity: Kind } {
    const modelSeconds = this.wallSeconds(cost, cores);
    const seconds = modelSeconds * (modelSeconds < LEAST_TIMED_SECONDS / 4 ? 1 : this.correction(activity));
    const bytes = this.counts.isBipartite ? this.costs.oneSidedBytes(count) : this.costs.levelBytes(count);
    // A deep space has many steps, and a spread would take most of the time of its plan.
    const { products, cpuSeconds, diskTraffic } = cost;
    return {
      products,
      cpuSeconds,
      diskTraffic,
      depth,
      activity,
      count,
      bytes,
      spillBytes,
      scratchBytes,
      modelSeconds,
      seconds,
    };
  }

  /** Returns the levels of this run that were large enough to show the machine's speed. */
  timedLevels(): (CountedLevel & { method: Activity })[] {
    const { levels, counted } = this.manifest();
    return [...levels, ...counted.map((level) => ({ ...level, method: methodOfCounted(level) }))].filter(
      ({ modelSeconds }) => modelSeconds >= LEAST_TIMED_SECONDS,
    );
  }

  /**
   * Returns the ratio of real to modelled time on this run's latest large level, by the same method if there
   * is one.
   */
  private correction(activity: Activity): number {
    const timed = this.timedLevels();
    const latest = timed.findLast(({ method }) => method === activity) ?? timed.at(-1);
    if (latest) return latest.seconds / latest.modelSeconds;
    const { size, symmetryCount, branching } = this.space;
    return (Number(size) / symmetryCount) * branching < LEAST_PRODUCTS_TO_MEASURE ? 1 : machineSlowness();
  }
}
