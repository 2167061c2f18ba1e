import {
  checkDiskCap,
  diskLimit,
  existingAncestor,
  filesOf,
  footprintOf,
  type Goal,
  isFinished,
  LEAST_DISK_BYTES,
  type Manifest,
  manifestFootprint,
  type Obtained,
  type RunDirectory,
  SEARCH_FORMAT,
  sieveSegmentsOf,
} from "../../../checkpoints/index.js";
import type { Space, SymmetryMode } from "../../../enumerators/index.js";
import { sum } from "../../base/arithmetic.js";
import { InputError } from "../../base/errors.js";
import { indexSize, type Layout } from "../../base/layout/index.js";
import type { Metric } from "../../base/metric.js";
import { formatCount, formatDuration, formatSize } from "../../base/units.js";
import type { Activity } from "../activity.js";
import { type Searched, searchedOf } from "../searched.js";
import { depthUnderWay } from "../sieve/index.js";
import { Deletions, frontierAdvice, levelFootprint, roomToStore } from "./disk.js";
import { MAX_FORECAST_LEVELS } from "./growth.js";
import { checkMethod, type MethodChoice, type Planner, type Step, type StoreStep } from "./index.js";
import {
  checkSieve,
  chooseRoute,
  isLikelyToFit,
  maySieve,
  methodFor,
  partialBytes,
  type Route,
} from "./route.js";
import type { SievePlan, SieveStep } from "./sieve.js";

/** The time, the disk and the memory of a level are always forecasts, and so is whether it fits. */
export interface PlannedLevel {
  readonly depth: number;
  readonly method: Activity;
  readonly obtained: Obtained;
  readonly estimatedCount: bigint;
  /** True if `estimatedCount` is known, from the run or from a small search in memory. */
  readonly countExact: boolean;
  readonly seconds: number;
  /** The size of the run directory at its largest during this level. */
  readonly diskBytes: number;
  readonly memoryBytes: number;
  /** False if the disk allowed ends the run before this level. */
  readonly fits: boolean;
}

/** These are the fields of a plan that may be forecasts. */
export type ForecastField = "diameter" | "storedDepth" | "seconds" | "memoryBytes" | "diskBytes";

export interface Plan extends Searched {
  readonly space: string;
  readonly metric: Metric;
  readonly symmetry: SymmetryMode;
  readonly run: string;
  /** The number of states in the space, not reduced by symmetry. */
  readonly states: bigint;
  /** False if `states` is only an upper bound. */
  readonly statesExact: boolean;
  readonly symmetries: number;
  readonly moves: readonly string[];
  /** The entries of the level array, or null for a space that is too large to index. */
  readonly indexSize: bigint | null;
  readonly layout: Layout;
  /** The last depth that holds a state, or null if the plan ends before that. */
  readonly diameter: number | null;
  /** The names of the fields that are forecasts. The others are known. */
  readonly forecasts: readonly ForecastField[];
  readonly workers: number;
  readonly memoryLimit: number;
  readonly diskLimit: number;
  /** The levels that are still to be done. */
  readonly levels: readonly PlannedLevel[];
  /** The last level that will be stored. */
  readonly storedDepth: number;
  /** The time for all the levels, whether they fit or not. */
  readonly seconds: number;
  readonly memoryBytes: number;
  /** A disk that is enough for all the levels, with a margin. Given more, `ddd` and the sieve merge less often. */
  readonly diskBytes: number;
  /**
   * If the levels do not all fit, this says what would help. It also says if the forecast ends before the space does,
   * if only the margin on a frontier does not fit, or if the search would be far quicker without its symmetries.
   */
  readonly advice?: string;
}

/** A setup is a search that is ready to be planned, and then run. */
export interface SearchSetup {
  readonly space: Space;
  readonly directory: RunDirectory;
  /** This is what the run holds, or would begin with. */
  readonly manifest: Manifest;
  readonly goal: Goal;
  readonly method: MethodChoice;
  /** If the space has no blocks, the goal and the method may stand in for these. */
  readonly asked?: Pick<SearchSetup, "goal" | "method">;
  readonly diskCap: number | undefined;
}

const SIEVE_MARGIN = 1.05;

/** The levels that are stored on the way to a sieve make its forecast truer, and may raise it a little. */
function withSieveMargin(bytes: number): number {
  return SIEVE_MARGIN * bytes + LEAST_DISK_BYTES / 4;
}

