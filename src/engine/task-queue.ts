import { setMaxListeners } from "node:events";
import { reviveError, SchreierError } from "../errors/index.js";
import type { SearchEvent } from "./events.js";
import type { Runner } from "./tasks/index.js";

const MAX_ATTEMPTS = 3;

/** Hands tasks of any family to a runner. The first failure stops them all. */
export class TaskQueue<Work extends { readonly kind: string }> {
  /** Fires when the caller aborts or a task fails. */
  readonly signal: AbortSignal;
  private readonly failure = new AbortController();

  constructor(
    readonly runner: Runner<Work>,
    readonly emit: (event: SearchEvent) => void,
    signal?: AbortSignal,
  ) {
    this.signal = signal ? AbortSignal.any([signal, this.failure.signal]) : this.failure.signal;
    setMaxListeners(0, this.signal);
  }

  /** Twice the workers, so that none idles while a finished task's file is being synced. */
  get lanes(): number {
    return 2 * this.runner.workers;
  }

  /** `describe` is called for each attempt, so that a retry never shares a file with a lost worker. */
  async submit(describe: () => Work): Promise<unknown> {
    const { signal } = this;
    for (let attempt = 1; ; attempt++) {
      signal.throwIfAborted();
      const job = describe();
      const outcome = await this.runner.run(job, signal).catch((error: Error) => ({ loss: error.message }));
      if ("result" in outcome) return outcome.result;
      if ("error" in outcome) throw reviveError(outcome.error);
      signal.throwIfAborted();
      if (attempt === MAX_ATTEMPTS) {
        throw new SchreierError(
          `A ${job.kind} task lost its worker ${attempt} times (${outcome.loss}). The same command tries again.`,
        );
      }
      this.emit({ type: "note", message: `A worker died (${outcome.loss}). Its task will run again.` });
    }
  }

  /** Does the work for every item, several at once. When it returns or throws, no work is under way. */
  async forEachInOrder<Item>(items: readonly Item[], work: (item: Item) => Promise<void>): Promise<void> {
    const queue = items.values();
    const lane = async (): Promise<void> => {
      try {
        for (let next = queue.next(); !next.done && !this.signal.aborted; next = queue.next())
          await work(next.value);
      } catch (error) {
        this.failure.abort(error);
      }
    };
    await Promise.all(Array.from({ length: this.lanes }, lane));
    this.signal.throwIfAborted();
  }
}
