import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import type { Piscina } from "piscina";
import { recordError, SchreierError } from "../../base/errors.js";
import { expectsOtherHosts } from "../../base/files/index.js";
import { formatSize, MiB } from "../../base/units.js";
import type { Outcome, Runner, Task } from "../tasks.js";

/** Each thread is started with this. */
export interface ThreadStart {
  readonly jobUrl: string;
  readonly settings: unknown;
  /** If this is true, the thread opens its handlers as it starts, and not with its first task. */
  readonly opensAtOnce?: boolean;
  readonly heapBytes?: number;
  readonly isInCluster?: boolean;
}

/** V8 lets more garbage pile up in a larger heap, so a thread has no more than this unless its job asks. */
const LEAST_HEAP_BYTES = 256 * MiB;

const DIST = new URL("../../../", import.meta.url).href;
const ENTRY = new URL("entry.js", import.meta.url);
const LOADER = new URL("loader.cjs", import.meta.url);

/** Returns the file that bin/bundle.js has made of a module and its imports, if there is one. */
function bundleOf(url: string): URL | undefined {
  if (!url.startsWith(DIST)) return undefined;
  const bundle = new URL(`bundle/${url.slice(DIST.length).replaceAll("/", "-")}`, DIST);
  return existsSync(bundle) ? bundle : undefined;
}

/** A thread takes both its entry and its job from the bundle, or neither, so that it has one copy of each module. */
function filesOf(jobUrl: string, ownEntry: URL | undefined): { entry: URL; jobUrl: string } {
  const [entry, job] = ownEntry ? [] : [ENTRY.href, jobUrl].map(bundleOf);
  return entry && job ? { entry, jobUrl: job.href } : { entry: ownEntry ?? ENTRY, jobUrl };
}

/**
 * This runner does tasks on piscina's threads, which start with the first task or with `warmUp`. A thread that
 * dies is replaced.
 */
export class ThreadPool implements Runner {
  private pool: Promise<Piscina<Task, Outcome>> | null = null;

  constructor(
    readonly workers: number,
    private readonly start: ThreadStart,
    /** Tests give an entry of their own, which wraps the usual one. */
    private readonly entry?: URL,
  ) {}

  async run(task: Task, signal: AbortSignal): Promise<Outcome> {
    this.pool ??= this.open(false);
    return (await this.pool).run(task, { signal }).catch((error: NodeJS.ErrnoException) => {
      if (error?.code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
      // Another thread would fare no better, so this is the task's failure, and not the loss of a worker.
      const advice = "Give a larger --memory, or fewer --workers.";
      return {
        error: recordError(
          new SchreierError(`A thread has filled its heap of ${formatSize(this.heapBytes)}. ${advice}`),
        ),
      };
    });
  }

  async warmUp(): Promise<void> {
    this.pool ??= this.open(true);
    await this.pool;
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }

  private get heapBytes(): number {
    return Math.max(LEAST_HEAP_BYTES, this.start.heapBytes ?? 0);
  }

  private async open(opensAtOnce: boolean): Promise<Piscina<Task, Outcome>> {
    // The threads load this file too, and have no use for the library. An import would parse its files twice.
    const { Piscina } = createRequire(import.meta.url)("piscina") as typeof import("piscina");
    const { entry, jobUrl } = filesOf(this.start.jobUrl, this.entry);
    const pool = new Piscina<Task, Outcome>({
      filename: fileURLToPath(LOADER),
      minThreads: this.workers,
      maxThreads: this.workers,
      workerData: {
        ...this.start,
        entryUrl: entry.href,
        jobUrl,
        opensAtOnce,
        isInCluster: expectsOtherHosts(),
      } satisfies ThreadStart & { entryUrl: string },
      // The host program's flags, such as --input-type, may not apply to a thread.
      execArgv: [],
      recordTiming: false,
      // Bulk data lives in the workspace. A small nursery keeps the garbage beside it small too.
      resourceLimits: {
        maxYoungGenerationSizeMb: 6,
        maxOldGenerationSizeMb: Math.floor(this.heapBytes / MiB),
        // By default a thread reserves half a gigabyte for code, which counts against a limit on address space.
        codeRangeSizeMb: 64,
      },
    });
    // An idle thread's death loses no task, and a busy one's rejects its task.
    pool.on("error", () => {});
    return pool;
  }
}
