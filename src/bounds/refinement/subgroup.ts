// The square subgroup keeps the corners, and each of the three slices of edges, among themselves. So an element is
// one of 96 permutations and three of 24: a byte for each, multiplied by a small table for each.

import { CORNERS, SOLVED, SYMMETRIES } from "../../cube/index.js";
import { closure, conjugate, identity, multiply, type Permutation } from "../../group/index.js";
import type { CubeGroup } from "./cube-group.js";

/** Four bytes, the corners in the lowest. */
export type SubgroupElement = number;

const FACTORS = 4;

interface Factor {
  readonly facelets: readonly number[];
  readonly elements: readonly Permutation[];
  readonly numbers: ReadonlyMap<number, number>;
  /** A row for each second factor. */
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

/** The facelets of the corners, and of each slice. */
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

/** Fast multiplication in the square subgroup. */
export class SquareSubgroup {
  readonly factors: readonly Factor[];
  /** By their distance in half turns. */
  readonly elements: Uint32Array;
  /** The size of a table that `placeOf` indexes. */
  readonly tableSize: number;
  /** For each symmetry, factor and value: its image, as an element. */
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

  /** The position must be in the subgroup. */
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

  /** The elements that the symmetries make of one, each once. */
  classOf(element: SubgroupElement): SubgroupElement[] {
    return [...new Set(identity(SYMMETRIES.length).map((symmetry) => this.conjugate(element, symmetry)))];
  }
}
