import { Store } from "../../../buckets/index.js";
import type { SpaceSpec } from "../../../enumerators/index.js";
import { InputError } from "../../base/errors.js";
import { TableCache } from "../../base/table-cache.js";
import { Workspace } from "../../base/workspace.js";
import type { Environment, ThreadDefinition } from "../../jobs/index.js";
import { deepen, filter, widen } from "../sieve/tasks/far-lists.js";
import { sieve } from "../sieve/tasks/group.js";
import { SpaceLoader } from "../spaces.js";
import { createSet, fixedWorkspaceBytes, type TaskContext } from "./context.js";
import { generate } from "./generate.js";
import { HeldLevel } from "./held-level.js";
import { expandInMemory, merge, seed } from "./merge.js";
import { pack, survey } from "./pack.js";
import { countPulled, pull } from "./pull.js";
import { push } from "./push.js";
import { SpareMemory } from "./spare-memory.js";
import { compareFar, countIndexed, readThrough, recount } from "./verify.js";

/** These are all the kinds of task that a search has. */
const HANDLERS = {
  seed,
  generate,
  merge,
  expandInMemory,
  pull,
  push,
  count: countPulled,
  survey,
  pack,
  sieve,
  filter,
  widen,
  deepen,
  check: readThrough,
  recount,
  countIndexed,
  compareFar,
};

type Kinds = typeof HANDLERS;

export type SearchHandlers = {
  readonly [Kind in keyof Kinds]: (input: Parameters<Kinds[Kind]>[1]) => ReturnType<Kinds[Kind]>;
};

export interface SearchThreadSettings {
  readonly spec: SpaceSpec;
  readonly fingerprint: string;
  /** This is the run's folder `buckets/`. */
  readonly directory: string;
  readonly scratchBytes: number;
  readonly spareBytes: number;
  readonly cacheDirectory: string;
  readonly module?: string;
}

/**
 * Returns one thread's handlers. They keep the space, its multiplier and their memory from one task to the
 * next.
 */
async function openThread(settings: SearchThreadSettings, environment: Environment): Promise<SearchHandlers> {
  const { spec, fingerprint, directory, scratchBytes, spareBytes, cacheDirectory, module } = settings;
  // The coordinator has loaded the tables already, and has reported whatever was wrong with the cache.
  const cache = new TableCache(() => {}, cacheDirectory);
  const space = (await SpaceLoader.load(environment, cache, module)).open(spec);
  if (space.fingerprint !== fingerprint)
    throw new InputError(`A worker has another definition of ${spec.name}.`);
  const workspace = new Workspace(fixedWorkspaceBytes(space) + scratchBytes);
  const set = createSet(workspace, space.layout);
  const multiplier = space.createMultiplier(workspace);
  const spare = new SpareMemory(spareBytes);
  const held = new HeldLevel(space, workspace);

  const withContext =
    (handler: (context: TaskContext, input: never) => unknown) =>
    async (input: never): Promise<unknown> => {
      if (handler !== pull) held.forget();
      const release = workspace.mark();
      const store = new Store(environment.fileSystem, directory, space.layout, workspace);
      try {
        // A spread would give each context a shape of its own, and V8 would compile the hot loops again for
        // each task.
        return await handler({ space, workspace, multiplier, set, store, spare, held }, input);
      } catch (error) {
        // A task that fails in the middle of a block would leave its entries to the next one.
        set.countAndClear();
        throw error;
      } finally {
        release();
        store.close();
      }
    };
  const entries = Object.entries(HANDLERS).map(([kind, handler]) => [kind, withContext(handler)]);
  return Object.fromEntries(entries) as SearchHandlers;
}

export default { openThread } satisfies ThreadDefinition<SearchThreadSettings>;
