// A definition describes a whole puzzle, and a search may need much less of it. The simplification leaves out
// all that the chosen moves cannot change, so that it takes no room in an index:
//
// - The slots are cut into orbits under the chosen moves, which may be smaller than those of the definition.
// - A piece keeps only the orientations that those moves can give it. <U, D, R2, L2, F2, B2> gives it just
//   one.
// - An orbit that always looks the same is dropped.
// - If the parity of an orbit follows from that of the others, two of its pieces are made identical. Their
//   order is then implied, so this halves the index and merges no two reachable states.

import { greatestCommonDivisor, identity, orbitOf, type Permutation, parity } from "../../src/group/index.js";
import { Facelets, type MoveCase, type Pattern, type Placement } from "../definitions/index.js";
import type { Condition, Core, CoreCase, CoreOrbit, CoreState, Kind, Transform } from "./core.js";
import { type ChosenMove, invertCases } from "./moves.js";
import { holds, type Patterns } from "./patterns.js";
import type { Symmetry } from "./symmetries.js";

/** This is a search with its moves, starts and symmetries worked out, still in terms of the whole puzzle. */
export interface ResolvedSearch {
  readonly patterns: Patterns;
  readonly moves: readonly ChosenMove[];
  readonly starts: readonly Pattern[];
  readonly symmetries: readonly Symmetry[];
}

/** This is one orbit of slots under the chosen moves. */
interface SlotOrbit {
  /**
   * Each slot has a reference facelet. The moves carry these into each other, up to twists by multiples of
   * `step`.
   */
  readonly references: number[];
  readonly step: number;
  /** These are the whole puzzle's colours that can lie on a reference facelet, by kind and then by twist. */
  readonly kinds: number[][];
}

function findSlotOrbits({ patterns, moves }: ResolvedSearch, starts: readonly number[][]): SlotOrbit[] {
  const { facelets } = patterns;
  const generators = moves.flatMap(({ cases }) => cases.map(({ permutation }) => permutation));
  const left = new Set(identity(facelets.slotCount));
  const slotOrbits: SlotOrbit[] = [];
  for (const slot of left) {
    const orbit = orbitOf(facelets.first[slot], generators).sort((a, b) => a - b);
    const references = orbit.filter((facelet) => left.delete(facelets.slotOf[facelet]));
    const step = (facelets.orientations[slot] * references.length) / orbit.length;
    const kinds: number[][] = [];
    const seen = new Set<number>();
    for (const found of starts.flatMap((start) => references.map((reference) => start[reference]))) {
      const kind: number[] = [];
      for (let colour = found; !seen.has(colour); colour = patterns.twist(colour, step)) {
        seen.add(colour);
        kind.push(colour);
      }
      if (kind.length > 0) kinds.push(kind);
    }
    slotOrbits.push({ references, step, kinds });
  }
  return slotOrbits;
}

/**
 * Finds the orbits of distinct pieces whose parity follows from that of earlier ones. Each orbit has a vector
 * over GF(2), with a bit for its parity under each move and in each start. If that vector is a sum of earlier
 * vectors, every reachable state obeys the same sum. Gaussian elimination finds those that are.
 */
function withForcedParity(
  search: ResolvedSearch,
  slotOrbits: readonly SlotOrbit[],
  starts: readonly number[][],
): Set<SlotOrbit> {
  const { facelets } = search.patterns;
  const generators = search.moves.flatMap(({ cases }) => cases.map(({ permutation }) => permutation));
  const independent: bigint[] = [];
  const forced = new Set<SlotOrbit>();
  for (const slotOrbit of slotOrbits.filter(
    ({ references, kinds }) => references.length > 1 && kinds.length === references.length,
  )) {
    const places = new Map(
      slotOrbit.references.map((reference, place) => [facelets.slotOf[reference], place]),
    );
    const arrangements = [
      ...generators.map((move) =>
        slotOrbit.references.map((reference) => places.get(facelets.slotOf[move[reference]]) as number),
      ),
      ...starts.map((start) =>
        slotOrbit.references.map((reference) =>
          slotOrbit.kinds.findIndex((kind) => kind.includes(start[reference])),
        ),
      ),
    ];
    let bits = arrangements.reduce((sum, arrangement) => 2n * sum + BigInt(parity(arrangement)), 0n);
    for (const basis of independent) if ((bits ^ basis) < bits) bits ^= basis;
    if (bits === 0n) forced.add(slotOrbit);
    else independent.push(bits);
  }
  return forced;
}

