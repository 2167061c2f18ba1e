// An orbit has two sums: that of the swaps that put its pieces in order, and that of their twists. A move changes each
// by a fixed amount, so they obey laws. On the cube, the swaps of the corners and of the edges add up to an even number,
// and the twists of the corners to a multiple of three. Such a law rules out most arrangements, or half of them.
//
// As in coding theory, a syndrome says how an arrangement breaks the laws. Its low bits are a vector over GF(2), for the
// laws of parity. Above those it has a digit for each fixed sum of twists. Every swap or twist in an orbit adds the same
// syndrome, so that of an arrangement has one share from each coordinate of a split. law-frames.ts builds on that.

import {
  type Core,
  type CoreState,
  fixedTwistSums,
  keepsTwistSums,
  transformed,
  twistSumIn,
} from "../index.js";
import { parityOfOrbit } from "../parity-laws.js";
import { MAX_VALUES } from "./inner-tables.js";
import { assignmentOf, BLOCK, OUTER, outerClassOf } from "./split.js";
import type { PartialSplit } from "./split-sizes.js";

/** With no more than these, a syndrome is an exact number, and its vector fits the bitwise operators. */
const MAX_PARITIES = 30;
const MAX_DIGITS = 3;
const FIRST_DIGIT = 2 ** MAX_PARITIES;

export interface OrbitSum {
  readonly orbit: number;
  /** If this is false, the sum is of swaps, and only its parity has a meaning. */
  readonly isOfTwists: boolean;
}

/** A sum is bound if some law has it. One more swap or twist then adds this syndrome, which is not 0. */
export interface BoundSum extends OrbitSum {
  readonly syndrome: number;
}

/** The syndrome of a fixed sum of twists is the weight of its digit. */
interface FixedSum extends BoundSum {
  readonly modulus: number;
}

function sumIn({ orbits }: Core, { orbit, isOfTwists }: OrbitSum, state: CoreState): number {
  return (isOfTwists ? twistSumIn : parityOfOrbit)(orbits[orbit], state);
}

/** Lists the fixed sums of twists that no one coordinate could hold. A coordinate that holds a whole sum allows for it. */
function fixedSumsOf(core: Core): FixedSum[] {
  const sums = fixedTwistSums(core);
  const found: FixedSum[] = [];
  let syndrome = FIRST_DIGIT;
  for (const [orbit, { pieces, orientations: modulus }] of core.orbits.entries()) {
    if (sums[orbit] === null || modulus ** (pieces - 1) <= MAX_VALUES || found.length === MAX_DIGITS)
      continue;
    found.push({ orbit, isOfTwists: true, syndrome, modulus });
    syndrome *= modulus;
  }
  return found;
}

/** Returns what is left of a vector once a basis is taken away. Each of the basis is such a remainder of the earlier ones. */
function remainderOf(vector: number, basis: readonly number[]): number {
  return basis.reduce((left, one) => Math.min(left, left ^ one), vector);
}

/** Finds the sums whose parities obey laws, and counts those laws. */
function boundParitiesOf(core: Core): { bound: BoundSum[]; lawCount: number } {
  const keepsSum = keepsTwistSums(core);
  const sums = core.orbits
    .flatMap(({ kinds, pieces }, orbit) => [
      ...(pieces > 1 && kinds.length === pieces ? [{ orbit, isOfTwists: false }] : []),
      ...(!keepsSum[orbit] && kinds.every(({ modulus }) => modulus % 2 === 0)
        ? [{ orbit, isOfTwists: true }]
        : []),
    ])
    .slice(0, MAX_PARITIES);
  const vectorOf = (state: CoreState): number =>
    sums.reduce((vector, one, place) => vector | ((sumIn(core, one, state) % 2) << place), 0);
  // Gaussian elimination finds a basis of the changes that the moves and the starts make. What is left of any other
  // change is its syndrome.
  const changes: number[] = [];
  const [start] = core.starts;
  const neighbours = core.moves.flat().map(({ transform }) => transformed(start, transform));
  const ofStart = vectorOf(start);
  for (const state of [...core.starts, ...neighbours]) {
    const remainder = remainderOf(vectorOf(state) ^ ofStart, changes);
    if (remainder !== 0) changes.push(remainder);
  }
  const bound = sums
    .map((one, place) => ({ ...one, syndrome: remainderOf(1 << place, changes) }))
    .filter(({ syndrome }) => syndrome !== 0);
  return { bound, lawCount: sums.length - changes.length };
}

