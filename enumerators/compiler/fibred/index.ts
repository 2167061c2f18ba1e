// The fibred back end is for twisted pieces whose symmetries leave no useful split, as those of a ring do. The places
// of the pieces are a state's base, and the states with one base form a fibre. A move takes a whole fibre into another,
// and so does a symmetry. So the slow work of a ranking, which is to find the least image and to rank it, is done once for
// each fibre. The twists are then mapped by vectors.
//
// A fibre is no block, since a move exchanges its slots and so does not map it as a matrix. It may also be far smaller
// than a block. An index is the rank of the base times the size of a fibre, plus the number of the twists.
//
//   twists.ts          numbers the twists of one plain state
//   twist-tables.ts    writes the tables of fibres.kernel.ts
//   multiplier.ts      multiplies lists of entries with those, and with the ranking of the bases
//   choose-fibres.ts   picks that ranking, and prices a search by costs.ts

import type { BackEnd, Core } from "../index.js";
import { linearBackEnd, type Ranking } from "../ranked/index.js";
import { nanosecondsPerFibre, TWISTING_NANOSECONDS } from "./costs.js";
import { FibreMultiplier } from "./multiplier.js";
import { TwistNumbering } from "./twists.js";

export { FibreChooser, LEAST_PUSHING_NANOSECONDS } from "./choose-fibres.js";
export { canHaveFibres, withoutTwists } from "./twists.js";

/** `bases` ranks the arrangements of the core without its twists. Returns null if the core cannot have fibres. */
export function fibredBackEnd(core: Core, bases: Ranking): BackEnd | null {
  const twists = TwistNumbering.of(core);
  if (!twists) return null;
  const { size } = twists;
  return linearBackEnd(
    core,
    {
      size: bases.size * size,
      nanoseconds: nanosecondsPerFibre(twists, bases.nanoseconds),
      heapBytes: bases.heapBytes,
      meaning: bases.meaning,
      rank: (state) => bases.rank(twists.baseOf(state)) * size + twists.numberOf(state),
      unrank: (rank) => twists.stateAt(bases.unrank(Math.floor(rank / size)), rank % size),
    },
    (layout) => ({
      fibres: { size, stateNanoseconds: TWISTING_NANOSECONDS },
      multiplierBytes: FibreMultiplier.workspaceBytes(bases, twists),
      createMultiplier: (workspace) => new FibreMultiplier(bases, twists, layout, workspace),
    }),
  );
}
