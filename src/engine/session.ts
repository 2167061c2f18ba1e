import type { Segment } from "../../buckets/index.js";
import type { Manifest, Reservation, RunWriter } from "../../checkpoints/index.js";
import type { Space } from "../../enumerators/index.js";
import { clamp } from "../base/arithmetic.js";
import { BudgetError } from "../base/errors.js";
import { cut, type Range } from "../base/ranges.js";
import { formatSize } from "../base/units.js";
import { Checkpointer } from "./checkpointer.js";
import type { Dispatcher } from "./dispatcher.js";
import type { SegmentResult, SegmentTask, Written } from "./tasks/context.js";
import type { Job, ResultOf, TaskKind, TaskOf } from "./tasks/index.js";
import type { Tuning } from "./tuning.js";

/** The budget has no room for a step. Unlike a full disk, it leaves the session able to go on. */
export class NoRoom extends BudgetError {}

/** Below this much work, handing out several tasks costs more than it saves. */
const LEAST_PARALLEL_SECONDS = 0.02;

type SegmentKind = { [Kind in TaskKind]: ResultOf<Kind> extends SegmentResult ? Kind : never }[TaskKind];

/** A pass that writes each range of buckets to a file. */
export interface SegmentPass<Kind extends SegmentKind, Piece extends Range> {
  readonly kind: Kind;
  readonly depth: number;
  readonly ranges: readonly Piece[];
  describe(range: Piece): Omit<TaskOf<Kind>, keyof SegmentTask>;
  /** Whether each task writes a second file too. */
  readonly writesTwo?: boolean;
  /** Enters a task's finished, synced files in the manifest. */
  record(range: Piece, segment: Segment | null, result: Extract<ResultOf<Kind>, Written>): void;
  /** For a pass that can shrink what it has written. It is asked only while none of its tasks runs. */
  readonly shrinking?: {
    isDue(): boolean;
    /** Returns false if there was nothing to shrink. */
    shrink(): Promise<boolean>;
  };
}

/** One process's work on a search: tasks that write within the disk budget. */
export class Session extends Checkpointer<Manifest, Job> {
  constructor(
    readonly dispatcher: Dispatcher,
    writer: RunWriter,
    readonly tuning: Tuning,
  ) {
    super(dispatcher, writer, tuning.checkpointSeconds);
  }

  get space(): Space {
    return this.dispatcher.space;
  }

  protected get lastWholeDepth(): number {
    return this.manifest.levels.length - 1;
  }

  get allBuckets(): Range {
    return { from: 0, to: this.space.layout.bucketCount };
  }

  /** Small beside the budget, so that replacing one file never needs much room. */
  get fileBytes(): number {
    return Math.min(this.tuning.fileBytes, this.writer.ledger.limit / 32);
  }

  /** Cuts ranges into tasks, given what all `whole` units together would take. */
  cut(ranges: readonly Range[], whole: number, cost: { cpuSeconds: number; bytes: number }): Range[] {
    const least = cost.cpuSeconds > LEAST_PARALLEL_SECONDS ? 2 * this.dispatcher.lanes : 1;
    const pieces = Math.max(least, cost.cpuSeconds / this.tuning.taskSeconds, cost.bytes / this.fileBytes);
    return cut(ranges, clamp(Math.ceil(whole / pieces), 1, whole));
  }

  /** Runs a task that writes one file. The caller adopts that file or discards it. */
  runWriting<Kind extends TaskKind>(
    kind: Kind,
    reserve: () => Reservation,
    describe: (output: Reservation) => TaskOf<Kind>,
  ): Promise<{ result: ResultOf<Kind>; file: string }> {
    return this.withOutput(reserve, (output) => this.dispatcher.run(kind, () => describe(output())));
  }

  /** Each task first gets a share of the free room. One that needs more runs again later, alone. */
  async writeSegments<Kind extends SegmentKind, Piece extends Range>(
    pass: SegmentPass<Kind, Piece>,
  ): Promise<void> {
    const { writer } = this;
    for (let left = pass.ranges; left.length > 0; ) {
      left = await this.writeInParallel(pass, left);
      while (left.length > 0 && !(await pass.shrinking?.shrink())) {
        if (writer.reclaimableBytes > 0) await this.checkpoint();
        if (!(await this.writeSegment(pass, left[0], 1))) {
          throw new NoRoom(
            `Depth ${pass.depth} does not fit in the ${formatSize(writer.ledger.limit)} of disk allowed.`,
          );
        }
        left = left.slice(1);
      }
    }
  }

  /** Returns the ranges that it had to put off. */
  private async writeInParallel<Kind extends SegmentKind, Piece extends Range>(
    pass: SegmentPass<Kind, Piece>,
    ranges: readonly Piece[],
  ): Promise<Piece[]> {
    const { dispatcher } = this;
    const postponed: Piece[] = [];
    const share = 1 / Math.min(dispatcher.lanes, ranges.length);
    let isShort = false;
    await dispatcher.forEach(ranges, async (range) => {
      // A run of failures means that the room is gone, and further tries in parallel would be wasted.
      isShort ||= postponed.length >= 2 * dispatcher.lanes || (pass.shrinking?.isDue() ?? false);
      if (isShort || !(await this.writeSegment(pass, range, share))) postponed.push(range);
    });
    return postponed;
  }

  private async writeSegment<Kind extends SegmentKind, Piece extends Range>(
    pass: SegmentPass<Kind, Piece>,
    range: Piece,
    share: number,
  ): Promise<boolean> {
    const { writer, dispatcher } = this;
    const buckets = { from: range.from, to: range.to };
    const reserve = (part: number) => (): Reservation =>
      writer.reserve(
        pass.kind === "pack" ? "pack" : "run",
        pass.depth,
        range.from,
        writer.ledger.free * part,
      );
    const run = (outputs: () => Omit<SegmentTask, "buckets">): Promise<ResultOf<Kind>> =>
      dispatcher.run(pass.kind, () => ({ ...pass.describe(range), buckets, ...outputs() }) as TaskOf<Kind>);
    let secondFile: string | null = null;
    const written = await this.withOutput(reserve(pass.writesTwo ? share / 2 : share), async (output) => {
      if (!pass.writesTwo) return run(() => ({ output: output() }));
      // The first file has taken its half of the share, and this is the other half of it.
      const second = await this.withOutput(reserve(share / (2 - share)), (secondOutput) =>
        run(() => ({ output: output(), secondOutput: secondOutput() })),
      );
      secondFile = second.file;
      return second.result;
    });
    const result = written.result as SegmentResult;
    await this.keep(written.file, result.fits ? result.segment : null);
    if (secondFile) await this.keep(secondFile, result.fits ? result.secondSegment : null);
    if (!result.fits) return false;
    pass.record(range, result.segment, result as Extract<ResultOf<Kind>, Written>);
    await this.checkpointIfDue();
    return true;
  }

  /** Ends a reservation: syncs the file that the task wrote, or gives the room back. */
  private async keep(file: string, segment: Segment | null | undefined): Promise<void> {
    if (!segment) return this.writer.discard(file);
    this.writer.adopt(segment);
    await this.writer.sync(file);
  }
}
