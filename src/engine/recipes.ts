import { type Level, levelWithin } from "../../buckets/index.js";
import { levelAt, type Manifest } from "../../checkpoints/index.js";
import type { Space } from "../../enumerators/index.js";
import { wordsOf } from "../base/layout/index.js";
import type { Range } from "../base/ranges.js";
import type { SeedTask } from "./tasks/merge.js";
import type { LevelRecipe } from "./tasks/pull.js";

/** The stored levels from `first` up to, and not including, `end`. */
export function levelsBetween(manifest: Manifest, first: number, end: number): Level[] {
  return manifest.levels.slice(Math.max(0, first), end).map(({ depth }) => levelAt(manifest, depth));
}

/** The first level that a word can lead back to from `depth`. Where moves can be undone, it is not far. */
export function nearestReached({ isDirected }: Space, depth: number, wordLength: number): number {
  return isDirected ? 0 : depth - wordLength;
}

export function seedRecipe({ puzzle }: Space): () => Pick<SeedTask, "starts"> {
  const indexes = puzzle.starts.map((start) => puzzle.indexOf(start));
  return () => ({
    starts: indexes.map(({ bucket, block, entry }) => ({ bucket, block, words: [...wordsOf(entry)] })),
  });
}

export function allWithin(levels: readonly Level[], buckets: Range): Level[] {
  return levels.map((level) => levelWithin(level, buckets));
}

/**
 * How to pull a level. `sources` gives the stored level to pull from, for each depth up to this one that
 * is not to be read as stored.
 */
export function pullRecipe(
  space: Space,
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
  const known = levelsBetween(
    manifest,
    nearestReached(space, depth - reach.wordLength, reach.wordLength),
    firstPulled,
  );
  return (buckets) => ({ reach, nearer: pulls, known: allWithin(known, buckets) });
}
