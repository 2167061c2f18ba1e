// This file turns the tallies of the subgroups into the columns of Tables 2 and 3 in Rokicki's "Solving All
// 164,604,041,664 Symmetric Positions of the Rubik's Cube in the Quarter Turn Metric".
//
// The subgroups overlap, so their counts cannot just be added. But each is tallied by exact type, and all
// classes of one type have equally many members in a subgroup. A division thus gives the classes of each
// type, and those do add up. Inversion pairs off the classes that are not antisymmetric.

import { SchreierError } from "../../base/errors.js";
import { SYMMETRIES } from "../../cube/index.js";
import { membersIn } from "./counting.js";
import { addTypeTally, type SubgroupState, type SymmetricManifest, type TypeTally } from "./manifest.js";
import { membersPerClass, type SymmetryType, typeNamed } from "./types.js";

export interface SymmetricRow {
  readonly depth: number;
  /**
   * This counts positions. For one type it counts the members of its subgroup, some of which have more
   * symmetry.
   */
  readonly count: bigint;
  /**
   * These count classes under the 48 symmetries, and under inversion too. For one type they cover the
   * positions of just that type.
   */
  readonly modM: bigint;
  readonly modMInv: bigint;
  /**
   * This is the count modulo 48. For all types together it equals the whole cube's count modulo 48, since all
   * other positions come in classes of 48.
   */
  readonly mod48: number;
}

function tallyAt({ levels, stragglers }: SubgroupState, depth: number): TypeTally {
  const tally = { ...levels[depth] };
  for (const straggler of stragglers ?? [])
    if (straggler.isSolved && straggler.least === depth) addTypeTally(tally, straggler.tally);
  return tally;
}

/**
 * Counts the classes of one type. Each subgroup that meets any of them meets them all, which checks one
 * search against another.
 */
function classesOf(
  own: SymmetryType,
  searches: readonly { type: SymmetryType; tally: TypeTally }[],
  depth: number,
): { modM: number; modMInv: number } {
  const answers = searches
    .filter(({ type }) => membersPerClass(type, own) > 0)
    .map(({ type, tally }) => {
      const [plain, antisymmetric] = (tally[own.name] ?? [0, 0]).map(
        (members) => members / membersPerClass(type, own),
      );
      return { modM: plain + antisymmetric, modMInv: plain / 2 + antisymmetric };
    });
  const [{ modM, modMInv }] = answers;
  if (!Number.isInteger(modMInv) || answers.some((other) => other.modM !== modM || other.modMInv !== modMInv))
    throw new SchreierError(
      `The subgroups disagree on the positions of type ${own.name} at depth ${depth}. Start a new run.`,
    );
  return { modM, modMInv };
}

export function rowAt({ type, subgroups }: SymmetricManifest, depth: number): SymmetricRow {
  const searches = subgroups.map((subgroup) => ({
    type: typeNamed(subgroup.type),
    tally: tallyAt(subgroup, depth),
  }));
  const row = { count: type ? membersIn(searches[0].tally) : 0, modM: 0, modMInv: 0 };
  for (const name of new Set(searches.flatMap(({ tally }) => Object.keys(tally)))) {
    const own = typeNamed(name);
    const { modM, modMInv } = classesOf(own, searches, depth);
    if (type && name !== type) continue;
    row.modM += modM;
    row.modMInv += modMInv;
    if (!type) row.count += (modM * SYMMETRIES.length) / own.groups[0].length;
  }
  return {
    depth,
    count: BigInt(row.count),
    modM: BigInt(row.modM),
    modMInv: BigInt(row.modMInv),
    mod48: row.count % SYMMETRIES.length,
  };
}

/**
 * Returns the greatest depth that any subgroup's levels, or the lower bounds of its stragglers, have reached.
 */
export function deepestIn({ subgroups }: SymmetricManifest): number {
  const depths = subgroups.map(({ levels, stragglers }) =>
    (stragglers ?? []).reduce((deepest, { least }) => Math.max(deepest, least), levels.length - 1),
  );
  return Math.max(...depths);
}
