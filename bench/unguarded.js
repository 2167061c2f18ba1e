// Preloaded to measure what safety costs: no syncs, and no checksums of blocks or spills.
// The product has no such switch. A run made this way is good for its time and nothing else.

import { localFileSystem } from "../dist/src/base/files/index.js";
import { localEnvironment } from "../dist/src/jobs/index.js";
import { ThreadPool } from "../dist/src/jobs/threads/pool.js";

const worker = new URL("unguarded-worker.js", import.meta.url);

localFileSystem.syncFile = async () => {};
localFileSystem.syncDirectory = async () => {};
localEnvironment.startThreads = (jobUrl, workers, settings) =>
  new ThreadPool(workers, { jobUrl, settings }, worker);
