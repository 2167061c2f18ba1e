// Packing changes the form in which dense levels are stored.
//
// Kunkle and Cooperman keep one array with four bits for each index, which holds its depth. For the square
// cosets that would be 735 GB here, of which the levels through depth 10 fill 0.08%. So a level is first
// written as runs, which list each block's entries as gaps or as a bitmap. But a bitmap takes one bit for
// each index, for one level only, and a few dense levels together take more than the four bits would.
//
// So once the runs of a bucket are as large as its nibbles would be, they are replaced by a pack. A nibble
// has room for 15 levels and for "none", and a pack names its first level, so a search may be any number of
// levels deep. The two newest levels stay as runs while the search goes on, since the next level reads them
// and runs are quicker to read.

import { LEVELS_PER_PACK, nibbleBytes } from "../../buckets/index.js";
import { footprintOf, isExhausted, type Manifest } from "../../checkpoints/index.js";
import { sum } from "../base/arithmetic.js";
import { gapsIn, lengthOf, type Range } from "../base/ranges.js";
import { MiB } from "../base/units.js";
import { ProgressMeter } from "../jobs/progress-meter.js";
import { DISK_BYTES_PER_SECOND } from "./planner/costs.js";
import { allWithin, levelsBetween } from "./recipes.js";
import { NoRoom, type Search } from "./search.js";

/** A smaller pack is written too quickly to be worth cutting up. */
const LEAST_SHARED_BYTES = 4 * MiB;

/** Returns the first of the consecutive levels that would fill a pack best. */
function fullestWindow({ levels }: Manifest): number {
  const sizes = levels.map((_, first) =>
    sum(levels.slice(first, first + LEVELS_PER_PACK), ({ count }) => Number(count)),
  );
  return sizes.indexOf(Math.max(...sizes));
}

function packsOf(packs: Manifest["packs"], depth: number): Range[] {
  return packs.filter(({ firstDepth, lastDepth }) => firstDepth <= depth && depth <= lastDepth);
}

/** Drops from the manifest each run whose buckets are all in packs of its level. */
export function dropPackedRuns(manifest: Manifest): void {
  for (const level of manifest.levels) {
    const packs = packsOf(manifest.packs, level.depth);
    level.runs = level.runs.filter((run) => gapsIn(run, packs).length > 0);
  }
}

/** Returns the size of the runs of some levels that would be dropped if these buckets were packed. */
function bytesFreedBy(
  packed: readonly Range[],
  { levels, packs }: Manifest,
  first: number,
  end: number,
): number {
  return sum(levels.slice(first, end), ({ depth, runs }) => {
    const covered = [...packed, ...packsOf(packs, depth)];
    return sum(runs, (run) => (gapsIn(run, covered).length > 0 ? 0 : run.bytes));
  });
}

/**
 * Turns the runs of dense buckets into nibbles. It changes no depth, so it is skipped if room is short. A run
 * stays until all its buckets are packed, so packing may take more room than it frees. It must then leave the
 * `neededBytes` of the levels to come.
 */
export async function packDenseBuckets(search: Search, neededBytes: () => number): Promise<void> {
  const { manifest, tuning, queue, writer, space } = search;
  // A pack holds many levels, and a frontier is soon deleted.
  if (space.layout.stateWords || manifest.goal.keep || manifest.firstKept) return;
  const isFinal = isExhausted(manifest);
  const settled = manifest.levels.length - (isFinal ? 0 : tuning.looseLevels);
  const first = isFinal ? fullestWindow(manifest) : Math.max(0, settled - LEVELS_PER_PACK);
  const end = Math.max(first, Math.min(settled, first + LEVELS_PER_PACK));
  const runBytes = sum(manifest.levels.slice(first, end), ({ runs }) => sum(runs, ({ bytes }) => bytes));
  if (runBytes === 0 || runBytes < tuning.packRatio * nibbleBytes(space.layout.blockSize)) return;

  const levels = levelsBetween(manifest, first, end);
  const dense = await queue.run("survey", () => ({
    levels,
    leastByteRatio: tuning.packRatio,
    // Even a small run is packed by all the workers.
    fileBytes: Math.min(search.fileBytes, Math.max(LEAST_SHARED_BYTES, runBytes / queue.lanes)),
  }));
  const bytes = sum(dense, (range) => footprintOf(range.bytes));
  if (dense.length === 0 || bytes > writer.ledger.free) return;
  const freedBytes = bytesFreedBy(dense, manifest, first, end);
  // Dense buckets that lie scattered among sparse ones would make many small packs, and free no run.
  if (freedBytes < tuning.packRatio * sum(dense, (range) => range.bytes)) return;
  const addedBytes = bytes - freedBytes;
  if (addedBytes > 0 && addedBytes + neededBytes() > writer.ledger.free) return;

  const depth = end - 1;
  const meter = new ProgressMeter(queue.emit, {
    depth,
    activity: "pack",
    seconds: bytes / DISK_BYTES_PER_SECOND,
    products: 0,
  });
  let packed = 0;
  try {
    await search.writeSegments({
      kind: "pack",
      depth,
      ranges: dense,
      describe: (range) => ({ levels: allWithin(levels.slice(range.skipped), range) }),
      record(range, segment) {
        if (segment) manifest.packs.push({ ...segment, firstDepth: first + range.skipped, lastDepth: depth });
        dropPackedRuns(manifest);
        packed += range.to - range.from;
        meter.report(packed / lengthOf(dense));
      },
    });
  } catch (error) {
    if (!(error instanceof NoRoom)) throw error;
  }
  await search.job.checkpoint();
}
