import type { Job, Outcome, Runner, TaskHost } from "../engine/tasks/index.js";
import { OneAtATime } from "./one-at-a-time.js";

/** Runs tasks in the calling thread, on any file system: for debugging, profiling and fault injection. */
export class InlineRunner implements Runner {
  readonly workers = 1;
  private readonly turns = new OneAtATime();

  constructor(private readonly host: TaskHost) {}

  run(job: Job, signal: AbortSignal): Promise<Outcome> {
    return this.turns.run(() => {
      signal.throwIfAborted();
      return this.host.execute(job);
    });
  }

  async close(): Promise<void> {
    await this.turns.run(() => {});
  }
}
