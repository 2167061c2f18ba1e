import type { FileSystem } from "../../buckets/index.js";
import type { Space } from "../../enumerators/index.js";
import { type Job, type Outcome, type Runner, TaskHost } from "../engine/tasks/index.js";

/** Runs tasks in the calling thread, on any file system: for debugging, profiling and fault injection. */
export class InlineRunner implements Runner {
  readonly workers = 1;
  private readonly host: TaskHost;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(space: Space, fileSystem: FileSystem, scratchBytes: number) {
    this.host = new TaskHost(() => space, fileSystem, scratchBytes);
  }

  run(job: Job, signal: AbortSignal): Promise<Outcome> {
    const outcome = this.queue.then(() => {
      signal.throwIfAborted();
      return this.host.execute(job);
    });
    this.queue = outcome.catch(() => {});
    return outcome;
  }

  async close(): Promise<void> {
    await this.queue;
  }
}
