// An orbit of distinct pieces has a parity, and each move changes it by a fixed amount. So the parities of the
// orbits may obey laws: on the cube, those of the corners and the edges always agree.

import { parity } from "../../src/group/index.js";
import { type Core, type CoreOrbit, type CoreState, coloursIn } from "./core.js";

/** Every combination of the parities may be listed, so only this many orbits are followed. */
const MAX_ORBITS = 8;

export interface ParityLaws {
  /** Each orbit that a law binds has a bit of its own. The others have 0. */
  readonly bitOfOrbit: readonly number[];
  /** A state has the sum of the bits of its odd orbits. These are the sums that the moves can reach. */
  readonly allowed: ReadonlySet<number>;
}

export function parityOfOrbit(orbit: CoreOrbit, state: CoreState): number {
  return parity(coloursIn(orbit, state).map((colour) => orbit.kindOf[colour]));
}

/** The core must be uniform. Returns null if its moves reach every combination of parities. */
export function findParityLaws({ orbits, starts, moves }: Core): ParityLaws | null {
  const distinct = orbits
    .filter(({ kinds, pieces }) => pieces > 1 && kinds.length === pieces)
    .slice(0, MAX_ORBITS);
  const bitsOf = (parityOf: (orbit: CoreOrbit) => number): number =>
    distinct.reduce((bits, orbit, place) => bits | (parityOf(orbit) << place), 0);
  const changes = new Set(
    moves
      .flat()
      .map(({ transform: { sources } }) =>
        bitsOf((orbit) => parity(coloursIn(orbit, sources).map((source) => source - orbit.firstSlot))),
      ),
  );
  const reached = new Set(starts.map((start) => bitsOf((orbit) => parityOfOrbit(orbit, start))));
  for (const bits of reached) for (const change of changes) reached.add(bits ^ change);

  const bitOfOrbit = orbits.map((orbit) => {
    const bit = distinct.includes(orbit) ? 1 << distinct.indexOf(orbit) : 0;
    return [...reached].every((bits) => reached.has(bits ^ bit)) ? 0 : bit;
  });
  const bound = bitOfOrbit.reduce((bits, bit) => bits | bit, 0);
  return bound === 0 ? null : { bitOfOrbit, allowed: new Set([...reached].map((bits) => bits & bound)) };
}
