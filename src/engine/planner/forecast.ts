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
  type Obtained,
  type RunDirectory,
  sieveSegmentsOf,
} from "../../../checkpoints/index.js";
import type { Space, SymmetryMode } from "../../../enumerators/index.js";
import { sum } from "../../base/arithmetic.js";
import { InputError } from "../../base/errors.js";
import { indexSize, type Layout } from "../../base/layout/index.js";
import type { Metric } from "../../base/metric.js";
import { formatDuration, formatSize } from "../../base/units.js";
import type { Activity } from "../activity.js";
import { depthUnderWay } from "../sieve/index.js";
import { checkMethod, type MethodChoice, type Planner, type Step } from "./index.js";
import {
  checkSieve,
  chooseRoute,
  isWorthTrying,
  maySieve,
  methodFor,
  partialBytes,
  type Route,
} from "./route.js";
import type { SievePlan, SieveStep } from "./sieve.js";

/** All of these figures are estimates. */
export interface PlannedLevel {
  readonly depth: number;
  readonly method: Activity;
  readonly obtained: Obtained;
  readonly estimatedCount: bigint;
  readonly seconds: number;
  /** The size of the run directory at its largest during this level. */
  readonly diskBytes: number;
  readonly memoryBytes: number;
  /** False if the disk allowed ends the run before this level. */
  readonly fits: boolean;
}

export interface Plan {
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
  /** The least disk for all the levels. Given more, `ddd` and the sieve merge less often. */
  readonly diskBytes: number;
  /** If the levels do not fit and the sieve does not take over, this says what would let it. */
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
  readonly diskCap: number | undefined;
}

/** `ddd` needs this share of a level beside the level, for the spill files of its last merges. */
const LEAST_SPILL_SHARE = 0.25;

const ADVICE_MARGIN = 1.05;

function adviceOn({ neededBytes, declinedSeconds }: Route, usedBytes: number): string | undefined {
  if (declinedSeconds !== undefined)
    return `With --sieve, the whole space would fit, and would take at least ${formatDuration(declinedSeconds)}.`;
  const needed = neededBytes?.();
  if (needed === undefined) return undefined;
  if (needed === Number.POSITIVE_INFINITY) return "With this --memory, the sieve cannot hold a block.";
  // The levels that are stored on the way make the forecast truer, and may raise it a little.
  const advised = formatSize(ADVICE_MARGIN * (usedBytes + needed) + LEAST_DISK_BYTES / 4, Math.ceil);
  return `The least with which the sieve would finish is about --disk ${advised}.`;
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

/** Walks the levels to the goal as the search would, on estimated counts. */
export function forecast(
  { space, directory, manifest, goal, method, diskCap }: SearchSetup,
  planner: Planner,
): Plan {
  const { memory } = planner;
  checkDiskCap(diskCap);
  checkMethod(space, method, goal.lookAhead);
  checkSieve(space, goal);
  const counts = planner.forecast();
  const held = sum(filesOf(manifest), ({ bytes }) => footprintOf(bytes));
  const limit = diskLimit(diskCap, held, directory.fileSystem.freeBytes(existingAncestor(directory)));
  const levels: PlannedLevel[] = [];
  let used = held - partialBytes(manifest) + LEAST_DISK_BYTES / 2;
  const route = chooseRoute(planner, goal, method, limit - used);
  const advice = adviceOn(route, used);
  if (goal.sieve && advice)
    throw new InputError(`No order of the sieve fits in ${formatSize(limit)} of disk. ${advice}`);
  let leastDisk = Math.max(used, LEAST_DISK_BYTES);
  const add = (step: Step & Partial<SieveStep>, obtained: Obtained, fits: boolean): void => {
    const scratch = Math.min(
      step.scratchBytes,
      memory.scratchBytes + (step.obtained ? memory.spareBytes : 0),
    );
    used += step.bytes;
    const leastSpill = step.leastSpillBytes ?? Math.min(step.spillBytes, LEAST_SPILL_SHARE * step.bytes);
    leastDisk = Math.max(leastDisk, used + leastSpill);
    levels.push({
      depth: step.depth,
      method: step.activity,
      obtained,
      estimatedCount: BigInt(step.count),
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
  for (let depth = storedDepth + 1; depth <= Math.min(lastDepth, lastStored); depth++) {
    const choice = depth === manifest.levels.length ? methodFor(manifest, method) : method;
    const step = planner.planStore(depth, choice, limit - used, counts);
    const fits = depth === storedDepth + 1 && isWorthTrying(step, limit - used);
    // A level that does not fit is planned as if there were room.
    add(fits ? step : planner.planStore(depth, choice, 4 * step.bytes, counts), "stored", fits);
    if (fits) [storedDepth, usedByStored] = [depth, used];
  }

  // The steps of a sieve include the files that it has written already, so those must not be counted twice.
  used = usedByStored - sum(route.sieve ? sieveSegmentsOf(manifest) : [], ({ bytes }) => bytes);
  for (const step of stepsLeft(route.sieve, manifest)) add(step, step.obtained, true);
  const lastCounted = Math.min(lastDepth, Math.min(storedDepth, goal.depth ?? storedDepth) + goal.lookAhead);
  const firstCounted = Math.max(storedDepth + 1, manifest.levels.length + manifest.counted.length);
  for (let depth = firstCounted; depth <= lastCounted; depth++)
    add(planner.planCount(depth, storedDepth, counts), "look-ahead", true);

  return {
    space: space.spec.name,
    metric: space.spec.metric,
    symmetry: space.spec.symmetry,
    run: directory.path,
    states: space.size,
    statesExact: space.isSizeExact,
    symmetries: space.symmetryCount,
    moves: space.moveNames,
    indexSize: space.layout.stateWords ? null : BigInt(indexSize(space.layout)),
    layout: space.layout,
    workers: memory.workers,
    memoryLimit: memory.memoryLimit,
    diskLimit: limit,
    levels,
    storedDepth,
    seconds: sum(levels, ({ seconds }) => seconds),
    memoryBytes: Math.max(memory.baseBytes, ...levels.map(({ memoryBytes }) => memoryBytes)),
    diskBytes: Math.round(leastDisk),
    ...(advice && { advice }),
  };
}
