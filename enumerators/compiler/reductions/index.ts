// A reduction describes the same states in a form that is easier to number. It never merges two reachable
// states, so it changes no count.
//
//   gathered-pieces.ts   makes pieces of stickers that always move together
//   twins.ts             makes two pieces identical if their order follows from the rest of the state
//   reordered-slots.ts   lists the orbits or slots in another order, so that a ranking can use the symmetries or zones
//   recoloured.ts        numbers the kinds in another order, for the same reason

export { gatherPieces } from "./gathered-pieces.js";
export { mergeKinds } from "./merged-kinds.js";
export { sortKinds } from "./recoloured.js";
export { type Reduction, unreduced } from "./reduction.js";
export {
  exchangedSlots,
  orbitsBySymmetry,
  reorderByZones,
  reorderOrbits,
  reorderSlots,
  slotsBySymmetry,
} from "./reordered-slots.js";
export { findTwins, mergeTwins, twinsByParity } from "./twins.js";
