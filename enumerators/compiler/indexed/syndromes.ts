// An orbit may have two parities: that of the order of its pieces, and that of the sum of their twists. A move changes
// each by a fixed amount, so some sums of them never change. On the cube, for one, the orders of the corners and of the
// edges are both even or both odd. Each such law of parity rules out half of all arrangements.
//
// As in coding theory, a syndrome says which laws an arrangement breaks. It is a vector over GF(2), held in the bits of a
// number. Each parity has a syndrome of its own, which is added whenever that parity changes. So the syndrome of an
// arrangement is a sum, with one share from each coordinate of a split. parity-frames.ts builds an index on that.

import { sum } from "../../../src/base/arithmetic.js";
import { type Core, type CoreState, coloursIn, keepsTwistSums, transformed } from "../index.js";
import { parityOfOrbit } from "../parity-laws.js";
import { assignmentOf, BLOCK, OUTER, outerClassOf } from "./split.js";
import type { PartialSplit } from "./split-sizes.js";

/** A vector of parities must fit the bits of a small integer. */
const MAX_PARITIES = 30;

export interface OrbitParity {
  readonly orbit: number;
  /** If this is false, it is the parity of the order of the pieces. */
  readonly isOfTwists: boolean;
}

/** A parity is bound if some law has it. Its syndrome is then not 0. */
export interface BoundParity extends OrbitParity {
  readonly syndrome: number;
}

/** A sum of twists that never changes is left out, since the coordinates allow for that themselves. */
function paritiesOf(core: Core): OrbitParity[] {
  const keepsSum = keepsTwistSums(core);
  return core.orbits.flatMap(({ kinds, pieces }, orbit) => [
    ...(pieces > 1 && kinds.length === pieces ? [{ orbit, isOfTwists: false }] : []),
    ...(!keepsSum[orbit] && kinds.every(({ modulus }) => modulus % 2 === 0)
      ? [{ orbit, isOfTwists: true }]
      : []),
  ]);
}

function isOddIn({ orbits }: Core, { orbit, isOfTwists }: OrbitParity, state: CoreState): boolean {
  if (!isOfTwists) return parityOfOrbit(orbits[orbit], state) === 1;
  const { kinds, kindOf } = orbits[orbit];
  return sum(coloursIn(orbits[orbit], state), (colour) => colour - kinds[kindOf[colour]].first) % 2 === 1;
}

/** Returns what is left of a vector once a basis is taken away. Each of the basis is such a remainder of the earlier ones. */
function remainderOf(vector: number, basis: readonly number[]): number {
  return basis.reduce((left, one) => Math.min(left, left ^ one), vector);
}

/** This is a step of Gaussian elimination. It returns false if the basis spans the vector already. */
function extend(basis: number[], vector: number): boolean {
  const remainder = remainderOf(vector, basis);
  if (remainder !== 0) basis.push(remainder);
  return remainder !== 0;
}

export class Syndromes {
  private readonly ofStart: number;

  private constructor(
    private readonly core: Core,
    private readonly bound: readonly BoundParity[],
    readonly lawCount: number,
  ) {
    this.ofStart = this.sumOverOdd(core.starts[0]);
  }

  /** The core must be uniform. Returns null if it has no laws, or if a symmetry does not keep the parities that they bind. */
  static of(core: Core): Syndromes | null {
    const parities = paritiesOf(core).slice(0, MAX_PARITIES);
    const vectorOf = (state: CoreState): number =>
      parities.reduce((vector, parity, place) => vector | (Number(isOddIn(core, parity, state)) << place), 0);
    // The syndrome of a change is what is left of it, once the changes that the moves and the starts make are taken away.
    const changes: number[] = [];
    const [start] = core.starts;
    const neighbours = core.moves.flat().map(({ transform }) => transformed(start, transform));
    const ofStart = vectorOf(start);
    for (const state of [...core.starts, ...neighbours]) extend(changes, vectorOf(state) ^ ofStart);
    const bound = parities
      .map((parity, place) => ({ ...parity, syndrome: remainderOf(1 << place, changes) }))
      .filter(({ syndrome }) => syndrome !== 0);
    const isKept = core.symmetries.every(({ sources }) =>
      bound.every(({ orbit, isOfTwists }) => {
        const source = core.orbitOf[sources[core.orbits[orbit].firstSlot]];
        return bound.some((other) => other.orbit === source && other.isOfTwists === isOfTwists);
      }),
    );
    return bound.length > 0 && isKept ? new Syndromes(core, bound, parities.length - changes.length) : null;
  }

  /** This is 0 for every state that the moves can reach. */
  syndromeOf(state: CoreState): number {
    return this.sumOverOdd(state) ^ this.ofStart;
  }

  /** Lists the bound parities that the row, the column or the block can change by itself, wherever its pieces lie. */
  heldBy(holder: number, split: PartialSplit): BoundParity[] {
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
      const classCount = new Set(held.map(({ kind }) => outerClassOf(this.core, orbit, assignments, kind)))
        .size;
      return holder === BLOCK ? classCount > 1 && classCount === held.length : classCount < held.length;
    });
  }

  private sumOverOdd(state: CoreState): number {
    return this.bound.reduce(
      (total, parity) => (isOddIn(this.core, parity, state) ? total ^ parity.syndrome : total),
      0,
    );
  }
}

/** Picks some of the parities, so that just one choice among those gives each syndrome that all of them can give. */
export function independentAmong(parities: readonly BoundParity[]): BoundParity[] {
  const basis: number[] = [];
  return parities.filter(({ syndrome }) => extend(basis, syndrome));
}
