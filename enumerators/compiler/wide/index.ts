// The wide back end is for spaces that are too large to index, such as the whole cube. It stores each state
// whole, as a field of a few bits for each slot: the cube takes 5 bits for each of 20 slots.
// A hash of the state picks its bucket and block (src/base/layout/wide.ts), but never stands in for the
// state, so counts stay exact. The price is the full size of a state on disk, where an index takes at most
// four bits. A class is stored as its least member, comparing colours from the first slot on.
//
//   state-packing.ts    says where each slot lies in a packed state
//   state-programs.ts   applies moves and symmetries to lists of those, with the keys of key-tables.ts
//   implied-slot.ts     leaves out a last word that the others imply

import { wideLayout, writeBuckets } from "../../../src/base/layout/index.js";
import type { Workspace } from "../../../src/base/workspace.js";
import type { Multiplier, Storage } from "../../space.js";
import type { BackEnd, Core } from "../index.js";
import { ShortStates } from "./implied-slot.js";
import { StatePacking } from "./state-packing.js";
import { StatePrograms } from "./state-programs.js";

function createMultiplier(core: Core, packing: StatePacking, workspace: Workspace): Multiplier {
  const { impliedSlot, storedWords } = packing;
  const whole = new StatePrograms(core, packing, workspace);
  const states = impliedSlot ? new ShortStates(whole, impliedSlot, packing, storedWords, workspace) : whole;
  return {
    multiply({ entries, count }, move, buckets, out) {
      const found = states.multiply(entries, count, move, out);
      writeBuckets(workspace, out, found, storedWords, buckets);
      return found;
    },
    reduce: ({ entries, count }) =>
      core.symmetries.length === 1 ? { count, unreduced: count } : states.keepLeast(entries, count),
  };
}

/** In a wide space, an entry is a packed state. */
function wideStorage(core: Core, packing: StatePacking): Storage {
  const { impliedSlot, storedWords } = packing;
  const layout = wideLayout(storedWords);
  const symmetryCount = core.symmetries.length;
  return {
    layout,
    usedBlocks: layout.bucketCount * layout.blocksPerBucket,
    branching: core.moves.length,
    productNanoseconds:
      12 + 1.2 * core.orbitOf.length + (symmetryCount > 1 ? 3 * core.orbitOf.length + 2 * symmetryCount : 0),
    multiplierBytes:
      StatePrograms.workspaceBytes(core, packing) +
      (impliedSlot ? ShortStates.workspaceBytes(impliedSlot, storedWords) : 0),
    weightOf: () => (symmetryCount === 1 ? 1 : null),
    createMultiplier: (workspace) => createMultiplier(core, packing, workspace),
  };
}

/** If `mayShorten` is true, a last word that the others imply is not stored. */
export function wideBackEnd(core: Core, mayShorten: boolean): BackEnd {
  const packing = new StatePacking(core, mayShorten);
  const isShort = packing.impliedSlot !== null;
  // If no slot can change, the symmetries have nothing to act on.
  const symmetries = core.orbitOf.length > 0 ? core.symmetries : core.symmetries.slice(0, 1);
  return {
    storage: wideStorage({ ...core, symmetries }, packing),
    indexer: packing,
    meaning: [packing.widths, ...(isShort ? [packing.storedWords] : [])],
    hasShortStates: isShort,
  };
}