/**
 * A simplification holds the core of a search, and takes a pattern of the whole puzzle to a state of that
 * core.
 */
export class Simplification {
  readonly core: Core;
  private readonly slotOrbits: SlotOrbit[];
  /** For each orbit that is kept, these take the whole puzzle's colours to the core's, and back. */
  private readonly toCore: Map<number, number>[] = [];
  private readonly fromCore: number[][] = [];
  /** This gives the reference facelet of each slot of the core. */
  private readonly references: number[];
  private readonly coreSlotOf: Map<number, number>;
  private readonly constants: { reference: number; colour: number }[];
  private readonly orbitOf: number[];
  private readonly tables = new Map<string, number[]>();

  /**
   * Only a search without symmetries may set `usesParity`, since a symmetry could tell the two merged pieces
   * apart.
   */
  constructor(
    private readonly search: ResolvedSearch,
    usesParity: boolean,
  ) {
    const { patterns, moves, starts, symmetries } = search;
    const painted = starts.map((start) => patterns.paint(start));
    const all = findSlotOrbits(search, painted);
    const isConstant = ({ kinds }: SlotOrbit): boolean => kinds.flat().length === 1;
    this.constants = all
      .filter(isConstant)
      .flatMap(({ references, kinds }) =>
        references.map((reference) => ({ reference, colour: kinds[0][0] })),
      );
    this.slotOrbits = all.filter((slotOrbit) => !isConstant(slotOrbit));
    this.references = this.slotOrbits.flatMap(({ references }) => references);
    this.coreSlotOf = new Map(
      this.references.map((reference, slot) => [patterns.facelets.slotOf[reference], slot]),
    );
    this.orbitOf = this.slotOrbits.flatMap(({ references }, orbit) => references.map(() => orbit));

    const inventories = painted.map((start) =>
      String(
        this.slotOrbits.map(({ references, kinds }) =>
          references.map((reference) => kinds.findIndex((kind) => kind.includes(start[reference]))).sort(),
        ),
      ),
    );
    const isUniform = new Set(inventories).size === 1;
    const forced =
      usesParity && isUniform ? withForcedParity(search, this.slotOrbits, painted) : new Set<SlotOrbit>();
    const orbits = this.slotOrbits.map((slotOrbit, orbit) =>
      this.numberColours(slotOrbit, orbit, painted[0], forced.has(slotOrbit)),
    );
    const coreFacelets = new Facelets(orbits);
    const toCoreCases = (cases: readonly MoveCase[]): CoreCase[] =>
      cases
        .filter(({ when }) => !when || this.coreSlotOf.has(when.slot) || holds(starts[0], when))
        .map(({ permutation, when }) => ({
          transform: this.transform(permutation, 0),
          permutation: this.corePermutation(permutation, coreFacelets),
          when: when && this.condition(when),
        }));
    this.core = {
      orbits,
      orbitOf: this.orbitOf,
      starts: starts.map((start) => this.stateOf(start) as CoreState),
      isUniform,
      moves: moves.map(({ cases }) => toCoreCases(cases)),
      inverses: moves.map(({ cases }) => toCoreCases(invertCases(patterns.facelets, cases))),
      illegal: patterns.definition.illegal.flatMap((placement) => this.condition(placement) ?? []),
      symmetries: symmetries.map(({ permutation }, symmetry) => this.transform(permutation, symmetry)),
    };
  }

  /** Returns null if the pattern has a piece where the moves can never bring one like it. */
  stateOf(pattern: Pattern): CoreState | null {
    const colours = this.search.patterns.paint(pattern);
    const state = this.references.map(
      (reference, slot) => this.toCore[this.orbitOf[slot]].get(colours[reference]) ?? -1,
    );
    return state.includes(-1) || this.constants.some(({ reference, colour }) => colours[reference] !== colour)
      ? null
      : state;
  }