function adviceOn({ neededBytes, declinedSeconds }: Route, usedBytes: number): string | undefined {
  if (declinedSeconds !== undefined)
    return `With --sieve, the whole space would fit, and would take at least ${formatDuration(declinedSeconds)}.`;
  const needed = neededBytes?.();
  if (needed === undefined) return undefined;
  if (needed === Number.POSITIVE_INFINITY) return "With this --memory, the sieve cannot hold a block.";
  const advised = formatSize(withSieveMargin(usedBytes + needed), Math.ceil);
  return `The least with which the sieve would finish is about --disk ${advised}.`;
}

/** The margin on a frontier is wide, so a plan may ask for more than is allowed and yet expect to finish. */
function remarkOnMargin(levels: readonly PlannedLevel[], enough: number, limit: number): string | undefined {
  if (enough <= limit || levels.length === 0) return undefined;
  const peak = levels.reduce((most, { diskBytes }) => Math.max(most, diskBytes), 0);
  return `That disk includes a margin, since the widest levels are hard to forecast. The search is expected to fit, in about ${formatSize(Math.min(peak, limit))}.`;
}

/** Returns the steps of a sieve, less the part that an earlier process has done. */
function stepsLeft(plan: SievePlan | null, { sieve, levels, counted }: Manifest): readonly SieveStep[] {
  if (!plan || !sieve) return plan?.steps ?? [];
  const knownDepth = levels.length + counted.length - 1;
  const current = depthUnderWay(sieve, knownDepth);
  return plan.steps
    .filter(({ depth }) => depth > knownDepth || depth >= current)
    .map((step) =>
      step.depth === current ? { ...step, seconds: step.seconds * (1 - sieve.fraction) } : step,
    );
}

/** Returns the last depth that a goal may need to know of. */
export function horizonOf({ depth, lookAhead, sieve }: Goal): number {
  return depth === null || sieve ? Number.POSITIVE_INFINITY : depth + lookAhead;
}

