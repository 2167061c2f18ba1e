import { now } from "../base/clock.js";
import { SchreierError } from "../base/errors.js";
import type { Metric } from "../base/metric.js";
import type { Address, Memory } from "../base/workspace.js";
import { lengthIn, NO_PREFIX, type Prefix, type Sequence, SOLVED } from "../cube/index.js";
import { equal, type Permutation } from "../group/index.js";
import { possibleLength } from "./request.js";
import { type Collector, SearchKernels } from "./search-kernels.js";
import { SolverMemory } from "./solver-memory.js";

export interface SolverThreadSettings<Extension = unknown> {
  readonly memory: Memory;
  readonly metric: Metric;
  /** Each new thread takes the next. */
  readonly scratches: readonly Address[];
  readonly extension: Extension;
}

/** One position on one thread: every length from `lowerBound` through `exactThrough`, and then two phases. */
export interface Attempt {
  readonly position: Permutation;
  readonly lowerBound: number;
  readonly exactThrough: number;
  /** The longest solution that is of use, or -1 for no second part. */
  readonly bound: number;
  /** A solution this short ends the search. */
  readonly goal: number;
  readonly seconds: number;
  /** First moves that an earlier search has followed in vain. The two phases need not try them again. */
  readonly tried?: Sequence;
}

export interface AttemptResult {
  readonly solution: Sequence | null;
  readonly lowerBound: number;
  readonly seconds: number;
  readonly isStopped: boolean;
}

/** Makes as many of the attempts as take a moment, and at least the first. */
export interface QuickTask {
  readonly attempts: readonly Attempt[];
  /** A limit on each, beside its own. */
  readonly seconds: number;
}

/** A position as the pattern databases see it, or with the guide to a table of cosets. */
export type Root =
  { readonly frame: Uint32Array } | { readonly position: Permutation; readonly guide: Address };

/** A share of one iteration of IDA*. It ends early at the deadline, or once the ticket is no longer current. */
export interface DeepTask {
  readonly root: Root;
  readonly prefixes: readonly Prefix[];
  readonly length: number;
  readonly all: boolean;
  readonly ticket: number;
  readonly deadline: number;
}

export interface DeepResult {
  readonly solutions: readonly Sequence[];
  /** For each prefix that was begun. */
  readonly nodes: readonly number[];
  readonly isStopped: boolean;
}

const QUICK_TASK_SECONDS = 0.05;

/** Runs the solvers' tasks in one thread. */
export class SolverThread {
  readonly shared: SolverMemory;
  /** This thread's own part of the shared memory. */
  readonly scratch: Address;
  private readonly metric: Metric;
  private readonly kernels: SearchKernels;
  private deadline = 0;
  private ticket: number | null = null;
  private isStopped = false;

  constructor({ memory, metric, scratches }: SolverThreadSettings) {
    this.shared = new SolverMemory(memory);
    this.metric = metric;
    const scratch = scratches[Atomics.add(this.shared.u32, this.shared.layout.THREAD_COUNT / 4, 1)];
    if (scratch === undefined) throw new SchreierError("Too many of the solver's workers have died.");
    this.scratch = scratch;
    this.kernels = new SearchKernels(this.shared, scratch, metric, () => this.shouldStop());
  }

  solve(attempt: Attempt): AttemptResult {
    const started = now();
    this.begin(started + attempt.seconds, null);
    return { ...this.attempt(attempt), seconds: now() - started, isStopped: this.isStopped };
  }

  private begin(deadline: number, ticket: number | null): void {
    [this.deadline, this.ticket, this.isStopped] = [deadline, ticket, false];
  }

  private shouldStop(): boolean {
    const { shared, ticket } = this;
    this.isStopped ||=
      now() > this.deadline ||
      (ticket !== null && Atomics.load(shared.u32, shared.layout.CURRENT_SEARCH / 4) !== ticket);
    return this.isStopped;
  }

  quick({ attempts, seconds }: QuickTask): AttemptResult[] {
    const results: AttemptResult[] = [];
    const end = now() + QUICK_TASK_SECONDS;
    for (const attempt of attempts) {
      if (now() > end && results.length > 0) break;
      results.push(this.solve({ ...attempt, seconds: Math.min(seconds, attempt.seconds) }));
    }
    return results;
  }

  private attempt({
    position,
    exactThrough,
    bound,
    goal,
    tried = [],
    ...known
  }: Attempt): Pick<AttemptResult, "solution" | "lowerBound"> {
    const { metric, kernels } = this;
    if (equal(position, SOLVED)) return { solution: [], lowerBound: 0 };
    let solution: Sequence | null = null;
    let lowerBound = possibleLength(metric, position, Math.max(1, known.lowerBound));
    const keep: Collector = (found) => {
      solution = found;
      return false;
    };
    for (; lowerBound <= exactThrough; lowerBound = possibleLength(metric, position, lowerBound + 1)) {
      kernels.optimal(position, this.shared.layout.COSETS, NO_PREFIX, lowerBound, keep);
      if (solution || this.isStopped) return { solution, lowerBound };
    }
    if (bound < lowerBound) return { solution, lowerBound };
    kernels.twoPhase(position, bound, tried, (found) => {
      keep(found);
      const length = lengthIn(metric, found);
      return length <= Math.max(goal, lowerBound) ? -1 : length - 1;
    });
    return { solution, lowerBound };
  }

  deep({ root, prefixes, length, all, ticket, deadline }: DeepTask): DeepResult {
    const { kernels } = this;
    const solutions: Sequence[] = [];
    const nodes: number[] = [];
    const collect: Collector = (solution) => {
      solutions.push(solution);
      return all;
    };
    this.begin(deadline, ticket);
    for (const prefix of prefixes) {
      if ((solutions.length > 0 && !all) || this.shouldStop()) break;
      const left = length - lengthIn(this.metric, prefix.moves);
      nodes.push(
        "frame" in root
          ? kernels.korf(root.frame, prefix, left, collect)
          : kernels.optimal(root.position, root.guide, prefix, left, collect),
      );
    }
    return { solutions, nodes, isStopped: this.isStopped };
  }
}
