// The checker tells cosets apart by colours. Give all the facelets of one orbit of a subgroup the same colour. An
// element of the subgroup only exchanges facelets of one colour, so all positions of a coset show the same colours.

import { SOLVED } from "../cube/index.js";
import { invert, orbitOf, type Permutation } from "../group/index.js";

/** For each facelet, the number of its orbit. The orbits are numbered as their first facelets come. */
export function orbitColours(generators: readonly Permutation[]): number[] {
  const firsts = SOLVED.map((facelet) => Math.min(...orbitOf(facelet, generators)));
  const distinct = [...new Set(firsts)];
  return firsts.map((first) => distinct.indexOf(first));
}

/** Reads the colours that a position's image under one symmetry shows, without forming that image. */
export class ImageColours {
  private readonly sources: Uint8Array;
  private readonly colours: Uint8Array;

  constructor(
    colours: readonly number[],
    /** The places that it reads, one for each slot. */
    facelets: readonly number[],
    readonly symmetry: Permutation,
  ) {
    // The image is the inverse of the symmetry, times the position, times the symmetry.
    this.sources = Uint8Array.from(facelets, (facelet) => symmetry[facelet]);
    this.colours = Uint8Array.from(invert(symmetry), (facelet) => colours[facelet]);
  }

  /** The colours as the digits of one number, modulo 2^32. It is exact if the digits fit. */
  read(position: Permutation, radix: number): number {
    const { sources, colours } = this;
    let number = 0;
    for (let slot = 0; slot < sources.length; slot++)
      number = (Math.imul(number, radix) + colours[position[sources[slot]]]) | 0;
    return number;
  }
}
