// This counts the states that the starts can reach, and tests whether a state is one of them, without a
// search.
//
// If all pieces are distinct, the count is the order of the group. Identical pieces and rules break that, so
// the orbit-stabilizer theorem is applied to one part of the state at a time. The number of states is the
// number of values that the first part can take, times the number of states in which that part is as in the
// start. Those states are reached by the stabilizer of the part, so the argument repeats with that group. The
// parts are:
//
// 1. The pieces that the rules watch. They decide which moves are possible, so their arrangements are listed
//    by a search. The sequences that bring them back form a group. For 3x3 tiles, the blank has 9 places.
// 2. The inventories of the orbits with free zones (see free-zones.ts), if those would have long lists.
// 3. The distinct pieces. They are the base of a stabilizer chain, so none of their arrangements is listed.
//    For the tiles this gives 8! / 2 = 20,160, and so 181,440 states in all.
// 4. Each kind of identical pieces, the rarest first: their slots, and then their orientations. These are
//    listed, for each set of slots that the group so far keeps apart.
//
// A state is reachable exactly when each part in turn can be brought to that of the start, by the group that
// keeps the earlier parts as they are.
//
// A small group may give identical pieces too many arrangements to list. piece-chain.ts counts those in another way.

import { multinomial } from "../../src/base/arithmetic.js";
import {
  invert,
  keyOf,
  type Permutation,
  StabilizerChain,
  unlessTooMuch,
  type WorkLimit,
} from "../../src/group/index.js";
import { Facelets } from "../definitions/index.js";
import type { Zones } from "../space.js";
import {
  type Core,
  type CoreOrbit,
  type CoreState,
  conditionsOf,
  generatingCases,
  type Kind,
  play,
  slotsOf,
  watchedKinds,
} from "./core.js";
import { freeZonesOf, withRigidZones } from "./free-zones.js";
import { fullReachableSet, type ReachableSet } from "./full-groups.js";
import { listValues, type PartKey, setsKeptApart, stabilizerOf, type Transition } from "./listed-part.js";
import { labelledReachableSet } from "./piece-chain.js";
import { arrangementsIn, inventoryOf, orbitOfZone } from "./zones.js";

/** A list of this many values takes about a tenth of a second. */
const SHORT_LIST = 2e4;
/** To count by labellings may take this many steps, which is enough for a group on a few thousand points. */
const LABELLING_STEPS = 5e8;

/** A step brings one more part of a state to that of the start, or returns null if no moves can. */
type SiftStep = (state: CoreState) => CoreState | null;

/** A component is the set of states that one start can reach. */
class Component {
  size = 1n;
  private readonly steps: SiftStep[] = [];
  private readonly facelets: Facelets;
  /** These generate the group that keeps all the parts so far. Its `order` is 0 until that is known. */
  private generators: readonly Permutation[];
  private order = 0n;

  constructor(
    private readonly core: Core,
    private readonly start: CoreState,
    private readonly limit: WorkLimit,
  ) {
    this.facelets = new Facelets(core.orbits);
    this.generators = generatingCases(core).map(({ permutation }) => permutation);
    const watched = watchedKinds(core);
    if (watched.flat().includes(true)) {
      const shown = core.orbits.map(({ kindOf }, orbit) =>
        kindOf.map((kind) => (watched[orbit][kind] ? kind + 1 : 0)),
      );
      const partKey: PartKey = (state) =>
        keyOf(state.map((colour, slot) => shown[core.orbitOf[slot]][colour]));
      const transitionsOf = (state: CoreState): Transition[] =>
        core.moves
          .flatMap((cases, move) => [cases, core.inverses[move]])
          .flatMap((cases) => {
            const played = play(core, state, cases);
            return played ? [{ state: played.state, permutation: played.by.permutation }] : [];
          });
      this.addListedPart(partKey, transitionsOf);
    }
    const freeZones = conditionsOf(core).length === 0 ? this.addFreeZones() : [];
    const freeOrbits = freeZones.map((zone) => orbitOfZone(core, zone));

    const slotsOfKinds = core.orbits.map(({ kinds }) => kinds.map((): number[] => []));
    for (const [slot, orbit] of core.orbitOf.entries())
      slotsOfKinds[orbit][core.orbits[orbit].kindOf[start[slot]]].push(slot);
    const kinds = core.orbits.flatMap((orbit, place) =>
      (freeOrbits.includes(orbit) ? [] : orbit.kinds).map((kind, number) => {
        const slots = slotsOfKinds[place][number];
        const isDistinct = slots.length === 1 && kind.modulus === orbit.orientations;
        return { ...kind, orbit: place, number, slots, isDistinct };
      }),
    );
    this.addDistinctPieces(kinds.filter(({ isDistinct }) => isDistinct));
    for (const { orbit, number, first, modulus } of kinds
      .filter(({ isDistinct }) => !isDistinct)
      .sort((a, b) => a.slots.length - b.slots.length)) {
      const { kindOf } = core.orbits[orbit];
      const addPart = (show: (colour: number) => number): void => {
        for (const slots of setsKeptApart(slotsOf(core.orbits[orbit]), this.generators, this.facelets))
          this.addListedPart((state) =>
            keyOf(slots.map((slot) => (kindOf[state[slot]] === number ? show(state[slot]) : 0))),
          );
      };
      addPart(() => 1);
      if (modulus > 1) addPart((colour) => colour - first);
    }
    // Any order within a free zone will do, so only its inventory must be that of the start.
    const inventory = keyOf(inventoryOf(core, freeZones, start));
    const isFree = core.orbitOf.map((orbit) => freeOrbits.includes(core.orbits[orbit]));
    this.steps.push((state) =>
      keyOf(inventoryOf(core, freeZones, state)) === inventory
        ? state.map((colour, slot) => (isFree[slot] ? start[slot] : colour))
        : null,
    );
  }

