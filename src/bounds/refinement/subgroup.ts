// The square subgroup keeps the corners among themselves, and the edges of each of the three slices too. So
// an element has four factors: one of 96 permutations of the corners, and one of 24 for each slice. Each
// factor takes a byte, and is multiplied by a small table of its own. Half of the 96 × 24³ combinations are
// elements.

import { CORNERS, SOLVED, SYMMETRIES } from "../../cube/index.js";
import { closure, conjugate, identity, multiply, type Permutation } from "../../group/index.js";
import type { CubeGroup } from "./cube-group.js";

/** An element has a byte for each factor, with the corners in the lowest. */
export type SubgroupElement = number;

const FACTORS = 4;

interface Factor {
  readonly facelets: readonly number[];
  readonly elements: readonly Permutation[];
  readonly numbers: ReadonlyMap<number, number>;
  /** This table has a row for each right-hand operand, and a column for each left-hand one. */
  readonly products: Uint8Array;
}

function keyWithin(facelets: readonly number[], position: Permutation): number {
  let key = 0;
  for (const facelet of facelets) key = key * SOLVED.length + position[facelet];
  return key;
}

function factorOn(
  points: ReadonlySet<number>,
  { halfTurns, facelets: referenceFacelets }: CubeGroup,
): Factor {
  const elements = closure(halfTurns.map((turn) => turn.map((from, to) => (points.has(to) ? from : to))));
  const facelets = referenceFacelets.filter((facelet) => points.has(facelet));
  const numbers = new Map(elements.map((element, number) => [keyWithin(facelets, element), number]));
  const products = elements.flatMap((second) =>
    elements.map((first) => numbers.get(keyWithin(facelets, multiply(first, second))) as number),
  );
  return { facelets, elements, numbers, products: Uint8Array.from(products) };
}

/** Returns the facelets of the corners, and those of each slice. */
function factorPoints(): Set<number>[] {
  const edgesOf = (edges: number[]): Set<number> =>
    new Set(edges.flatMap((edge) => [2 * edge, 2 * edge + 1]));
  return [
    new Set(SOLVED.slice(CORNERS.firstFacelet)),
    edgesOf([0, 2, 4, 6]),
    edgesOf([1, 3, 5, 7]),
    edgesOf([8, 9, 10, 11]),
  ];
}

/** This class multiplies and conjugates elements of the square subgroup by table. */
export class SquareSubgroup {
  readonly factors: readonly Factor[];
  /** These are all the elements, in order of their distance in half turns. */
  readonly elements: Uint32Array;
  /** A table that `placeOf` indexes has this many entries. */
  readonly tableSize: number;
  /**
   * This holds the image of each value of each factor under each symmetry. A symmetry may exchange slices, so
   * an image is a whole element.
   */
  private readonly images: Uint32Array;

  constructor(group: CubeGroup) {
    this.factors = factorPoints().map((points) => factorOn(points, group));
    this.tableSize = this.factors.reduce((size, { elements }) => size * elements.length, 1);
    this.images = new Uint32Array(SYMMETRIES.length * FACTORS * 256);
    SYMMETRIES.forEach((by, symmetry) => {
      this.factors.forEach(({ elements }, factor) => {
        const images = elements.map((element) => this.elementOf(conjugate(element, by)));
        this.images.set(images, (symmetry * FACTORS + factor) * 256);
      });
    });

    const generators = group.halfTurns.map((turn) => this.elementOf(turn));
    const isListed = new Uint8Array(this.tableSize).fill(1, 0, 1);
    this.elements = new Uint32Array(Number(group.subgroup.order));
    for (let next = 0, length = 1; length < this.elements.length; next++) {
      for (const generator of generators) {
        const product = this.multiply(this.elements[next], generator);
        if (isListed[this.placeOf(product)]++ === 0) this.elements[length++] = product;
      }
    }
  }

  /** Returns the element that a position is. The position must be in the subgroup. */
  elementOf(position: Permutation): SubgroupElement {
    let element = 0;
    for (let factor = 0; factor < FACTORS; factor++) {
      const { facelets, numbers } = this.factors[factor];
      const value = numbers.get(keyWithin(facelets, position));
      if (value === undefined) throw new Error("A position is not in the square subgroup.");
      element |= value << (8 * factor);
    }
    return element;
  }

  positionOf(element: SubgroupElement): Permutation {
    return this.factors
      .map(({ elements }, factor) => elements[(element >> (8 * factor)) & 255])
      .reduce((product, part) => multiply(product, part));
  }

  placeOf(element: SubgroupElement): number {
    let place = 0;
    for (let factor = 0; factor < FACTORS; factor++)
      place = place * this.factors[factor].elements.length + ((element >> (8 * factor)) & 255);
    return place;
  }

  multiply(first: SubgroupElement, second: SubgroupElement): SubgroupElement {
    let product = 0;
    for (let factor = 0, shift = 0; factor < FACTORS; factor++, shift += 8) {
      const { elements, products } = this.factors[factor];
      product |= products[((second >> shift) & 255) * elements.length + ((first >> shift) & 255)] << shift;
    }
    return product;
  }

  conjugate(element: SubgroupElement, symmetry: number): SubgroupElement {
    let image = 0;
    for (let factor = 0; factor < FACTORS; factor++)
      image |= this.images[(symmetry * FACTORS + factor) * 256 + ((element >> (8 * factor)) & 255)];
    return image;
  }

  /** Returns the images of an element under the symmetries, each once. */
  classOf(element: SubgroupElement): SubgroupElement[] {
    return [...new Set(identity(SYMMETRIES.length).map((symmetry) => this.conjugate(element, symmetry)))];
  }
}
