// A recipe is the part of a task's input that says what to compute from which levels. A task is sent only the
// files that touch its own buckets, where it needs no others.

import { type Level, levelWithin } from "../../buckets/index.js";
import { levelAt, type Manifest } from "../../checkpoints/index.js";
import type { Space } from "../../enumerators/index.js";
import { wordsOf } from "../base/layout/index.js";
import type { Range } from "../base/ranges.js";
import type { SeedTask } from "./tasks/merge.js";
import type { LevelRecipe } from "./tasks/pull.js";

/** Returns the stored levels from `first` up to, and not including, `end`. */
export function levelsBetween(manifest: Manifest, first: number, end: number): Level[] {
  return manifest.levels.slice(Math.max(0, first), end).map(({ depth }) => levelAt(manifest, depth));
}

/**
 * Returns the nearest level that a word can lead to from `depth`. Where every move can be undone, a move
 * changes the depth by at most 1. In a directed space it may lead back to any level.
 */
export function nearestReached({ isDirected }: Space, depth: number, wordLength: number): number {
  return isDirected ? 0 : depth - wordLength;
}

/** Returns the level whose products make the one at `depth`, and the levels in which those may lie already. */
export function levelsToExpand(
  space: Space,
  manifest: Manifest,
  depth: number,
): { frontier: Level; known: Level[] } {
  return {
    frontier: levelAt(manifest, depth - 1),
    known: levelsBetween(manifest, nearestReached(space, depth - 1, 1), depth),
  };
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
 * Returns the recipe for pulling a level into a range of buckets. The last of `sources` is the stored depth
 * to pull it from. Any before that are the sources of the levels just before it, which are not stored.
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
