import { Piscina } from "piscina";
import type { Outcome, Runner } from "../engine/tasks/index.js";

/** Runs tasks on piscina threads. A thread that dies is replaced. */
export class ThreadPool<Work, Settings> implements Runner<Work> {
  private pool: Piscina<Work, Outcome> | null = null;

  constructor(
    readonly workers: number,
    private readonly settings: Settings,
    private readonly worker: URL,
  ) {}

  run(job: Work, signal: AbortSignal): Promise<Outcome> {
    this.pool ??= this.start();
    return this.pool.run(job, { signal });
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }

  private start(): Piscina<Work, Outcome> {
    const pool = new Piscina<Work, Outcome>({
      filename: this.worker.href,
      minThreads: this.workers,
      maxThreads: this.workers,
      workerData: this.settings,
      // The host program's flags, such as --input-type, may not apply to a worker.
      execArgv: [],
      // Bulk data lives in the workspace. A small nursery keeps the garbage beside it small too.
      resourceLimits: { maxYoungGenerationSizeMb: 6, maxOldGenerationSizeMb: 256 },
    });
    // An idle thread's death loses no task, and a busy one's rejects its task.
    pool.on("error", () => {});
    return pool;
  }
}
