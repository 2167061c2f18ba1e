// Projection carries a refinement from one level to the next, as in Section 7.4 of Kunkle and Cooperman.
//
// The next level's bound is one greater. So if any move takes one of its positions to a refined position of
// this level, it is refined too. Turned round: a position is unrefined only if every move that leads nearer
// gives an unrefined one. All such positions are therefore children of the cells that this level has left,
// and the millions of other cosets need never be looked at.
//
// A cell with the word g has a child for each move m. The position qg goes to qgm, so the child starts with
// the same elements q. It is then cut down in three ways:
//
// 1. If its coset is not at the next depth, it is dropped.
// 2. If an earlier cell, or an earlier move from this one, leads to the same class, it is dropped as a
//    repeat.
// 3. Each other move that leads nearer takes it to a coset of this level. An element stays only if a cell
//    holds its image there. Cells stand for classes, so that takes a symmetry (coset-list.ts).
//
// For whatever is dropped, the evidence gets a word that lets the checker see why. In the square cosets, the
// elements that are left multiply by about 13 with each level, so the other methods must keep them few.

import type { IndexedCoset } from "../../../enumerators/index.js";
import { inverseOf, MOVES_UNDER, type Sequence } from "../../cube/index.js";
import { multiply, type Permutation } from "../../group/index.js";
import type { Cells } from "./cells.js";
import { CosetList } from "./coset-list.js";
import type { CubeGroup } from "./cube-group.js";
import type { DepthOracle } from "./oracle.js";
import type { SquareSubgroup } from "./subgroup.js";
import type { WordListWriter } from "./word-lists.js";

export interface Cell {
  readonly word: Sequence;
  readonly position: Permutation;
  readonly indexed: IndexedCoset;
  readonly elements: Uint32Array;
  /** These moves take each element to one that the level before has left unrefined. */
  readonly waysBack: Sequence;
  /** Its evidence has these words so far. The checker applies every word, so the refiner must too. */
  readonly words: readonly Sequence[];
}

/** A projection makes the cells of the next level from `parents`, which lie at `depth`. */
export class Projection {
  private readonly list: CosetList;

  constructor(
    private readonly group: CubeGroup,
    private readonly subgroup: SquareSubgroup,
    private readonly oracle: DepthOracle,
    readonly parents: Cells,
    private readonly depth: number,
  ) {
    this.list = new CosetList(group, parents.length, (place) => group.apply(parents.wordAt(place)));
    while (this.list.length < parents.length) this.list.add();
  }

  /** Yields a cell, or null, for each move from a parent. The caller ends each child's list of evidence. */
  *childrenOf(place: number, evidence: WordListWriter): Generator<Cell | null> {
    const { group, oracle, parents, depth } = this;
    const word = parents.wordAt(place);
    const position = group.apply(word);
    const start = oracle.cosetOf(word);
    const isSymmetric = this.list.matches(position, place).length > 1;
    for (const move of group.steps) {
      const indexed = oracle.step(start, move);
      const there = oracle.depthOf(indexed, depth - 1, depth + 1);
      if (there <= depth) {
        evidence.add(oracle.descend(indexed, there));
        yield null;
        continue;
      }
      const child = multiply(position, group.turns[move]);
      let elements = parents.elementsAt(place);
      const waysBack = [inverseOf(move)];
      const words: Sequence[] = [];
      for (const back of group.steps) {
        if (elements.length === 0 || (back === inverseOf(move) && !isSymmetric)) continue;
        const nearer = oracle.step(indexed, back);
        if (!oracle.isAt(depth, nearer)) continue;
        waysBack.push(back);
        const kept = this.keptBy(child, back, elements, place, move);
        if (kept.length < elements.length) words.push([back, ...oracle.descend(nearer, depth)]);
        elements = kept;
      }
      for (const each of words) evidence.add(each);
      yield elements.length > 0
        ? { word: [...word, move], position: child, indexed, elements, waysBack, words }
        : null;
    }
  }

  /** Returns the elements that the move `back` takes to unrefined ones, or none if the child is a repeat. */
  private keptBy(
    child: Permutation,
    back: number,
    elements: Uint32Array,
    parent: number,
    move: number,
  ): Uint32Array {
    const { subgroup } = this;
    const matches = this.list.find(multiply(child, this.group.turns[back]));
    const hasEarlierWay = matches.some(
      ({ place, symmetry }) =>
        place < parent || (place === parent && MOVES_UNDER[symmetry][inverseOf(back)] < move),
    );
    if (matches.length === 0 || hasEarlierWay) return elements.subarray(0, 0);
    return matches.reduce((kept, { place, symmetry, offset }) => {
      const unrefined = new Set(this.parents.elementsAt(place));
      const shift = subgroup.elementOf(offset);
      return kept.filter((element) =>
        unrefined.has(subgroup.multiply(subgroup.conjugate(element, symmetry), shift)),
      );
    }, elements);
  }
}
