import type { Space } from "../../enumerators/index.js";
import type { SearchEvent } from "./events.js";
import { TaskQueue } from "./task-queue.js";
import type { Job, ResultOf, Runner, TaskKind, TaskOf } from "./tasks/index.js";

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** An order in which any first part is a fair sample of the whole, so that rates measured early hold. */
function spread<Item>(items: readonly Item[]): Item[] {
  return items
    .map((item, place) => ({ item, key: ((place + 1) * GOLDEN_RATIO) % 1 }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}

/** The tasks of one search. */
export class Dispatcher extends TaskQueue<Job> {
  constructor(
    readonly space: Space,
    private readonly directory: string,
    runner: Runner,
    emit: (event: SearchEvent) => void,
    signal?: AbortSignal,
  ) {
    super(runner, emit, signal);
  }

  run<Kind extends TaskKind>(kind: Kind, describe: () => TaskOf<Kind>): Promise<ResultOf<Kind>> {
    const { space, directory } = this;
    const job = (): Job => ({
      space: space.spec,
      fingerprint: space.fingerprint,
      directory,
      kind,
      task: describe(),
    });
    return this.submit(job) as Promise<ResultOf<Kind>>;
  }

  forEach<Item>(items: readonly Item[], work: (item: Item) => Promise<void>): Promise<void> {
    return this.forEachInOrder(spread(items), work);
  }
}
