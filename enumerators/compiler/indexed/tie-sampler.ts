// Most symmetries of a cube move every piece, so few of its outer values are symmetric. But a symmetry that leaves most
// pieces in place fixes much of what an outer coordinate can see. The split then has many times the buckets that its
// size suggests, and every link has many ties (see tie-breaker.ts). That depends on which pieces the outer coordinate
// holds, so it is estimated for each split, from a sample of states.

import { sum } from "../../../src/base/arithmetic.js";
import { identity } from "../../../src/group/index.js";
import { countFixers, LEAST_TELLING_FIXERS, sampleArrangements } from "../class-size.js";
import { type Core, type CoreState, slotsOf } from "../index.js";
import { appearanceOf, BUCKET, OUTER } from "./split.js";
import type { PartialSplit } from "./split-sizes.js";

export interface TieEstimate {
  /** On average, this many symmetries fix a value of the bucket coordinate. */
  readonly fixers: number;
  /** On average, a link has this many ties that act differently. */
  readonly ties: number;
}

/** This lists, for each sample, the symmetries that fix some part of it. */
type Stabilizers = readonly (readonly number[])[];

/** One very symmetric sample would outweigh all the others, though such values are rare. So it is left out. */
function totalWithoutGreatest(values: readonly number[]): number {
  return sum(values, (value) => value) - Math.max(...values);
}

export class TieSampler {
  private readonly samples: CoreState[];
  private wholeFixers: number[] | undefined;
  private readonly estimates = new Map<string, TieEstimate | undefined>();

  constructor(private readonly core: Core) {
    this.samples = core.symmetries.length > LEAST_TELLING_FIXERS ? sampleArrangements(core) : [];
  }

  /** The split must have every orbit. Returns nothing if its symmetric values are too few for a sample to tell. */
  estimate(split: PartialSplit): TieEstimate | undefined {
    if (this.samples.length === 0) return undefined;
    const [inBucket, inOuter] = [BUCKET, OUTER].map((coordinate) => this.codesOf(split, coordinate));
    const key = JSON.stringify([inBucket, inOuter]);
    if (!this.estimates.has(key)) this.estimates.set(key, this.sample(inBucket, inOuter));
    return this.estimates.get(key);
  }

  private sample(inBucket: readonly number[][], inOuter: readonly number[][]): TieEstimate | undefined {
    const all = identity(this.core.symmetries.length);
    const ofBucket = this.stabilizers(
      inBucket,
      this.samples.map(() => all),
    );
    const fixers = totalWithoutGreatest(ofBucket.map(({ length }) => length)) / (this.samples.length - 1);
    if (fixers < LEAST_TELLING_FIXERS) return undefined;
    // A symmetry that fixes a whole sample is supposed to fix its whole block, and so to cost no tie.
    this.wholeFixers ??= this.samples.map((state) => countFixers(this.core, state));
    const { wholeFixers } = this;
    const ofOuter = this.stabilizers(inOuter, ofBucket).map(({ length }) => length);
    // A value with k fixers is in a class of fewer values, so it counts for k times as much of a block.
    const tieCounts = ofOuter.map((count, sample) => (count * count) / wholeFixers[sample]);
    return { fixers, ties: totalWithoutGreatest(tieCounts) / totalWithoutGreatest(ofOuter) };
  }

  /** Numbers the colours of each orbit so that those which look the same to the coordinate are equal. */
  private codesOf(split: PartialSplit, coordinate: number): number[][] {
    return this.core.orbits.map(({ kindOf }, orbit) => {
      const assignments = split.get(orbit) as number[];
      const codes = kindOf.map(
        (_, colour) => appearanceOf(this.core, orbit, assignments, colour, coordinate).code,
      );
      return codes.map((code) => codes.indexOf(code));
    });
  }

  private stabilizers(codes: readonly number[][], among: Stabilizers): Stabilizers {
    const { symmetries, orbitOf, orbits } = this.core;
    const seen = orbits.filter((_, orbit) => codes[orbit].some((code) => code > 0)).flatMap(slotsOf);
    return this.samples.map((state, sample) =>
      among[sample].filter((symmetry) => {
        const { sources, tables } = symmetries[symmetry];
        for (const slot of seen) {
          const codeOf = codes[orbitOf[slot]];
          if (codeOf[tables[slot][state[sources[slot]]]] !== codeOf[state[slot]]) return false;
        }
        return true;
      }),
    );
  }
}
