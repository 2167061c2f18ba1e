// A class is stored at the least rank of its members, and this file takes most of the other ranks out.
//
// Suppose that the symmetries keep the first few slots among themselves. What lies there is a state's "stem", and
// the states with one stem have consecutive ranks. The stem of an image depends only on the stem of the state. So if
// some symmetry makes a stem smaller, no state with that stem is the least of its class. The ranks of the other stems
// form runs, which are moved together. With many stems, about one rank is left for each class.

import type { Workspace } from "../../../src/base/workspace.js";
import { type Core, changesSlot, transformed } from "../index.js";
import { type ListMap, type Ranking, renumbered } from "./ranking.js";

/** Each stem is tried with each symmetry, one plain state at a time, so there must not be more. */
const MOST_STEMS = 2 ** 15;
/** With this many stems for each symmetry, so few are symmetric that more would gain little. */
const AMPLE_STEMS = 100;
/** A stem of two colours cannot be longer. */
export const MOST_STEM_SLOTS: number = Math.log2(MOST_STEMS);
const DIRECTORY_BITS = 14;

/** These are the first rank and the end of each run in turn. The cache stores them. */
export type Runs = Float64Array;

/** Returns the number of slots in the best stem, or 0 if the symmetries keep none that is short enough. */
export function chooseStem({ symmetries, orbitOf }: Core, ranking: Ranking): number {
  let best = 0;
  // A slot that no symmetry changes would only multiply the stems.
  const changedSlots = 1 + orbitOf.findLastIndex((_, slot) => changesSlot(symmetries, slot));
  for (let slots = 1, reach = 0; slots <= Math.min(changedSlots, MOST_STEM_SLOTS); slots++) {
    reach = Math.max(reach, ...symmetries.map(({ sources }) => sources[slots - 1] + 1));
    if (reach > slots) continue;
    const stems = ranking.firstRanks?.(slots, MOST_STEMS);
    if (!stems) break;
    best = slots;
    if (stems.length >= AMPLE_STEMS * symmetries.length) break;
  }
  return best;
}

export function findRuns({ symmetries }: Core, ranking: Ranking, stemSlots: number): Runs {
  const firsts = ranking.firstRanks?.(stemSlots, Number.POSITIVE_INFINITY) as number[];
  const bounds: number[] = [];
  firsts.forEach((first, stem) => {
    const state = ranking.unrank(first);
    if (symmetries.some((symmetry) => ranking.rank(transformed(state, symmetry)) < first)) return;
    if (bounds.at(-1) === first) bounds.pop();
    else bounds.push(first);
    bounds.push(firsts[stem + 1] ?? ranking.size);
  });
  return Float64Array.from(bounds);
}

/** This map takes each of `starts` to its image, and the numbers up to the next start along with it. */
class PiecewiseShift {
  constructor(
    private readonly starts: readonly number[],
    private readonly images: readonly number[],
    private readonly size: number,
  ) {}

  imageOf(number: number): number {
    const piece = this.starts.findLastIndex((start) => start <= number);
    return this.images[piece] + number - this.starts[piece];
  }

  /** See `shiftPiecewise` in ranks.kernel.ts. */
  kernelIn(workspace: Workspace): ListMap {
    const { starts, images, size } = this;
    const bounds = [...starts, size];
    const records = bounds.flatMap((start, piece) => [start, (images[piece] ?? start) - start]);
    const pieces = workspace.copyIn(BigInt64Array.from(records, BigInt));
    const shift = Math.max(0, Math.ceil(Math.log2(size)) - DIRECTORY_BITS);
    let piece = 0;
    const directory = workspace.copyIn(
      new Uint16Array(Math.ceil(size / 2 ** shift)).map((_, place) => {
        while (bounds[piece + 1] <= place * 2 ** shift) piece++;
        return piece;
      }),
    );
    const kernel = workspace.kernel<{ shiftPiecewise(...values: number[]): void }>("ranks");
    return (list, count) => kernel.shiftPiecewise(list, count, pieces, directory, shift);
  }
}

/**
 * Numbers only the ranks of the runs. A state that lies between two runs gets a number that is not its own, but that
 * is still greater than the number of its class.
 */
export function compacted(ranking: Ranking, runs: Runs): Ranking {
  const [ranks, numbers] = [[], []] as number[][];
  let size = 0;
  for (let at = 0; at < runs.length; at += 2) {
    ranks.push(runs[at]);
    numbers.push(size);
    size += runs[at + 1] - runs[at];
  }
  const [closing, opening] = [
    new PiecewiseShift(ranks, numbers, ranking.size),
    new PiecewiseShift(numbers, ranks, size),
  ];
  return renumbered(ranking, {
    size,
    nanoseconds: 2,
    bytes: 2 * runs.byteLength + (8 << DIRECTORY_BITS),
    meaning: runs,
    numberOf: (rank) => closing.imageOf(rank),
    rankOf: (number) => opening.imageOf(number),
    createMaps: (workspace) => ({
      toNumbers: closing.kernelIn(workspace),
      toRanks: opening.kernelIn(workspace),
    }),
  });
}
