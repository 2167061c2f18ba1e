import { SOLVED, SYMMETRIES } from "../../cube/index.js";
import { conjugate, invert, multiply, orbitOf, type Permutation } from "../../group/index.js";
import type { CubeGroup } from "./cube-group.js";

/** A match is a symmetry that takes a position into the listed coset at `place`. */
export interface SymmetryMatch {
  readonly place: number;
  readonly symmetry: number;
  /** The image of the position is this element of the subgroup, times the listed position. */
  readonly offset: Permutation;
}

const NONE = -1;

/**
 * A coset list finds cosets of the square subgroup again, up to symmetry. It works on plain permutations.
 *
 * Give each facelet the colour of its orbit under the subgroup. An element of the subgroup changes no colour,
 * so all the positions of a coset show the same colouring. Different cosets may share one, so the colouring
 * serves as a hash and a quick test, and membership in the subgroup decides.
 */
export class CosetList {
  length = 0;
  /** For each symmetry, this gives the colour of each facelet's image. */
  private readonly colours: Uint8Array[];
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly hashes: Int32Array;
  private readonly ties = new Uint8Array(SYMMETRIES.length);

  constructor(
    private readonly group: CubeGroup,
    capacity: number,
    private readonly positionAt: (place: number) => Permutation,
  ) {
    const orbits = SOLVED.map((facelet) => Math.min(...orbitOf(facelet, group.halfTurns)));
    this.colours = SYMMETRIES.map((by) => Uint8Array.from(invert(by), (facelet) => orbits[facelet]));
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(capacity + 1))).fill(NONE);
    this.next = new Int32Array(capacity);
    this.hashes = new Int32Array(capacity);
  }

  /** Adds the coset of the position at the next place. */
  add(): void {
    const place = this.length++;
    this.hashes[place] = this.hashOf(this.positionAt(place));
    const head = this.hashes[place] & (this.heads.length - 1);
    this.next[place] = this.heads[head];
    this.heads[head] = place;
  }

  /** Returns every symmetry that takes the position into a listed coset. */
  find(position: Permutation): SymmetryMatch[] {
    const hash = this.hashOf(position);
    const found: SymmetryMatch[] = [];
    for (let place = this.heads[hash & (this.heads.length - 1)]; place !== NONE; place = this.next[place]) {
      if (this.hashes[place] === hash) found.push(...this.matches(position, place));
    }
    return found;
  }

  /** Returns every symmetry that takes the position into the coset at one place. */
  matches(position: Permutation, place: number): SymmetryMatch[] {
    const { colours, group } = this;
    const listed = this.positionAt(place);
    const found: SymmetryMatch[] = [];
    SYMMETRIES.forEach((by, symmetry) => {
      for (const facelet of group.facelets) {
        if (colours[symmetry][position[by[facelet]]] !== colours[0][listed[facelet]]) return;
      }
      const offset = multiply(conjugate(position, by), invert(listed));
      if (group.subgroup.contains(offset)) found.push({ place, symmetry, offset });
    });
    return found;
  }

  /** Hashes the least colouring among the position's 48 images, which is the same for its whole class. */
  private hashOf(position: Permutation): number {
    const { colours, ties } = this;
    let tieCount = ties.length;
    for (let symmetry = 0; symmetry < tieCount; symmetry++) ties[symmetry] = symmetry;
    let hash = 0;
    for (const facelet of this.group.facelets) {
      let least = SOLVED.length;
      let kept = 0;
      for (let tie = 0; tie < tieCount; tie++) {
        const symmetry = ties[tie];
        const colour = colours[symmetry][position[SYMMETRIES[symmetry][facelet]]];
        if (colour < least) {
          least = colour;
          kept = 0;
        }
        if (colour === least) ties[kept++] = symmetry;
      }
      tieCount = kept;
      hash = Math.imul(hash ^ (hash >>> 15) ^ least, 0x9e3779b1);
    }
    return hash ^ (hash >>> 16);
  }
}
