// Most large puzzles allow every order of their pieces, or every even one. That can be proved far sooner than
// a stabilizer chain is built, and with no list of the arrangements of identical pieces.
//
// Jordan's theorem says that a transitive group on n points holds all the even permutations if one of its
// elements has a cycle of prime length p, with n / 2 < p < n - 2. About one random element in log2(n) of such a
// group has that cycle. The elements are random, but the conclusion is certain.

import { seededRandom } from "../../src/base/random.js";
import { cycleLengths, multiply, type Permutation, parity, type WorkLimit } from "../../src/group/index.js";
import { type Core, type CoreState, conditionsOf, generatingCases, haveSameKinds, slotsOf } from "./core.js";
import { arrangementsIn, findZoning } from "./zones.js";

export interface ReachableSet {
  readonly size: bigint;
  /** This is true if the group is known to have all even orders. Its stabilizer chain may then be far too slow to build. */
  readonly isFullGroup?: boolean;
  contains(state: CoreState): boolean;
}

const RANDOM_ELEMENTS = 400;
/** Each random element is the product of two in a pool of at least this many, and replaces one of them. */
const POOL = 8;

function isPrime(number: number): boolean {
  for (let divisor = 2; divisor * divisor <= number; divisor++) if (number % divisor === 0) return false;
  return true;
}

/** The generators must be transitive. A result of false proves nothing. */
function provesAlternating(generators: readonly Permutation[], limit: WorkLimit): boolean {
  const degree = generators[0].length;
  const pool = Array.from(
    { length: Math.max(POOL, generators.length) },
    (_, place) => generators[place % generators.length],
  );
  const random = seededRandom(1);
  let element = pool[0];
  for (let tried = 0; tried < RANDOM_ELEMENTS + 4 * pool.length; tried++) {
    limit.spend(4 * degree);
    const [first, other] = [pool.length, pool.length - 1].map((count) => Math.floor(random() * count));
    pool[first] = multiply(pool[first], pool[(first + 1 + other) % pool.length]);
    element = multiply(element, pool[first]);
    if (cycleLengths(element).some((length) => 2 * length > degree && length < degree - 2 && isPrime(length)))
      return true;
  }
  return false;
}

/** Bounds the size by counting every arrangement of the pieces of each start, reachable or not. */
export function sizeBound(core: Core): bigint {
  const { orbits, starts, isUniform } = core;
  const arrangements = (start: CoreState): bigint =>
    orbits.reduce(
      (product, orbit) => product * arrangementsIn(core, { slots: slotsOf(orbit), modulus: 1 }, start),
      1n,
    );
  return starts.slice(0, isUniform ? 1 : undefined).reduce((total, start) => total + arrangements(start), 0n);
}

/** This bound is slower to find, and counts only the arrangements that the zones allow. */
export function sizeWithinZones(core: Core): bigint {
  return findZoning(core)?.size ?? sizeBound(core);
}

/** Returns null unless the core is one orbit, with no orientations and no rules, that has all even orders. */
export function fullReachableSet(core: Core, limit: WorkLimit): ReachableSet | null {
  const { orbits, starts } = core;
  if (orbits.length !== 1 || orbits[0].orientations > 1 || !core.isUniform || conditionsOf(core).length > 0)
    return null;
  const generators = generatingCases(core).map(({ transform }) => transform.sources);
  if (!provesAlternating(generators, limit)) return null;
  // With two identical pieces, any arrangement can be had by an even permutation.
  const keepsParity =
    orbits[0].kinds.length === orbits[0].pieces &&
    generators.every((move) => parity(move) === 0) &&
    starts.every((start) => parity(start) === parity(starts[0]));
  return {
    size: sizeBound(core) / (keepsParity ? 2n : 1n),
    isFullGroup: true,
    contains: (state) =>
      haveSameKinds(orbits, [starts[0], state]) && (!keepsParity || parity(state) === parity(starts[0])),
  };
}
