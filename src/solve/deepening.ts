// IDA* searches every length in turn, and so its first solution is a shortest one. Each iteration is about 13
// times as large as the one before. In quarter turns only every other length can hold a solution, and the
// factor is about 88. So the last iteration takes nearly all the time, and those before it are cheap
// measurements: they tell how long the next will take, whether a larger table would pay, and into how many
// tasks to divide it.

import { sum } from "../base/arithmetic.js";
import { now } from "../base/clock.js";
import { OneAtATime } from "../base/one-at-a-time.js";
import {
  canonicalPrefixes,
  type Prefix,
  prefixesUnder,
  type Sequence,
  SOLVED,
  symmetriesOf,
} from "../cube/index.js";
import { equal, identity, keyOf } from "../group/index.js";
import { ProgressMeter } from "../jobs/index.js";
import { possibleLength, type SolveRequest, type SolveResult } from "./request.js";
import type { SolverPool } from "./solver-pool.js";
import type { SearchRoot } from "./solver-thread.js";

/**
 * Loads the tables that suit an iteration which is expected to take so long, and returns the root to search
 * from.
 */
export type RootMaker = (seconds: number) => Promise<SearchRoot>;

const GROWTH = { htm: 13.4, qtm: 88 };
/** With more nodes than these, an iteration is shared out by its first two moves, and by its first three. */
const NODES_TO_SPLIT = { 2: 3e5, 3: 1e7 };
const TASKS_PER_ITERATION = 400;

/** This class runs IDA* on all the threads, for one position at a time. */
export class IterativeDeepening {
  private readonly positions = new OneAtATime();

  constructor(
    private readonly pool: SolverPool,
    private readonly onSpent: (seconds: number) => void = () => {},
  ) {}

  solve(request: SolveRequest, lowerBound: number, rootFor: RootMaker): Promise<SolveResult> {
    return this.positions.run(() => this.deepen(request, lowerBound, rootFor));
  }

  private async deepen(request: SolveRequest, least: number, rootFor: RootMaker): Promise<SolveResult> {
    const { metric } = this.pool.settings;
    const { position, maxLength = Number.POSITIVE_INFINITY } = request;
    if (equal(position, SOLVED)) return { solutions: [[]], lowerBound: 0, isTimedOut: false };
    let secondsLeft = request.seconds ?? Number.POSITIVE_INFINITY;
    // A symmetry of the position maps solutions to solutions, so one prefix of each class is enough.
    const symmetries = request.all ? [0] : symmetriesOf(position);
    let last = { seconds: 0, nodes: new Map<string, number>() };
    let length = possibleLength(metric, position, Math.max(1, least));
    for (; length <= maxLength; length = possibleLength(metric, position, length + 1)) {
      const expected = GROWTH[metric] * last.seconds;
      const root = await rootFor(Math.min(expected, secondsLeft));
      const started = now();
      const { solutions, nodes, isStopped } = await this.iterate(
        { root, length, all: request.all ?? false, deadline: started + secondsLeft },
        this.shareOut(last.nodes, symmetries),
        expected,
      );
      last = { seconds: now() - started, nodes };
      secondsLeft -= last.seconds;
      this.onSpent(last.seconds);
      const isTimedOut = isStopped && (request.all || solutions.length === 0);
      if (isTimedOut || solutions.length > 0) return { solutions, lowerBound: length, isTimedOut };
    }
    return { solutions: [], lowerBound: length, isTimedOut: false };
  }

  /**
   * Returns the prefixes of each task. A solution is likeliest where the last iteration had many nodes, so
   * those go first.
   */
  private shareOut(lastNodes: Map<string, number>, symmetries: readonly number[]): Prefix[][] {
    const { metric } = this.pool.settings;
    const expected = GROWTH[metric] * sum(lastNodes.values(), (nodes) => nodes);
    const turns = expected > NODES_TO_SPLIT[3] ? 3 : expected > NODES_TO_SPLIT[2] ? 2 : 0;
    const prefixes = (
      symmetries.length > 1 ? prefixesUnder(symmetries, metric, turns) : canonicalPrefixes(turns)
    )
      .map((prefix) => ({
        prefix,
        nodes: lastNodes.get(keyOf(prefix.moves)) ?? lastNodes.get(keyOf(prefix.moves.slice(0, -1))) ?? 0,
      }))
      .sort((first, second) => second.nodes - first.nodes)
      .map(({ prefix }) => prefix);
    const size = Math.ceil(prefixes.length / TASKS_PER_ITERATION);
    return identity(Math.ceil(prefixes.length / size)).map((task) =>
      prefixes.slice(task * size, (task + 1) * size),
    );
  }

  private async iterate(
    task: { root: SearchRoot; length: number; all: boolean; deadline: number },
    shares: readonly Prefix[][],
    seconds: number,
  ): Promise<{ solutions: Sequence[]; nodes: Map<string, number>; isStopped: boolean }> {
    const { pool } = this;
    const meter = new ProgressMeter(pool.settings.context.emit, {
      depth: task.length,
      activity: "solve",
      seconds,
      products: 0,
    });
    const epoch = pool.nextEpoch();
    // The optimal kernel works from both ends, and so it may find one solution more than once.
    const found = new Map<string, Sequence>();
    const nodes = new Map<string, number>();
    let [done, isStopped] = [0, false];
    await pool.queue.forEachInOrder(shares, async (prefixes) => {
      if (isStopped) return;
      const result = await pool.run("searchPrefixes", () => ({ ...task, prefixes, epoch }));
      for (const solution of result.solutions) found.set(keyOf(solution), solution);
      for (const [place, count] of result.nodes.entries()) nodes.set(keyOf(prefixes[place].moves), count);
      isStopped ||= result.isStopped || (found.size > 0 && !task.all);
      if (isStopped) pool.nextEpoch();
      else meter.report(++done / shares.length);
    });
    return { solutions: [...found.values()].slice(0, task.all ? undefined : 1), nodes, isStopped };
  }
}
