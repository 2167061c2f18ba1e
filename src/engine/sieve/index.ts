// The sieve finishes a space whose middle levels are too large to store.
//
// Call the states within d moves of the start the ball of radius d, and the others far. Where every move can
// be undone, a state is deeper than d + 1 exactly when it and all its neighbours are deeper than d. So once
// the far states are few enough to list, each further level is peeled off the lists alone: keep the states
// whose neighbours are all listed, and the rest are the next level. Of the 1.36 trillion classes of the
// square cosets, only 330 million lie deeper than 14. The work is to get there from the last stored level,
// which is 11.
//
// A ball is too large to store, but a part of it can be made in memory, as one bitmap for each block. A task
// takes a group of blocks whose bitmaps fit. Those blocks and their neighbours are the group's ring. For each
// block of the ring, the task pulls an inner ball from the stored level, as ../look-ahead.ts does. It maps
// that bitmap, whole, into each block of the group that a move leads to. That gives the group's outer balls,
// which are one move larger. The sizes of the balls count the levels. For the square cosets the radii are 12
// and 13.
//
// A pass does that for many groups, one task each. What the passes write depends on the sieve's order:
//
// - direct: The states outside the outer balls are the first far lists.
// - striking: Those states are too many to list, so they are only candidates for the lists of one level
//   further. Each that has a neighbour in an outer ball is struck out. Some moves, called closed, never leave
//   a group, and so strike in memory. For the square cosets they are the half turns, which strike 95% of the
//   candidates before any is written. The other moves lead into other groups. The tasks of those write lists
//   of the survivors, and a candidate is far if it is in all such lists of its block.
// - one-sided: In a bipartite graph the outermost level lies on one side, so only that side is made into
//   groups. The far states of the other side are those whose neighbours are all listed. This too gives the
//   lists of one level further.
//
// In the last two orders, the level between the outer balls and the lists is counted as a difference: the
// states outside the balls, less those in the lists. That is depth 14 of the square cosets.
//
// An index may have entries that no move reaches. They stay far for ever, and are dropped when a level comes
// out empty.

import { isFinished, type SieveState } from "../../../checkpoints/index.js";
import { gapsIn, lengthOf, unite } from "../../base/ranges.js";
import { ProgressMeter } from "../../jobs/progress-meter.js";
import type { SievePlan, SievePlanner } from "../planner/sieve.js";
import type { Search } from "../search.js";
import { tallyOf } from "../store-level.js";
import { diameterAfter } from "../totals.js";
import { filterFarLists, runPass } from "./group-passes.js";
import { farDepthOf, radiusOf, type SieveRecipe } from "./orders.js";

type ExactCount = SieveState["tallies"][number];
type Found = ExactCount & Pick<Search["manifest"]["counted"][number], "depth" | "obtained" | "runs">;

function begin({ order, storedDepth, wordLength, closedMoves }: SieveRecipe): SieveState {
  return {
    order,
    storedDepth,
    wordLength,
    closedMoves,
    pass: 0,
    doneBlocks: new Uint8Array(0),
    tallies: Array.from({ length: wordLength + 2 }, () => ({ count: 0n, unreduced: 0n })),
    far: [],
    farDepth: null,
    survivors: [],
    doneBuckets: [],
    level: [],
    farther: [],
    fraction: 0,
    seconds: 0,
  };
}

/** Returns the level that the sieve is working toward. */
export function depthUnderWay(state: SieveState, knownDepth: number): number {
  if (state.farDepth !== null) return state.farDepth + 1;
  return Math.min(farDepthOf(state), Math.max(radiusOf(state), knownDepth + 1));
}

/**
 * This carries out one recipe of the sieve. All its state is in the manifest, so it goes on from any
 * checkpoint.
 */
class Sieve {
  private meter!: ProgressMeter;

  constructor(
    private readonly search: Search,
    private readonly state: SieveState,
    private readonly plan: SievePlan,
  ) {}

  async run(): Promise<void> {
    const { search, state } = this;
    if (state.farDepth === null) await this.listFarStates();
    while (state.farDepth !== null && !this.isPastTheEnd(state.farDepth + 1))
      await this.peel(state.farDepth + 1);
    const { manifest } = search;
    manifest.unreached = state.farDepth === null ? state.tallies[state.wordLength + 1] : tallyOf(state.far);
    manifest.sieve = undefined;
    await search.job.checkpoint();
  }

  private isPastTheEnd(depth: number): boolean {
    const { diameter } = this.search.manifest;
    return diameter !== null && depth > diameter;
  }

  /** Makes the first far lists and sets `farDepth`, unless the space ends within the outer balls. */
  private async listFarStates(): Promise<void> {
    const { state, plan } = this;
    const radius = radiusOf(state);
    const gathering = plan.passes.filter(({ gathers }) => gathers).length;
    if (state.pass < gathering) {
      await this.runPasses(radius, 0, gathering);
      const levels = state.tallies.slice(0, -1).map((tally, place) => ({
        ...tally,
        depth: state.storedDepth + 1 + place,
        obtained: "look-ahead" as const,
      }));
      await this.commit(levels, () => {
        Object.assign(state, { pass: gathering, doneBlocks: new Uint8Array(0) });
        if (state.order === "direct") state.farDepth = radius;
      });
    }
    if (state.order === "direct" || this.isPastTheEnd(radius + 1)) return;

    if (state.order === "one-sided") await this.listFarther("widen", radius + 1, 1);
    else await this.runPasses(radius + 1, gathering, plan.passes.length);
    const [beyond, far] = [state.tallies[state.wordLength + 1], tallyOf([...state.far, ...state.farther])];
    const level = { count: beyond.count - far.count, unreduced: beyond.unreduced - far.unreduced };
    await this.commit([{ ...level, depth: radius + 1, obtained: "difference" }], () => {
      Object.assign(state, { far: [...state.far, ...state.farther], farther: [], farDepth: radius + 1 });
    });
  }

