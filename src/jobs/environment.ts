import { type FileSystem, localFileSystem } from "../base/files/index.js";
import type { Runner } from "./tasks.js";
import { ThreadPool } from "./threads/pool.js";

/**
 * An environment says where a job's files live and its threads run. Tests give one with a failing disk or a
 * dying thread.
 */
export interface Environment {
  readonly fileSystem: FileSystem;
  /** `jobUrl` names a module whose default export is a `ThreadDefinition`. */
  startThreads(jobUrl: string, workers: number, settings: unknown): Runner;
}

export const localEnvironment: Environment = {
  fileSystem: localFileSystem,
  startThreads: (jobUrl, workers, settings) => new ThreadPool(workers, { jobUrl, settings }),
};
