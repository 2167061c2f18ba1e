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

/** The elements q for which q times a position is not yet known to lie within a bound: the paper's set U. */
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

  /** Valid until the next change. */
  get elements(): Uint32Array {
    return this.list.subarray(0, this.size);
  }

  fill(position: Permutation, bound: number, elements: ArrayLike<SubgroupElement>): void {
    this.list.set(elements);
    this.size = elements.length;
    this.position = position;
    this.bound = bound;
  }

  /** The word takes the position into the subgroup. Returns how many elements it refines. */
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
