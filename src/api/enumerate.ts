import { join } from "node:path";
import { type Goal, type Manifest, newManifest, RunWriter } from "../../checkpoints/index.js";
import { runNameOf, type SpaceSpec, specify } from "../../enumerators/index.js";
import { sum } from "../base/arithmetic.js";
import { BudgetError } from "../base/errors.js";
import { explainSystemError } from "../base/files/index.js";
import { formatDuration, formatSize } from "../base/units.js";
import {
  DEFAULT_TUNING,
  leastScratchBytes,
  Planner,
  Session,
  search,
  watchMachine,
} from "../engine/index.js";
import { BudgetStop, type Distribution, distributionOf, withAntipodes } from "./distribution.js";
import { Call, type RunnerMaker } from "./environment.js";
import { forecast, type Plan, type Setting } from "./forecast.js";
import type { EnumerateOptions, ResumeOptions } from "./options.js";
import { allocateResources, type Resources } from "./resources.js";
import { checkFingerprint, checkSameSearch } from "./same-search.js";
import { hasReachedGoal } from "./status.js";

/** A forecast shorter than this is not worth a line. */
const NOTEWORTHY_SECONDS = 5;
/** For a search this long, `plan` takes some seconds to measure the machine. */
const LONG_SEARCH_SECONDS = 600;

/** Whether a space is named by a module of the user's own. */
export function isModulePath(space: string | URL): boolean {
  return space instanceof URL || /\.[cm]?js$/.test(space);
}

/** A space may be named by the path or the URL of its module. */
function withModule(space: string | URL, options: EnumerateOptions): EnumerateOptions {
  return { ...options, module: isModulePath(space) ? space : undefined };
}

function settingForSpace(call: Call, name: string | URL, options: EnumerateOptions): Setting {
  const spec = specify(call.module?.graph ?? String(name), options);
  return settingFor(call, options.method === "wide" ? { ...spec, indexing: "wide" } : spec, options);
}

function sieveChoice({ sieve }: ResumeOptions): Pick<Goal, "sieve"> {
  return sieve === undefined ? {} : { sieve };
}

function settingFor(call: Call, wanted: SpaceSpec, options: EnumerateOptions): Setting {
  const method = options.method ?? "auto";
  const directory = call.directory(options.run ?? join("runs", runNameOf(wanted)));
  const goal = { depth: options.depth ?? null, lookAhead: options.lookAhead ?? 0, ...sieveChoice(options) };
  const found = directory.findManifest();
  if (found) checkSameSearch(directory, found.space, wanted);
  const space = found ? call.spaceOf(directory, found) : call.space(wanted);
  const manifest = found ?? newManifest(space.spec, space.fingerprint, goal);
  return { space, directory, manifest, goal, method, resources: allocateResources(space, options) };
}

/** What is not given stays as it was, except that a look-ahead or a sieve belongs to the depth that it was given with. */
function resumedGoal({ goal, levels }: Manifest, options: ResumeOptions): Goal {
  const { depth, lookAhead, sieve } = options;
  if (sieve) return { depth: depth ?? (goal.sieve ? goal.depth : null), lookAhead: lookAhead ?? 0, sieve };
  const choice = sieveChoice(options);
  if (depth !== undefined && (depth !== goal.depth || lookAhead !== undefined))
    return { depth, lookAhead: lookAhead ?? 0, ...choice };
  if (lookAhead !== undefined)
    return { depth: Math.max(goal.depth ?? 0, levels.length - 1), lookAhead, ...choice };
  return depth === undefined && sieve === undefined ? goal : { ...goal, ...choice };
}

function announce(call: Call, { goal }: Setting, plan: Plan): void {
  const fits = plan.levels.every((level) => level.fits);
  if (fits && goal.depth !== null && plan.seconds < NOTEWORTHY_SECONDS) return;
  if (plan.levels.length === 0) return;
  const subject =
    goal.depth === null || goal.sieve ? "The whole search" : `Depth ${goal.depth + goal.lookAhead}`;
  call.note(
    `${subject} needs about ${formatSize(plan.diskBytes)} of disk, ${formatSize(plan.memoryBytes)} of memory and ` +
      `${formatDuration(plan.seconds)}, with workers: ${plan.workers}. This run may use ${formatSize(plan.diskLimit)} of disk ` +
      `and ${formatSize(plan.memoryLimit)} of memory${fits ? "" : `, so it will stop after depth ${plan.storedDepth}`}.`,
  );
  if (plan.advice) call.note(plan.advice);
  if (plan.levels.some(({ method }) => method === "sieve"))
    call.note(`It stores the levels through depth ${plan.storedDepth}, and the sieve finds the others.`);
}

