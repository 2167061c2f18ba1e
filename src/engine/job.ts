import { type Manifest, SEARCH_FORMAT } from "../../checkpoints/index.js";
import type { JobDefinition } from "../jobs/index.js";
import { searchMemoryFor } from "./memory.js";
import { SpaceLoader } from "./spaces.js";
import { SEARCH_TASKS } from "./tasks/schemas.js";
import searchThread, { type SearchThreadSettings } from "./tasks/thread.js";

/** The threads import only their own part of the definition. Loading the schemas would slow a small search by a tenth. */
const THREAD_URL = new URL("tasks/thread.js", import.meta.url);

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
    return context.startThreads<SearchThreadSettings>(THREAD_URL, workers, {
      spec: space.spec,
      fingerprint: space.fingerprint,
      directory: directory.buckets,
      scratchBytes,
      spareBytes,
      cacheDirectory: context.cache.directory,
      module: context.module,
    });
  },

  openThread: searchThread.openThread,
};

export default search;
