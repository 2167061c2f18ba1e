// A study is a long job other than a breadth-first search: a refinement, a proof by sets or a count.
// It has the same run directory, tasks and commits as a search.

import type { z } from "zod";
import type { DataFile, Reservation, RunWriter } from "../../checkpoints/index.js";
import { clamp } from "../base/arithmetic.js";
import { BudgetError, recordError } from "../base/errors.js";
import { AllowanceExceeded, explainSystemError } from "../base/files/index.js";
import { gapsIn, lengthOf, type Range } from "../base/ranges.js";
import { Checkpointer } from "./checkpointer.js";
import type { ProgressEvent } from "./events.js";
import { ProgressMeter } from "./meter.js";
import type { TaskQueue } from "./task-queue.js";
import type { Outcome } from "./tasks/index.js";
import type { Tuning } from "./tuning.js";

export interface Order {
  readonly kind: string;
  readonly task: unknown;
}

/** For each kind of task of one family, what a well-formed one looks like. */
export type TaskSchemas = Readonly<Record<string, z.ZodType>>;

/** The same kinds, as functions from a task to its result. */
export type Handlers = Readonly<Record<string, (task: never) => unknown>>;

type TaskIn<Family extends Handlers, Kind extends keyof Family> = Parameters<Family[Kind]>[0];
type ResultIn<Family extends Handlers, Kind extends keyof Family> = Awaited<ReturnType<Family[Kind]>>;

export function explainShortage(error: unknown): unknown {
  return error instanceof AllowanceExceeded
    ? new BudgetError("The disk allowed is full. With more room, the same command continues.")
    : explainSystemError(error);
}

/** Makes an outcome of whatever a task returns or throws. */
export async function outcomeOf(run: () => unknown): Promise<Outcome> {
  try {
    return { result: await run() };
  } catch (error) {
    return { error: recordError(explainShortage(error)) };
  }
}

export function execute(handlers: Handlers, { kind, task }: Order): Promise<Outcome> {
  return outcomeOf(() => handlers[kind](task as never));
}

/** Units of work numbered from 0, of which some may be done already. */
export interface Sweep extends Pick<ProgressEvent, "depth" | "activity"> {
  readonly units: number;
  readonly done: readonly Range[];
  /** A guess at one worker's time for a unit. Measurements soon replace it. */
  readonly unitSeconds: number;
  /** Does the units and enters them in the manifest. Returns the time that the worker took. */
  work(units: Range): Promise<number>;
  /** Once it is true, no more tasks start. */
  isOver?(): boolean;
}

/** Cutting work finer than this costs more in files and messages than it saves. */
const BRIEF_SECONDS = 0.05;

export class Study<State, Family extends Handlers> extends Checkpointer<State, Order> {
  protected lastWholeDepth = 0;

  constructor(
    queue: TaskQueue<Order>,
    writer: RunWriter<State>,
    readonly tuning: Tuning,
  ) {
    super(queue, writer, tuning.checkpointSeconds);
  }

  note(message: string): void {
    this.queue.emit({ type: "note", message });
  }

  run<Kind extends keyof Family & string>(
    kind: Kind,
    describe: () => TaskIn<Family, Kind>,
  ): Promise<ResultIn<Family, Kind>> {
    return this.queue.submit(() => ({ kind, task: describe() })) as Promise<ResultIn<Family, Kind>>;
  }

  /** For a task that may write one file, which its result then names as `output`. */
  async runWriting<Kind extends keyof Family & string>(
    kind: Kind,
    { depth, from }: { depth: number; from: number },
    describe: (output: Reservation) => TaskIn<Family, Kind>,
  ): Promise<ResultIn<Family, Kind>> {
    const { writer } = this;
    const { result, file } = await this.withOutput(
      () => writer.reserve("part", depth, from, writer.ledger.free / this.queue.lanes),
      (output) => this.run(kind, () => describe(output())),
    );
    const { output } = result as { output: DataFile | null };
    if (output) writer.adopt(output);
    else writer.discard(file);
    await writer.sync(file);
    return result;
  }

  /** Cuts the units that are left into tasks as it goes, by the times so far. */
  async sweep(sweep: Sweep): Promise<void> {
    const { queue, tuning } = this;
    const { depth, activity, units } = sweep;
    const gaps = gapsIn({ from: 0, to: units }, sweep.done);
    if (gaps.length === 0) return;
    let left = lengthOf(gaps);
    const timed = { units: 1, seconds: Math.max(sweep.unitSeconds, 1e-9) };
    const meter = new ProgressMeter(
      queue.emit,
      { depth, activity, seconds: (units * sweep.unitSeconds) / queue.runner.workers, products: 0 },
      { fraction: 1 - left / units, seconds: 0 },
    );
    function* pieces(): Generator<Range> {
      for (const gap of gaps) {
        for (let { from } = gap; from < gap.to && !sweep.isOver?.(); ) {
          const fitting = (tuning.studyTaskSeconds * timed.units) / timed.seconds;
          // Unless it is brief, no task is far larger than all that has been timed, or large beside the rest.
          const brief = (BRIEF_SECONDS * timed.units) / timed.seconds;
          const most = Math.min(
            Math.ceil(Math.max(brief, Math.min(4 * timed.units, left / (2 * queue.lanes)))),
            gap.to - from,
          );
          const to = from + clamp(Math.floor(fitting), 1, most);
          yield { from, to };
          from = to;
        }
      }
    }
    await queue.forEachInOrder(pieces(), async (piece) => {
      const seconds = await sweep.work(piece);
      timed.seconds += seconds;
      timed.units += piece.to - piece.from;
      left -= piece.to - piece.from;
      meter.report(1 - left / units);
      await this.checkpointIfDue();
    });
    this.lastWholeDepth = depth;
  }
}
