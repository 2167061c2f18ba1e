// This file checks what the sieve has found, by other means than the sieve's own. It checks single states by
// the search of ../lookup/paths.ts, whole blocks by plain look-ahead, and the sums by a count of the index
// itself.

import { farLevelsOf, knownLevelsOf, type Manifest, type RunDirectory } from "../../../checkpoints/index.js";
import { type Entry, type Index, keyOfIndex } from "../../base/layout/index.js";
import { cut } from "../../base/ranges.js";
import { formatCount } from "../../base/units.js";
import { LevelLookup } from "../lookup/level-lookup.js";
import { greatestUnlistedDepth, OutwardSearch } from "../lookup/paths.js";
import { CostModel } from "../planner/costs.js";
import { MAX_WORDS } from "../planner/index.js";
import { levelsBetween } from "../recipes.js";
import type { SpaceTasks } from "../search.js";
import { BlockLinks } from "../sieve/block-links.js";
import { describeIndex, type Fault, pickIndex } from "./stored-levels.js";

export interface Sums {
  readonly count: bigint;
  readonly unreduced: bigint;
}

export interface FarSample {
  readonly perLevel: number;
  /** If this is true, a level gets more tests than that, for as long as they are cheap. */
  readonly mayTakeMore: boolean;
  readonly random: () => number;
}

/** Further tests of a level stop once it has had this many look-ups. */
const CHEAP_LOOK_UPS = 20_000;
/** A level this small is listed and shuffled, so that no state is tested twice and all of them can be. */
const MAX_SHUFFLED = 10_000;
const NEIGHBOUR_TESTS_PER_SAMPLE = 50;
const COUNTED_BLOCKS = 2048;
/** Comparing whole blocks gets this much of one core's time. */
const COMPARED_SECONDS = 20;

/**
 * Checks two sums. The levels and the unreached indexes must be all that the index holds, and the levels
 * alone must be the space.
 */
export async function checkSums(
  { space, queue }: SpaceTasks,
  manifest: Manifest,
): Promise<{ sums?: Sums; faults: Fault[] }> {
  const { unreached, levels, sieve } = manifest;
  if (!unreached || sieve || farLevelsOf(manifest).length === 0) return { faults: [] };
  const { blocks } = BlockLinks.of(space);
  const indexed = { count: 0n, unreduced: 0n };
  await queue.forEachEvenly(cut([{ from: 0, to: blocks.length }], COUNTED_BLOCKS), async ({ from, to }) => {
    const tally = await queue.run("countIndexed", () => ({ blocks: blocks.slice(from, to) }));
    indexed.count += BigInt(tally.count);
    indexed.unreduced += BigInt(tally.unreduced);
  });
  const [count, unreduced] = (["count", "unreduced"] as const).map((field) =>
    knownLevelsOf(manifest).reduce((total, level) => total + level[field], 0n),
  );
  const expected = {
    count: indexed.count - unreached.count,
    unreduced: indexed.unreduced - unreached.unreduced,
  };
  const size = space.isSizeExact ? space.size : expected.unreduced;
  if (count === expected.count && unreduced === expected.unreduced && unreduced === size)
    return { sums: { count, unreduced }, faults: [] };
  const problem =
    `from there on, the levels add up to ${formatCount(count)} classes of ${formatCount(unreduced)} states, ` +
    `and the space has ${formatCount(expected.count)} of ${formatCount(size)}`;
  return { faults: [{ depth: levels.length, problem }] };
}

/**
 * Compares the far lists of whole blocks with what look-ahead leaves. In a small space, that is all blocks.
 */
export async function compareFarBlocks(
  { space, queue }: SpaceTasks,
  manifest: Manifest,
  random: () => number,
): Promise<Fault[]> {
  const { levels, unreached } = manifest;
  const farLevels = farLevelsOf(manifest);
  if (farLevels.length === 0 || !space.blocks) return [];
  const { depth } = farLevels[0];
  const gap = depth - levels.length;
  const words = space.blocks.wordCount(gap);
  if (words > MAX_WORDS) return [];
  const source = Number(levels[levels.length - 1].count);
  const blockSeconds = new CostModel(space, Number.POSITIVE_INFINITY).pullingRings(
    source,
    words,
    1,
  ).cpuSeconds;
  const all = BlockLinks.of(space).blocks;
  const blocks =
    all.length * blockSeconds <= COMPARED_SECONDS
      ? all
      : Array.from(
          { length: Math.ceil(COMPARED_SECONDS / blockSeconds) },
          () => all[Math.floor(random() * all.length)],
        );

  const fixed = {
    stored: levelsBetween(manifest, 0, levels.length),
    gap,
    far: farLevels.flatMap(({ runs }) => runs),
  };
  let [surplus, unlisted] = [0, 0];
  await queue.forEachEvenly(
    cut([{ from: 0, to: blocks.length }], Math.ceil(blocks.length / 16)),
    async ({ from, to }) => {
      const found = await queue.run("compareFar", () => ({ ...fixed, blocks: blocks.slice(from, to) }));
      surplus += found.surplus;
      unlisted += found.unlisted;
    },
  );
  // A class in no list may be one that no move reaches, or one that the sieve has yet to peel.
  const isLacking =
    !!unreached &&
    !manifest.sieve &&
    (blocks === all || unreached.count === 0n) &&
    unlisted !== Number(unreached.count);
  return [
    ...(surplus > 0 ? [{ depth, problem: `${formatCount(surplus)} of the far states are nearer` }] : []),
    ...(isLacking ? [{ depth, problem: "look-ahead leaves other states than the far lists hold" }] : []),
  ];
}