export class Syndromes {
  private readonly bound: readonly BoundSum[];
  private readonly ofStart: number;

  private constructor(
    private readonly core: Core,
    parities: readonly BoundSum[],
    readonly parityLawCount: number,
    private readonly fixedSums: readonly FixedSum[],
  ) {
    this.bound = [...parities, ...fixedSums];
    this.ofStart = this.totalOver(this.bound, (one) => sumIn(core, one, core.starts[0]));
  }

  /** The core must be uniform. Returns null if it has no laws, or if a symmetry does not keep the sums that they bind. */
  static of(core: Core): Syndromes | null {
    const { bound: parities, lawCount } = boundParitiesOf(core);
    const syndromes = new Syndromes(core, parities, lawCount, fixedSumsOf(core));
    const { bound } = syndromes;
    const isKept = core.symmetries.every(({ sources }) =>
      bound.every(({ orbit, isOfTwists }) => {
        const source = core.orbitOf[sources[core.orbits[orbit].firstSlot]];
        return bound.some((other) => other.orbit === source && other.isOfTwists === isOfTwists);
      }),
    );
    return bound.length > 0 && isKept ? syndromes : null;
  }

  static isOfParities(syndrome: number): boolean {
    return syndrome < FIRST_DIGIT;
  }

  /** There are this many syndromes. */
  get count(): number {
    return this.fixedSums.reduce((count, { modulus }) => count * modulus, 2 ** this.parityLawCount);
  }

  /** Adds the second syndrome some `times`, which may be negative. */
  add(first: number, second: number, times = 1): number {
    let total = (first % FIRST_DIGIT) ^ (times % 2 === 0 ? 0 : second % FIRST_DIGIT);
    for (const { syndrome: weight, modulus } of this.fixedSums) {
      const digit = (Math.floor(first / weight) + times * (Math.floor(second / weight) % modulus)) % modulus;
      total += weight * ((digit + modulus) % modulus);
    }
    return total;
  }

  /** Returns the syndrome of some sums, when each has the value that is given for it. */
  totalOver(sums: readonly BoundSum[], sumOf: (one: OrbitSum) => number): number {
    return sums.reduce((total, one) => this.add(total, one.syndrome, sumOf(one)), 0);
  }

  /** This is 0 for every state that the moves can reach. */
  syndromeOf(state: CoreState): number {
    return this.add(
      this.totalOver(this.bound, (one) => sumIn(this.core, one, state)),
      this.ofStart,
      -1,
    );
  }

  /** Lists the syndromes that some sums can give, each with swaps and twists that give it. It stops past `most`. */
  spanOf(sums: readonly BoundSum[], most: number): Map<number, readonly OrbitSum[]> {
    const span = new Map<number, readonly OrbitSum[]>([[0, []]]);
    for (const [syndrome, steps] of span) {
      if (span.size > most) break;
      for (const one of sums) {
        const next = this.add(syndrome, one.syndrome);
        if (!span.has(next)) span.set(next, [...steps, one]);
      }
    }
    return span;
  }

  /** Lists the bound sums that the row, the column or the block can change by itself, wherever its pieces lie. */
  heldBy(holder: number, split: PartialSplit): BoundSum[] {
    return this.bound.filter(({ orbit, isOfTwists }) => {
      const assignments = split.get(orbit) as readonly number[];
      const kinds = assignments.map((stored, kind) => ({ ...assignmentOf(stored), kind }));
      const held = kinds.filter(({ identity, orientation, isInBlock }) =>
        holder === BLOCK ? isInBlock : (isOfTwists ? orientation : identity) === holder,
      );
      if (isOfTwists)
        return (
          held.length > 0 && (holder !== BLOCK || held.every(({ orientation }) => orientation === OUTER))
        );
      // The block can swap any two pieces if it tells them all apart. The others swap two that share an outer class.
      const classes = new Set(held.map(({ kind }) => outerClassOf(this.core, orbit, assignments, kind)));
      return holder === BLOCK ? classes.size > 1 && classes.size === held.length : classes.size < held.length;
    });
  }
}
