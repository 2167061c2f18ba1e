import { dirname } from "node:path";
import { type RunDirectory, RunWriter } from "../../checkpoints/index.js";
import { DamageError, SchreierError } from "../base/errors.js";
import type { Metric } from "../base/metric.js";
import {
  DEFAULT_TUNING,
  explainShortage,
  type Handlers,
  type Order,
  type Runner,
  Study,
  TaskQueue,
} from "../engine/index.js";
import type { SolverResources } from "../solve/index.js";
import type { Call, FamilyName } from "./environment.js";
import type { StudyOptions } from "./options.js";
import { diskCapOf } from "./resources.js";
import { LocalSite } from "./site.js";

export interface StudyPlan<State> {
  readonly family: FamilyName;
  /** The directory that workers are started for. A refinement lies within it. */
  readonly run: string;
  readonly directory: RunDirectory<State>;
  readonly metric: Metric;
  /** The state to go on from, given the one that the directory holds, if any. It may refuse that one. */
  begin(found: State | null): State;
  openRunner(resources: SolverResources): Runner<Order>;
}

function explainDamage(
  { path, checkpoints, buckets }: Pick<RunDirectory, "path" | "checkpoints" | "buckets">,
  error: unknown,
): unknown {
  return error instanceof DamageError && [checkpoints, buckets].includes(dirname(error.file))
    ? new SchreierError(`${error.file} is damaged: ${error.problem}. Remove ${path} to start again.`)
    : error;
}

/** A study has no `verify --repair`, so it turns to the copy of its manifest by itself. */
export function findState<State>(directory: RunDirectory<State>): State | null {
  try {
    const state = directory.findManifest();
    // A study may have no data files, and then only the copy shows that it was begun.
    if (state || !directory.fileSystem.stat(directory.copyPath)) return state;
  } catch (error) {
    if (!(error instanceof DamageError)) throw error;
  }
  try {
    return directory.readManifest(directory.copyPath);
  } catch (error) {
    throw explainDamage(directory, error);
  }
}

/** Locks a study's directory and does the work. What its tasks have finished is kept, however it ends. */
export async function withStudy<State, Family extends Handlers, Result>(
  call: Call,
  options: StudyOptions,
  { family, run, directory, metric, begin, openRunner }: StudyPlan<State>,
  work: (study: Study<State, Family>, resources: SolverResources) => Promise<Result>,
): Promise<Result> {
  const diskCap = diskCapOf(options);
  const resources = new LocalSite(call, options, metric);
  try {
    // What it refuses is refused before anything is written.
    begin(findState(directory));
    return await call.withRunners(async (runnerFor) => {
      const writer = await RunWriter.open(directory, diskCap, () => {
        const state = begin(findState(directory));
        directory.checkSizes(state);
        return state;
      });
      let runner: Runner<Order> | undefined;
      try {
        runner = runnerFor({ family, run, lock: writer.lockName }, () => openRunner(resources));
        const queue = new TaskQueue(runner, call.emit, options.signal);
        return await work(new Study(queue, writer, { ...DEFAULT_TUNING, ...options.tuning }), resources);
      } finally {
        await writer.commit().catch(() => {});
        await resources.close(runner);
        await writer.close();
      }
    });
  } catch (error) {
    throw explainDamage(directory, explainShortage(error));
  }
}
