// This file counts the symmetric positions by distance, after Section 5 of Rokicki's "Solving All
// 164,604,041,664 Symmetric Positions of the Rubik's Cube in the Quarter Turn Metric".
//
// The positions that have a given symmetry form a subgroup. Every symmetric position has a symmetry of order
// 2 or 3, and up to conjugacy there are six of those. So six subgroups hold an image of every symmetric
// position. They have from 3,779,136 to 45,864,714,240 members. Each is searched one length at a time:
//
// 1. `find` tasks run the coset solver of ../subgroup-search, and spill the classes that sequences of this
//    length end in. `prepass` tasks spill those that a short member makes of the last few levels.
// 2. `mark` tasks put the spills into a bitmap, one bucket of 2^24 members at a time, and take out the
//    classes that are already known. What is left lies at exactly this distance. It is stored as known, and
//    tallied by its exact type of symmetry.
//
// Each level costs many times as much as the one before, however few classes are left for it to find. So at
// some point the coset solver hands over (see costs.ts). `list` tasks then name the classes that are left,
// the "stragglers", and `solve` tasks find their distances one by one.

import { depthOfFile } from "../../../checkpoints/index.js";
import { sum } from "../../base/arithmetic.js";
import { lengthOf, overlapping, type Range, unite } from "../../base/ranges.js";
import { formatCount, formatDuration, GiB } from "../../base/units.js";
import { StabilizerChain } from "../../group/index.js";
import { ProgressMeter, type ResumableJob, runSweep } from "../../jobs/index.js";
import { normalizerOf, ShortMembers } from "../subgroup-search/index.js";
import { elapsedSeconds, levelSeconds, type SubgroupShape, secondsFrom, shouldHandOver } from "./costs.js";
import {
  addTypeTally,
  emptyPartialLevel,
  type SubgroupState,
  type SymmetricManifest,
  type TypeTally,
} from "./manifest.js";
import { keyGroupOf, orderOfSubgroup, subgroupWith } from "./subgroups.js";
import { bucketsFor, prefixesOfLevel, type SpillResult, type SymmetricHandlers } from "./thread.js";
import { typeNamed } from "./types.js";

export type SymmetricJob = ResumableJob<SymmetricManifest, SymmetricHandlers>;

/** One round spills about this much at most, before it is marked. */
const MOST_SPILL_BYTES = 4 * GiB;
const SECONDS_PER_MARKED_BYTE = 1e-7;
const SECONDS_PER_MULTIPLIED_BYTE = 1e-6;
const SECONDS_PER_LISTED_BUCKET = 4;
/** No position needs this many moves, in either metric. It only stands for "no limit" in a task. */
const BEYOND_ALL = 40;
const WORTH_FORECAST_SECONDS = 5;
const CHEAP_LEVEL_SECONDS = 10;

export function membersIn(tally: TypeTally): number {
  return sum(Object.values(tally), ([plain, antisymmetric]) => plain + antisymmetric);
}

/** This class searches one subgroup, from wherever an earlier process left it. */
class SubgroupCount {
  readonly shape: SubgroupShape;
  private readonly shortMembers: ShortMembers;
  private readonly normalizer: readonly number[];

  constructor(
    private readonly job: SymmetricJob,
    readonly state: SubgroupState,
    private readonly lastDepth: number,
    tailBytes: number,
  ) {
    const [group] = typeNamed(state.type).groups;
    const subgroup = subgroupWith(group);
    this.normalizer = normalizerOf(subgroup);
    const { metric } = job.manifest;
    this.shortMembers = new ShortMembers(subgroup.generators, metric);
    this.shape = {
      metric,
      order: Number(new StabilizerChain(subgroup.generators).order),
      normalizerOrder: this.normalizer.length,
      degree: group.length,
      keyOrder: Number(orderOfSubgroup(keyGroupOf(group))),
      workers: job.queue.runner.workers,
      tailBytes,
      efforts: state.efforts,
    };
  }

  /** This many members have no distance yet. */
  get left(): number {
    const { levels, partial, stragglers } = this.state;
    const solved = (stragglers ?? []).filter(({ isSolved }) => isSolved).map(({ tally }) => tally);
    return this.shape.order - sum([...levels, partial.tally, ...solved], membersIn);
  }