class FarSampler {
  sampled = 0;
  private lookUps = 0;
  /**
   * These far states have passed their test. Their neighbours are the likeliest to be missing from the lists.
   */
  private readonly passed: unknown[] = [];

  constructor(
    private readonly lookup: LevelLookup,
    private readonly sample: FarSample,
    private readonly signal: AbortSignal,
  ) {}

  async testLevel(depth: number, count: number): Promise<Fault | null> {
    const { lookup, sample } = this;
    const { puzzle } = lookup.space;
    const misplaced = this.findMisplaced(depth, count);
    if (misplaced)
      return { depth, problem: `${describeIndex(misplaced)} does not have the neighbours of that depth` };
    const [firstSampled, firstLookUps] = [this.sampled, this.lookUps];
    for (const index of this.indexesAt(depth, count)) {
      const isCheap = sample.mayTakeMore && this.lookUps - firstLookUps < CHEAP_LOOK_UPS;
      if (this.sampled - firstSampled >= sample.perLevel && !isCheap) break;
      const state = puzzle.stateAt(index);
      if (keyOfIndex(puzzle.classifyPlainly(state).index) !== keyOfIndex(index))
        return { depth, problem: `${describeIndex(index)} is not the index of its class` };
      const found = await this.depthOf(state, depth);
      if (found !== depth)
        return {
          depth,
          problem: `${describeIndex(index)} lies ${found === null ? "deeper" : `at depth ${found}`}`,
        };
      this.passed.push(state);
    }
    return null;
  }

  /** Tests states that no far list holds: half of them at random, and half next to far ones. */
  async testOthers(): Promise<Fault | null> {
    const { lookup, passed, sample } = this;
    const { puzzle } = lookup.space;
    const deepest = greatestUnlistedDepth(lookup);
    for (let trial = 0; trial < 2 * sample.perLevel; trial++) {
      const state =
        trial % 2 === 1 && passed.length > 0
          ? this.walk(passed[this.among(passed.length)], 1)
          : this.walk(puzzle.starts[0], 10 * lookup.lastDepth + this.among(2));
      const index = puzzle.indexOf(state);
      if (lookup.farDepthOf(index) === null && (await this.depthOf(state, deepest)) === null)
        return {
          depth: deepest + 1,
          problem: `the far lists lack ${describeIndex(index)}, which lies deeper than ${deepest}`,
        };
    }
    return null;
  }

  /**
   * After the first far level, the nearest neighbour of each state must be listed one level before it. That
   * is quick to see.
   */
  private findMisplaced(depth: number, count: number): Index<Entry> | null {
    const { lookup } = this;
    const { puzzle, moveNames } = lookup.space;
    let left =
      depth === lookup.farDepths[0] || !lookup.isFinished
        ? 0
        : NEIGHBOUR_TESTS_PER_SAMPLE * this.sample.perLevel;
    for (const index of left > 0 ? this.indexesAt(depth, count) : []) {
      const state = puzzle.stateAt(index);
      const neighbours = moveNames
        .map((_, move) => puzzle.apply(state, move))
        .filter((other) => other !== null);
      const nearest = Math.min(...neighbours.map((other) => lookup.farDepthOf(puzzle.indexOf(other)) ?? 0));
      if (nearest !== depth - 1) return index;
      if (--left === 0) break;
    }
    return null;
  }

  private among(length: number): number {
    return Math.floor(this.sample.random() * length);
  }

  private walk(from: unknown, length: number): unknown {
    const { puzzle, moveNames } = this.lookup.space;
    let state = from;
    for (let step = 0; step < length; step++)
      state = puzzle.apply(state, this.among(moveNames.length)) ?? state;
    return state;
  }

  private *indexesAt(depth: number, count: number): Generator<Index<Entry>> {
    const { lookup } = this;
    if (count <= MAX_SHUFFLED) {
      const left = [...lookup.indexesAt(depth)];
      while (left.length > 0) yield left.splice(this.among(left.length), 1)[0];
      return;
    }
    const buckets = lookup.bucketsAt(depth);
    for (let trial = 0; trial < count; trial++)
      yield pickIndex(lookup, depth, buckets, this.sample.random) as Index<Entry>;
  }

  /** Finds a state's depth from the stored levels alone. Returns null if it is deeper than `maxDepth`. */
  private async depthOf(state: unknown, maxDepth: number): Promise<number | null> {
    const { lookup, signal } = this;
    this.sampled++;
    const stored = lookup.depthOf(lookup.space.puzzle.indexOf(state));
    if (stored !== null) return stored;
    const outward = await new OutwardSearch(lookup, state).run(maxDepth, () => {
      signal.throwIfAborted();
      return true;
    });
    this.lookUps += outward.lookUps;
    return outward.meeting && outward.atLeast;
  }
}

/**
 * Tests that far states have the depth that is claimed and, once all are listed, that other states are not
 * far.
 */
export async function sampleFarStates(
  { space, queue: { signal } }: SpaceTasks,
  directory: RunDirectory,
  manifest: Manifest,
  sample: FarSample,
): Promise<{ faults: Fault[]; sampled: number }> {
  const lookup = new LevelLookup(space, directory, manifest);
  try {
    const sampler = new FarSampler(lookup, sample, signal);
    const faults: (Fault | null)[] = [];
    for (const { depth, count } of farLevelsOf(manifest))
      faults.push(await sampler.testLevel(depth, Number(count)));
    if (faults.length > 0 && lookup.isFinished) faults.push(await sampler.testOthers());
    return { faults: faults.filter((fault) => fault !== null), sampled: sampler.sampled };
  } finally {
    lookup.close();
  }
}
