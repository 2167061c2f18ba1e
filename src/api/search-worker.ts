import { workerData } from "node:worker_threads";
import { loadGraph, openSpace } from "../../enumerators/index.js";
import { localFileSystem } from "../base/files/index.js";
import { TableCache } from "../base/table-cache.js";
import { type Job, type Outcome, TaskHost } from "../engine/tasks/index.js";

interface WorkerSettings {
  readonly scratchBytes: number;
  readonly spareBytes: number;
  readonly cacheDirectory: string;
  /** The URL of the caller's own space. It comes with the pool, never with a task. */
  readonly module?: string;
}

const { scratchBytes, spareBytes, cacheDirectory, module } = workerData as WorkerSettings;
// The coordinator has loaded the tables already, and has reported whatever was wrong with the cache.
const cache = new TableCache(() => {}, cacheDirectory);
const graph = module ? await loadGraph(module) : undefined;
const host = new TaskHost((spec) => openSpace(spec, cache, graph), localFileSystem, scratchBytes, spareBytes);

export default function execute(job: Job): Promise<Outcome> {
  return host.execute(job);
}
