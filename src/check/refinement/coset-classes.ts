// Finds cosets of the square subgroup again, up to the 48 symmetries.
//
// A proof relies on every match being found, and on no false one. The colours of a coset's 48 images, each hashed, are
// the same numbers for every coset of a class, in another order. Their sum is therefore a fingerprint of the class, and
// no match is missed. Colours alone do not determine a coset, so each candidate is then tested in the subgroup's table.

import { SYMMETRIES } from "../../cube/index.js";
import { invert, keyOf, type Permutation } from "../../group/index.js";
import { ImageColours, orbitColours } from "../colouring.js";
import type { PlainGroup } from "./plain-group.js";
import type { PlainSubgroup } from "./plain-subgroup.js";

/** The image of a position under `symmetry` is `offset`, an element of the subgroup, times the position at `place`. */
export interface ClassMatch {
  readonly place: number;
  readonly symmetry: number;
  readonly offset: Permutation;
}

/** Any odd number would do. A large one spreads the hashes. */
const RADIX = 0x9e3779b1 | 0;
const INVERSE_SYMMETRIES = SYMMETRIES.map(invert);

/** A list of cosets, each given by one of its positions. */
export class CosetClasses {
  /** For each place, the inverse of its position, with a character for each facelet. That takes the least memory. */
  private readonly inverses: string[] = [];
  private readonly images: readonly ImageColours[];
  /** For each fingerprint the last place that has it, and for each place the one before with the same fingerprint. */
  private readonly lastPlaces = new Map<number, number>();
  private readonly earlierPlaces: (number | undefined)[] = [];
  /** For each place, the hash of the coset's own colours. */
  private readonly ownHashes: number[] = [];
  /** Those of the 48 images of the position that was last looked at. The identity comes first. */
  private readonly hashes = new Int32Array(SYMMETRIES.length);

  constructor(
    group: PlainGroup,
    private readonly subgroup: PlainSubgroup,
  ) {
    const colours = orbitColours(group.halfTurns);
    this.images = SYMMETRIES.map((by) => new ImageColours(colours, group.facelets, by));
  }

  /** Gives the position's coset the next place, even if its class has one already. */
  add(position: Permutation): void {
    const fingerprint = this.fingerprintOf(position);
    this.earlierPlaces.push(this.lastPlaces.get(fingerprint));
    this.lastPlaces.set(fingerprint, this.inverses.length);
    this.ownHashes.push(this.hashes[0]);
    this.inverses.push(keyOf(invert(position)));
  }

  /** Every way in which a symmetry takes the position into a listed coset. */
  matchesOf(position: Permutation): ClassMatch[] {
    const { subgroup, hashes } = this;
    const matches: ClassMatch[] = [];
    for (
      let place = this.lastPlaces.get(this.fingerprintOf(position));
      place !== undefined;
      place = this.earlierPlaces[place]
    ) {
      for (let symmetry = 0; symmetry < hashes.length; symmetry++) {
        if (hashes[symmetry] !== this.ownHashes[place]) continue;
        const offset = this.offsetOf(position, symmetry, place);
        if (subgroup.numberOf(offset) !== undefined) matches.push({ place, symmetry, offset });
      }
    }
    return matches;
  }

  /** The image of the position under the symmetry, times the inverse of the listed position. */
  private offsetOf(position: Permutation, symmetry: number, place: number): Permutation {
    const [by, back, listed] = [SYMMETRIES[symmetry], INVERSE_SYMMETRIES[symmetry], this.inverses[place]];
    const offset = new Array<number>(listed.length);
    for (let slot = 0; slot < offset.length; slot++)
      offset[slot] = back[position[by[listed.charCodeAt(slot)]]];
    return offset;
  }

  /** Also fills `hashes`. */
  private fingerprintOf(position: Permutation): number {
    let total = 0;
    for (let symmetry = 0; symmetry < this.images.length; symmetry++) {
      const hash = this.images[symmetry].read(position, RADIX);
      this.hashes[symmetry] = hash;
      // Without this mixing, the sum would depend only on how often each colour comes in each slot.
      const mixed = Math.imul(hash ^ (hash >>> 15), RADIX);
      total = (total + (mixed ^ (mixed >>> 13))) | 0;
    }
    return total >> 1;
  }
}
