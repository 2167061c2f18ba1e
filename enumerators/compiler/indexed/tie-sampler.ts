// Most symmetries of a cube move every piece, so few of its outer values are symmetric. But a symmetry that leaves most
// pieces in place fixes much of what an outer coordinate can see. The split then has many times the buckets that its
// size suggests, and every link has many ties (see tie-breaker.ts). That depends on which pieces the outer coordinate
// holds, so it is estimated for each split, from a sample of states.

import { sum } from "../../../src/base/arithmetic.js";
import { LEAST_TELLING_FIXERS, type Sample, samplesOf } from "../class-size.js";
import type { Core, Transform } from "../index.js";
import { OuterCoordinate } from "./coordinates.js";
import { BUCKET, OUTER, type Split } from "./split.js";

export interface TieEstimate {
  /** On average, this many symmetries fix a value of the bucket coordinate. */
  readonly fixers: number;
  /** On average, a link has this many ties that act differently. */
  readonly ties: number;
}

/** One very symmetric sample would outweigh all the others, though such values are rare. So it is left out. */
function totalWithoutGreatest(values: readonly number[]): number {
  return sum(values, (value) => value) - Math.max(...values);
}

function stabilizerOf(
  coordinate: OuterCoordinate,
  { state }: Sample,
  among: readonly Transform[],
): Transform[] {
  const value = coordinate.valueOf(state);
  return among.filter((symmetry) => coordinate.compareImage(state, symmetry, value) === 0);
}

export class TieSampler {
  private readonly samples: readonly Sample[];
  /** Many splits differ only in their rows and columns, and so share an estimate. */
  private readonly estimates = new Map<string, TieEstimate | undefined>();

  constructor(private readonly core: Core) {
    this.samples = samplesOf(core);
  }

  /** Returns nothing if the split's symmetric values are too few for a sample to tell. */
  estimate(split: Split): TieEstimate | undefined {
    if (this.samples.length === 0) return undefined;
    const [bucket, outer] = [BUCKET, OUTER].map((part) => new OuterCoordinate(this.core, split, part));
    const key = JSON.stringify([bucket.lookalikes, outer.lookalikes]);
    if (!this.estimates.has(key)) this.estimates.set(key, this.sample(bucket, outer));
    return this.estimates.get(key);
  }

  private sample(bucket: OuterCoordinate, outer: OuterCoordinate): TieEstimate | undefined {
    const { core, samples } = this;
    const ofBucket = samples.map((sample) => stabilizerOf(bucket, sample, core.symmetries));
    const fixers = totalWithoutGreatest(ofBucket.map(({ length }) => length)) / (samples.length - 1);
    if (fixers < LEAST_TELLING_FIXERS) return undefined;
    const ofOuter = samples.map((sample, place) => stabilizerOf(outer, sample, ofBucket[place]).length);
    // A value with k fixers is in a class of fewer values, so it counts for k times as much of a block. A symmetry that
    // fixes a whole sample is supposed to fix its whole block, and so to cost no tie.
    const tieCounts = ofOuter.map((count, place) => (count * count) / samples[place].fixers);
    return { fixers, ties: totalWithoutGreatest(tieCounts) / totalWithoutGreatest(ofOuter) };
  }
}
