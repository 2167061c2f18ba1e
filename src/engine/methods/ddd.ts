// This is delayed duplicate detection, which is Algorithm 1 of Kunkle and Cooperman, "Harnessing parallel
// disks to solve Rubik's cube". It works on any space.
//
// A plain breadth-first search looks up each product as it makes it. On a disk, that would be one seek for
// each. So the look-ups are put off, and then made a bucket at a time:
//
// 1. Generating multiplies each state of the last level, the frontier, by each move. It sorts the products by
//    bucket, and appends them to spill files, at four bytes each (../tasks/generate.ts).
// 2. Merging reads one bucket's products back, and puts them in a set in memory, which removes the repeats.
//    It then removes the states that are known, and writes the rest (../tasks/merge.ts). Where every move can
//    be undone, only the last two levels can hold a product.
//
// The spills are much larger than the level. The 80,741,117 classes at depth 9 of the square cosets have 1.45
// billion products, which take 5.8 GB. So generating stops when the spills fill half of the free disk, and a
// round of merging makes room. Each merge includes what the earlier ones found. Merging the same spills twice
// therefore changes nothing, and a checkpoint may come at any point.
//
// A level whose products are few skips the spill files, and does both steps in one task.

import { type Level, levelWithin, locateLevel } from "../../../buckets/index.js";
import { footprintOf, type PartialLevel } from "../../../checkpoints/index.js";
import { sum } from "../../base/arithmetic.js";
import { entryBytes } from "../../base/layout/index.js";
import { gapsIn, lengthOf, type Range, unite } from "../../base/ranges.js";
import { formatSize } from "../../base/units.js";
import { SPILL_SHARE, type StoreStep } from "../planner/index.js";
import { allWithin, levelsToExpand } from "../recipes.js";
import { NoRoom, type Search } from "../search.js";
import type { StoreMethod } from "./method.js";

/** Generating takes this share of the time. Merging takes the rest. */
const GENERATE_SHARE = 0.4;

/** This finds one level, in rounds of generating and merging. A source is a block of the frontier. */
class DddLevel {
  private readonly allSources: Range;
  private readonly frontier: Level;
  private readonly known: Level[];
  private readonly products: number;
  private spillShare = SPILL_SHARE;

  constructor(
    private readonly search: Search,
    private readonly step: StoreStep,
    private readonly partial: PartialLevel,
    private readonly advanced: () => void,
  ) {
    const { manifest, space } = search;
    this.allSources = { from: 0, to: space.layout.bucketCount * space.layout.blocksPerBucket };
    ({ frontier: this.frontier, known: this.known } = levelsToExpand(space, manifest, step.depth));
    this.products = Number(manifest.levels[step.depth - 1].count) * space.moveNames.length;
  }

  async run(): Promise<void> {
    const { partial, search } = this;
    const isUntouched = partial.runs.length === 0 && partial.spills.length === 0;
    if (this.step.spillBytes === 0 && isUntouched) return this.expandInMemory();
    while (lengthOf(partial.done) < this.allSources.to) {
      // Buckets that are merged already would miss any later spill.
      if (partial.merged.length === 0) await this.generate();
      await this.mergeOrRetreat();
      // The last merge is committed with its level.
      if (lengthOf(partial.done) < this.allSources.to) await search.job.checkpoint();
    }
  }

  private async expandInMemory(): Promise<void> {
    const { frontier, products, known, partial, search } = this;
    await search.writeSegments({
      kind: "expandInMemory",
      depth: this.step.depth,
      ranges: [search.allBuckets],
      describe: () => ({ frontier, products, known }),
      record: (_, segment) => {
        if (segment) partial.runs.push(segment);
        partial.done = [this.allSources];
        partial.merges++;
        this.advanced();
      },
    });
  }

