import { existsSync } from "node:fs";
import { join } from "node:path";
import { formatDuration, formatSize, GiB } from "../dist/src/base/units.js";
import { groupOf, HALF_TURNS, readPosition } from "../dist/src/cube/index.js";
import { median, randomScramble, timeSchreier, wholeRunOf } from "./measure.js";
import { SQUARE_COSETS } from "./published.js";
import { expectCount, ratio, report, seconds } from "./report.js";

const CLASSES = "1357981544340";
const HOUR = 3600;
const RANDOM_CUBES = 100;

/** The whole search from an empty cache, beside its plan. */
async function searchWhole(settings, metric, mostSeconds) {
  const run = wholeRunOf(settings, metric);
  if (existsSync(run)) throw new Error(`--keep must name a new folder, and ${run} exists.`);
  const args = [
    "square-cosets",
    "--metric",
    metric,
    "--run",
    run,
    "--workers",
    2,
    "--memory",
    "16GiB",
    "--disk",
    "45GB",
  ];
  const { result: plan } = await timeSchreier(["plan", ...args]);
  const env = { SCHREIER_CACHE: join(settings.folder, `cache-${metric}`) };
  const search = await timeSchreier(["enumerate", ...args], { watch: run, env });
  if (search.result.total !== CLASSES) throw new Error(`The classes add up to ${search.result.total}.`);
  report(`the square cosets, whole, in ${metric}`, search.seconds, formatDuration, { atMost: mostSeconds });
  report("  its plan", plan.seconds, formatDuration);
  report("  the plan's error", Math.abs(plan.seconds / search.seconds - 1), ratio, { atMost: 0.3 });
  report("  peak disk", search.peakDisk, formatSize, {
    atMost: Math.max(...plan.levels.map(({ diskBytes }) => diskBytes)),
  });
  report("  peak memory", search.peakMemory, formatSize, { atMost: 16 * GiB });
  return search.result;
}

export async function whole(settings) {
  const result = await searchWhole(settings, "htm", 2 * HOUR);
  for (const [depth, count] of SQUARE_COSETS.entries()) expectCount(result, depth, count);
}

export async function wholeQtm(settings) {
  await searchWhole(settings, "qtm", 6 * HOUR);
}

/** Each query is a process of its own, on the run that `whole` has left. Plain permutations check its answer. */
export async function queries(settings) {
  const run = wholeRunOf(settings);
  const squares = groupOf(HALF_TURNS);
  const { levels } = (await timeSchreier(["distribution", run])).result;
  const { sequences } = (await timeSchreier(["extract", run, "--depth", levels.length - 1, "--limit", 100]))
    .result;
  for (const [name, positions, wanted] of [
    ["random cubes", Array.from({ length: RANDOM_CUBES }, randomScramble)],
    ["deepest cosets", sequences, levels.length - 1],
  ]) {
    const times = [];
    for (const position of positions) {
      const { result, seconds: time } = await timeSchreier(["query", run, position]);
      const isRight =
        result.solution.split(" ").length === result.depth &&
        result.depth === (wanted ?? result.depth) &&
        squares.contains(readPosition(`${position} ${result.solution}`));
      if (!isRight) throw new Error(`The answer for ${position} is wrong.`);
      times.push(time);
    }
    report(`a query of each of ${positions.length} ${name}, the median`, median(times), seconds, {
      atMost: 2,
    });
    report("  the slowest", Math.max(...times), seconds, { atMost: 60 });
  }
}
