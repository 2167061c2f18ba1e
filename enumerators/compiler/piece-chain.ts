// A stabilizer chain writes each element of a puzzle's group as a list of digits (see src/group/stabilizer-chain.ts).
// The first base piece can reach some locations, and its own among those is the first digit. The transversal has an
// element that brings it home from there. That element is applied to the other pieces, and the next base piece gives the
// next digit. For M24 the digits run to 24, 23, 22, 21, 20, 16 and 3.
//
// If all pieces are distinct, each state is one element. Identical pieces can be labelled in many ways, but the moves of
// a small group give few of those. Each of the few is a "labelling" of the state, and a search through the digits finds
// them. All states have equally many, so that gives the number of states too, with no list of them.
//
// One kind of an orbit needs no labels if it shows no twist, since it lies wherever the others do not. That is the most
// common such kind, unless two tie. The chain ends once the labelled pieces are settled.

import { sum } from "../../src/base/arithmetic.js";
import { MiB } from "../../src/base/units.js";
import { identity, StabilizerChain, type WorkLimit } from "../../src/group/index.js";
import { type Core, type CoreState, conditionsOf, generatingCases, haveSameKinds } from "./core.js";
import type { ReachableSet } from "./full-groups.js";
import { Locations } from "./locations.js";

/** The work on a group holds at most this much, and quick work a quarter of it. So may the tables of a chain. */
export const MAX_KEPT_BYTES: number = 128 * MiB;
/** A state may have this many labellings. */
export const MOST_LABELLINGS = 5040;
/** To label a state may try this many digits, which takes about a tenth of a second. */
const MOST_TRIALS = 1e7;
const STEPS_PER_TRIAL = 3;

/** The cache stores the levels of a chain under these names. */
export interface ChainLevel {
  /** The level's piece has this location in the first start. */
  readonly home: number;
  /** For each digit, this has a permutation of the locations, end to end. It takes `home` to a larger one than the last did. */
  readonly elements: Uint16Array;
}

/**
 * Lists the pieces that need labels, the rarest kinds first, since few digits suit those. Returns null if the twist of
 * one is hidden.
 */
function labelledPieces({ orbits, orbitOf, starts: [start] }: Core): number[] | null {
  // A symmetry may exchange two kinds that are equally common, so then both are labelled.
  const unlabelled = orbits.map(({ kinds }) => {
    const [first, second] = kinds.filter(({ modulus }) => modulus === 1).sort((a, b) => b.count - a.count);
    return first?.count === second?.count ? undefined : first;
  });
  const kinds = start.map(
    (colour, slot) => orbits[orbitOf[slot]].kinds[orbits[orbitOf[slot]].kindOf[colour]],
  );
  const pieces = identity(start.length).filter((piece) => kinds[piece] !== unlabelled[orbitOf[piece]]);
  if (pieces.some((piece) => kinds[piece].modulus !== orbits[orbitOf[piece]].orientations)) return null;
  return pieces.sort((a, b) => kinds[a].count - kinds[b].count);
}

/**
 * Returns null if the core has rules, or if its chain is too large. Each element is the least of its coset, so the
 * digits do not depend on how the chain was found.
 */
export function buildChain(core: Core, limit: WorkLimit): ChainLevel[] | null {
  const labelled = core.isUniform && conditionsOf(core).length === 0 && labelledPieces(core);
  if (!labelled) return null;
  const locations = new Locations(core);
  const { homes, degree } = locations;
  const generators = generatingCases(core).map(({ permutation }) => locations.permutationOf(permutation));
  const labelledHomes = labelled.map((piece) => homes[piece]);
  const all = new StabilizerChain(
    generators,
    [...new Set([...labelledHomes, ...homes])],
    limit,
  ).transversals();
  const levels = all.filter(({ base }) => labelledHomes.includes(base));
  const bytes = 4 * degree * sum(levels, ({ elements }) => elements.length);
  if (levels.length === 0 || bytes > MAX_KEPT_BYTES) return null;
  return levels.map(({ base, elements }, level) => {
    const table = new Uint16Array(elements.length * degree);
    limit.spend(table.length * (all.length - level));
    elements
      .sort((a, b) => a[base] - b[base])
      .forEach((element, digit) => {
        const least = all.slice(level + 1).reduce((sofar, later) => {
          const best = later.elements.reduce((a, b) => (sofar[b[later.base]] < sofar[a[later.base]] ? b : a));
          return best.map((location) => sofar[location]);
        }, element);
        table.set(least, digit * degree);
      });
    return { home: base, elements: table };
  });
}

/** A piece chain handles one plain state at a time. */
export class PieceChain {
  readonly locations: Locations;
  /** This gives the number of values of each digit, from the most significant on. */
  readonly radices: readonly number[];
  /** This many first digits settle where each piece lies. */
  readonly settlingDigits: readonly number[];
  private readonly labelled: readonly number[];
  /** For each level, this lists the pieces that its digit settles, the labelled ones first. */
  private readonly settledBy: number[][];

