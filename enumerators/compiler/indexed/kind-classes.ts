import { finestPartition, identity, orbitsAmong, type Permutation } from "../../../src/group/index.js";
import type { Core } from "../index.js";

/** The symmetries exchange the kinds of one class, so those must all go to the same coordinates. */
export interface KindClass {
  readonly members: readonly { readonly orbit: number; readonly kind: number }[];
  /** These are the ways to cut the class into cells that the symmetries permute. Each gives every member's cell. */
  readonly cuts: readonly (readonly number[])[];
}

/** A colour table of a symmetry, with the orbits that it leads from and to. */
export interface Recolouring {
  readonly from: number;
  readonly to: number;
  readonly table: readonly number[];
}

/** Smaller classes fit a coordinate whole, and larger ones have too many ways to lie in cells. */
const CUT_CLASS_SIZES = { least: 6, most: 32 };

/** Lists the distinct recolourings of each symmetry but the identity. */
export function recolouringsOf({ symmetries, orbitOf }: Core): Recolouring[][] {
  return symmetries
    .slice(1)
    .map(({ sources, tables }) => [
      ...new Map(
        tables.map((table, slot) => [table, { from: orbitOf[sources[slot]], to: orbitOf[slot], table }]),
      ).values(),
    ]);
}

/** Finds the finest cut in which the first member shares a cell with another. */
function finestCut(
  members: readonly number[],
  second: number,
  permutations: readonly Permutation[],
): number[] {
  const leaders = finestPartition(permutations[0].length, permutations, members[0], second);
  const cells = [...new Set(members.map((member) => leaders[member]))];
  return members.map((member) => cells.indexOf(leaders[member]));
}

function cutsOf(members: readonly number[], permutations: readonly Permutation[]): number[][] {
  if (members.length < CUT_CLASS_SIZES.least || members.length > CUT_CLASS_SIZES.most) return [];
  const cuts = members.slice(1).map((second) => finestCut(members, second, permutations));
  // Cuts with equally many cells cost the same.
  return [...new Map(cuts.map((cut) => [Math.max(...cut), cut])).values()].filter(
    (cut) => Math.max(...cut) > 0,
  );
}

/** Lists the classes of kinds, separately for each set of orbits that the symmetries exchange. */
export function kindClassesByOrbits(core: Core): KindClass[][] {
  const { orbits } = core;
  const all = orbits.flatMap(({ kinds }, orbit) => kinds.map((_, kind) => ({ orbit, kind })));
  const firstKind = orbits.map((_, orbit) => all.findIndex((found) => found.orbit === orbit));
  const permutations = recolouringsOf(core).map((recolourings) => {
    const permutation = identity(all.length);
    for (const { from, to, table } of recolourings) {
      for (const [kind, { first }] of orbits[from].kinds.entries())
        permutation[firstKind[from] + kind] = firstKind[to] + orbits[to].kindOf[table[first]];
    }
    return permutation;
  });
  const sets = new Map<number, KindClass[]>();
  for (const numbers of orbitsAmong(all.keys(), permutations)) {
    const members = numbers.map((number) => all[number]);
    const firstOrbit = Math.min(...members.map(({ orbit }) => orbit));
    if (!sets.has(firstOrbit)) sets.set(firstOrbit, []);
    sets.get(firstOrbit)?.push({ members, cuts: cutsOf(numbers, permutations) });
  }
  return [...sets.values()];
}
