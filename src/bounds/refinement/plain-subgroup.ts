import { ProofError } from "../../base/errors.js";
import { type Sequence, SOLVED, SYMMETRIES } from "../../cube/index.js";
import { invert, multiply, type Permutation } from "../../group/index.js";
import type { CubeGroup } from "./cube-group.js";

const DEGREE = SOLVED.length;

/** The square subgroup for the checker: every element as a permutation, with the length of a word for it. */
export class PlainSubgroup {
  readonly size: number;
  readonly diameter: number;
  /** Elements are numbered by increasing length. */
  readonly lengths: Uint8Array;
  private readonly permutations: Uint8Array;
  private readonly numbers = new Map<string, number>();
  private readonly shown: number[];

  /** Each word stands for its 48 images, and together they must give the whole subgroup. */
  constructor(
    private readonly group: CubeGroup,
    words: readonly Sequence[],
  ) {
    this.size = Number(group.subgroup.order);
    this.lengths = new Uint8Array(this.size);
    this.permutations = new Uint8Array(this.size * DEGREE);
    this.shown = [...group.facelets];
    const inverses = SYMMETRIES.map(invert);
    for (const word of words.toSorted((first, second) => group.lengthOf(first) - group.lengthOf(second))) {
      const position = group.apply(word);
      if (!group.subgroup.contains(position) || group.lengthOf(word) > 255)
        throw new ProofError("a word for the subgroup does not end in it");
      SYMMETRIES.forEach((by, symmetry) => {
        const image = multiply(multiply(inverses[symmetry], position), by);
        const key = this.keyOf(image, 0, SOLVED);
        if (this.numbers.has(key)) return;
        this.permutations.set(image, this.numbers.size * DEGREE);
        this.lengths[this.numbers.size] = group.lengthOf(word);
        this.numbers.set(key, this.numbers.size);
      });
    }
    if (this.numbers.size < this.size)
      throw new ProofError(`${this.size - this.numbers.size} elements of the subgroup have no word`);
    this.diameter = this.lengths[this.size - 1];
  }

  /** Undefined if the position is not in the subgroup. */
  numberOf(position: Permutation): number | undefined {
    return this.numbers.get(this.keyOf(position, 0, SOLVED));
  }

  permutationOf(element: number): Permutation {
    return Array.from(this.permutations.subarray(element * DEGREE, (element + 1) * DEGREE));
  }

  /** The second factor must be in the subgroup too. */
  times(element: number, second: Permutation): number {
    return this.numbers.get(this.keyOf(this.permutations, element * DEGREE, second)) as number;
  }

  private keyOf(first: ArrayLike<number>, start: number, second: Permutation): string {
    const { facelets } = this.group;
    for (let slot = 0; slot < facelets.length; slot++)
      this.shown[slot] = first[start + second[facelets[slot]]];
    return String.fromCharCode.apply(null, this.shown);
  }
}
