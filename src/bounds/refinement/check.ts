// Verifies a certificate of refinement, on plain permutations.
//
// An element is bad if it needs more moves than its level's bound. The invariant of a level: each cell holds all the
// bad elements of its coset, and each coset at that depth with a bad element is a symmetric image of a cell's.
// A move takes a bad element of the next level to a bad one of this, so the cells' children are all that can be bad.

import { sum } from "../../base/arithmetic.js";
import { ProofError } from "../../base/errors.js";
import { bisect } from "../../base/ranges.js";
import { inverseOf, invertMoves, MOVES_UNDER, type Sequence, SYMMETRIES } from "../../cube/index.js";
import { conjugate, invert, multiply, type Permutation } from "../../group/index.js";
import type { RefinementCertificate } from "./certificate.js";
import { type Listing, uncheckedFacts } from "./check-listings.js";
import { type Claim, type Conclusion, conclude } from "./conclusion.js";
import { CosetList } from "./coset-list.js";
import { CubeGroup } from "./cube-group.js";
import { PlainSubgroup } from "./plain-subgroup.js";
import { unpackWords, wordListsIn } from "./word-lists.js";

interface CheckedLevel extends Claim {
  /** Elements that are not shown to meet the bound. Only a level with none counts. */
  readonly left: number;
}

export interface CheckedRefinement extends Conclusion {
  readonly subgroupDiameter: number;
  readonly levels: readonly CheckedLevel[];
  /** For a certificate about one coset: a word that leads to it. */
  readonly coset?: Sequence;
  /** What the run computed, and the check has not. */
  readonly unchecked: readonly string[];
}

/** Its elements are q times its word. */
interface Cell {
  readonly word: Sequence;
  readonly elements: readonly number[];
}

/** Takes the share of a level that is done. It may wait, or throw to stop the check. */
export type Pace = (depth: number, fraction: number) => Promise<void>;

const CELLS_PER_PACE = 2000;

class Checker {
  constructor(
    private readonly group: CubeGroup,
    private readonly subgroup: PlainSubgroup,
    private readonly pace: Pace,
  ) {}

  /** The first word names the coset. */
  start([first, ...others]: readonly Sequence[], bound: number): Cell {
    if (!first) throw new ProofError("a coset has no word");
    const word = invertMoves(first);
    const position = this.group.apply(word);
    const elements = new Set<number>();
    for (
      let element = this.ballSize(bound - this.group.lengthOf(first));
      element < this.subgroup.size;
      element++
    )
      elements.add(element);
    for (const other of others) this.sift(elements, position, other, bound);
    return { word, elements: [...elements] };
  }

  /** From the cells that are left at one level to those of the next, whose depth and bound are given. */
  async project(
    parents: readonly Cell[],
    chunks: readonly Uint8Array[],
    { depth, bound }: Claim,
  ): Promise<Cell[]> {
    const { group } = this;
    const list = new CosetList(group, parents.length, (place) => group.apply(parents[place].word));
    while (list.length < parents.length) list.add();
    const evidence = wordListsIn(chunks);
    const cells: Cell[] = [];
    for (const [place, parent] of parents.entries()) {
      if (place % CELLS_PER_PACE === 0) await this.pace(depth, place / parents.length);
      const position = group.apply(parent.word);
      for (const move of group.steps) {
        const words: Sequence[] | undefined = evidence.next().value;
        if (!words) throw new ProofError(`the words of depth ${depth} end too soon`);
        const child = multiply(position, group.turns[move]);
        const elements = new Set(parent.elements);
        for (const word of words) {
          this.sift(elements, child, word, bound);
          const length = group.lengthOf(word);
          // The coset lies nearer than this level, and so is no part of it.
          if (length < depth) elements.clear();
          if (length === depth && elements.size > 0 && group.steps.includes(word[0]))
            this.compareWithNearer(elements, child, word[0], { list, parents, place, move });
        }
        if (elements.size > 0) cells.push({ word: [...parent.word, move], elements: [...elements] });
      }
    }
    if (!evidence.next().done)
      throw new ProofError(`depth ${depth} has words for more cosets than there are`);
    return cells;
  }

