import { setMaxListeners } from "node:events";
import { reviveError, SchreierError } from "../base/errors.js";
import type { Emit } from "./events.js";
import type { InputOf, KindOf, ResultOf, Runner } from "./tasks.js";

const MAX_ATTEMPTS = 3;
/** The queue looks this often whether the runner has gained workers. */
const LANE_CHECK_MS = 100;

/**
 * A task was lost for a reason that says nothing against it, such as a worker that left. It costs no attempt.
 */
export class Interruption extends Error {}

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/**
 * A task queue hands a job's tasks to a runner, and runs a task again if its worker is lost. The first
 * failure stops them all.
 */
export class TaskQueue<Handlers> {
  /** This signal fires when the caller aborts or a task fails. */
  readonly signal: AbortSignal;
  private readonly failure = new AbortController();

  constructor(
    readonly runner: Runner,
    readonly emit: Emit,
    signal?: AbortSignal,
  ) {
    this.signal = signal ? AbortSignal.any([signal, this.failure.signal]) : this.failure.signal;
    setMaxListeners(0, this.signal);
  }

  /**
   * A lane starts one task after another. There are two for each worker, so that no worker idles while the
   * file of a finished task is being synced.
   */
  get lanes(): number {
    return 2 * this.runner.workers;
  }

  /**
   * Runs one task. `describe` gives its input, and is called for each attempt, so that a retry never shares a
   * file with a lost worker.
   */
  async run<Kind extends KindOf<Handlers>>(
    kind: Kind,
    describe: () => InputOf<Handlers, Kind>,
  ): Promise<ResultOf<Handlers, Kind>> {
    const { signal } = this;
    for (let losses = 0; ; ) {
      signal.throwIfAborted();
      const outcome = await this.runner
        .run({ kind, input: describe() }, signal)
        .catch((loss: Error) => ({ loss }));
      if ("result" in outcome) return outcome.result as ResultOf<Handlers, Kind>;
      if ("error" in outcome) throw reviveError(outcome.error);
      signal.throwIfAborted();
      if (outcome.loss instanceof Interruption) continue;
      const cause = outcome.loss.message;
      if (++losses === MAX_ATTEMPTS) {
        throw new SchreierError(
          `A ${kind} task lost its worker ${losses} times (${cause}). The same command tries again.`,
        );
      }
      this.emit({ type: "note", message: `A worker died (${cause}). Its task will run again.` });
    }
  }

  /** Does the work for every item, several at once. When it returns or throws, no work is under way. */
  async forEachInOrder<Item>(items: Iterable<Item>, work: (item: Item) => Promise<void>): Promise<void> {
    const iterator = items[Symbol.iterator]();
    const lane = async (): Promise<void> => {
      try {
        for (let next = iterator.next(); !next.done && !this.signal.aborted; next = iterator.next())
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

  /**
   * Does the work for every item, in an order of which any first part is a fair sample of the whole. A rate
   * that is measured early then holds for the rest.
   */
  forEachEvenly<Item>(items: readonly Item[], work: (item: Item) => Promise<void>): Promise<void> {
    const spread = items
      .map((item, place) => ({ item, key: ((place + 1) * GOLDEN_RATIO) % 1 }))
      .sort((a, b) => a.key - b.key)
      .map(({ item }) => item);
    return this.forEachInOrder(spread, work);
  }
}
