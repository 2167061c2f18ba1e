// Works out, from the words of a certificate, which positions of a level are not shown to meet the level's bound.
//
// Call a position bad if it needs more moves than the bound of its level. A cell is a coset, given by a word, with
// some elements q of the subgroup, each of which stands for the position q times that word. For each level we keep:
//
//   1. Each coset at the level's depth that has a bad position is a symmetric image of some cell's coset.
//   2. A cell holds every bad position of its coset, unless that coset lies nearer than the level's depth.
//
// So a level with no cells has no bad position. For the first level of a chain, listings.ts shows (1), and a position
// leaves its cell only when a word solves it within the bound. The next level is one move deeper and has a bound that is
// one greater. Every neighbour of a position that is bad there is bad here. So the children of the cells, by all moves,
// satisfy both statements, and `project` then drops only what it shows to be needless.

import { ProofError } from "../../base/errors.js";
import { inverseOf, invertMoves, MOVES_UNDER, type Sequence, SYMMETRIES } from "../../cube/index.js";
import { conjugate, invert, multiply, type Permutation } from "../../group/index.js";
import type { Pace } from "../pace.js";
import { type ClassMatch, CosetClasses } from "./coset-classes.js";
import type { PlainGroup } from "./plain-group.js";
import type { PlainSubgroup } from "./plain-subgroup.js";
import { readWordLists } from "./words.js";

export interface CheckedCell {
  readonly word: Sequence;
  readonly elements: readonly number[];
}

/** Every position whose coset lies at this depth needs at most `bound` moves. */
export interface LevelClaim {
  readonly depth: number;
  readonly bound: number;
}

/** How a child was made: from the parent at this place, by this move. Children are made in this order. */
interface Origin {
  readonly place: number;
  readonly move: number;
}

const CELLS_PER_PACE = 2000;

export class ChainChecker {
  constructor(
    private readonly group: PlainGroup,
    private readonly subgroup: PlainSubgroup,
    private readonly pace: Pace,
  ) {}

  /** Each word leads from one coset to the subgroup. The first of them says which coset that is. */
  cellOf([first, ...others]: readonly Sequence[], bound: number): CheckedCell {
    if (!first) throw new ProofError("a coset has no word");
    const { group, subgroup } = this;
    const word = invertMoves(first);
    const position = group.apply(word);
    // The first word takes the position of each element to that element itself.
    const elements = new Set<number>();
    for (
      let element = subgroup.countWithin(bound - group.lengthOf(first));
      element < subgroup.size;
      element++
    )
      elements.add(element);
    for (const other of others) this.dropSolved(elements, position, other, bound);
    return { word, elements: [...elements] };
  }

  /** A cell for each listed coset, empty or not. */
  async firstLevel(chunks: readonly Uint8Array[], { depth, bound }: LevelClaim): Promise<CheckedCell[]> {
    const lists = [...readWordLists(chunks)];
    const cells: CheckedCell[] = [];
    for (const [place, words] of lists.entries()) {
      if (place % CELLS_PER_PACE === 0) await this.pace(depth, place / lists.length);
      cells.push(this.cellOf(words, bound));
      if (words.some((word) => this.group.lengthOf(word) < depth))
        throw new ProofError(`a coset that it lists for depth ${depth} has a shorter word`);
    }
    return cells;
  }

  /** From the cells of one level to those of the next, whose claim is given. It has a list of words for every child. */
  async project(
    parents: readonly CheckedCell[],
    chunks: readonly Uint8Array[],
    { depth, bound }: LevelClaim,
  ): Promise<CheckedCell[]> {
    const { group } = this;
    const classes = new CosetClasses(group, this.subgroup);
    for (const { word } of parents) classes.add(group.apply(word));
    const lists = readWordLists(chunks);
    const cells: CheckedCell[] = [];
    for (const [place, parent] of parents.entries()) {
      if (place % CELLS_PER_PACE === 0) await this.pace(depth, place / parents.length);
      const position = group.apply(parent.word);
      for (const move of group.steps) {
        const words: Sequence[] | undefined = lists.next().value;
        if (!words) throw new ProofError(`the words of depth ${depth} end too soon`);
        const child = multiply(position, group.turns[move]);
        const elements = new Set(parent.elements);
        for (const word of words) {
          this.dropSolved(elements, child, word, bound);
          const length = group.lengthOf(word);
          // The word shows that the coset lies nearer than this level, and so is no part of it.
          if (length < depth) elements.clear();
          // If the coset does lie at this depth, the word is a shortest one, and its first move leads to the level before.
          if (length === depth && elements.size > 0 && group.steps.includes(word[0])) {
            const matches = classes.matchesOf(multiply(child, group.turns[word[0]]));
            if (this.hasEarlierImage(matches, word[0], { place, move })) elements.clear();
            this.keepIfNearerIsHeld(elements, matches, parents);
          }
        }
        if (elements.size > 0) cells.push({ word: [...parent.word, move], elements: [...elements] });
      }
    }
    if (!lists.next().done) throw new ProofError(`depth ${depth} has words for more cosets than there are`);
    return cells;
  }

  /**
   * The move `back` takes the child to an image of a parent, so undoing it makes an image of the child from that parent.
   * If that one is made earlier, this one is needless. The first child of each class is never dropped for this reason.
   */
  private hasEarlierImage(matches: readonly ClassMatch[], back: number, origin: Origin): boolean {
    return matches.some(
      ({ place, symmetry }) =>
        place < origin.place ||
        (place === origin.place && MOVES_UNDER[symmetry][inverseOf(back)] < origin.move),
    );
  }

  /** A bad position has a bad neighbour in the level before, which by (1) and (2) every matching parent holds. */
  private keepIfNearerIsHeld(
    elements: Set<number>,
    matches: readonly ClassMatch[],
    parents: readonly CheckedCell[],
  ): void {
    const { subgroup } = this;
    if (matches.length === 0) elements.clear();
    for (const { place, symmetry, offset } of matches) {
      if (elements.size === 0) return;
      const held = new Set(parents[place].elements);
      for (const element of elements) {
        const image = multiply(conjugate(subgroup.permutationOf(element), SYMMETRIES[symmetry]), offset);
        if (!held.has(subgroup.numberOf(image) as number)) elements.delete(element);
      }
    }
  }

  /** The word takes q times the position to q times `end`. If the subgroup's word for that is short enough, q is solved. */
  private dropSolved(elements: Set<number>, position: Permutation, word: Sequence, bound: number): void {
    const { group, subgroup } = this;
    const end = group.apply(word, position);
    if (subgroup.numberOf(end) === undefined)
      throw new ProofError("a word does not lead its coset to the subgroup");
    const near = subgroup.countWithin(bound - group.lengthOf(word));
    // Both loops drop the same elements, and the shorter one is taken.
    if (near < elements.size) {
      const back = invert(end);
      for (let product = 0; product < near; product++) elements.delete(subgroup.times(product, back));
    } else {
      for (const element of elements) if (subgroup.times(element, end) < near) elements.delete(element);
    }
  }
}
