import { setMaxListeners } from "node:events";
import { reviveError, SchreierError } from "../base/errors.js";
import type { SearchEvent } from "./events.js";
import type { Runner } from "./tasks/index.js";

const MAX_ATTEMPTS = 3;
/** How often it looks whether the runner has gained workers. */
const LANE_CHECK_MS = 100;

/** A task was lost for a reason that says nothing against it, such as a worker that left. It costs no attempt. */
export class Interruption extends Error {}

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
    for (let losses = 0; ; ) {
      signal.throwIfAborted();
      const job = describe();
      const outcome = await this.runner.run(job, signal).catch((loss: Error) => ({ loss }));
      if ("result" in outcome) return outcome.result;
      if ("error" in outcome) throw reviveError(outcome.error);
      signal.throwIfAborted();
      if (outcome.loss instanceof Interruption) continue;
      const cause = outcome.loss.message;
      if (++losses === MAX_ATTEMPTS) {
        throw new SchreierError(
          `A ${job.kind} task lost its worker ${losses} times (${cause}). The same command tries again.`,
        );
      }
      this.emit({ type: "note", message: `A worker died (${cause}). Its task will run again.` });
    }
  }

  /** Does the work for every item, several at once. When it returns or throws, no work is under way. */
  async forEachInOrder<Item>(items: Iterable<Item>, work: (item: Item) => Promise<void>): Promise<void> {
    const queue = items[Symbol.iterator]();
    const lane = async (): Promise<void> => {
      try {
        for (let next = queue.next(); !next.done && !this.signal.aborted; next = queue.next())
          await work(next.value);
      } catch (error) {
        this.failure.abort(error);
      }
    };
    const lanes: Promise<void>[] = [];
    const widen = (): void => {
      while (lanes.length < this.lanes) lanes.push(lane());
    };
    widen();
    const timer = setInterval(widen, LANE_CHECK_MS);
    for (const started of lanes) await started;
    clearInterval(timer);
    this.signal.throwIfAborted();
  }
}
