import { greatestCommonDivisor, identity, orbitOf, type Permutation, parity } from "../../src/group/index.js";
import { Facelets, type MoveCase, type Pattern, type Placement } from "../definitions/index.js";
import type { Condition, Core, CoreCase, CoreOrbit, Kind, State, Transform } from "./core.js";
import { type ChosenMove, invertCases } from "./moves.js";
import { holds, type Patterns } from "./patterns.js";
import type { Symmetry } from "./symmetries.js";

export interface Search {
  readonly patterns: Patterns;
  readonly moves: readonly ChosenMove[];
  readonly starts: readonly Pattern[];
  readonly symmetries: readonly Symmetry[];
}

/** One orbit of slots under the chosen moves. */
interface Track {
  /** One facelet of each slot, such that the moves carry these into each other up to twists by `step`. */
  readonly marks: number[];
  readonly step: number;
  /** The puzzle's own colours, by kind and then by twist. */
  readonly kinds: number[][];
}

function findTracks({ patterns, moves }: Search, starts: readonly number[][]): Track[] {
  const { facelets } = patterns;
  const generators = moves.flatMap(({ cases }) => cases.map(({ permutation }) => permutation));
  const left = new Set(identity(facelets.slotCount));
  const tracks: Track[] = [];
  for (const slot of left) {
    const orbit = orbitOf(facelets.first[slot], generators).sort((a, b) => a - b);
    const marks = orbit.filter((facelet) => left.delete(facelets.slotOf[facelet]));
    const step = (facelets.orientations[slot] * marks.length) / orbit.length;
    const kinds: number[][] = [];
    const seen = new Set<number>();
    for (const found of starts.flatMap((start) => marks.map((mark) => start[mark]))) {
      const kind: number[] = [];
      for (let colour = found; !seen.has(colour); colour = patterns.turn(colour, step)) {
        seen.add(colour);
        kind.push(colour);
      }
      if (kind.length > 0) kinds.push(kind);
    }
    tracks.push({ marks, step, kinds });
  }
  return tracks;
}

/**
 * The tracks whose parity follows from that of others, since every move and start keeps some sum of
 * parities. Two pieces of such a track can be made identical without losing a state.
 */
function withForcedParity(search: Search, tracks: readonly Track[], starts: readonly number[][]): Set<Track> {
  const { facelets } = search.patterns;
  const generators = search.moves.flatMap(({ cases }) => cases.map(({ permutation }) => permutation));
  const independent: bigint[] = [];
  const forced = new Set<Track>();
  for (const track of tracks.filter(
    ({ marks, kinds }) => marks.length > 1 && kinds.length === marks.length,
  )) {
    const places = new Map(track.marks.map((mark, place) => [facelets.slotOf[mark], place]));
    const arrangements = [
      ...generators.map((move) =>
        track.marks.map((mark) => places.get(facelets.slotOf[move[mark]]) as number),
      ),
      ...starts.map((start) =>
        track.marks.map((mark) => track.kinds.findIndex((kind) => kind.includes(start[mark]))),
      ),
    ];
    let bits = arrangements.reduce((sum, arrangement) => 2n * sum + BigInt(parity(arrangement)), 0n);
    for (const basis of independent) if ((bits ^ basis) < bits) bits ^= basis;
    if (bits === 0n) forced.add(track);
    else independent.push(bits);
  }
  return forced;
}

/** The core of a search, and the way from a whole pattern to a state of it. */
export class Reduction {
  readonly core: Core;
  private readonly tracks: Track[];
  /** For each kept track: the puzzle's colours as the core's, and back. */
  private readonly toCore: Map<number, number>[] = [];
  private readonly fromCore: number[][] = [];
  /** For each slot of the core. */
  private readonly marks: number[];
  private readonly coreSlotOf: Map<number, number>;
  private readonly constants: { mark: number; colour: number }[];
  private readonly orbitOf: number[];
  private readonly tables = new Map<string, number[]>();

