// Section 7.4. An element at the next depth is unrefined only if each move that leads nearer gives an unrefined one.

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
  /** The moves that take each element to one that the level before has left. */
  readonly waysBack: Sequence;
  /** Those that its evidence has so far. The checker sifts by every word, so the refiner must too. */
  readonly words: readonly Sequence[];
}

/** From the cells of one level to those of the next. Of all the ways to one class, the first makes its cell. */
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

  /** A cell, or null, for each move from a parent. The evidence gets a word for whatever is left out. */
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
