import { workerData } from "node:worker_threads";
import { localFileSystem } from "../../buckets/index.js";
import { openSpace } from "../../enumerators/index.js";
import { type Job, type Outcome, TaskHost } from "../engine/tasks/index.js";
import { TableCache } from "../table-cache/index.js";

export interface WorkerSettings {
  readonly scratchBytes: number;
  readonly cacheDirectory: string;
}

const { scratchBytes, cacheDirectory } = workerData as WorkerSettings;
// The coordinator has loaded the tables already, and has reported whatever was wrong with the cache.
const cache = new TableCache(() => {}, cacheDirectory);
const host = new TaskHost((spec) => openSpace(spec, cache), localFileSystem, scratchBytes);

export default function execute(job: Job): Promise<Outcome> {
  return host.execute(job);
}
