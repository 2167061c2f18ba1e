import { z } from "zod";
import { range } from "../../../checkpoints/index.js";
import { bigCount, Format, metricName, natural } from "../../base/files/index.js";
import { unite } from "../../base/ranges.js";
import { formatDuration } from "../../base/units.js";
import { countCanonicalSequences } from "../../cube/index.js";
import type { Order, Runner, Study } from "../../engine/index.js";
import { ThreadPool } from "../../jobs/index.js";
import type { SolverResources } from "../../solve/index.js";
import { cornerClasses, twistDigitsFor } from "./coset-counter.js";

/** Beyond these, a coset outgrows a worker's memory. */
export const DEEPEST_COUNT = { htm: 13, qtm: 15 };
const SECONDS_PER_SEQUENCE = 60e-9;

const stateSchema = z.object({
  metric: metricName,
  depth: natural,
  done: z.array(range),
  counts: z.array(bigCount),
});
export type CountState = z.infer<typeof stateSchema>;
export const COUNT_FORMAT: Format<CountState> = new Format({
  name: "schreier-count",
  version: 1,
  subject: "a count of positions",
  command: "count",
  schema: stateSchema,
});

export const COUNT_TASKS = {
  countCosets: z.object({ metric: metricName, depth: natural.max(DEEPEST_COUNT.qtm), cosets: range }),
};
export type CountHandlers = {
  countCosets(task: z.infer<typeof COUNT_TASKS.countCosets>): { counts: number[]; seconds: number };
};

export function countRunner({ settings, spareBytes }: SolverResources): Runner<Order> {
  return new ThreadPool<Order, number>(
    settings.workers,
    spareBytes / settings.workers,
    new URL("worker.js", import.meta.url),
  );
}

/** The positions of the whole cube at each depth. */
export async function countPositions(study: Study<CountState, CountHandlers>): Promise<void> {
  const { manifest } = study;
  const { metric, depth } = manifest;
  const perClass = 3 ** twistDigitsFor(metric, depth);
  const units = cornerClasses().length * perClass;
  const unitSeconds =
    (SECONDS_PER_SEQUENCE * Number(countCanonicalSequences(metric, depth))) / 40_320 / perClass;
  const seconds = (units * unitSeconds) / study.queue.runner.workers;
  if (seconds > 5 && manifest.done.length === 0)
    study.note(`Depth ${depth} needs about ${formatDuration(seconds)}.`);
  await study.sweep({
    depth,
    activity: "count",
    units,
    done: manifest.done,
    unitSeconds,
    async work(cosets) {
      const { counts, seconds: taken } = await study.run("countCosets", () => ({ metric, depth, cosets }));
      manifest.counts = manifest.counts.map((count, level) => count + BigInt(counts[level]));
      manifest.done = unite([...manifest.done, cosets]);
      return taken;
    },
  });
}