/** Walks the levels to the goal as the search would, on estimated counts. */
export function forecast(
  { space, directory, manifest, goal, method, diskCap }: SearchSetup,
  planner: Planner,
): Plan {
  const { memory } = planner;
  checkDiskCap(diskCap);
  checkMethod(space, method, goal.lookAhead);
  checkSieve(space, goal);
  const horizon = horizonOf(goal);
  const counts = planner.counts.forecast(horizon);
  const known = planner.counts.knownLevels();
  const held = sum(filesOf(manifest), ({ bytes }) => footprintOf(bytes));
  const limit = diskLimit(diskCap, held, directory.fileSystem.freeBytes(existingAncestor(directory)));
  const levels: PlannedLevel[] = [];
  const usedAtFirst =
    held -
    partialBytes(manifest) +
    LEAST_DISK_BYTES / 2 +
    manifestFootprint(SEARCH_FORMAT.encode(manifest).length);
  let used = usedAtFirst;
  const route = chooseRoute(planner, goal, method, limit - used);
  const advice = adviceOn(route, used);
  if (goal.sieve && advice)
    throw new InputError(`No order of the sieve fits in ${formatSize(limit)} of disk. ${advice}`);
  let sievePeak = used;
  const add = (step: Step & Partial<SieveStep>, obtained: Obtained, fits: boolean): void => {
    const scratch = Math.min(
      step.scratchBytes,
      memory.scratchBytes + (step.obtained ? memory.spareBytes : 0),
    );
    used += obtained === "stored" ? levelFootprint(planner, step as StoreStep, limit) : step.bytes;
    sievePeak = Math.max(sievePeak, used + (step.leastSpillBytes ?? 0));
    levels.push({
      depth: step.depth,
      method: step.activity,
      obtained,
      estimatedCount: BigInt(known[step.depth]?.count ?? step.count),
      countExact: step.depth < known.length || planner.counts.knowsEveryLevel,
      seconds: step.seconds,
      diskBytes: Math.round(
        Math.min(used + step.spillBytes, fits && step.obtained ? limit : Number.POSITIVE_INFINITY),
      ),
      memoryBytes: Math.round(memory.baseBytes + memory.workers * scratch),
      fits,
    });
  };

  const lastDepth = counts.length - 1;
  let storedDepth = Math.max(0, manifest.levels.length - 1);
  let usedByStored = used;
  const isSieved = maySieve(goal) && isFinished(manifest);
  const lastStored = route.sieve?.recipe.storedDepth ?? (isSieved ? storedDepth : (goal.depth ?? lastDepth));
  const deletions = new Deletions(manifest, goal.keep ?? "all");
  used -= deletions.freedBefore(storedDepth + 1);
  for (let depth = storedDepth + 1; depth <= Math.min(lastDepth, lastStored); depth++) {
    const usedBefore = used;
    const choice = depth === manifest.levels.length ? methodFor(manifest, method) : method;
    const step = planner.planStore(depth, choice, limit - used, counts);
    const fits = depth === storedDepth + 1 && (route.sieve !== null || isLikelyToFit(step, limit - used));
    // A level that does not fit is planned as if there were room.
    add(fits ? step : planner.planStore(depth, choice, 4 * step.bytes, counts), "stored", fits);
    used -= deletions.freedAfter(depth, used - usedBefore);
    if (fits) [storedDepth, usedByStored] = [depth, used];
  }

  // The steps of a sieve include the files that it has written already, so those must not be counted twice.
  used = usedByStored - sum(route.sieve ? sieveSegmentsOf(manifest) : [], ({ bytes }) => bytes);
  for (const step of stepsLeft(route.sieve, manifest)) add(step, step.obtained, true);
  const lastCounted = Math.min(lastDepth, Math.min(storedDepth, goal.depth ?? storedDepth) + goal.lookAhead);
  const firstCounted = Math.max(storedDepth + 1, manifest.levels.length + manifest.counted.length);
  for (let depth = firstCounted; depth <= lastCounted; depth++)
    add(planner.planCount(depth, storedDepth, counts), "look-ahead", true);

  const storingBytes =
    usedAtFirst +
    roomToStore(
      planner,
      method,
      route.sieve || isSieved ? storedDepth : (goal.depth ?? Number.POSITIVE_INFINITY),
      goal.keep ?? "all",
    );
  // A sieve was chosen because it fits the limit, so a margin need not pass that.
  const enough = route.sieve
    ? Math.min(limit, Math.max(storingBytes, withSieveMargin(sievePeak)))
    : storingBytes;
  const isCut = counts.length - known.length >= MAX_FORECAST_LEVELS;
  const forecastEnd = route.sieve
    ? (levels.at(-1)?.depth ?? lastDepth)
    : lastDepth < horizon && !isCut
      ? lastDepth
      : null;
  const diameter = planner.counts.knowsEveryLevel ? known.length - 1 : forecastEnd;
  const forecasts: ForecastField[] = ["storedDepth", "seconds", "memoryBytes", "diskBytes"];
  if (diameter !== null && !planner.counts.knowsEveryLevel) forecasts.unshift("diameter");
  const isShort = route.sieve !== null || levels.some(({ fits }) => !fits);
  const remarkOnFrontier = (): string | undefined => {
    if (isShort) return frontierAdvice(planner, goal, method, usedAtFirst, limit);
    return goal.keep === "frontier" ? remarkOnMargin(levels, enough, limit) : undefined;
  };
  const remark = isCut
    ? `The forecast ends at depth ${formatCount(lastDepth)}, and the space may go on. The totals are for those levels alone.`
    : [advice, remarkOnFrontier()].filter(Boolean).join(" ");
  const isCounted = planner.counts.knowsEveryLevel && !space.isSizeExact;
  return {
    space: space.spec.name,
    metric: space.spec.metric,
    symmetry: space.spec.symmetry,
    run: directory.path,
    ...searchedOf(manifest, space),
    states: isCounted ? BigInt(sum(known, ({ unreduced }) => unreduced)) : space.size,
    statesExact: space.isSizeExact || isCounted,
    symmetries: space.symmetryCount,
    moves: space.moveNames,
    indexSize: space.layout.stateWords ? null : BigInt(indexSize(space.layout)),
    layout: space.layout,
    diameter,
    forecasts,
    workers: memory.workers,
    memoryLimit: memory.memoryLimit,
    diskLimit: limit,
    levels,
    storedDepth,
    seconds: sum(levels, ({ seconds }) => seconds),
    memoryBytes: levels.reduce((most, { memoryBytes }) => Math.max(most, memoryBytes), memory.baseBytes),
    diskBytes: Math.ceil(Math.max(enough, LEAST_DISK_BYTES)),
    ...(remark && { advice: remark }),
  };
}
