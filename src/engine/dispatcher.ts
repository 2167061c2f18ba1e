import { setMaxListeners } from "node:events";
import type { Space } from "../../enumerators/index.js";
import { reviveError, SchreierError } from "../errors/index.js";
import type { SearchEvent } from "./events.js";
import type { ResultOf, Runner, TaskKind, TaskOf } from "./tasks/index.js";

const MAX_ATTEMPTS = 3;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** An order in which any first part is a fair sample of the whole, so that rates measured early hold. */
function spread<Item>(items: readonly Item[]): Item[] {
  return items
    .map((item, place) => ({ item, key: ((place + 1) * GOLDEN_RATIO) % 1 }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}

/** Hands tasks to a runner. The first failure stops them all. */
export class Dispatcher {
  /** Fires when the caller aborts or a task fails. */
  readonly signal: AbortSignal;
  private readonly failure = new AbortController();

  constructor(
    readonly space: Space,
    private readonly directory: string,
    readonly runner: Runner,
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
  async run<Kind extends TaskKind>(kind: Kind, describe: () => TaskOf<Kind>): Promise<ResultOf<Kind>> {
    const { space, directory, signal } = this;
    for (let attempt = 1; ; attempt++) {
      signal.throwIfAborted();
      const job = { space: space.spec, fingerprint: space.fingerprint, directory, kind, task: describe() };
      const outcome = await this.runner.run(job, signal).catch((error: Error) => ({ loss: error.message }));
      if ("result" in outcome) return outcome.result as ResultOf<Kind>;
      if ("error" in outcome) throw reviveError(outcome.error);
      signal.throwIfAborted();
      if (attempt === MAX_ATTEMPTS) {
        throw new SchreierError(
          `A ${kind} task lost its worker ${attempt} times (${outcome.loss}). The run can be resumed.`,
        );
      }
      this.emit({ type: "note", message: `A worker died (${outcome.loss}). Its task will run again.` });
    }
  }

  /** Does the work for every item, several at once. When it returns or throws, no work is under way. */
  async forEach<Item>(items: readonly Item[], work: (item: Item) => Promise<void>): Promise<void> {
    const queue = spread(items).values();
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