  constructor(
    private readonly core: Core,
    readonly levels: readonly ChainLevel[],
  ) {
    this.locations = new Locations(core);
    const { homes, degree } = this.locations;
    this.radices = levels.map(({ elements }) => elements.length / degree);
    const moves = ({ elements }: ChainLevel, home: number): boolean => {
      for (let at = home; at < elements.length; at += degree) if (elements[at] !== home) return true;
      return false;
    };
    this.settlingDigits = homes.map(
      (home) =>
        1 +
        Math.max(
          0,
          levels.findLastIndex((level) => moves(level, home)),
        ),
    );
    this.labelled = labelledPieces(core) as number[];
    const pieces = [...new Set([...this.labelled, ...homes.keys()])];
    this.settledBy = levels.map((_, level) =>
      pieces.filter((piece) => this.settlingDigits[piece] === level + 1),
    );
  }

  /** Returns the location of each piece under the element with these digits. */
  locationsBy(digits: readonly number[]): number[] {
    const { levels, locations } = this;
    return locations.homes.map((home) =>
      digits.reduceRight((at, digit, level) => levels[level].elements[digit * locations.degree + at], home),
    );
  }

  /** Returns the least digits that give a state, or null if the moves cannot reach it. */
  digitsOf(state: CoreState): number[] | null {
    return this.labellingsOf(state, 1, Number.POSITIVE_INFINITY).found[0] ?? null;
  }

  /**
   * Lists the labellings of the first start, the identity first. Each gives for every piece the one whose place it takes.
   * Returns null if they are too many, or too slow to find. Every other state takes as long as this one at most.
   */
  relabellings(limit: WorkLimit): number[][] | null {
    const { found, trials } = this.labellingsOf(this.core.starts[0], MOST_LABELLINGS + 1, MOST_TRIALS);
    limit.spend(STEPS_PER_TRIAL * trials);
    if (found.length > MOST_LABELLINGS || trials > MOST_TRIALS) return null;
    const { homes, facelets } = this.locations;
    const pieces = identity(homes.length);
    limit.spend(found.length * homes.length * this.levels.length);
    const others = found
      .map((digits) => this.takenPlaces(digits, (location) => facelets.slotOf[location]))
      .filter((places) => places.some((place, piece) => place !== piece));
    return [pieces, ...others];
  }

  /** Returns the piece that `pieceAt` names for the location of each labelled piece. Any other piece stands for itself. */
  takenPlaces(digits: readonly number[], pieceAt: (location: number) => number): number[] {
    const locations = this.locationsBy(digits);
    const places = identity(locations.length);
    for (const piece of this.labelled) places[piece] = pieceAt(locations[piece]);
    return places;
  }

  /** Tries the digits in order, and gives up on any that put a piece where the state has another kind or twist. */
  private labellingsOf(
    state: CoreState,
    most: number,
    mostTrials: number,
  ): { found: number[][]; trials: number } {
    const { levels, radices, settledBy } = this;
    const { homes, degree, kindOfPiece } = this.locations;
    const kindAt = this.locations.kindsIn(state);
    const digits = levels.map(() => 0);
    const found: number[][] = [];
    let trials = 0;
    const suits = (level: number): boolean => {
      for (const piece of settledBy[level]) {
        let location = homes[piece];
        for (let at = level; at >= 0; at--) location = levels[at].elements[digits[at] * degree + location];
        if (kindAt[location] !== kindOfPiece[piece]) return false;
      }
      return true;
    };
    const search = (level: number): void => {
      for (let digit = 0; digit < radices[level] && found.length < most && ++trials <= mostTrials; digit++) {
        digits[level] = digit;
        if (!suits(level)) continue;
        if (level + 1 < levels.length) search(level + 1);
        else found.push([...digits]);
      }
    };
    search(0);
    return { found, trials };
  }
}

/** Counts the states by their labellings. Returns null if that fails, or if the starts cannot reach each other. */
export function labelledReachableSet(core: Core, limit: WorkLimit): ReachableSet | null {
  const levels = buildChain(core, limit);
  const chain = levels && new PieceChain(core, levels);
  const relabellings = chain?.relabellings(limit);
  if (!chain || !relabellings) return null;
  const contains = (state: CoreState): boolean =>
    haveSameKinds(core.orbits, [core.starts[0], state]) && chain.digitsOf(state) !== null;
  const elements = chain.radices.reduce((product, radix) => product * BigInt(radix), 1n);
  return core.starts.slice(1).every(contains)
    ? { size: elements / BigInt(relabellings.length), contains }
    : null;
}