  /**
   * Runs the passes from `first` up to `end`. The last stays the one under way, until the caller commits the
   * level that they give.
   */
  private async runPasses(depth: number, first: number, end: number): Promise<void> {
    const { search, state, plan } = this;
    this.startMeter(depth);
    for (; state.pass < end; Object.assign(state, { pass: state.pass + 1, doneBlocks: new Uint8Array(0) })) {
      await runPass(search, state, plan.passes[state.pass], plan, (fraction) =>
        this.advance((state.pass - first + fraction) / (end - first)),
      );
      if (state.pass === end - 1) break;
    }
  }

  /**
   * Writes `farther` from the far lists, bucket by bucket. The progress meter counts that as `share` of the
   * level's work.
   */
  private async listFarther(kind: "widen" | "deepen", depth: number, share: number): Promise<void> {
    const { search, state, plan } = this;
    const { allBuckets } = search;
    this.startMeter(depth);
    const { cpuSeconds } = plan.listPassCost(Number(tallyOf(state.far).count));
    await search.writeSegments({
      kind,
      depth,
      ranges: search.cut(gapsIn(allBuckets, state.doneBuckets), allBuckets.to, { cpuSeconds, bytes: 0 }),
      describe: () => ({ far: state.far }),
      record: (range, segment) => {
        if (segment) state.farther.push(segment);
        state.doneBuckets = unite([...state.doneBuckets, range]);
        this.advance((share * lengthOf(state.doneBuckets)) / allBuckets.to);
      },
    });
  }

  /**
   * Takes the nearest level off the far lists. It replaces them file by file, so it needs little room beside
   * them.
   */
  private async peel(depth: number): Promise<void> {
    const { search, state } = this;
    await this.listFarther("deepen", depth, 1 / 2);
    await filterFarLists(search, state, depth, { others: state.farther, keeps: "unshared" }, (kept) => {
      if (kept) state.level.push(kept);
      this.advance(1 - state.far.length / (state.far.length + state.level.length + 1) / 2);
    });
    const runs = state.level;
    await this.commit([{ ...tallyOf(runs), depth, obtained: "sieve", runs }], () => {
      Object.assign(state, { far: state.farther, farther: [], level: [], farDepth: depth });
    });
  }

  private stepAt(depth: number): { seconds: number; modelSeconds: number; products: number } {
    return (
      this.plan.steps.find((step) => step.depth === depth) ?? { seconds: 0, modelSeconds: 0, products: 0 }
    );
  }

  private startMeter(depth: number): void {
    const { fraction, seconds } = this.state;
    const step = { ...this.stepAt(depth), depth, activity: "sieve" as const };
    this.meter = new ProgressMeter(this.search.queue.emit, step, { fraction, seconds });
  }

  private advance(fraction: number): void {
    Object.assign(this.state, { fraction, seconds: this.meter.seconds });
    this.meter.report(fraction);
  }

  /**
   * Enters the levels that one piece of work has found, and moves the state on, in one commit. The last of
   * the levels is given all the time.
   */
  private async commit(levels: readonly Found[], moveOn: () => void): Promise<void> {
    const { search, state } = this;
    const { manifest, space } = search;
    const entered = [];
    for (const level of levels) {
      if (this.isPastTheEnd(level.depth)) break;
      const isLast = level === levels[levels.length - 1];
      const { seconds, modelSeconds } = isLast
        ? { ...this.stepAt(level.depth), seconds: this.meter.seconds }
        : { seconds: 0, modelSeconds: 0 };
      const timed = { ...level, seconds, modelSeconds };
      manifest.diameter = diameterAfter(space, manifest, timed);
      const place = level.depth - manifest.levels.length;
      const earlier = manifest.counted.at(place);
      if (level.count === 0n || place < 0 || (earlier?.obtained && !earlier.runs && !level.runs)) continue;
      manifest.counted[place] = { ...timed, seconds: seconds + (earlier?.seconds ?? 0) };
      if (!earlier) entered.push(timed);
    }
    manifest.counting = null;
    Object.assign(state, { doneBuckets: [], fraction: 0, seconds: 0 });
    moveOn();
    await search.job.checkpoint();
    for (const { depth, count, unreduced, seconds } of entered)
      search.queue.emit({ type: "level", depth, count, unreduced, seconds, method: "sieve" });
  }
}

/**
 * Takes a run from its stored levels to the end of the space, by the sieve that is under way or else by this
 * recipe. If the space ends before the far lists begin, a second recipe lists its last level, unless that is
 * the next to be stored.
 */
export async function sieveToTheEnd(
  search: Search,
  planner: SievePlanner,
  recipe: SieveRecipe,
): Promise<void> {
  const { manifest } = search;
  const run = (next: SieveRecipe): Promise<void> => {
    manifest.sieve ??= begin(next);
    return new Sieve(search, manifest.sieve, planner.planFor(manifest.sieve)).run();
  };
  await run(recipe);
  const again = !isFinished(manifest) && planner.recipeForLastLevel();
  if (again) await run(again);
}
