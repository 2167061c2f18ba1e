import { type Manifest, SEARCH_FORMAT } from "../../checkpoints/index.js";
import type { JobDefinition } from "../jobs/index.js";
import { searchMemoryFor } from "./memory.js";
import { SpaceLoader } from "./spaces.js";
import { SEARCH_TASKS } from "./tasks/schemas.js";
import { openSearchThread, type SearchThreadSettings } from "./tasks/thread.js";

/** This job is breadth-first search. enumeration.ts starts it, and levels.ts is its coordinator. */
const search: JobDefinition<Manifest, SearchThreadSettings> = {
  name: "search",
  format: SEARCH_FORMAT,
  tasks: SEARCH_TASKS,
  isRepairable: true,
  hasShortTasks: true,
  depthOf: ({ levels }) => levels.length - 1,

  async openRunner(context, { directory, manifest }) {
    const space = (await SpaceLoader.of(context)).ofRun(directory, manifest);
    const { workers, scratchBytes, spareBytes } = searchMemoryFor(space, context.limits);
    return context.startThreads<SearchThreadSettings>(import.meta.url, workers, {
      spec: space.spec,
      fingerprint: space.fingerprint,
      directory: directory.buckets,
      scratchBytes,
      spareBytes,
      cacheDirectory: context.cache.directory,
      module: context.module,
    });
  },

  openThread: openSearchThread,
};

export default search;