  /**
   * Spills the products of the sources that are not done, until none is left or the room for spills is used
   * up.
   */
  private async generate(): Promise<void> {
    const { search, partial, step, allSources } = this;
    const { writer, tuning } = search;
    const { blocksPerBucket } = search.space.layout;
    const spilled = sum(partial.spills, ({ bytes }) => footprintOf(bytes));
    let room = Math.min(tuning.spillBytes, this.spillShare * (writer.ledger.free + spilled)) - spilled;
    let isFull = false;
    let needed = 0;

    const remaining = gapsIn(allSources, [...partial.done, ...partial.spills]);
    const cost = {
      cpuSeconds: GENERATE_SHARE * step.cpuSeconds,
      bytes: (entryBytes(search.space.layout) * step.products) / 2,
    };
    const doneBefore = lengthOf(partial.done);
    await search.queue.forEachEvenly(search.cut(remaining, allSources.to, cost), async ({ from, to }) => {
      const buckets = { from: Math.floor(from / blocksPerBucket), to: Math.ceil(to / blocksPerBucket) };
      const frontier = levelWithin(this.frontier, buckets);
      for (let needs = 1; from < to && !(isFull && needs === 1); ) {
        const allowance = Math.min(room - footprintOf(0), Math.max(needs, 4 * search.fileBytes));
        if (allowance < needs) {
          isFull = true;
          needed = Math.max(needed, footprintOf(needs));
          return;
        }
        room -= footprintOf(allowance);
        const sources = { from, to };
        const result = await search.job.runWriting("generate", {
          reserve: () => [writer.reserve("spill", step.depth, buckets.from, allowance)],
          describe: ([output]) => ({ frontier, sources, output }),
          filesOf: ({ spill }) => [spill],
          isShortLived: true,
        });
        room += footprintOf(allowance) - (result.spill ? footprintOf(result.spill.bytes) : 0);
        if (result.spill) {
          partial.spills.push(result.spill);
        } else {
          partial.done = unite([...partial.done, { from, to: result.reached }]);
          // The same allowance would fail in the same way, if the disk has shrunk under it.
          if (result.reached === from && result.needs <= allowance) room = 0;
        }
        ({ reached: from, needs } = result);
        this.advanced();
        await search.job.checkpointIfDue();
      }
    });
    if (remaining.length > 0 && partial.spills.length === 0 && lengthOf(partial.done) === doneBefore) {
      throw new NoRoom(
        `Depth ${step.depth} does not fit in the ${formatSize(writer.ledger.limit)} of disk allowed: ` +
          `there is no room to spill ${formatSize(needed)} and merge it.`,
      );
    }
  }

  /** If the spills leave no room for their own result, they are dropped, and fewer are made next time. */
  private async mergeOrRetreat(): Promise<void> {
    const { partial, search } = this;
    if (partial.spills.length === 0) return;
    try {
      await this.merge();
      partial.done = unite([...partial.done, ...partial.spills]);
      partial.merges++;
    } catch (error) {
      if (!(error instanceof NoRoom)) throw error;
      this.spillShare /= 2;
    }
    partial.merged = [];
    await search.writer.discardAll(partial.spills.splice(0).map(({ file }) => file));
  }

  private async merge(): Promise<void> {
    const { search, partial, step } = this;
    const { allBuckets } = search;
    // A file is replaced whole, so the ranges of the first merge stay those of the level.
    const unmerged = partial.runs.filter((run) => gapsIn(run, partial.merged).length > 0);
    const cost = { cpuSeconds: (1 - GENERATE_SHARE) * step.cpuSeconds, bytes: step.bytes };
    const untouched = search.cut(
      gapsIn(allBuckets, [...partial.runs, ...partial.merged]),
      allBuckets.to,
      cost,
    );
    const earlier = locateLevel(step.depth, partial.runs, []);
    const isLastRound = gapsIn(this.allSources, [...partial.done, ...partial.spills]).length === 0;
    await search.writeSegments({
      kind: "merge",
      depth: step.depth,
      ranges: [...unmerged, ...untouched],
      isCold: isLastRound && step.depth === search.coldDepth,
      describe: (buckets) => ({
        spills: partial.spills,
        known: allWithin(this.known, buckets),
        earlier: levelWithin(earlier, buckets),
      }),
      record: (range, segment) => {
        const replaced = partial.runs.findIndex(({ from }) => from === range.from);
        if (replaced >= 0) search.writer.discard(partial.runs.splice(replaced, 1)[0].file);
        if (segment) partial.runs.push(segment);
        partial.merged = unite([...partial.merged, range]);
        this.advanced();
      },
    });
  }
}

export const ddd: StoreMethod = {
  expand: (search, step, partial, advanced) => new DddLevel(search, step, partial, advanced).run(),

  fractionDone({ bucketCount, blocksPerBucket }, { done, spills, merged }) {
    const round = GENERATE_SHARE + ((1 - GENERATE_SHARE) * lengthOf(merged)) / bucketCount;
    return (lengthOf(done) + round * lengthOf(spills)) / (bucketCount * blocksPerBucket);
  },
};
