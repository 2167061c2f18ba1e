import { type EntrySet, Store } from "../../../buckets/index.js";
import type { Space, SpaceKernel, SpaceSpec } from "../../../enumerators/index.js";
import { type ErrorRecord, InputError, recordError } from "../../base/errors.js";
import { explainSystemError, type FileSystem } from "../../base/files/index.js";
import { Workspace } from "../../base/workspace.js";
import { deepen, filter, widen } from "../sieve/tasks/far-lists.js";
import { sieve } from "../sieve/tasks/group.js";
import { census, check, compareFar, recount } from "./audit.js";
import { createSet, fixedWorkspaceBytes, type TaskContext } from "./context.js";
import { generate } from "./generate.js";
import { expandInMemory, merge, seed } from "./merge.js";
import { pack, survey } from "./pack.js";
import { count, pull } from "./pull.js";
import { SpareMemory } from "./spare-memory.js";

/**
 * Every kind of work that leaves the coordinator. A task is plain data. It reads only files that never
 * change and writes only files of its own, so it can be run anywhere, and again.
 */
const HANDLERS = {
  seed,
  generate,
  merge,
  expandInMemory,
  pull,
  count,
  survey,
  pack,
  sieve,
  filter,
  widen,
  deepen,
  check,
  recount,
  census,
  compareFar,
};

export type TaskKind = keyof typeof HANDLERS;
export type TaskOf<Kind extends TaskKind> = Parameters<(typeof HANDLERS)[Kind]>[1];
export type ResultOf<Kind extends TaskKind> = Awaited<ReturnType<(typeof HANDLERS)[Kind]>>;

export interface Job {
  readonly space: SpaceSpec;
  readonly fingerprint: string;
  /** The run's `buckets/`. */
  readonly directory: string;
  readonly kind: TaskKind;
  readonly task: unknown;
}

export type Outcome = { readonly result: unknown } | { readonly error: ErrorRecord };

/** Where tasks run. */
export interface Runner<Work = Job> {
  /** How many tasks run at once. In a cluster it changes. */
  readonly workers: number;
  /** A task that fails gives an outcome. The promise rejects only if the worker is lost or the signal fires. */
  run(job: Work, signal: AbortSignal): Promise<Outcome>;
  /** Ends all tasks. */
  close(): Promise<void>;
}

interface Loaded {
  readonly space: Space;
  readonly workspace: Workspace;
  readonly kernel: SpaceKernel;
  readonly set: EntrySet;
}

/** Runs one thread's tasks, one at a time, and keeps its space and its memory from each to the next. */
export class TaskHost {
  private loaded: Loaded | null = null;
  private readonly spare: SpareMemory;

  constructor(
    private readonly openSpace: (spec: SpaceSpec) => Space,
    private readonly fileSystem: FileSystem,
    private readonly scratchBytes: number,
    spareBytes = Number.POSITIVE_INFINITY,
  ) {
    this.spare = new SpareMemory(spareBytes);
  }

  async execute(job: Job): Promise<Outcome> {
    try {
      return { result: await this.run(this.load(job), job) };
    } catch (error) {
      return { error: recordError(explainSystemError(error)) };
    }
  }

  private load({ space: spec, fingerprint }: Job): Loaded {
    if (this.loaded?.space.fingerprint === fingerprint) return this.loaded;
    const space = this.openSpace(spec);
    if (space.fingerprint !== fingerprint)
      throw new InputError(`A worker has another definition of ${spec.name}.`);
    const workspace = new Workspace(fixedWorkspaceBytes(space) + this.scratchBytes);
    const set = createSet(workspace, space.layout);
    this.loaded = { space, workspace, set, kernel: space.createKernel(workspace) };
    return this.loaded;
  }

  private async run(
    { space, workspace, kernel, set }: Loaded,
    { directory, kind, task }: Job,
  ): Promise<unknown> {
    const release = workspace.mark();
    const store = new Store(this.fileSystem, directory, space.layout, workspace);
    try {
      const handler = HANDLERS[kind] as (context: TaskContext, task: unknown) => unknown;
      // A spread would give each context a shape of its own, and V8 would compile the hot loops again for each task.
      return await handler({ space, workspace, kernel, set, store, spare: this.spare }, task);
    } catch (error) {
      // A task that fails in the middle of a block would leave its entries to the next one.
      set.countAndClear();
      throw error;
    } finally {
      release();
      store.close();
    }
  }
}
