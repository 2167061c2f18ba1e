import { SYMMETRIES, symmetriesOf, toFacelets } from "../../cube/index.js";
import { conjugate, invert, type Permutation } from "../../group/index.js";
import { typeNameOf } from "./types.js";

export interface Classification {
  /** Its Schoenflies name. `C1` has no symmetry. */
  readonly type: string;
  /** The number of symmetries that leave it as it is. */
  readonly degree: number;
  /** Whether some symmetry takes it to its inverse. */
  readonly antisymmetric: boolean;
  /** The first in alphabetical order, as facelets, of its images; and of those and their inverses. */
  readonly representative: { readonly modM: string; readonly modMInv: string };
}

export function classifyPosition(position: Permutation): Classification {
  const group = symmetriesOf(position);
  const [modM, inverse] = [position, invert(position)].map(
    (either) => SYMMETRIES.map((by) => toFacelets(conjugate(either, by))).sort()[0],
  );
  return {
    type: typeNameOf(group),
    degree: group.length,
    antisymmetric: modM === inverse,
    representative: { modM, modMInv: [modM, inverse].sort()[0] },
  };
}
