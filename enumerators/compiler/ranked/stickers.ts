// A chain of parts sees a state as the colours of its stickers. The first sticker of a slot has the slot's own colour, and
// each further one has that of the same piece twisted once more. A move then only permutes the stickers.
//
// The kernel holds a byte for each sticker, with one more than its colour. Each orbit starts on a vector, and is padded
// with zeroes.

import { roundUp } from "../../../src/base/arithmetic.js";
import type { Permutation } from "../../../src/group/index.js";
import { Facelets } from "../../definitions/index.js";
import { type Core, type CoreState, twisted } from "../index.js";

const VECTOR_BYTES = 16;
/** The kernel's key for a part has a bit for each sticker of one orbit. */
export const MAX_ORBIT_STICKERS = 64;
/** A shuffle of bytes gives a zero for this source. */
const NO_SOURCE = 0xff;

export interface OrbitBytes {
  readonly firstSticker: number;
  readonly stickers: number;
  readonly offset: number;
  readonly bytes: number;
}

export class Stickers {
  readonly facelets: Facelets;
  readonly orbits: readonly OrbitBytes[];
  readonly stateBytes: number;
  /** This gives the byte of each sticker. */
  readonly byteOf: readonly number[];

  constructor(private readonly core: Core) {
    this.facelets = new Facelets(core.orbits);
    const byteOf: number[] = [];
    let offset = 0;
    this.orbits = core.orbits.map(({ pieces, orientations }) => {
      const stickers = pieces * orientations;
      const orbit = { firstSticker: byteOf.length, stickers, offset, bytes: roundUp(stickers, VECTOR_BYTES) };
      for (let sticker = 0; sticker < stickers; sticker++) byteOf.push(offset + sticker);
      offset += orbit.bytes;
      return orbit;
    });
    this.stateBytes = offset;
    this.byteOf = byteOf;
  }

  /** Lists the stickers of an orbit, or of some of its slots. */
  within({ orbit, slots }: { orbit: number; slots?: readonly number[] }): number[] {
    const { slotOf, orbitOf } = this.facelets;
    return [...slotOf.keys()].filter(
      (sticker) => orbitOf[slotOf[sticker]] === orbit && (slots?.includes(slotOf[sticker]) ?? true),
    );
  }

  of(state: CoreState): number[] {
    const { slotOf, first, orbitOf } = this.facelets;
    return slotOf.map((slot, sticker) =>
      twisted(this.core.orbits[orbitOf[slot]], state[slot], sticker - first[slot]),
    );
  }

  stateOf(colours: readonly number[]): CoreState {
    return this.facelets.first.map((sticker) => colours[sticker]);
  }

  bytesOf(state: CoreState): Uint8Array {
    const bytes = new Uint8Array(this.stateBytes);
    for (const [sticker, colour] of this.of(state).entries()) bytes[this.byteOf[sticker]] = colour + 1;
    return bytes;
  }

  /** Writes some permutations end to end. Each byte has its source, counted from the start of its orbit. */
  shufflesOf(permutations: readonly Permutation[]): Uint8Array {
    const shuffles = new Uint8Array(permutations.length * this.stateBytes).fill(NO_SOURCE);
    permutations.forEach((permutation, place) => {
      for (const { firstSticker, stickers, offset } of this.orbits) {
        for (let at = 0; at < stickers; at++)
          shuffles[place * this.stateBytes + offset + at] = permutation[firstSticker + at] - firstSticker;
      }
    });
    return shuffles;
  }

  permutationAt(shuffles: Uint8Array, place: number): Permutation {
    const permutation: number[] = [];
    for (const { firstSticker, stickers, offset } of this.orbits) {
      for (let at = 0; at < stickers; at++)
        permutation.push(firstSticker + shuffles[place * this.stateBytes + offset + at]);
    }
    return permutation;
  }

  inversesOf(shuffles: Uint8Array): Uint8Array {
    const inverses = new Uint8Array(shuffles.length).fill(NO_SOURCE);
    for (let start = 0; start < shuffles.length; start += this.stateBytes) {
      for (const { stickers, offset } of this.orbits)
        for (let at = 0; at < stickers; at++) inverses[start + offset + shuffles[start + offset + at]] = at;
    }
    return inverses;
  }
}
