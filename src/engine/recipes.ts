import { type Level, levelWithin, type Range } from "../../buckets/index.js";
import { levelAt, type Manifest } from "../../checkpoints/index.js";
import type { LevelRecipe } from "./tasks/pull.js";

/** The stored levels from `first` up to, and not including, `end`. */
export function levelsBetween(manifest: Manifest, first: number, end: number): Level[] {
  return manifest.levels.slice(Math.max(0, first), end).map(({ depth }) => levelAt(manifest, depth));
}

export function allWithin(levels: readonly Level[], buckets: Range): Level[] {
  return levels.map((level) => levelWithin(level, buckets));
}

/**
 * How to pull a level. `sources` gives the stored level to pull from, for each depth up to this one that
 * is not to be read as stored. A word of length n from level s reaches only depths s - n to s + n.
 */
export function pullRecipe(
  manifest: Manifest,
  depth: number,
  sources: readonly number[],
): (buckets: Range) => LevelRecipe {
  const firstPulled = depth + 1 - sources.length;
  const pulls = sources.map((source, place) => ({
    source: levelAt(manifest, source),
    wordLength: firstPulled + place - source,
  }));
  const [reach] = pulls.splice(-1);
  const known = levelsBetween(manifest, depth - 2 * reach.wordLength, firstPulled);
  return (buckets) => ({ reach, nearer: pulls, known: allWithin(known, buckets) });
}