  /** `usesParity` is for a search without symmetries: a symmetry could tell the two merged pieces apart. */
  constructor(
    private readonly search: Search,
    usesParity: boolean,
  ) {
    const { patterns, moves, starts, symmetries } = search;
    const painted = starts.map((start) => patterns.paint(start));
    const all = findTracks(search, painted);
    const isConstant = ({ kinds }: Track): boolean => kinds.flat().length === 1;
    this.constants = all
      .filter(isConstant)
      .flatMap(({ marks, kinds }) => marks.map((mark) => ({ mark, colour: kinds[0][0] })));
    this.tracks = all.filter((track) => !isConstant(track));
    this.marks = this.tracks.flatMap(({ marks }) => marks);
    this.coreSlotOf = new Map(this.marks.map((mark, slot) => [patterns.facelets.slotOf[mark], slot]));
    this.orbitOf = this.tracks.flatMap(({ marks }, orbit) => marks.map(() => orbit));

    const inventories = painted.map((start) =>
      String(
        this.tracks.map(({ marks, kinds }) =>
          marks.map((mark) => kinds.findIndex((kind) => kind.includes(start[mark]))).sort(),
        ),
      ),
    );
    const isUniform = new Set(inventories).size === 1;
    const forced =
      usesParity && isUniform ? withForcedParity(search, this.tracks, painted) : new Set<Track>();
    const orbits = this.tracks.map((track, orbit) =>
      this.numberColours(track, orbit, painted[0], forced.has(track)),
    );
    const coreFacelets = new Facelets(orbits);
    const reduceCases = (cases: readonly MoveCase[]): CoreCase[] =>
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
      starts: starts.map((start) => this.project(start) as State),
      isUniform,
      moves: moves.map(({ cases }) => reduceCases(cases)),
      inverses: moves.map(({ cases }) => reduceCases(invertCases(patterns.facelets, cases))),
      illegal: patterns.definition.illegal.flatMap((placement) => this.condition(placement) ?? []),
      symmetries: symmetries.map(({ permutation }, symmetry) => this.transform(permutation, symmetry)),
    };
  }

  /** Null if the pattern has a piece where the moves can never bring one like it. */
  project(pattern: Pattern): State | null {
    const colours = this.search.patterns.paint(pattern);
    const state = this.marks.map((mark, slot) => this.toCore[this.orbitOf[slot]].get(colours[mark]) ?? -1);
    return state.includes(-1) || this.constants.some(({ mark, colour }) => colours[mark] !== colour)
      ? null
      : state;
  }

  private numberColours(
    { marks, kinds }: Track,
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
    for (const [colour, own] of fromCore.entries()) toCore.set(own, colour);
    for (const [turn, own] of merged?.entries() ?? []) toCore.set(own, toCore.get(twin[turn]) as number);
    this.toCore.push(toCore);
    this.fromCore.push(fromCore);

    const kindOf = kept.flatMap((kind, place) => kind.map(() => place));
    const present = marks.map((mark) => kindOf[toCore.get(start[mark]) as number]);
    return {
      firstSlot: this.orbitOf.indexOf(orbit),
      pieces: marks.length,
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

  /** For each slot of the core, where its piece comes from, and how far round that is turned. */
  private originsOf(permutation: Permutation): { source: number; turns: number }[] {
    const { facelets } = this.search.patterns;
    return this.marks.map((mark) => {
      const from = facelets.slotOf[permutation[mark]];
      const source = this.coreSlotOf.get(from) as number;
      return {
        source,
        turns:
          (permutation[mark] - this.marks[source] + facelets.orientations[from]) %
          facelets.orientations[from],
      };
    });
  }

  private transform(permutation: Permutation, symmetry: number): Transform {
    const { patterns, symmetries } = this.search;
    const origins = this.originsOf(permutation);
    const tables = origins.map(({ source, turns }, slot) => {
      const [from, to] = [this.orbitOf[source], this.orbitOf[slot]];
      const key = `${symmetry} ${from} ${to} ${turns}`;
      const table =
        this.tables.get(key) ??
        this.fromCore[from].map(
          (own) => this.toCore[to].get(symmetries[symmetry].recolour(patterns.turn(own, turns))) as number,
        );
      this.tables.set(key, table);
      return table;
    });
    return { sources: origins.map(({ source }) => source), tables };
  }

  private corePermutation(permutation: Permutation, coreFacelets: Facelets): Permutation {
    const origins = this.originsOf(permutation);
    const twists = origins.map(({ turns }, slot) => turns / this.tracks[this.orbitOf[slot]].step);
    return coreFacelets.permutation(
      origins.map(({ source }) => source),
      twists,
    );
  }

  /** Undefined for a slot that never changes. */
  private condition({ slot, label }: Placement): Condition | undefined {
    const coreSlot = this.coreSlotOf.get(slot);
    if (coreSlot === undefined) return undefined;
    const { colours } = this.search.patterns;
    return {
      slot: coreSlot,
      colours: this.fromCore[this.orbitOf[coreSlot]].map((own) => colours[own].label === label),
    };
  }
}
