// In many puzzles, exchanging two pieces always gives a state that cannot be reached. Sliding tiles and the
// cube are both like that. Those two pieces may be made identical, since the rest of the state implies their
// order. That halves the index, and merges no two reachable states. We call such pieces twins.

import { parity } from "../../../src/group/index.js";
import type { Twins } from "../../space.js";
import { type Core, type CoreState, coloursIn, twistOf, watchedKinds } from "../core.js";
import { mergeKinds } from "./merged-kinds.js";
import { type Reduction, unreduced } from "./reduction.js";

/** Every subset of the pairs is tested, so their number is limited. */
const MAX_PAIRS = 6;
const MAX_TRIED_ORBITS = 64;
const MAX_TRIED_KINDS = 64;

export function mergeTwins(core: Core, twins: readonly Twins[]): Reduction {
  if (twins.length === 0) return unreduced(core);
  const leaders = core.orbits.map(({ kinds }) => kinds.map((_, kind) => kind));
  for (const [orbit, first, second] of twins) leaders[orbit][second] = first;
  const merged = mergeKinds(core, leaders);
  const originsOf = (state: CoreState): CoreState[] => {
    const pending = new Map(twins.map(([orbit, first, second]) => [orbit, { first, second, hasMet: false }]));
    const origin = state.map((colour, slot) => {
      const orbit = core.orbitOf[slot];
      const { kinds, kindOf } = merged.core.orbits[orbit];
      const pair = pending.get(orbit);
      let kind = kindOf[colour] + Number(pair !== undefined && kindOf[colour] >= pair.second);
      if (kind === pair?.first) [kind, pair.hasMet] = [pair.hasMet ? pair.second : pair.first, true];
      return core.orbits[orbit].kinds[kind].first + colour - kinds[kindOf[colour]].first;
    });
    const origins: CoreState[] = [origin];
    for (const pair of twins) origins.push(...origins.map((one) => exchange(core, one, pair)));
    return origins;
  };
  return { ...merged, originsOf };
}

function exchange(core: Core, state: CoreState, [orbit, first, second]: Twins): CoreState {
  const { kinds, kindOf } = core.orbits[orbit];
  const distance = kinds[second].first - kinds[first].first;
  return state.map((colour, slot) => {
    const kind = core.orbitOf[slot] === orbit ? kindOf[colour] : -1;
    return colour + (kind === first ? distance : kind === second ? -distance : 0);
  });
}

/** Tests whether every symmetry keeps the pair, and twists both of its pieces alike. */
function suitsSymmetries({ orbits, orbitOf, symmetries }: Core, [orbit, first, second]: Twins): boolean {
  const { firstSlot, kinds, kindOf } = orbits[orbit];
  return symmetries.every(({ sources, tables }) => {
    if (orbitOf[sources[firstSlot]] !== orbit) return false;
    const images = [first, second].map((kind) => tables[firstSlot][kinds[kind].first]);
    const twists = images.map((colour) => twistOf(orbits[orbit], colour));
    return twists[0] === twists[1] && images.every((colour) => [first, second].includes(kindOf[colour]));
  });
}

/** Returns the last two single pieces of an orbit that no rule and no symmetry tells apart. */
function lastPairOf(core: Core, orbit: number, isWatched: readonly boolean[]): Twins | undefined {
  const { kinds } = core.orbits[orbit];
  const free = kinds
    .flatMap(({ count }, kind) => (count === 1 && !isWatched[kind] ? [kind] : []))
    .slice(-MAX_TRIED_KINDS);
  for (let later = free.length - 1; later > 0; later--) {
    for (let earlier = later - 1; earlier >= 0; earlier--) {
      const pair: Twins = [orbit, free[earlier], free[later]];
      if (kinds[pair[1]].modulus === kinds[pair[2]].modulus && suitsSymmetries(core, pair)) return pair;
    }
  }
  return undefined;
}

/**
 * Finds twins in as many orbits as it can. Exchanging two pieces commutes with every move. So if that takes
 * any reachable state to another, it takes some start to one, and only the starts need testing.
 */
export function findTwins(core: Core, isReachable: (state: CoreState) => boolean): Twins[] {
  const twins: Twins[] = [];
  // These are the starts, with each subset of the twins so far exchanged.
  let states = [...core.starts];
  for (const [orbit, isWatched] of watchedKinds(core).entries()) {
    const pair = orbit < MAX_TRIED_ORBITS && twins.length < MAX_PAIRS && lastPairOf(core, orbit, isWatched);
    const exchanged = pair ? states.map((state) => exchange(core, state, pair)) : [];
    if (!pair || exchanged.some(isReachable)) continue;
    twins.push(pair);
    states = [...states, ...exchanged];
  }
  return twins;
}

/**
 * Finds the twins of a run that stores `usesParity` in place of a list. They lie in the orbits of distinct
 * pieces whose parity follows from that of earlier ones. Each orbit has a vector over GF(2), with a bit for its
 * parity under each move and in each start. If that vector is a sum of earlier vectors, every reachable state
 * obeys the same sum. Gaussian elimination finds those that are.
 */
export function twinsByParity(core: Core, isNamedByRule: (orbit: number, kind: number) => boolean): Twins[] {
  const independent: bigint[] = [];
  return core.orbits.flatMap((orbit, place): Twins[] => {
    const { firstSlot, pieces, kinds, kindOf } = orbit;
    if (!core.isUniform || pieces < 2 || kinds.length < pieces) return [];
    const arrangements = [
      ...core.moves
        .flat()
        .map(({ transform }) => coloursIn(orbit, transform.sources).map((source) => source - firstSlot)),
      ...core.starts.map((start) => coloursIn(orbit, start).map((colour) => kindOf[colour])),
    ];
    let bits = arrangements.reduce((sum, arrangement) => 2n * sum + BigInt(parity(arrangement)), 0n);
    for (const basis of independent) if ((bits ^ basis) < bits) bits ^= basis;
    if (bits !== 0n) {
      independent.push(bits);
      return [];
    }
    const [first, second] = kinds
      .flatMap(({ modulus }, kind) =>
        !isNamedByRule(place, kind) && modulus === kinds[pieces - 1].modulus ? [kind] : [],
      )
      .slice(-2);
    return second === undefined ? [] : [[place, first, second]];
  });
}
