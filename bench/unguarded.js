// Preloaded to measure what safety costs: no syncs, and no checksums of blocks or spills.
// The product has no such switch. A run made this way is good for its time and nothing else.

import { localEnvironment } from "../dist/src/api/environment.js";
import { localFileSystem } from "../dist/src/base/files/index.js";
import { defaultCacheDirectory } from "../dist/src/base/table-cache.js";
import { ThreadPool } from "../dist/src/jobs/index.js";

const worker = new URL("unguarded-worker.js", import.meta.url);

localFileSystem.syncFile = async () => {};
localFileSystem.syncDirectory = async () => {};
localEnvironment.createRunner = (_, { workers, scratchBytes }) =>
  new ThreadPool(workers, { scratchBytes, cacheDirectory: defaultCacheDirectory() }, worker);
