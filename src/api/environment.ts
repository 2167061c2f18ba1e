import { resolve } from "node:path";
import { type Manifest, RunDirectory } from "../../checkpoints/index.js";
import {
  type Graph,
  loadGraph,
  moduleUrl,
  openSpace,
  type Space,
  type SpaceSpec,
} from "../../enumerators/index.js";
import { explainSystemError, type FileSystem, localFileSystem } from "../base/files/index.js";
import { defaultCacheDirectory, TableCache } from "../base/table-cache.js";
import { Dispatcher, type Order, type Runner, type SearchEvent } from "../engine/index.js";
import { readAddress, ThreadPool } from "../jobs/index.js";
import { type CallOptions, checkOptions, type Rules, type StudyOptions } from "./options.js";
import type { Resources } from "./resources.js";
import { checkFingerprint } from "./same-search.js";

/** Where a call's files live and its tasks run. Tests put a failing disk or a dying worker here. */
export interface Environment {
  readonly fileSystem: FileSystem;
  openSpace(spec: SpaceSpec, cache: TableCache, graph?: Graph): Space;
  createRunner(space: Space, resources: Resources, module?: string): Runner;
}

export const localEnvironment: Environment = {
  fileSystem: localFileSystem,
  openSpace,
  createRunner: (_, { workers, scratchBytes, spareBytes }, module) =>
    new ThreadPool(
      workers,
      { scratchBytes, spareBytes, cacheDirectory: defaultCacheDirectory(), module },
      new URL("search-worker.js", import.meta.url),
    ),
};

export type FamilyName = "search" | "refinement" | "sets" | "count" | "symmetric";

export type RunnerMaker = <Work extends Order>(
  session: { family: FamilyName; run: string; lock: string },
  local: () => Runner<Work>,
) => Runner<Work>;

const USUAL_LEASE_SECONDS = 15;

/** What every library call starts from. */
export class Call {
  readonly environment: Environment;
  readonly emit: (event: SearchEvent) => void;

  /** Runs the body of a call, with its options checked and its system errors explained. */
  static async run<Result>(
    options: CallOptions,
    body: (call: Call) => Result | Promise<Result>,
    rules?: Rules,
  ): Promise<Result> {
    try {
      checkOptions(options, rules);
      options.signal?.throwIfAborted();
      const url = options.module && moduleUrl(options.module);
      return await body(new Call(options, url ? { url, graph: await loadGraph(url) } : undefined));
    } catch (error) {
      throw explainSystemError(error);
    }
  }

  private constructor(
    private readonly options: CallOptions & StudyOptions,
    readonly module?: { url: string; graph: Graph },
  ) {
    this.environment = options.environment ?? localEnvironment;
    this.emit = options.onEvent ?? (() => {});
  }

  note(message: string): void {
    this.emit({ type: "note", message });
  }

  directory(run: string): RunDirectory {
    checkOptions({ run: run ?? "" });
    return new RunDirectory(this.environment.fileSystem, run);
  }

  space(spec: SpaceSpec): Space {
    return this.environment.openSpace(
      spec,
      new TableCache((message) => this.note(message)),
      this.module?.graph,
    );
  }

  spaceOf(directory: RunDirectory, manifest: Manifest): Space {
    const space = this.space(manifest.space);
    checkFingerprint(directory, manifest, space);
    return space;
  }

  /**
   * Calls `work` with a way to make the runner of a run once it is locked. With `redis`, it connects first,
   * so that an unreachable Redis changes nothing.
   */
  async withRunners<Result>(work: (runnerFor: RunnerMaker) => Promise<Result>): Promise<Result> {
    const { redis: url, lease = USUAL_LEASE_SECONDS } = this.options;
    if (url === undefined) return work((_, local) => local());
    const address = readAddress(url);
    const { ClusterRunner, connect, ownVersion } = await import("../jobs/cluster/index.js");
    const redis = await connect(address, (message) => this.note(message));
    const session = { version: ownVersion(), leaseMs: Math.round(1000 * lease) };
    return work(
      ({ family, run, lock }) =>
        new ClusterRunner(redis, { ...session, family, run: resolve(run), lock }, this.emit),
    ).finally(() => redis.disconnect());
  }

  /** When it returns or throws, no task is running. */
  async withDispatcher<Result>(
    space: Space,
    directory: RunDirectory,
    resources: Resources,
    work: (dispatcher: Dispatcher) => Promise<Result>,
    choose: (local: () => Runner) => Runner = (local) => local(),
  ): Promise<Result> {
    const runner = choose(() => this.environment.createRunner(space, resources, this.module?.url));
    try {
      return await work(new Dispatcher(space, directory.buckets, runner, this.emit, this.options.signal));
    } finally {
      await runner.close();
    }
  }
}
