import type { RunDirectory } from "../../checkpoints/index.js";
import type { Format } from "../base/files/index.js";
import type { JobContext } from "./context.js";
import type { Environment } from "./environment.js";
import type { Runner, TaskSchemas } from "./tasks.js";

/**
 * What a pool of threads needs of a job. It is the default export of the job's `job.ts`, which each thread imports.
 * `Settings` is plain data that every thread is given once.
 */
export interface ThreadDefinition<Settings = never> {
  /** Runs in each thread, and returns its handlers. They may keep memory and tables from one task to the next. */
  openThread(settings: Settings, environment: Environment): object | Promise<object>;
}

/** A run of a job, as one machine sees it. */
export interface OpenRun<Manifest> {
  /** The directory that the user named, as this machine mounts it. */
  readonly run: string;
  /** The job's own files, which lie in that directory or in its `folder`. */
  readonly directory: RunDirectory<Manifest>;
  readonly manifest: Manifest;
}

/**
 * A job that keeps a run directory, and so can be resumed and shared with a cluster. The coordinator of a local run and
 * the workers of a cluster both set themselves up from this alone. A worker finds it by its name in src/job-list.ts.
 */
export interface JobDefinition<Manifest = unknown, Settings = never> extends ThreadDefinition<Settings> {
  readonly name: string;
  /** The format of the manifest, which holds all the state of the job. */
  readonly format: Format<Manifest>;
  /** For a job that works on another job's run: the folder within that run for its own files. */
  readonly folder?: string;
  /** A cluster's worker takes only tasks that fit these, so that a task can name no file outside the run. */
  readonly tasks: TaskSchemas;
  /** Whether `verify --repair` can mend its runs. Any other job turns to the copy of its manifest by itself. */
  readonly isRepairable?: boolean;
  /** Whether tasks take so little time that a cluster's worker should fetch one more than it has threads for. */
  readonly hasShortTasks?: boolean;
  /** The depth that a checkpoint event reports. By default it is that of the last finished sweep. */
  depthOf?(manifest: Manifest): number;
  /**
   * Runs once on each machine that does tasks. It shares out the memory, refuses too little, and usually returns
   * `context.startThreads(import.meta.url, workers, settings)`. It must write nothing: the run may not exist yet.
   */
  openRunner(context: JobContext, run: OpenRun<Manifest>): Runner | Promise<Runner>;
}
