import { SYMMETRIES, symmetriesOf, toFacelets } from "../../cube/index.js";
import { conjugate, invert, type Permutation } from "../../group/index.js";
import { typeNameOf } from "./types.js";

export interface Classification {
  /** This is the Schoenflies name of the position's symmetry. `C1` means that it has none. */
  readonly type: string;
  /** This many symmetries leave the position as it is. */
  readonly degree: number;
  /** This is true if some symmetry takes the position to its inverse. */
  readonly antisymmetric: boolean;
  /**
   * `modM` is the first of the position's 48 images in alphabetical order, as facelets. `modMInv` counts
   * their inverses in too.
   */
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
