import { sum } from "../../src/base/arithmetic.js";
import { identity, keyOf, multiply, type Permutation } from "../../src/group/index.js";

/** A window of three moves is enough to rule out `U U U` and `U D U`. */
const WINDOW = 3;

/**
 * These are the canonical sequences of any set of moves. Words are ordered by length and then by their moves.
 * A word is canonical if each stretch of up to three moves in it is the first word to give its product. The
 * first word that gives an element is a shortest one, and is canonical, or an earlier stretch would make an
 * earlier word. So a search by words of one length needs no others. The face turns have 243 words of length
 * 2, not 324.
 */
export class CanonicalWords {
  /** For each length up to the window, this lists the words that are the first to give their product. */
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

  /** Lists all the words of one length, end to end. */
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
