import type { Piscina } from "piscina";
import type { Outcome, Runner, Task } from "../tasks.js";

/** Each thread is started with this. */
export interface ThreadStart {
  readonly jobUrl: string;
  readonly settings: unknown;
}

/**
 * This runner does tasks on piscina's threads, which start with the first task. A thread that dies is
 * replaced.
 */
export class ThreadPool implements Runner {
  private pool: Promise<Piscina<Task, Outcome>> | null = null;

  constructor(
    readonly workers: number,
    private readonly start: ThreadStart,
    private readonly entry = new URL("entry.js", import.meta.url),
  ) {}

  async run(task: Task, signal: AbortSignal): Promise<Outcome> {
    this.pool ??= this.open();
    return (await this.pool).run(task, { signal });
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }

  private async open(): Promise<Piscina<Task, Outcome>> {
    // The threads load this file too, and have no use for the library.
    const { Piscina } = await import("piscina");
    const pool = new Piscina<Task, Outcome>({
      filename: this.entry.href,
      minThreads: this.workers,
      maxThreads: this.workers,
      workerData: this.start,
      // The host program's flags, such as --input-type, may not apply to a thread.
      execArgv: [],
      // Bulk data lives in the workspace. A small nursery keeps the garbage beside it small too.
      resourceLimits: { maxYoungGenerationSizeMb: 6, maxOldGenerationSizeMb: 256 },
    });
    // An idle thread's death loses no task, and a busy one's rejects its task.
    pool.on("error", () => {});
    return pool;
  }
}
