import { clamp } from "../base/arithmetic.js";
import { gapsIn, lengthOf, type Range } from "../base/ranges.js";
import type { JobProgress } from "./events.js";
import { ProgressMeter } from "./progress-meter.js";
import type { ResumableJob } from "./resumable-job.js";

/** A sweep goes through units of work that are numbered from 0. An earlier process may have done some. */
export interface Sweep extends Pick<JobProgress, "activity"> {
  /** A job that has no levels leaves this out. */
  readonly depth?: number;
  readonly units: number;
  readonly done: readonly Range[];
  /** This is a guess at one worker's time for a unit. Measurements soon replace it. */
  readonly unitSeconds: number;
  /** Runs a task for the units, and enters them in the manifest. Returns the time that the worker took. */
  work(units: Range): Promise<number>;
  /** Once this is true, no more tasks start. */
  isOver?(): boolean;
}

/** Cutting work finer than this costs more in files and messages than it saves. */
const BRIEF_SECONDS = 0.05;

/**
 * Cuts the units that are left into tasks as it goes, by the times so far. It reports progress, and commits
 * now and then.
 */
export async function runSweep<Manifest, Handlers>(
  job: ResumableJob<Manifest, Handlers>,
  sweep: Sweep,
): Promise<void> {
  const { queue, tuning } = job;
  const { depth = 0, activity, units } = sweep;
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
        const fitting = (tuning.sweepTaskSeconds * timed.units) / timed.seconds;
        // A task takes at most four times the units that have been timed, since the guess may be far off. It
        // also takes only a small share of what is left, so that all workers end together. Neither rule cuts
        // it below BRIEF_SECONDS.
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
    await job.checkpointIfDue();
  });
  job.finishedDepth = depth;
}
