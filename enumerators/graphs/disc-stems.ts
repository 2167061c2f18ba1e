// The stem of a state of Hanoi is the pegs of its few largest discs, which are the highest digits of its number. If a
// symmetry makes the stem smaller, it makes the whole state smaller, so no least member of a class has that stem. The
// index therefore numbers only the other stems, and appends the remaining digits. Of the 4,096 stems of six discs, the
// six symmetries leave 715, which is 5% more than a sixth.

import { identity } from "../../src/group/index.js";
import type { Numbering } from "./numbered.js";

export const STEM_DISCS = 6;

export class DiscStems implements Numbering {
  /** These are the stems that a least member can have, in order. */
  readonly stems: Uint16Array;
  /** This gives the place of each of those stems in the list. */
  readonly ranks: Uint16Array;
  /** The discs below the stem take this many bits of a state. */
  readonly tailBits: number;
  readonly size: number;
  private readonly tails: number;

  /** `membersOf` lists the class of a state. Every symmetry must leave peg 0 alone. */
  constructor(discs: number, stemDiscs: number, membersOf: (state: number) => number[]) {
    this.tailBits = 2 * (discs - stemDiscs);
    this.tails = 2 ** this.tailBits;
    this.stems = Uint16Array.from(
      identity(4 ** stemDiscs).filter((stem) => membersOf(stem).every((member) => member >= stem)),
    );
    this.ranks = new Uint16Array(4 ** stemDiscs);
    for (const [rank, stem] of this.stems.entries()) this.ranks[stem] = rank;
    this.size = this.stems.length * this.tails;
  }

  numberOf(least: number): number {
    return this.ranks[Math.floor(least / this.tails)] * this.tails + (least % this.tails);
  }

  /** A number in the padding of the layout gives a state whose own number is another. */
  stateOf(number: number): number {
    return (this.stems[Math.floor(number / this.tails)] ?? 0) * this.tails + (number % this.tails);
  }
}