  get seconds(): number {
    return secondsFrom(this.shape, this.left, this.state.levels.length, this.lastDepth);
  }

  /** Runs the coset solver through one depth, unless it has handed over or does so now. */
  async searchThrough(depth: number): Promise<void> {
    const { state, shape, job } = this;
    while (!state.stragglers && state.levels.length <= depth) {
      const length = state.levels.length;
      const isUnderWay = state.partial.searched.length > 0;
      if (!isUnderWay && shouldHandOver(shape, this.left, length, this.lastDepth)) await this.handOver();
      else await this.searchLevel(length);
      await job.checkpointIfDue();
    }
  }

  async solveStragglers(): Promise<void> {
    const { job, lastDepth } = this;
    const open = (this.state.stragglers ?? []).filter(
      ({ isSolved, least }) => !isSolved && least <= lastDepth,
    );
    if (open.length === 0) return;
    job.context.note(`The solvers take ${formatCount(open.length)} classes of ${this.state.type}.`);
    const meter = new ProgressMeter(job.queue.emit, {
      depth: 0,
      activity: "stragglers",
      seconds: 0,
      products: 0,
    });
    let done = 0;
    await job.queue.forEachInOrder(open, async (straggler) => {
      const { facelets, least } = straggler;
      const distance = await job.queue.run("solve", () => ({ facelets, least, most: lastDepth }));
      Object.assign(straggler, { least: distance ?? lastDepth + 1, isSolved: distance !== null });
      meter.report(++done / open.length);
      await job.checkpointIfDue();
    });
  }

  private get buckets(): number {
    return bucketsFor(this.shape.order);
  }

  /**
   * A level's spills may not all fit on the disk. So it goes in rounds, each of which spills until the room
   * is used, and then marks.
   */
  private async searchLevel(length: number): Promise<void> {
    const { job, state, shape } = this;
    const { partial, type } = state;
    const prefixCount = prefixesOfLevel(this.normalizer, shape.metric, length).length;
    const sources = state.known.filter((file) => this.shortMembers.hasLength(length - depthOfFile(file)));
    const units = prefixCount + (sources.length > 0 ? this.buckets : 0);
    const spilled = (): number => sum(partial.spills, ({ bytes }) => bytes);
    const effort = { length, products: 0, seconds: 0 };
    const isFresh = partial.searched.length === 0;
    const enter = (searched: Range, { output, seconds, products }: SpillResult): number => {
      effort.products += products;
      effort.seconds += seconds;
      if (output) partial.spills.push(output);
      partial.searched = unite([...partial.searched, searched]);
      return seconds;
    };
    const place = { depth: length, from: 0 };
    while (lengthOf(partial.searched) < units || partial.spills.length > 0) {
      const { spillBytes } = job.context.tuned({ spillBytes: MOST_SPILL_BYTES });
      const room = Math.min(spillBytes, (job.writer.ledger.free + spilled()) / 4);
      // A resumed round that has begun to mark must not spill again, since its marked buckets would miss the
      // new classes.
      const isOver = (): boolean => partial.marked.length > 0 || spilled() > room;
      const sweep = { depth: length, activity: "symmetric" as const, isOver };
      await runSweep(job, {
        ...sweep,
        units: prefixCount,
        done: partial.searched,
        unitSeconds: levelSeconds(shape, length) / prefixCount,
        work: async (prefixes) =>
          enter(
            prefixes,
            await job.runWritingPart("find", place, (output) => ({ type, length, prefixes, output })),
          ),
      });
      await runSweep(job, {
        ...sweep,
        units,
        done: unite([{ from: 0, to: prefixCount }, ...partial.searched]),
        unitSeconds: (SECONDS_PER_MULTIPLIED_BYTE * sum(sources, ({ bytes }) => bytes)) / this.buckets,
        async work(searched) {
          const buckets = { from: searched.from - prefixCount, to: searched.to - prefixCount };
          const known = overlapping(sources, buckets);
          const task = { type, length, buckets, known };
          return enter(
            searched,
            await job.runWritingPart("prepass", place, (output) => ({ ...task, output })),
          );
        },
      });
      effort.seconds += await this.mark(length, (SECONDS_PER_MARKED_BYTE * spilled()) / this.buckets);
    }
    if (isFresh) state.efforts.push(effort);
    state.levels.push(partial.tally);
    state.partial = emptyPartialLevel();
  }

