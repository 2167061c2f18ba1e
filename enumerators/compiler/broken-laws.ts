// Most positions that the moves cannot reach break one of two simple laws. Those are quick to test, and give a
// reason that a user can act on.

import { sum } from "../../src/base/arithmetic.js";
import { parity } from "../../src/group/index.js";
import { type Core, type CoreOrbit, type CoreState, coloursIn, keepsTwistSums, twistSumIn } from "./core.js";

function twistSum(orbit: CoreOrbit, state: CoreState): number {
  return twistSumIn(orbit, state) % orbit.orientations;
}

/** Returns the orbits of a set whose parities every move changes an even number of, and the state an odd number. */
function brokenParityLaw({ orbits, moves, starts: [start] }: Core, state: CoreState): number[] | null {
  const changesOf = (parityIn: (orbit: CoreOrbit) => number): bigint[] =>
    orbits.map((orbit) => BigInt(parityIn(orbit)));
  const kindsIn = (orbit: CoreOrbit, of: CoreState): number[] =>
    coloursIn(orbit, of).map((colour) => orbit.kindOf[colour]);
  const byMoves = moves
    .flat()
    .map(({ transform }) =>
      changesOf((orbit) => parity(coloursIn(orbit, transform.sources).map((slot) => slot - orbit.firstSlot))),
    );
  // Gaussian elimination over GF(2) finds the sets of orbits whose changes cancel under every move.
  const pivots: { changes: bigint; members: Set<number> }[] = [];
  for (const [number, orbit] of orbits.entries()) {
    if (orbit.kinds.length < orbit.pieces) continue;
    let changes = byMoves.reduce((bits, move) => 2n * bits + move[number], 0n);
    const members = new Set([number]);
    for (const pivot of pivots) {
      if ((changes ^ pivot.changes) >= changes) continue;
      changes ^= pivot.changes;
      for (const member of pivot.members) if (!members.delete(member)) members.add(member);
    }
    const oddCount = (of: CoreState): number => sum(members, (member) => parity(kindsIn(orbits[member], of)));
    if (changes !== 0n) pivots.push({ changes, members });
    else if ((oddCount(state) + oddCount(start)) % 2 === 1) return [...members].sort((a, b) => a - b);
  }
  return null;
}

/**
 * Says which law of the moves a state breaks, or returns null if it finds none. The core has one start, with the
 * same pieces as the state. `names` gives the name of each of its orbits.
 */
export function brokenLaw(core: Core, state: CoreState, names: readonly string[]): string | null {
  const twisted = keepsTwistSums(core).findIndex(
    (isKept, orbit) =>
      isKept && twistSum(core.orbits[orbit], state) !== twistSum(core.orbits[orbit], core.starts[0]),
  );
  if (twisted >= 0)
    return `every move keeps the sum of the orientations of ${names[twisted]}, and the position has another sum`;
  const odd = brokenParityLaw(core, state);
  if (!odd) return null;
  const subject = [...new Set(odd.map((orbit) => names[orbit]))].join(" and ");
  return `every move is an even permutation of ${subject}${odd.length > 1 ? " together" : ""}, and the position is an odd one`;
}
