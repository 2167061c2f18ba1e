import {
  filesOf,
  findWriter,
  type Goal,
  type Manifest,
  type RunDirectory,
  type Writer,
} from "../../checkpoints/index.js";
import type { Space } from "../../enumerators/index.js";
import { sum } from "../base/arithmetic.js";
import { lengthOf } from "../base/ranges.js";
import {
  type Activity,
  depthUnderWay,
  hasEnded,
  METHODS,
  maySieve,
  methodOfCounted,
} from "../engine/index.js";
import { type Distribution, distributionOf, type LevelCount } from "./distribution.js";
import { Call } from "./environment.js";
import type { CallOptions } from "./options.js";

export interface LevelStatus extends LevelCount {
  readonly method: Activity;
  readonly seconds: number;
  /** Its runs. The bytes of packs belong to no one level. */
  readonly bytes: number;
  /** How often `ddd` merged. */
  readonly merges: number;
}

export interface Status extends Distribution {
  readonly run: string;
  /** "finished" has reached its goal; "stopped" has not, and no process is at work on it. */
  readonly state: "running" | "stopped" | "finished";
  readonly writer: Writer | null;
  readonly goal: Goal;
  /** The last whole stored level. */
  readonly depth: number;
  /** The level under way, as of the last checkpoint. */
  readonly inProgress: {
    readonly depth: number;
    readonly method: Activity;
    readonly fraction: number;
  } | null;
  readonly diskBytes: number;
  readonly packedBytes: number;
  readonly levels: readonly LevelStatus[];
}

export function hasReachedGoal(manifest: Manifest): boolean {
  const { goal, levels, counted, diameter } = manifest;
  if (hasEnded(manifest, goal)) return true;
  if (maySieve(goal) || goal.depth === null || levels.length <= goal.depth) return false;
  return diameter !== null || levels.length + counted.length > goal.depth + goal.lookAhead;
}

function workUnderWay(
  { layout }: Space,
  { levels, counted, partial, counting, sieve }: Manifest,
): Status["inProgress"] {
  if (sieve && !partial)
    return {
      depth: depthUnderWay(sieve, levels.length + counted.length - 1),
      method: "sieve",
      fraction: sieve.fraction,
    };
  if (counting)
    return {
      depth: counting.depth,
      method: "look-ahead",
      fraction: lengthOf(counting.done) / layout.bucketCount,
    };
  if (!partial) return null;
  return {
    depth: levels.length,
    method: partial.method,
    fraction: METHODS[partial.method].fractionDone(layout, partial),
  };
}

export function statusOf(space: Space, directory: RunDirectory, manifest: Manifest): Status {
  directory.checkSizes(manifest);
  const writer = findWriter(directory);
  const counts = distributionOf(manifest);
  const details = [
    ...manifest.levels,
    ...manifest.counted.map((level) => ({
      method: methodOfCounted(level),
      seconds: level.seconds,
      merges: 0,
      runs: level.runs ?? [],
    })),
  ];
  return {
    run: directory.path,
    ...counts,
    state: writer ? "running" : hasReachedGoal(manifest) ? "finished" : "stopped",
    writer,
    goal: manifest.goal,
    depth: manifest.levels.length - 1,
    inProgress: workUnderWay(space, manifest),
    diskBytes: sum(filesOf(manifest), ({ bytes }) => bytes),
    packedBytes: sum(manifest.packs, ({ bytes }) => bytes),
    levels: counts.levels.map((level) => {
      const { method, seconds, merges, runs } = details[level.depth];
      return { ...level, method, seconds, merges, bytes: sum(runs, ({ bytes }) => bytes) };
    }),
  };
}

/** Where a run stands. It works while the run is being written. */
export function status(run: string, options: CallOptions = {}): Promise<Status> {
  return Call.run(options, (call) => {
    const directory = call.directory(run);
    return directory.read((manifest) => statusOf(call.spaceOf(directory, manifest), directory, manifest));
  });
}