/** The sieve's groups still take what the coordinator's own budget would give a thread. */
function withLeastScratch(resources: Resources, scratchBytes: number): Resources {
  return {
    ...resources,
    scratchBytes,
    spareBytes: resources.spareBytes + (resources.scratchBytes - scratchBytes) / 2,
  };
}

function execute(call: Call, setting: Setting, options: ResumeOptions): Promise<Distribution> {
  // Any worker may take any task, so a cluster's plan counts on the least memory that a worker can have.
  const resources = options.redis
    ? withLeastScratch(setting.resources, leastScratchBytes(setting.space))
    : setting.resources;
  return call.withRunners((runnerFor) => searchWith(runnerFor, call, { ...setting, resources }, options));
}

async function searchWith(
  runnerFor: RunnerMaker,
  call: Call,
  setting: Setting,
  options: ResumeOptions,
): Promise<Distribution> {
  const { space, directory, goal, resources, method } = setting;
  const tuning = { ...DEFAULT_TUNING, ...options.tuning };
  let { manifest } = setting;
  const planner = new Planner(space, () => manifest, resources, tuning);
  const through = options.depth === undefined || goal.sieve ? undefined : options.depth + goal.lookAhead;
  // Planning refuses what cannot be done, before anything is written.
  const plan = forecast(setting, planner);

  try {
    const writer = await RunWriter.open(directory, resources.diskCap, () => {
      manifest = directory.findManifest() ?? manifest;
      checkSameSearch(directory, manifest.space, space.spec);
      checkFingerprint(directory, manifest, space);
      directory.checkSizes(manifest);
      manifest.goal = goal;
      return manifest;
    });
    try {
      call.emit({ type: "start", run: directory.path });
      announce(call, setting, plan);
      await call.withDispatcher(
        space,
        directory,
        resources,
        (dispatcher) => search(new Session(dispatcher, writer, tuning), planner, method),
        (local) => runnerFor({ family: "search", run: directory.path, lock: writer.lockName }, local),
      );
    } catch (error) {
      // Keep the tasks that finished, unless that means waiting for spill files to reach the disk.
      if (options.signal?.aborted && !writer.hasUnsyncedData) await writer.commit().catch(() => {});
      throw error;
    } finally {
      await writer.close();
    }
  } catch (cause) {
    const error = explainSystemError(cause);
    const committed = error instanceof BudgetError ? directory.findManifest() : null;
    throw committed ? new BudgetStop((error as Error).message, distributionOf(committed, through)) : error;
  }
  return withAntipodes(distributionOf(manifest, through), space, directory, manifest);
}

/** What a search would take. It writes no run. */
export function plan(space: string | URL, options: EnumerateOptions = {}): Promise<Plan> {
  return Call.run(withModule(space, options), async (call) => {
    const setting = settingForSpace(call, space, options);
    const tuning = { ...DEFAULT_TUNING, ...options.tuning };
    const planner = new Planner(setting.space, () => setting.manifest, setting.resources, tuning);
    const first = forecast(setting, planner);
    const isLong = sum(first.levels, ({ seconds, fits }) => (fits ? seconds : 0)) >= LONG_SEARCH_SECONDS;
    if (!isLong || planner.timedLevels().length > 0) return first;
    await watchMachine(options.signal);
    return forecast(setting, planner);
  });
}

/** Searches a space breadth first. If the run directory holds this same search, it goes on from there. */
export function enumerate(space: string | URL, options: EnumerateOptions = {}): Promise<Distribution> {
  return Call.run(withModule(space, options), (call) =>
    execute(call, settingForSpace(call, space, options), options),
  );
}

/** The same, for a caller that fixes how the space is indexed. */
export function enumerateSpec(spec: SpaceSpec, options: EnumerateOptions): Promise<Distribution> {
  return Call.run(options, (call) => execute(call, settingFor(call, spec, options), options));
}

/** Takes a run to the goal that it was given, or to a new one. */
export function resume(run: string, options: ResumeOptions = {}): Promise<Distribution> {
  return Call.run(options, (call) => {
    const directory = call.directory(run);
    const manifest = directory.requireManifest();
    const space = call.spaceOf(directory, manifest);
    const goal = resumedGoal(manifest, options);
    if (goal === manifest.goal && manifest.diameter === null && hasReachedGoal(manifest)) {
      call.note("This run has reached its goal. --depth or --look-ahead takes it further.");
    }
    const resources = allocateResources(space, options);
    return execute(
      call,
      { space, directory, manifest, goal, method: options.method ?? "auto", resources },
      options,
    );
  });
}
