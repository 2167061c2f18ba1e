// This job counts the positions of the whole cube at each depth, by the method of coset-counter.ts. It is the
// smallest job, and a model for a new one.

import { z } from "zod";
import { range } from "../../../checkpoints/index.js";
import { spreadOver } from "../../base/arithmetic.js";
import { now } from "../../base/clock.js";
import { InputError } from "../../base/errors.js";
import { bigCount, Format, metricName, natural } from "../../base/format.js";
import type { Metric } from "../../base/metric.js";
import { type Range, unite } from "../../base/ranges.js";
import { formatDuration, MiB } from "../../base/units.js";
import { countCanonicalSequences } from "../../cube/index.js";
import {
  type JobContext,
  type JobDefinition,
  type MemoryNeeds,
  type ResumableJob,
  runResumable,
  runSweep,
  shareMemory,
} from "../../jobs/index.js";
import { CORNER_ORDERS, CosetCounter, cornerClasses, twistDigitsFor } from "./coset-counter.js";

/** Beyond these depths, a coset outgrows a worker's memory. */
const DEEPEST_COUNT = { htm: 13, qtm: 15 };
const SECONDS_PER_SEQUENCE = 40e-9;
/** A count that seems to need more than this much work is first timed on a sample of its cosets, for a forecast. */
const WORTH_FORECAST_SECONDS = 10;
const SAMPLED_COSETS = 40;

const MEMORY_NEEDS: MemoryNeeds = {
  purpose: "of a count",
  sharedBytes: 208 * MiB,
  threadBytes: 32 * MiB,
  leastFreeBytes: () => 128 * MiB,
  threadShare: 1 / 8,
};

const manifestSchema = z.object({
  metric: metricName,
  depth: natural,
  /** A coset fixes the twists of this many corners. Version 1 of the format lacks this field. */
  twistDigits: natural.max(6).optional(),
  /** These cosets have been counted, and `counts` has the positions that they hold at each depth. */
  done: z.array(range),
  counts: z.array(bigCount),
});
type CountManifest = z.infer<typeof manifestSchema>;

/** A count of version 1 had cosets of at most this many sequences, and must go on with the same ones. */
const VERSION_1_SEQUENCES = 2.5e6;

function twistDigitsOf({ metric, depth, twistDigits }: CountManifest): number {
  return twistDigits ?? twistDigitsFor(metric, depth, VERSION_1_SEQUENCES);
}

interface CountSettings {
  readonly metric: Metric;
  readonly depth: number;
  readonly twistDigits: number;
  readonly workspaceBytes: number;
}

class CountThread {
  private readonly counter: CosetCounter;

  constructor({ metric, depth, twistDigits, workspaceBytes }: CountSettings) {
    this.counter = new CosetCounter(metric, depth, workspaceBytes, twistDigits);
  }

  countCosets(cosets: Range): { counts: number[]; seconds: number } {
    const started = now();
    const counts = new Array<number>(this.counter.depth + 1).fill(0);
    for (let coset = cosets.from; coset < cosets.to; coset++) {
      for (const [level, count] of this.counter.count(coset).entries()) counts[level] += count;
    }
    return { counts, seconds: now() - started };
  }
}

const countJob: JobDefinition<CountManifest, CountSettings> = {
  name: "count",
  format: new Format({
    name: "schreier-count",
    version: 2,
    schema: manifestSchema,
    versionOf: ({ twistDigits }) => (twistDigits === undefined ? 1 : 2),
  }),
  tasks: { countCosets: range },

  openRunner(context, { manifest }) {
    const { workers, freeBytes } = shareMemory(context.limits, MEMORY_NEEDS);
    return context.startThreads<CountSettings>(import.meta.url, workers, {
      metric: manifest.metric,
      depth: manifest.depth,
      twistDigits: twistDigitsOf(manifest),
      workspaceBytes: freeBytes / workers,
    });
  },

  openThread: (settings) => new CountThread(settings),
};

export default countJob;

async function countAllCosets(job: ResumableJob<CountManifest, CountThread>): Promise<bigint[]> {
  const { manifest, queue } = job;
  const { metric, depth } = manifest;
  const perClass = 3 ** twistDigitsOf(manifest);
  const units = cornerClasses().length * perClass;
  let unitSeconds =
    (SECONDS_PER_SEQUENCE * Number(countCanonicalSequences(metric, depth))) / CORNER_ORDERS / perClass;
  const work = async (cosets: Range): Promise<number> => {
    const { counts, seconds } = await queue.run("countCosets", () => cosets);
    manifest.counts = manifest.counts.map((count, level) => count + BigInt(counts[level]));
    manifest.done = unite([...manifest.done, cosets]);
    return seconds;
  };
  if (manifest.done.length === 0 && units * unitSeconds > WORTH_FORECAST_SECONDS) {
    // Cosets differ in size, and the largest come first, so the sample is spread over them all.
    const sample = spreadOver(units, SAMPLED_COSETS);
    let seconds = 0;
    await queue.forEachInOrder(sample, async (from) => {
      const taken = await work({ from, to: from + 1 });
      seconds += taken;
    });
    unitSeconds = seconds / SAMPLED_COSETS;
    job.context.note(
      `Depth ${depth} needs about ${formatDuration((units * unitSeconds) / queue.runner.workers)}.`,
    );
  }
  await runSweep(job, { depth, activity: "count", units, done: manifest.done, unitSeconds, work });
  return manifest.counts;
}

/**
 * Returns the number of positions at each depth through the given one. If the run holds this same count, it
 * goes on from there.
 */
export function countPositions(
  context: JobContext,
  run: string,
  metric: Metric,
  depth: number,
): Promise<bigint[]> {
  if (depth > DEEPEST_COUNT[metric])
    throw new InputError(
      `--depth can be at most ${DEEPEST_COUNT[metric]} in ${metric}: beyond it a coset outgrows the memory.`,
    );
  const begin = (found: CountManifest | null): CountManifest => {
    if (found && (found.metric !== metric || found.depth !== depth))
      throw new InputError(
        `${run} holds a count to depth ${found.depth} in ${found.metric}. Pick another --run.`,
      );
    return (
      found ?? {
        metric,
        depth,
        twistDigits: twistDigitsFor(metric, depth),
        done: [],
        counts: new Array<bigint>(depth + 1).fill(0n),
      }
    );
  };
  return runResumable(context, countJob, { run, begin }, countAllCosets);
}
