// This is image intersection, which is Algorithm 2 of Kunkle and Cooperman.
//
// Let w be a word that takes the coset Qg to the subgroup Q. It takes the position qg to qgw, which lies in
// Q, where every distance is known. So qg is within the bound u if qgw is within u less the length of w. The
// product gw is one fixed element of Q, so a whole coset is tested by one multiplication in Q and one look-up
// for each q.
//
// Each word fails on the q that it sends far from the identity. But different words have different gw, and so
// fail on different q, and only the intersection of those sets stays unrefined. With two moves to save, a
// shortest word fails on 22,252 of the 663,552 elements, which is one in 30. A few such words leave very few.

import { MiB } from "../../base/units.js";
import { type Address, Workspace } from "../../base/workspace.js";
import { type Sequence, SYMMETRIES } from "../../cube/index.js";
import type { Permutation } from "../../group/index.js";
import type { CubeGroup } from "./cube-group.js";
import type { SquareSubgroup, SubgroupElement } from "./subgroup.js";

interface Kernel {
  keepUnrefined(
    elements: Address,
    count: number,
    radius: number,
    distances: Address,
    sliceSize: number,
    ...maps: Address[]
  ): number;
}

/** This is the set of the elements q for which q times a position is not yet known to lie within a bound. */
export class UnrefinedSet {
  size = 0;
  private readonly workspace: Workspace;
  private readonly kernel: Kernel;
  private readonly list: Uint32Array;
  private readonly distances: Address;
  private readonly products: Address[];
  private position!: Permutation;
  private bound = 0;

  /** `solutions` has a shortest word for each symmetry class of the subgroup. */
  constructor(
    private readonly group: CubeGroup,
    private readonly subgroup: SquareSubgroup,
    solutions: readonly Sequence[],
  ) {
    const { elements, tableSize, factors } = subgroup;
    const workspace = new Workspace(elements.byteLength + tableSize + MiB);
    this.workspace = workspace;
    this.kernel = workspace.kernel("unrefined-set");
    this.list = workspace.words(workspace.allocate(elements.byteLength), elements.length);
    this.products = factors.map(({ products }) => workspace.copyIn(products));
    this.distances = workspace.allocate(tableSize);
    for (const word of solutions) {
      const element = subgroup.elementOf(group.apply(word));
      const length = group.lengthOf(word);
      for (let symmetry = 0; symmetry < SYMMETRIES.length; symmetry++)
        workspace.u8[this.distances + subgroup.placeOf(subgroup.conjugate(element, symmetry))] = length;
    }
  }

  /** The list is valid until the set next changes. */
  get elements(): Uint32Array {
    return this.list.subarray(0, this.size);
  }

  fill(position: Permutation, bound: number, elements: ArrayLike<SubgroupElement>): void {
    this.list.set(elements);
    this.size = elements.length;
    this.position = position;
    this.bound = bound;
  }

  /**
   * Strikes out the elements that a word refines, and returns how many. The word must take the position into
   * the subgroup.
   */
  refineBy(word: Sequence): number {
    const { group, subgroup, size } = this;
    const end = subgroup.elementOf(group.apply(word, this.position));
    const rowOf = (factor: number): Address =>
      this.products[factor] + ((end >> (8 * factor)) & 255) * subgroup.factors[factor].elements.length;
    this.size = this.kernel.keepUnrefined(
      this.list.byteOffset,
      size,
      this.bound - group.lengthOf(word),
      this.distances,
      subgroup.factors[1].elements.length,
      rowOf(0),
      rowOf(1),
      rowOf(2),
      rowOf(3),
    );
    return size - this.size;
  }

  distanceOf(position: Permutation): number {
    return this.workspace.u8[this.distances + this.subgroup.placeOf(this.subgroup.elementOf(position))];
  }
}
