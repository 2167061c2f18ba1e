// The census says how many positions and classes have each type of symmetry, and needs no search.
//
// The positions that have at least a given group of symmetries form a subgroup, whose order Schreier-Sims
// gives. Taking away those that have a larger group leaves those that have exactly this one. That is Möbius
// inversion.
//
// By Burnside's lemma, the number of classes is the mean number of positions that an action fixes. Under the
// 48 symmetries, each position is fixed by as many as its degree. With inversion there are 48 further
// actions, each of which fixes the positions that a symmetry takes to their own inverse. Those form no
// subgroup, so they are counted by backtracking, for the edges and the corners separately.

import { CORNERS, SOLVED, SYMMETRIES } from "../../cube/index.js";
import { keyOf } from "../../group/index.js";
import { DEFECTS, defectOf, orderOfSubgroup, TURN_ALL } from "./subgroups.js";
import { allSymmetryTypes, conjugateOf, isWithin, type SymmetryGroup } from "./types.js";

export interface TypeCensus {
  readonly type: string;
  /** A group of this type has this many symmetries. */
  readonly degree: number;
  /** This many groups of symmetries are of this type. */
  readonly orientations: number;
  /** This is the order of the subgroup of the positions that have one such group, and maybe more symmetry. */
  readonly order: bigint;
  /**
   * These count the positions that have just this type, in any orientation, and their classes without and
   * with inversion.
   */
  readonly positions: bigint;
  readonly modM: bigint;
  readonly modMInv: bigint;
}

const UNSET = -1;

/**
 * Counts the arrangements of one orbit that commute with the group, and that the symmetry `by` takes to their
 * inverse. Returns a count for each defect. Each choice of one facelet forces others, which `assign` follows.
 */
function countInverted(group: SymmetryGroup, by: number, facelets: readonly number[]): number[] {
  const actions = [TURN_ALL, ...group.slice(1).map((symmetry) => SYMMETRIES[symmetry])];
  const inverter = SYMMETRIES[by];
  const position = SOLVED.map((facelet) => (facelets.includes(facelet) ? UNSET : facelet));
  const isTaken = SOLVED.map(() => false);
  const trail: number[] = [];
  const counts = new Array<number>(DEFECTS).fill(0);
  const assign = (slot: number, facelet: number): boolean => {
    if (position[slot] !== UNSET || isTaken[facelet]) return position[slot] === facelet;
    [position[slot], isTaken[facelet]] = [facelet, true];
    trail.push(slot);
    return (
      assign(inverter[facelet], inverter[slot]) &&
      actions.every((action) => assign(action[slot], action[facelet]))
    );
  };
  const fill = (): void => {
    const slot = position.indexOf(UNSET);
    if (slot < 0) counts[defectOf(position)]++;
    for (const facelet of slot < 0 ? [] : facelets) {
      const before = trail.length;
      if (assign(slot, facelet)) fill();
      for (const undone of trail.splice(before))
        [isTaken[position[undone]], position[undone]] = [false, UNSET];
    }
  };
  fill();
  return counts;
}

/**
 * Joins the counts of the two orbits. A possible cube has no net flip or twist, and one parity on both: the
 * defects are both 0 or both 1.
 */
function invertedBy(group: SymmetryGroup, by: number): bigint {
  const [edges, corners] = [SOLVED.slice(0, CORNERS.firstFacelet), SOLVED.slice(CORNERS.firstFacelet)].map(
    (facelets) => countInverted(group, by, facelets),
  );
  return BigInt(edges[0] * corners[0] + edges[1] * corners[1]);
}

/**
 * Given how many positions have at least each group, returns how many have exactly it. The groups must come
 * by increasing order.
 */
function exactly(
  groups: readonly SymmetryGroup[],
  atLeast: (group: SymmetryGroup) => bigint,
): Map<SymmetryGroup, bigint> {
  const counts = new Map<SymmetryGroup, bigint>();
  for (const group of groups.toReversed()) {
    let count = atLeast(group);
    for (const [larger, its] of counts) if (isWithin(group, larger)) count -= its;
    counts.set(group, count);
  }
  return counts;
}

/** Returns a row for every type but the one with no symmetry. */
export function takeCensus(): TypeCensus[] {
  const types = allSymmetryTypes().slice(1);
  const groups = types.flatMap((type) => type.groups);
  const typeOf = new Map(types.flatMap((type) => type.groups.map((group) => [group, type] as const)));
  const orderOf = new Map(types.map((type) => [type, orderOfSubgroup(type.groups[0])]));
  const exact = exactly(groups, (group) => orderOf.get(typeOf.get(group) as (typeof types)[0]) as bigint);

  // A symmetry that inverts a position keeps its group. Conjugate symmetries invert equally many of each
  // type.
  const inverted = new Map(types.map((type) => [type, 0n]));
  const symmetries = [...SYMMETRIES.keys()];
  for (const by of symmetries) {
    const conjugates = new Set(symmetries.map((other) => conjugateOf([by], other)[0]));
    if (by !== Math.min(...conjugates)) continue;
    const kept = groups.filter((group) => keyOf(conjugateOf(group, by)) === keyOf(group));
    for (const [group, count] of exactly(kept, (each) => invertedBy(each, by))) {
      const type = typeOf.get(group) as (typeof types)[0];
      inverted.set(type, (inverted.get(type) as bigint) + BigInt(conjugates.size) * count);
    }
  }

  return types.map((type) => {
    const [degree, orientations] = [type.groups[0].length, type.groups.length];
    const positions = (exact.get(type.groups[0]) as bigint) * BigInt(orientations);
    const fixed = positions * BigInt(degree);
    const all = BigInt(SYMMETRIES.length);
    const modMInv = (fixed + (inverted.get(type) as bigint)) / (2n * all);
    return {
      type: type.name,
      degree,
      orientations,
      order: orderOf.get(type) as bigint,
      positions,
      modM: fixed / all,
      modMInv,
    };
  });
}
