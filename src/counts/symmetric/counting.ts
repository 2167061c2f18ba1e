// This file counts the symmetric positions by distance, after Section 5 of Rokicki's "Solving All
// 164,604,041,664 Symmetric Positions of the Rubik's Cube in the Quarter Turn Metric".
//
// The positions that have a given symmetry form a subgroup. Every symmetric position has a symmetry of order
// 2 or 3, and up to conjugacy there are six of those. So six subgroups hold an image of every symmetric
// position. They have from 3,779,136 to 45,864,714,240 members. Each is searched one length at a time:
//
// 1. `find` tasks run the coset solver of ../subgroup-search, and spill the classes that sequences of this
//    length end in.
// 2. `mark` tasks put the spills into a bitmap, one bucket of 2^24 members at a time, and take out the
//    classes that are already known. What is left lies at exactly this distance. It is stored as known, and
//    tallied by its exact type of symmetry.
//
// Each level costs many times as much as the one before, however few classes are left for it to find. So at
// some point the coset solver hands over (see costs.ts). `list` tasks then name the classes that are left,
// the "stragglers", and `solve` tasks find their distances one by one.

import { sum } from "../../base/arithmetic.js";
import { lengthOf, type Range, unite } from "../../base/ranges.js";
import { formatCount, formatDuration, GiB } from "../../base/units.js";
import { StabilizerChain } from "../../group/index.js";
import { ProgressMeter, type ResumableJob, runSweep } from "../../jobs/index.js";
import { normalizerOf } from "../subgroup-search/index.js";
import { levelSeconds, type SubgroupShape, secondsFrom, shouldHandOver } from "./costs.js";
import {
  addTypeTally,
  emptyPartialLevel,
  type SubgroupState,
  type SymmetricManifest,
  type TypeTally,
} from "./manifest.js";
import { keyGroupOf, orderOfSubgroup, subgroupWith } from "./subgroups.js";
import { bucketsFor, prefixesOfLevel, type SymmetricHandlers } from "./thread.js";
import { typeNamed } from "./types.js";

export type SymmetricJob = ResumableJob<SymmetricManifest, SymmetricHandlers>;

/** One round spills about this much at most, before it is marked. */
const MOST_SPILL_BYTES = 4 * GiB;
const SECONDS_PER_MARKED_BYTE = 1e-7;
const SECONDS_PER_LISTED_BUCKET = 4;
/** No position needs this many moves, in either metric. It only stands for "no limit" in a task. */
const BEYOND_ALL = 40;
const CHEAP_LEVEL_SECONDS = 10;

export function membersIn(tally: TypeTally): number {
  return sum(Object.values(tally), ([plain, antisymmetric]) => plain + antisymmetric);
}

/** This class searches one subgroup, from wherever an earlier process left it. */
class SubgroupCount {
  readonly shape: SubgroupShape;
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
    this.shape = {
      metric: job.manifest.metric,
      order: Number(new StabilizerChain(subgroup.generators).order),
      normalizerOrder: this.normalizer.length,
      degree: group.length,
      keyOrder: Number(orderOfSubgroup(keyGroupOf(group))),
      tailBytes,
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

  private knownIn({ from, to }: Range): SubgroupState["known"] {
    return this.state.known.filter((file) => file.from < to && from < file.to);
  }

  /**
   * A level's spills may not all fit on the disk. So it goes in rounds, each of which spills until the room
   * is used, and then marks.
   */
  private async searchLevel(length: number): Promise<void> {
    const { job, state, shape } = this;
    const { partial, type } = state;
    const units = prefixesOfLevel(this.normalizer, shape.metric, length).length;
    const spilled = (): number => sum(partial.spills, ({ bytes }) => bytes);
    while (lengthOf(partial.searched) < units || partial.spills.length > 0) {
      const { spillBytes } = job.context.tuned({ spillBytes: MOST_SPILL_BYTES });
      const room = Math.min(spillBytes, (job.writer.ledger.free + spilled()) / 4);
      // A resumed round that has begun to mark must not spill again, since its marked buckets would miss the
      // new classes.
      await runSweep(job, {
        depth: length,
        activity: "symmetric",
        units,
        done: partial.searched,
        unitSeconds: levelSeconds(shape, length) / units,
        isOver: () => partial.marked.length > 0 || spilled() > room,
        async work(prefixes) {
          const { output, seconds } = await job.runWritingPart(
            "find",
            { depth: length, from: 0 },
            (file) => ({
              type,
              length,
              prefixes,
              output: file,
            }),
          );
          if (output) partial.spills.push(output);
          partial.searched = unite([...partial.searched, prefixes]);
          return seconds;
        },
      });
      await this.mark(length, (SECONDS_PER_MARKED_BYTE * spilled()) / this.buckets);
    }
    state.levels.push(partial.tally);
    state.partial = emptyPartialLevel();
  }

  private async mark(depth: number, unitSeconds: number): Promise<void> {
    const { job, state } = this;
    const { partial, type } = state;
    if (partial.spills.length === 0) return;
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
            known: this.knownIn(buckets),
            output: file,
          }),
        );
        if (output) state.known.push(output);
        addTypeTally(partial.tally, tally);
        partial.marked = unite([...partial.marked, buckets]);
        return seconds;
      },
    });
    partial.marked = [];
    for (const { file } of partial.spills.splice(0)) job.writer.discard(file);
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
          known: this.knownIn(buckets),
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
  const seconds = sum(counts, (count) => count.seconds) / workers;
  if (depth === undefined || seconds > 5) {
    const subject = depth === undefined ? "The whole count" : `Depth ${depth}`;
    job.context.note(
      `${subject} needs about ${formatDuration(seconds)}, with workers: ${workers}. It can be stopped and continued.`,
    );
  }
  // While levels are cheap, a subgroup goes through them all at once. After that the table grows a row at a
  // time.
  const isCheap = (count: SubgroupCount, level: number): boolean =>
    level <= lastDepth && levelSeconds(count.shape, level) < CHEAP_LEVEL_SECONDS;
  for (const count of counts) {
    for (let level = 0; isCheap(count, level); level++) await count.searchThrough(level);
  }
  for (let level = 0; level <= lastDepth; level++) {
    const behind = counts.filter(({ state }) => !state.stragglers && state.levels.length <= level);
    for (const count of behind) await count.searchThrough(level);
    if (behind.length > 0) job.context.note(`depth ${level} is counted`);
  }
  for (const count of counts) await count.solveStragglers();
  return counts.every((count) => count.left === 0);
}
