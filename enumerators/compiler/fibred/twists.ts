// This numbers the twists of a state, whatever the places of its pieces are. Each slot that has twists gives one digit.

import { identity } from "../../../src/group/index.js";
import {
  type Core,
  type CoreState,
  conditionsOf,
  fixedTwistSums,
  showsAllTwists,
  slotsOf,
  twistOf,
} from "../index.js";
import { mergeKinds } from "../reductions/index.js";

/** The kernel adds two twists in a byte. */
const MAX_ORIENTATIONS = 128;
/** The kernel's division of a number by a radix is exact while their product is at most this. */
const MAX_DIVIDEND_TIMES_RADIX = 2 ** 32;
/** The kernel holds the number of a state's twists, plus an offset in a bucket, as a u32. */
const MAX_NUMBERS = 2 ** 28;

export interface TwistedSlot {
  readonly slot: number;
  readonly orbit: number;
  readonly orientations: number;
}

/** The last slot of an orbit has no digit if the twists of that orbit always have this `sum`. */
export interface ImpliedTwist extends TwistedSlot {
  readonly sum: number;
}

/** Returns the same puzzle with pieces that have no twists. Its states are the bases of the fibres. */
export function withoutTwists(core: Core): Core {
  return mergeKinds(
    core,
    core.orbits.map(({ kinds }) => identity(kinds.length)),
    true,
  ).core;
}

/**
 * Some symmetries may change nothing but twists, as by turning each the other way. They fix every base, so no ranking
 * of the bases drops what they make needless. But the least member of a class then has one of the lesser twists in its
 * first digit. Returns how many values that digit needs.
 */
function firstRadixOf(core: Core, { slot, orbit }: TwistedSlot): number {
  const { orbits, orbitOf, symmetries } = core;
  const twisting = symmetries.filter(({ sources, tables }) =>
    sources.every((source, target) => {
      const { kindOf } = orbits[orbitOf[target]];
      return source === target && tables[target].every((image, colour) => kindOf[image] === kindOf[colour]);
    }),
  );
  const leastTwists = orbits[orbit].kindOf.map((_, colour) =>
    Math.min(...twisting.map(({ tables }) => twistOf(orbits[orbit], tables[slot][colour]))),
  );
  return 1 + Math.max(...leastTwists);
}

export class TwistNumbering {
  /** The least member of a class has a number below this. Another member may not. */
  readonly size: number;

  /** The first of the `digits` is the most significant. */
  private constructor(
    readonly core: Core,
    readonly digits: readonly TwistedSlot[],
    readonly implied: readonly ImpliedTwist[],
  ) {
    const [first, ...others] = digits;
    this.size = others.reduce((size, { orientations }) => size * orientations, firstRadixOf(core, first));
  }

  /**
   * Returns null if the core has no twists or too many, if it has rules, or if the pieces of an orbit twist unalike.
   * Without symmetries a split can divide the twists as it likes, so such a core gets null too.
   */
  static of(core: Core): TwistNumbering | null {
    const suits = core.orbits.every(
      (orbit) => orbit.orientations <= MAX_ORIENTATIONS && showsAllTwists(orbit),
    );
    if (!suits || conditionsOf(core).length > 0 || core.symmetries.length === 1) return null;
    const digits: TwistedSlot[] = [];
    const implied: ImpliedTwist[] = [];
    for (const [orbit, sum] of fixedTwistSums(core).entries()) {
      const { orientations } = core.orbits[orbit];
      if (orientations === 1) continue;
      digits.push(...slotsOf(core.orbits[orbit]).map((slot) => ({ slot, orbit, orientations })));
      if (sum !== null) implied.push({ ...(digits.pop() as TwistedSlot), sum });
    }
    const numbers = digits.reduce((count, { orientations }) => count * orientations, 1);
    const isExact = digits.every(({ orientations }) => numbers * orientations <= MAX_DIVIDEND_TIMES_RADIX);
    return digits.length > 0 && numbers <= MAX_NUMBERS && isExact
      ? new TwistNumbering(core, digits, implied)
      : null;
  }

  baseOf(state: CoreState): CoreState {
    const { orbits, orbitOf } = this.core;
    return state.map((colour, slot) => orbits[orbitOf[slot]].kindOf[colour]);
  }

  /** Returns infinity if the twists of an orbit have the wrong sum. */
  numberOf(state: CoreState): number {
    const twistAt = ({ slot, orbit }: TwistedSlot): number => twistOf(this.core.orbits[orbit], state[slot]);
    if (this.implied.some((last) => twistAt(last) !== this.impliedTwist(last, twistAt)))
      return Number.POSITIVE_INFINITY;
    return this.digits.reduce((number, digit) => number * digit.orientations + twistAt(digit), 0);
  }

  stateAt(base: CoreState, number: number): CoreState {
    const { orbits, orbitOf } = this.core;
    const twists = base.map(() => 0);
    let left = number;
    for (const { slot, orientations } of this.digits.toReversed()) {
      twists[slot] = left % orientations;
      left = Math.floor(left / orientations);
    }
    for (const last of this.implied) twists[last.slot] = this.impliedTwist(last, ({ slot }) => twists[slot]);
    return base.map((kind, slot) => orbits[orbitOf[slot]].kinds[kind].first + twists[slot]);
  }

  private impliedTwist(
    { orbit, orientations, sum }: ImpliedTwist,
    twistAt: (digit: TwistedSlot) => number,
  ): number {
    return this.digits
      .filter((digit) => digit.orbit === orbit)
      .reduce((left, digit) => (left + orientations - twistAt(digit)) % orientations, sum);
  }
}

export function canHaveFibres(core: Core): boolean {
  return TwistNumbering.of(core) !== null;
}