  /** The move `back` leads to the level before. An element that is not bad there is not bad here. */
  private compareWithNearer(
    elements: Set<number>,
    child: Permutation,
    back: number,
    origin: { list: CosetList; parents: readonly Cell[]; place: number; move: number },
  ): void {
    const { subgroup } = this;
    const matches = origin.list.find(multiply(child, this.group.turns[back]));
    if (matches.length === 0) elements.clear();
    for (const { place, symmetry, offset } of matches) {
      // An earlier child is an image of this one, and has answered for it.
      if (
        place < origin.place ||
        (place === origin.place && MOVES_UNDER[symmetry][inverseOf(back)] < origin.move)
      )
        elements.clear();
      const bad = new Set(origin.parents[place].elements);
      for (const element of elements) {
        const image = multiply(conjugate(subgroup.permutationOf(element), SYMMETRIES[symmetry]), offset);
        if (!bad.has(subgroup.numberOf(image) as number)) elements.delete(element);
      }
    }
  }

  /** Drops each element that the word, and then a word for the subgroup, solves within the bound. */
  private sift(elements: Set<number>, position: Permutation, word: Sequence, bound: number): void {
    const { group, subgroup } = this;
    const end = group.apply(word, position);
    if (subgroup.numberOf(end) === undefined)
      throw new ProofError("a word does not lead its coset to the subgroup");
    const near = this.ballSize(bound - group.lengthOf(word));
    if (near < elements.size) {
      const back = invert(end);
      for (let product = 0; product < near; product++) elements.delete(subgroup.times(product, back));
    } else {
      for (const element of elements) if (subgroup.times(element, end) < near) elements.delete(element);
    }
  }

  private ballSize(radius: number): number {
    const { lengths } = this.subgroup;
    return bisect(lengths.length, (element) => lengths[element] > radius);
  }
}

const elementsIn = (cells: readonly Cell[]): number => sum(cells, ({ elements }) => elements.length);

/** Throws a ProofError at the first step that does not hold. The caller compares the result with the claim. */
export async function checkRefinement(
  certificate: RefinementCertificate,
  pace: Pace,
): Promise<CheckedRefinement> {
  const group = new CubeGroup(certificate.space, certificate.metric);
  const subgroup = new PlainSubgroup(group, unpackWords(certificate.subgroup));
  const subgroupDiameter = subgroup.diameter;
  const checker = new Checker(group, subgroup, pace);
  const levels: CheckedLevel[] = [];
  const listings: Listing[] = [];

  for (const chain of certificate.chains) {
    const [first, ...later] = chain.levels;
    if (chain.depth === null) {
      const { word, elements } = checker.start([...wordListsIn(first)].flat(), chain.bound);
      const plain = group.lengthOf(word) + subgroupDiameter;
      const bound = elements.length === 0 ? chain.bound : plain;
      return { bound, assumptions: [], subgroupDiameter, levels, coset: word, unchecked: [] };
    }
    let cells: Cell[] = [];
    const lists = [...wordListsIn(first)];
    for (const [place, words] of lists.entries()) {
      if (place % CELLS_PER_PACE === 0) await pace(chain.depth, place / lists.length);
      cells.push(checker.start(words, chain.bound));
    }
    let level: Claim = { depth: chain.depth, bound: chain.bound };
    listings.push({ depth: level.depth, words: cells.map(({ word }) => word) });
    cells = cells.filter(({ elements }) => elements.length > 0);
    levels.push({ ...level, left: elementsIn(cells) });
    for (const chunks of later) {
      level = { depth: level.depth + 1, bound: level.bound + 1 };
      cells = await checker.project(cells, chunks, level);
      levels.push({ ...level, left: elementsIn(cells) });
    }
  }

  const diameter = certificate.isComplete ? certificate.cosets.length - 1 : null;
  const conclusion = conclude(
    group,
    subgroupDiameter,
    diameter,
    levels.filter(({ left }) => left === 0),
  );
  return {
    ...conclusion,
    subgroupDiameter,
    levels,
    unchecked: uncheckedFacts(group, certificate, listings),
  };
}