  /**
   * Numbers the colours of one orbit. If it may, it gives the same ones to two pieces that no rule watches.
   */
  private numberColours(
    { references, kinds }: SlotOrbit,
    orbit: number,
    start: readonly number[],
    mayMerge: boolean,
  ): CoreOrbit {
    const { patterns, moves } = this.search;
    const rules = [
      ...patterns.definition.illegal,
      ...moves.flatMap(({ cases }) => cases.flatMap(({ when }) => when ?? [])),
    ];
    const isFree = ([colour]: number[]): boolean =>
      !rules.some(({ label }) => label === patterns.colours[colour].label);
    const [twin, merged] = mayMerge
      ? kinds.filter((kind) => isFree(kind) && kind.length === kinds[kinds.length - 1].length).slice(-2)
      : [];

    const toCore = new Map<number, number>();
    const kept = kinds.filter((kind) => kind !== merged);
    const fromCore = kept.flat();
    for (const [colour, original] of fromCore.entries()) toCore.set(original, colour);
    for (const [twist, original] of merged?.entries() ?? [])
      toCore.set(original, toCore.get(twin[twist]) as number);
    this.toCore.push(toCore);
    this.fromCore.push(fromCore);

    const kindOf = kept.flatMap((kind, place) => kind.map(() => place));
    const present = references.map((reference) => kindOf[toCore.get(start[reference]) as number]);
    return {
      firstSlot: this.orbitOf.indexOf(orbit),
      pieces: references.length,
      orientations: kinds.reduce(
        (multiple, { length }) => (multiple * length) / greatestCommonDivisor(multiple, length),
        1,
      ),
      kinds: kept.map(
        (kind, place): Kind => ({
          first: kindOf.indexOf(place),
          modulus: kind.length,
          count: present.filter((found) => found === place).length,
        }),
      ),
      kindOf,
    };
  }

  /** Says, for each slot of the core, where its piece comes from and how far it is twisted on the way. */
  private originsOf(permutation: Permutation): { source: number; twists: number }[] {
    const { facelets } = this.search.patterns;
    return this.references.map((reference) => {
      const from = facelets.slotOf[permutation[reference]];
      const source = this.coreSlotOf.get(from) as number;
      return {
        source,
        twists:
          (permutation[reference] - this.references[source] + facelets.orientations[from]) %
          facelets.orientations[from],
      };
    });
  }

  private transform(permutation: Permutation, symmetry: number): Transform {
    const { patterns, symmetries } = this.search;
    const origins = this.originsOf(permutation);
    const tables = origins.map(({ source, twists }, slot) => {
      const [from, to] = [this.orbitOf[source], this.orbitOf[slot]];
      const key = `${symmetry} ${from} ${to} ${twists}`;
      const table =
        this.tables.get(key) ??
        this.fromCore[from].map(
          (original) =>
            this.toCore[to].get(symmetries[symmetry].recolour(patterns.twist(original, twists))) as number,
        );
      this.tables.set(key, table);
      return table;
    });
    return { sources: origins.map(({ source }) => source), tables };
  }

  private corePermutation(permutation: Permutation, coreFacelets: Facelets): Permutation {
    const origins = this.originsOf(permutation);
    const steps = origins.map(({ twists }, slot) => twists / this.slotOrbits[this.orbitOf[slot]].step);
    return coreFacelets.permutation(
      origins.map(({ source }) => source),
      steps,
    );
  }

  /** Returns undefined for a slot that never changes. */
  private condition({ slot, label }: Placement): Condition | undefined {
    const coreSlot = this.coreSlotOf.get(slot);
    if (coreSlot === undefined) return undefined;
    const { colours } = this.search.patterns;
    return {
      slot: coreSlot,
      colours: this.fromCore[this.orbitOf[coreSlot]].map((original) => colours[original].label === label),
    };
  }
}
