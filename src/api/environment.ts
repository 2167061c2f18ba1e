import { explainSystemError, type FileSystem, localFileSystem } from "../../buckets/index.js";
import { type Manifest, RunDirectory } from "../../checkpoints/index.js";
import { openSpace, type Space, type SpaceSpec } from "../../enumerators/index.js";
import { Dispatcher, type Runner, type SearchEvent } from "../engine/index.js";
import { InputError } from "../errors/index.js";
import { ThreadPool } from "../runners/index.js";
import { defaultCacheDirectory, TableCache } from "../table-cache/index.js";
import { type CallOptions, checkOptions } from "./options.js";
import type { Resources } from "./resources.js";

/** Where a call's files live and its tasks run. Tests put a failing disk or a dying worker here. */
export interface Environment {
  readonly fileSystem: FileSystem;
  openSpace(spec: SpaceSpec, cache: TableCache): Space;
  createRunner(space: Space, resources: Resources): Runner;
}

export const localEnvironment: Environment = {
  fileSystem: localFileSystem,
  openSpace,
  createRunner: (_, { workers, scratchBytes }) =>
    new ThreadPool(workers, { scratchBytes, cacheDirectory: defaultCacheDirectory() }),
};

/** What every library call starts from. */
export class Call {
  readonly environment: Environment;
  readonly emit: (event: SearchEvent) => void;

  /** Runs the body of a call, with its options checked and its system errors explained. */
  static async run<Result>(
    options: CallOptions,
    body: (call: Call) => Result | Promise<Result>,
  ): Promise<Result> {
    try {
      return await body(new Call(options));
    } catch (error) {
      throw explainSystemError(error);
    }
  }

  private constructor(private readonly options: CallOptions) {
    checkOptions(options);
    options.signal?.throwIfAborted();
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
    return this.environment.openSpace(spec, new TableCache((message) => this.note(message)));
  }

  spaceOf(directory: RunDirectory, manifest: Manifest): Space {
    const space = this.space(manifest.space);
    checkSameSearch(directory, manifest, space);
    return space;
  }

  /** When it returns or throws, no task is running. */
  async withDispatcher<Result>(
    space: Space,
    directory: RunDirectory,
    resources: Resources,
    work: (dispatcher: Dispatcher) => Promise<Result>,
  ): Promise<Result> {
    const runner = this.environment.createRunner(space, resources);
    try {
      return await work(new Dispatcher(space, directory.buckets, runner, this.emit, this.options.signal));
    } finally {
      await runner.close();
    }
  }
}

export function describeSearch({ name, metric, symmetry }: SpaceSpec): string {
  return `${name} (${metric}, symmetry ${symmetry})`;
}

export function checkSameSearch(directory: RunDirectory, manifest: Manifest, space: Space): void {
  const [held, wanted] = [manifest.space, space.spec].map(describeSearch);
  if (held !== wanted) {
    throw new InputError(
      `${directory.path} holds another search: ${held}, not ${wanted}. Pick another --run.`,
    );
  }
  if (manifest.fingerprint !== space.fingerprint) {
    throw new InputError(
      `${directory.path} was made with another definition or index scheme of ${held}: its fingerprint differs. ` +
        "Open it with the release that made it, or start a new run.",
    );
  }
}

/** Reads a run without its lock. If a writer replaces a file meanwhile, it starts again. */
export async function readRun<Result>(
  directory: RunDirectory,
  read: (manifest: Manifest) => Result | Promise<Result>,
): Promise<Result> {
  for (;;) {
    const manifest = directory.requireManifest();
    try {
      return await read(manifest);
    } catch (error) {
      if (!directory.wasReplaced(error)) throw error;
    }
  }
}