  contains(state: CoreState): boolean {
    const last = this.steps.reduce<CoreState | null>((current, step) => current && step(current), state);
    return last !== null && keyOf(last) === keyOf(this.start);
  }

  private apply(state: CoreState, permutation: Permutation): CoreState {
    const { facelets, core } = this;
    return state.map((_, slot) => {
      const colour = state[facelets.sourceOf(permutation, slot)];
      const { kinds, kindOf } = core.orbits[core.orbitOf[slot]];
      const { first, modulus } = kinds[kindOf[colour]];
      return first + ((colour - first + facelets.twistOf(permutation, slot)) % modulus);
    });
  }

  /** Adds the inventories of the orbits that have long lists and free zones, and returns those zones. */
  private addFreeZones(): Zones {
    const { core, start, facelets } = this;
    const candidates = core.orbits.filter((orbit) => hasLongLists(orbit) || hasManyTwists(orbit));
    if (candidates.length === 0) return [];
    const group = new StabilizerChain(this.generators, [], this.limit);
    const zones = candidates.flatMap((orbit) => freeZonesOf(core, orbit, start, facelets, group) ?? []);
    if (zones.length === 0) return [];
    this.generators = this.generators.map((generator) => withRigidZones(generator, zones, facelets));
    this.addListedPart((state) => keyOf(inventoryOf(core, zones, state)));
    for (const zone of zones) this.size *= arrangementsIn(core, zone, start);
    return zones;
  }

  /**
   * Adds all the distinct pieces as one part, with their slots in the start as the base of a stabilizer
   * chain.
   */
  private addDistinctPieces(pieces: readonly (Kind & { orbit: number; slots: number[] })[]): void {
    const { facelets, core, start } = this;
    const chain = new StabilizerChain(
      this.generators,
      pieces.map(({ slots }) => facelets.first[slots[0]]),
      this.limit,
    );
    ({ generators: this.generators, order: this.order } = chain.stabilizer(pieces.length));
    this.size *= chain.order / this.order;
    pieces.forEach(({ orbit, first, modulus, slots: [home] }, level) => {
      this.steps.push((state) => {
        const slot = state.findIndex(
          (colour, place) => core.orbitOf[place] === orbit && colour >= first && colour < first + modulus,
        );
        const step =
          slot < 0
            ? null
            : chain.transversalElement(
                level,
                facelets.first[slot] + ((start[home] - state[slot] + modulus) % modulus),
              );
        return step === "none" ? state : step && this.apply(state, step);
      });
    });
  }

  /**
   * Adds a part by listing all its values. For the watched pieces, `transitionsOf` gives the moves that are
   * possible in a state. For any other part, the current generators are the moves.
   */
  private addListedPart(partKey: PartKey, transitionsOf?: (state: CoreState) => Transition[]): void {
    const { generators, facelets } = this;
    const follow =
      transitionsOf ??
      ((state: CoreState) =>
        generators.map((permutation) => ({ state: this.apply(state, permutation), permutation })));
    const walk = { start: this.start, faceletCount: facelets.slotOf.length, keyOf: partKey, follow };
    const values = listValues(walk, this.limit);
    if (values.size === 1 && !transitionsOf) return;
    this.size *= BigInt(values.size);
    this.order /= BigInt(values.size);
    this.steps.push((state) => {
      const there = values.get(partKey(state));
      return there ? this.apply(state, invert(there.permutation)) : null;
    });
    this.generators = stabilizerOf(walk, values, this.order, this.limit);
  }
}

/** Tests whether some identical pieces may have so many arrangements that to list them would be slow. */
function hasLongLists({ kinds, pieces }: CoreOrbit): boolean {
  const counts = kinds.map(({ count }) => count).sort((a, b) => a - b);
  // The most common kind lies wherever the others do not.
  return counts.slice(0, -1).some((count) => count > 1 && multinomial([count, pieces - count]) > SHORT_LIST);
}

function hasManyTwists({ kinds }: CoreOrbit): boolean {
  return kinds.some(({ modulus, count }) => modulus ** count > SHORT_LIST);
}

/**
 * Returns null if the work would take too long. It follows moves both ways, so a directed search of a puzzle
 * with rules may reach only a part of the set.
 */
export function findReachableSet(core: Core, limit: WorkLimit): ReachableSet | null {
  const components: Component[] = [];
  const contains = (state: CoreState): boolean => components.some((component) => component.contains(state));
  return unlessTooMuch(() => {
    const full = fullReachableSet(core, limit);
    if (full) return full;
    const labelled =
      core.orbits.some(hasLongLists) &&
      unlessTooMuch(() => labelledReachableSet(core, limit.share(1 / 2, LABELLING_STEPS)));
    if (labelled) return labelled;
    for (const start of core.starts) if (!contains(start)) components.push(new Component(core, start, limit));
    return { size: components.reduce((total, { size }) => total + size, 0n), contains };
  });
}