  /** Returns the time that the workers took. */
  private async mark(depth: number, unitSeconds: number): Promise<number> {
    const { job, state } = this;
    const { partial, type } = state;
    if (partial.spills.length === 0) return 0;
    let total = 0;
    await runSweep(job, {
      depth,
      activity: "symmetric",
      units: this.buckets,
      done: partial.marked,
      unitSeconds,
      work: async (buckets) => {
        const { output, tally, seconds } = await job.runWritingPart(
          "mark",
          { depth, from: buckets.from },
          (file) => ({
            type,
            buckets,
            spills: partial.spills,
            known: overlapping(state.known, buckets),
            output: file,
          }),
        );
        if (output) state.known.push(output);
        addTypeTally(partial.tally, tally);
        partial.marked = unite([...partial.marked, buckets]);
        total += seconds;
        return seconds;
      },
    });
    partial.marked = [];
    for (const { file } of partial.spills.splice(0)) job.writer.discard(file);
    return total;
  }

  /**
   * Lists the classes that are left as stragglers. Their members must be just those that the tallies lack.
   */
  private async handOver(): Promise<void> {
    const { job, state } = this;
    const stragglers: NonNullable<SubgroupState["stragglers"]> = [];
    await runSweep(job, {
      depth: state.levels.length,
      activity: "symmetric",
      units: this.left > 0 ? this.buckets : 0,
      done: [],
      unitSeconds: SECONDS_PER_LISTED_BUCKET,
      work: async (buckets) => {
        const classes = await job.queue.run("list", () => ({
          type: state.type,
          buckets,
          known: overlapping(state.known, buckets),
        }));
        for (const listed of classes)
          stragglers.push({ ...listed, least: state.levels.length, isSolved: false });
        return SECONDS_PER_LISTED_BUCKET * (buckets.to - buckets.from);
      },
    });
    const listed = sum(stragglers, ({ tally }) => membersIn(tally));
    if (listed !== this.left)
      throw new Error(`${state.type} lacks ${listed} members, and its tallies say ${this.left}.`);
    state.stragglers = stragglers;
    state.known = [];
  }
}

/**
 * Finds the distance of every member of the job's subgroups that lies within a depth. Returns whether that is
 * all of them.
 */
export async function countSubgroups(
  job: SymmetricJob,
  depth: number | undefined,
  tailBytes: number,
): Promise<boolean> {
  const lastDepth = Math.min(depth ?? BEYOND_ALL, BEYOND_ALL);
  const counts = job.manifest.subgroups.map((state) => new SubgroupCount(job, state, lastDepth, tailBytes));
  const { workers } = job.queue.runner;
  const forecast = (subject: string, leastSeconds = WORTH_FORECAST_SECONDS): void => {
    const shapes = counts.map(({ shape }) => shape);
    const workerSeconds = sum(counts, (count) => count.seconds);
    const seconds = elapsedSeconds(shapes, workerSeconds);
    if (seconds >= leastSeconds)
      job.context.note(
        `${subject} needs about ${formatDuration(seconds)}, with workers: ${workers}. It can be stopped and continued.`,
      );
  };
  const rest = depth === undefined ? "The rest" : `Depth ${depth}`;
  if (depth === undefined) forecast("The whole count", 0);
  // While levels are cheap, a subgroup goes through them all at once. They show how fast the machine is, and how the
  // work grows. After that the table grows a row at a time.
  const isCheap = (count: SubgroupCount, level: number): boolean =>
    level <= lastDepth && levelSeconds(count.shape, level) < CHEAP_LEVEL_SECONDS;
  for (const count of counts) {
    for (let level = 0; isCheap(count, level); level++) await count.searchThrough(level);
  }
  for (let level = 0; level <= lastDepth; level++) {
    const behind = counts.filter(({ state }) => !state.stragglers && state.levels.length <= level);
    if (behind.length === 0) continue;
    forecast(rest);
    for (const count of behind) await count.searchThrough(level);
    job.context.note(`depth ${level} is counted`);
  }
  forecast(rest);
  for (const count of counts) await count.solveStragglers();
  return counts.every((count) => count.left === 0);
}
