import { setTimeout as sleep } from "node:timers/promises";
import { BlockSet } from "../../../buckets/index.js";
import { now } from "../../base/clock.js";
import { CHUNK_ENTRIES } from "../../base/layout/index.js";
import { Workspace } from "../../base/workspace.js";

const SIDE_BITS = 11;
const SIDE = 2 ** SIDE_BITS;
const CALLS = 500;
/** The first trials run before the optimizing compiler has. */
const FIRST_TRIALS = 20;
/** One entry takes this long on the machine that the unit costs were fitted on. */
const REFERENCE_NANOSECONDS = 0.9;
/**
 * A shared host changes its speed by half or more, for a few seconds at a time. Six seconds take in several
 * such spells.
 */
const LONG_MEASUREMENT = { samples: 30, trials: 3, pauseMilliseconds: 200 };

let slowness: number | undefined;

/**
 * Returns a function that times the innermost loop. It gives the best of some trials, as a multiple of the
 * reference.
 */
function createLoopTimer(): (trials: number) => number {
  const workspace = new Workspace(BlockSet.workspaceBytes(SIDE * SIDE) + 2 ** 16);
  const set = new BlockSet(workspace, SIDE * SIDE);
  const shuffle = (): number =>
    workspace.copyIn(new Uint32Array(SIDE).map((_, value) => (value * 1237) % SIDE));
  const map = { rows: shuffle(), columns: shuffle(), columnBits: SIDE_BITS };
  set.prepareRows(map.rows, SIDE, SIDE_BITS);
  set.prepareColumns(map.columns, SIDE, SIDE_BITS);
  const entries = workspace.copyIn(new Uint32Array(CHUNK_ENTRIES).map((_, place) => place * 101));
  return (trials) => {
    let best = Number.POSITIVE_INFINITY;
    for (let trial = 0; trial < trials; trial++) {
      const started = now();
      for (let call = 0; call < CALLS; call++) set.addMapped(entries, CHUNK_ENTRIES, map);
      best = Math.min(best, now() - started);
    }
    return (best * 1e9) / (CALLS * CHUNK_ENTRIES) / REFERENCE_NANOSECONDS;
  };
}

/** Returns how many times as long the innermost loop takes here as on the machine of the unit costs. */
export function machineSlowness(): number {
  slowness ??= createLoopTimer()(FIRST_TRIALS);
  return slowness;
}

/**
 * Measures `machineSlowness` again, over some seconds. Work gets done at the mean speed, so it averages
 * speeds and not times.
 */
export async function measureMachine(signal?: AbortSignal): Promise<void> {
  const timeLoop = createLoopTimer();
  let speeds = 1 / timeLoop(FIRST_TRIALS);
  for (let sample = 1; sample < LONG_MEASUREMENT.samples; sample++) {
    await sleep(LONG_MEASUREMENT.pauseMilliseconds);
    signal?.throwIfAborted();
    speeds += 1 / timeLoop(LONG_MEASUREMENT.trials);
  }
  slowness = LONG_MEASUREMENT.samples / speeds;
}
