// With frames or symmetries, nearly every link has an image of its own, and to make its map takes a hash look-up
// for each value. But the images lie in a group, and a stabilizer chain writes each element of a group as a
// product with one factor from each transversal. If several levels of the chain are taken as one, a few hundred
// factors give every image as a product of two or three. Their maps are made once, and a link only composes them.

import { sum } from "../../../src/base/arithmetic.js";
import { invert, type Permutation, type StabilizerChain } from "../../../src/group/index.js";

/** A stage is some consecutive levels of a stabilizer chain. It has a factor for each image of its base. */
export interface FactorStage {
  readonly base: readonly number[];
  readonly factorCount: number;
}

function factorsIn(stages: readonly FactorStage[]): number {
  return sum(stages, ({ factorCount }) => factorCount);
}

/**
 * Returns the fewest stages that have at most so many factors in all, or null if there are none. Of those it prefers the
 * ones with the fewest factors, whose maps are the quickest to make and the likeliest to stay in the processor's caches.
 */
export function chooseStages(group: StabilizerChain, mostFactors: number): FactorStage[] | null {
  const levels = group.transversals();
  let best: FactorStage[] | null = null;
  for (let largest = mostFactors; largest >= 2; largest = Math.floor(0.9 * largest)) {
    const stages: { base: number[]; factorCount: number }[] = [];
    for (const { base, elements } of levels) {
      if ((stages.at(-1)?.factorCount ?? largest) * elements.length > largest)
        stages.push({ base: [], factorCount: 1 });
      stages[stages.length - 1].base.push(base);
      stages[stages.length - 1].factorCount *= elements.length;
    }
    if (best && stages.length > best.length) break;
    if (factorsIn(stages) <= (best ? factorsIn(best) : mostFactors)) best = stages;
  }
  return best;
}

/** The factors of a stage lie in a tree, which branches on the image of each base point in turn. */
interface FactorNode {
  readonly branches: (FactorNode | undefined)[];
  factor: { readonly number: number; readonly inverse: Permutation } | null;
}

function emptyNode(): FactorNode {
  return { branches: [], factor: null };
}

/** This writes the elements of a group as products. The first element that it meets in a coset becomes a factor. */
export class Factorizer {
  readonly factors: Permutation[] = [];
  private readonly roots: FactorNode[];
  /** This is what is left of the element in hand. Every link is factorized, so nothing is allocated for it. */
  private readonly rest: Int32Array;

  constructor(
    private readonly stages: readonly FactorStage[],
    degree: number,
  ) {
    this.roots = stages.map(emptyNode);
    this.rest = new Int32Array(degree);
  }

  /** Returns the numbers of the factors of an element or of its inverse, in the order in which they act on a point. */
  factorize(element: ArrayLike<number>, isInverted: boolean): number[] {
    const { rest, stages } = this;
    for (let point = 0; point < rest.length; point++) {
      if (isInverted) rest[element[point]] = point;
      else rest[point] = element[point];
    }
    const numbers: number[] = [];
    for (let stage = 0; stage < stages.length; stage++) {
      const factor = this.factorAt(stage);
      if (!factor) continue;
      numbers.push(factor.number);
      for (let point = 0; point < rest.length; point++) rest[point] = factor.inverse[rest[point]];
    }
    for (let point = 0; point < rest.length; point++)
      if (rest[point] !== point) throw new Error("An image lies outside the group of its coordinate.");
    return numbers.reverse();
  }

  /** Returns null if what is left fixes the base of the stage already. */
  private factorAt(stage: number): FactorNode["factor"] {
    const { rest } = this;
    let node = this.roots[stage];
    let fixesBase = true;
    for (const point of this.stages[stage].base) {
      fixesBase &&= rest[point] === point;
      node.branches[rest[point]] ??= emptyNode();
      node = node.branches[rest[point]] as FactorNode;
    }
    if (!fixesBase && !node.factor) {
      const factor = Array.from(rest);
      node.factor = { number: this.factors.push(factor) - 1, inverse: invert(factor) };
    }
    return node.factor;
  }
}
