import { RunDirectory } from "../../checkpoints/index.js";
import type { Metric } from "../base/metric.js";
import { REFINE_TASKS, REFINEMENT_FOLDER, type Refinable, RefineRunner } from "../bounds/refinement/index.js";
import { SETS_TASKS, SetsRunner } from "../bounds/sets/index.js";
import { COUNT_TASKS, countRunner } from "../counts/positions/index.js";
import { SYMMETRIC_FORMAT, SYMMETRIC_TASKS, SymmetricRunner } from "../counts/symmetric/index.js";
import { type Order, type Runner, SEARCH_TASKS, type TaskKind, type TaskSchemas } from "../engine/index.js";
import type { SolverResources } from "../solve/index.js";
import type { Call, FamilyName } from "./environment.js";
import type { CallOptions, ResourceOptions } from "./options.js";
import { allocateResources } from "./resources.js";
import { LocalSite } from "./site.js";

interface Opened {
  readonly runner: Runner<Order>;
  readonly threads: number;
  close(): Promise<void>;
}

type Options = ResourceOptions & CallOptions;

/** A kind of run, as a worker takes part in it. All that it needs beside the tasks it reads from the directory. */
interface Family {
  /** Where in the run its manifest and files lie. */
  readonly folder?: string;
  readonly schemas: TaskSchemas;
  open(call: Call, options: Options, run: string): Opened;
}

function onSite(
  call: Call,
  options: Options,
  metric: Metric,
  open: (resources: SolverResources) => Runner<Order>,
): Opened {
  const resources = new LocalSite(call, options, metric);
  const runner = open(resources);
  return { runner, threads: resources.settings.workers, close: () => resources.close(runner) };
}

export const FAMILIES: Readonly<Record<FamilyName, Family>> = {
  search: {
    schemas: SEARCH_TASKS,
    open(call, options, run) {
      const directory = call.directory(run);
      const space = call.spaceOf(directory, directory.requireManifest());
      const pool = call.environment.createRunner(space, allocateResources(space, options), call.module?.url);
      const context = { space: space.spec, fingerprint: space.fingerprint, directory: directory.buckets };
      const close = (): Promise<void> => pool.close();
      const runner: Runner<Order> = {
        workers: pool.workers,
        run: ({ kind, task }, signal) => pool.run({ ...context, kind: kind as TaskKind, task }, signal),
        close,
      };
      return { runner, threads: pool.workers, close };
    },
  },
  refinement: {
    folder: REFINEMENT_FOLDER,
    schemas: REFINE_TASKS,
    open(call, options, run) {
      const { name, metric } = call.directory(run).requireManifest().space;
      return onSite(
        call,
        options,
        metric,
        (resources) => new RefineRunner(resources, run, name as Refinable),
      );
    },
  },
  sets: {
    schemas: SETS_TASKS,
    open: (call, options) => onSite(call, options, "htm", (resources) => new SetsRunner(resources)),
  },
  count: { schemas: COUNT_TASKS, open: (call, options) => onSite(call, options, "htm", countRunner) },
  symmetric: {
    schemas: SYMMETRIC_TASKS,
    open(call, options, run) {
      const directory = new RunDirectory(call.environment.fileSystem, run, SYMMETRIC_FORMAT);
      return onSite(
        call,
        options,
        directory.requireManifest().metric,
        (resources) => new SymmetricRunner(resources, directory.buckets),
      );
    },
  },
};
