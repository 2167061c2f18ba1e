import { sum } from "../../src/base/arithmetic.js";
import { identity, keyOf, multiply, type Permutation } from "../../src/group/index.js";

/** Three moves are enough to see `U U U` and `U D U`. */
const WINDOW = 3;

/**
 * Canonical sequences: the words in which every stretch of up to three moves is the first, in order of
 * length and then of the moves, to give its product. Each group element has a shortest word among them.
 */
export class Words {
  /** By length, up to the window. */
  private readonly minimal: { word: number[]; product: Permutation }[][];
  private readonly products = new Set<string>();
  private readonly followers = new Map<string, number[]>();
  private readonly counts = new Map<number, number>();

  constructor(private readonly moves: readonly Permutation[]) {
    const unit = identity(moves[0].length);
    this.minimal = [[{ word: [], product: unit }]];
    this.products.add(keyOf(unit));
  }

  count(length: number): number {
    const known = this.counts.get(length);
    if (known !== undefined) return known;
    this.explore(length);
    let endings = new Map<string, { tail: number[]; words: number }>([["", { tail: [], words: 1 }]]);
    for (let step = 0; step < length; step++) {
      const longer: typeof endings = new Map();
      for (const { tail, words } of endings.values()) {
        for (const move of this.movesAfter(tail)) {
          const next = [...tail, move].slice(1 - WINDOW);
          longer.set(keyOf(next), { tail: next, words: words + (longer.get(keyOf(next))?.words ?? 0) });
        }
      }
      endings = longer;
    }
    const count = sum(endings.values(), ({ words }) => words);
    this.counts.set(length, count);
    return count;
  }

  /** All the words of one length, end to end. */
  list(length: number): Uint8Array {
    const list = new Uint8Array(this.count(length) * length);
    let filled = 0;
    const extend = (word: number[]): void => {
      if (word.length === length) list.set(word, length * filled++);
      else for (const move of this.movesAfter(word)) extend([...word, move]);
    };
    extend([]);
    return list;
  }

  private movesAfter(word: number[]): number[] {
    return this.followers.get(keyOf(word.slice(1 - WINDOW))) ?? [];
  }

  private explore(length: number): void {
    while (this.minimal.length <= Math.min(length, WINDOW)) {
      const longer = this.minimal[this.minimal.length - 1].flatMap(({ word, product }) => {
        const fresh = this.moves.flatMap((permutation, move) => {
          const next = multiply(product, permutation);
          if (this.products.has(keyOf(next))) return [];
          this.products.add(keyOf(next));
          return [{ word: [...word, move], product: next }];
        });
        this.followers.set(
          keyOf(word),
          fresh.map((found) => found.word[word.length]),
        );
        return fresh;
      });
      this.minimal.push(longer);
    }
  }
}
