import { ProofError } from "../../base/errors.js";
import { bisect } from "../../base/ranges.js";
import { type Sequence, SOLVED, SYMMETRIES } from "../../cube/index.js";
import { invert, multiply, type Permutation, StabilizerChain } from "../../group/index.js";
import type { PlainGroup } from "./plain-group.js";

const DEGREE = SOLVED.length;

/**
 * Every element of the square subgroup, with the length of a word for it in all the moves. Those lengths are upper
 * bounds on the true distances, which is all that a proof needs. Elements are numbered by increasing length.
 */
export class PlainSubgroup {
  readonly size: number;
  /** The greatest of the lengths. */
  readonly diameter: number;
  private readonly lengths: number[] = [];
  private readonly permutations: Uint8Array;
  private readonly numbers = new Map<string, number>();
  private readonly shown: number[];

  /** A symmetry maps a word to a word of the same length, so each word stands for its 48 images. */
  constructor(
    private readonly group: PlainGroup,
    words: readonly Sequence[],
  ) {
    this.size = Number(group.subgroupOrder);
    this.permutations = new Uint8Array(this.size * DEGREE);
    this.shown = [...group.facelets];
    const chain = new StabilizerChain(group.halfTurns);
    const inverses = SYMMETRIES.map(invert);
    for (const word of words.toSorted((first, second) => group.lengthOf(first) - group.lengthOf(second))) {
      const position = group.apply(word);
      const length = group.lengthOf(word);
      if (!chain.contains(position)) throw new ProofError("a word for the subgroup does not end in it");
      SYMMETRIES.forEach((by, symmetry) => {
        const image = multiply(multiply(inverses[symmetry], position), by);
        const key = this.keyOfProduct(image, 0, SOLVED);
        if (this.numbers.has(key)) return;
        this.permutations.set(image, this.numbers.size * DEGREE);
        this.lengths.push(length);
        this.numbers.set(key, this.numbers.size);
      });
    }
    if (this.numbers.size < this.size)
      throw new ProofError(`${this.size - this.numbers.size} elements of the subgroup have no word`);
    this.diameter = this.lengths[this.size - 1];
  }

  /** The elements whose words have at most this length are those with numbers below the result. */
  countWithin(length: number): number {
    return bisect(this.size, (element) => this.lengths[element] > length);
  }

  /** Returns undefined if the position is not in the subgroup. */
  numberOf(position: Permutation): number | undefined {
    return this.numbers.get(this.keyOfProduct(position, 0, SOLVED));
  }

  permutationOf(element: number): Permutation {
    return Array.from(this.permutations.subarray(element * DEGREE, (element + 1) * DEGREE));
  }

  /** The second factor must be in the subgroup too. */
  times(element: number, second: Permutation): number {
    return this.numbers.get(this.keyOfProduct(this.permutations, element * DEGREE, second)) as number;
  }

  /** The product of two positions, as a string with one character for each slot. The first lies in a list, from `start` on. */
  private keyOfProduct(list: ArrayLike<number>, start: number, second: Permutation): string {
    const { facelets } = this.group;
    for (let slot = 0; slot < facelets.length; slot++)
      this.shown[slot] = list[start + second[facelets[slot]]];
    return String.fromCharCode.apply(null, this.shown);
  }
}
