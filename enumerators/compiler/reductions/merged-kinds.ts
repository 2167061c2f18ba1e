import type { Core } from "../core.js";
import { recolour } from "./recoloured.js";
import type { Reduction } from "./reduction.js";

/**
 * Makes some kinds of pieces identical. `leaders[orbit][kind]` is the kind that each becomes, which must be its
 * own leader. Kinds that are merged must have one modulus, unless all orientations are dropped. The rules and
 * the symmetries must not tell them apart.
 */
export function mergeKinds(
  core: Core,
  leaders: readonly (readonly number[])[],
  dropsOrientations = false,
): Omit<Reduction, "originsOf"> {
  const recolourings = core.orbits.map(({ kinds, kindOf }, orbit) => {
    const kept = kinds
      .map((kind, number) => ({ ...kind, number, modulus: dropsOrientations ? 1 : kind.modulus }))
      .filter(({ number }) => leaders[orbit][number] === number);
    const oldColours = kept.flatMap(({ first, modulus }) =>
      Array.from({ length: modulus }, (_, twist) => first + twist),
    );
    const numbers = new Map(oldColours.map((old, colour) => [old, colour]));
    const newColours = kindOf.map((kind, colour) => {
      const twist = dropsOrientations ? 0 : colour - kinds[kind].first;
      return numbers.get(kinds[leaders[orbit][kind]].first + twist) as number;
    });
    return { moduli: kept.map(({ modulus }) => modulus), oldColours, newColours };
  });
  return recolour(core, recolourings, dropsOrientations);
}
