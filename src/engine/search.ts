import type { Segment } from "../../buckets/index.js";
import type { Manifest, RunWriter } from "../../checkpoints/index.js";
import type { Space } from "../../enumerators/index.js";
import { clamp } from "../base/arithmetic.js";
import { BudgetError } from "../base/errors.js";
import { cut, type Range } from "../base/ranges.js";
import { formatSize } from "../base/units.js";
import type { InputOf, ResultOf, ResumableJob, TaskQueue } from "../jobs/index.js";
import type { SegmentResult, SegmentTask, Written } from "./tasks/context.js";
import type { SearchHandlers } from "./tasks/thread.js";
import { DEFAULT_SEARCH_TUNING, type SearchTuning } from "./tuning.js";

/** The budget has no room for a step. Unlike a full disk, it leaves the search able to go on. */
export class NoRoom extends BudgetError {}

/** Below this much work, handing out several tasks costs more than it saves. */
const LEAST_PARALLEL_SECONDS = 0.02;

/** The disk allowed holds at least about this many files. */
export const FILES_PER_BUDGET = 32;

type SearchResult<Kind extends keyof SearchHandlers> = ResultOf<SearchHandlers, Kind>;
type SegmentKind = {
  [Kind in keyof SearchHandlers]: SearchResult<Kind> extends SegmentResult ? Kind : never;
}[keyof SearchHandlers];

/** A segment pass has a task for each range of buckets, which writes that range to a file. */
export interface SegmentPass<Kind extends SegmentKind, Piece extends Range> {
  readonly kind: Kind;
  readonly depth: number;
  readonly ranges: readonly Piece[];
  describe(range: Piece): Omit<InputOf<SearchHandlers, Kind>, keyof SegmentTask>;
  /** This is true if each task writes a second file too. */
  readonly writesTwo?: boolean;
  /** This is true if the search will not read the files again. Only merges, pulls and pushes may say so. */
  readonly isCold?: boolean;
  /** Enters a task's finished, synced files in the manifest. */
  record(range: Piece, segment: Segment | null, result: Extract<SearchResult<Kind>, Written>): void;
  /**
   * A pass has this if it can make room by shrinking what it has written. `shrink` is called only while none
   * of its tasks runs.
   */
  readonly shrinking?: {
    isDue(): boolean;
    /** Returns false if there was nothing to shrink. */
    shrink(): Promise<boolean>;
  };
}

/** This is a space, and the queue that runs tasks on it. A check of a run needs nothing more. */
export interface SpaceTasks {
  readonly space: Space;
  readonly queue: TaskQueue<SearchHandlers>;
}

/**
 * A search is a locked run and its space. Every method writes its buckets through it, and so stays within the
 * disk budget.
 */
export class Search implements SpaceTasks {
  readonly queue: TaskQueue<SearchHandlers>;
  readonly writer: RunWriter;
  readonly tuning: SearchTuning;

  constructor(
    readonly job: ResumableJob<Manifest, SearchHandlers>,
    readonly space: Space,
    /** Nothing will soon read the level at this depth, so it need not pass through the page cache. */
    readonly coldDepth: number | null = null,
  ) {
    ({ queue: this.queue, writer: this.writer } = job);
    this.tuning = job.context.tuned(DEFAULT_SEARCH_TUNING);
  }

  get manifest(): Manifest {
    return this.job.manifest;
  }

  get allBuckets(): Range {
    return { from: 0, to: this.space.layout.bucketCount };
  }

  /**
   * Files should be about this size. It is small beside the budget, so that replacing one never needs much
   * room.
   */
  get fileBytes(): number {
    return Math.min(this.tuning.fileBytes, this.writer.ledger.limit / FILES_PER_BUDGET);
  }

  /** Cuts ranges into tasks, given what all `whole` units together would take. */
  cut(ranges: readonly Range[], whole: number, cost: { cpuSeconds: number; bytes: number }): Range[] {
    const least = cost.cpuSeconds > LEAST_PARALLEL_SECONDS ? 2 * this.queue.lanes : 1;
    const pieces = Math.max(least, cost.cpuSeconds / this.tuning.taskSeconds, cost.bytes / this.fileBytes);
    return cut(ranges, clamp(Math.ceil(whole / pieces), 1, whole));
  }

  /**
   * Runs a pass. The size of a file is not known beforehand, so each task first gets an equal share of the
   * free room. One that needs more runs again later, alone and with all of it.
   */
  async writeSegments<Kind extends SegmentKind, Piece extends Range>(
    pass: SegmentPass<Kind, Piece>,
  ): Promise<void> {
    const { writer } = this;
    for (let left = pass.ranges; left.length > 0; ) {
      left = await this.writeInParallel(pass, left);
      while (left.length > 0 && !(await pass.shrinking?.shrink())) {
        if (writer.reclaimableBytes > 0) await this.job.checkpoint();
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
    const { queue } = this;
    const postponed: Piece[] = [];
    const share = 1 / Math.min(queue.lanes, ranges.length);
    let isShort = false;
    await queue.forEachEvenly(ranges, async (range) => {
      // Many failures mean that the room is gone, and further tries in parallel would be wasted.
      isShort ||= postponed.length >= 2 * queue.lanes || (pass.shrinking?.isDue() ?? false);
      if (isShort || !(await this.writeSegment(pass, range, share))) postponed.push(range);
    });
    return postponed;
  }

  private async writeSegment<Kind extends SegmentKind, Piece extends Range>(
    pass: SegmentPass<Kind, Piece>,
    range: Piece,
    share: number,
  ): Promise<boolean> {
    const { writer, job } = this;
    const buckets = { from: range.from, to: range.to };
    // Of two files, the first takes half of the share, and the second takes as much again from what is then
    // left.
    const shares = pass.writesTwo ? [share / 2, share / (2 - share)] : [share];
    const extension = pass.kind === "pack" ? "pack" : "run";
    const result = (await job.runWriting(pass.kind, {
      reserve: () =>
        shares.map((part) => writer.reserve(extension, pass.depth, range.from, writer.ledger.free * part)),
      describe: ([output, secondOutput]) =>
        ({
          ...pass.describe(range),
          buckets,
          output,
          ...(secondOutput && { secondOutput }),
          ...(pass.isCold && { isCold: true }),
        }) as InputOf<SearchHandlers, Kind>,
      filesOf(outcome) {
        const written = outcome as SegmentResult;
        return written.fits ? [written.segment, written.secondSegment] : [];
      },
    })) as SegmentResult;
    if (!result.fits) return false;
    pass.record(range, result.segment, result as Extract<SearchResult<Kind>, Written>);
    await job.checkpointIfDue();
    return true;
  }
}
