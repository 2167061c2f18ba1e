import { multinomial, sum } from "../../../src/base/arithmetic.js";
import { type Core, keepsTwistSums } from "../index.js";
import type { Families } from "./families.js";
import { assignmentOf, BLOCK, OUTER, outerClassOf } from "./split.js";

/** These are the numbers of values of the coordinates. OUTER counts only what the block does not hold. */
export type Sizes = [outer: number, rows: number, columns: number, blocks: number];

/** This maps each of some orbits to the assignments of its kinds. */
export type PartialSplit = ReadonlyMap<number, readonly number[]>;

/**
 * This counts the values of a split's coordinates, supposing that the moves can give every arrangement. If there are
 * `families`, it counts the values within one shape, where each family has slots of its own.
 */
export class SplitSizer {
  private readonly keepsSum: boolean[];

  constructor(
    private readonly core: Core,
    private readonly families: Families | null,
  ) {
    this.keepsSum = keepsTwistSums(core);
  }

  /** `points` is about the degree of the row and of the column together. */
  measure(split: PartialSplit): { sizes: Sizes; points: number } {
    const sizes: Sizes = [1, 1, 1, 1];
    let points = 0;
    for (const [orbit, assignments] of split) {
      const { kinds, orientations } = this.core.orbits[orbit];
      const classes = new Map<
        string,
        { identity: number; isInBlock: boolean; counts: number[]; codes: number }
      >();
      const twistHolders = new Set<number>();
      kinds.forEach(({ count, modulus }, kind) => {
        const { identity, orientation, isInBlock } = assignmentOf(assignments[kind]);
        const name = outerClassOf(this.core, orbit, assignments, kind);
        const found = classes.get(name) ?? { identity, isInBlock, counts: [], codes: 0 };
        classes.set(name, found);
        found.counts.push(count);
        found.codes += orientation === identity ? modulus : 1;
        const twistHolder = orientation === OUTER && isInBlock ? BLOCK : orientation;
        twistHolders.add(twistHolder);
        sizes[twistHolder] *= modulus ** count;
        if (orientation !== identity && orientation !== OUTER) points += count * modulus;
      });
      const inBlock: number[] = [];
      for (const { identity, isInBlock, counts, codes } of classes.values()) {
        const pieces = sum(counts, (count) => count);
        if (isInBlock) inBlock.push(pieces);
        sizes[identity] *= multinomial(counts);
        if (identity !== OUTER) points += pieces * codes;
      }
      sizes[OUTER] *= this.bucketArrangements(orbit, assignments);
      sizes[BLOCK] *= multinomial(inBlock);
      if (this.keepsSum[orbit] && twistHolders.size === 1) sizes[[...twistHolders][0]] /= orientations;
    }
    return { sizes, points };
  }

  private bucketArrangements(orbit: number, assignments: readonly number[]): number {
    const countsByFamily = new Map<number, Map<string, number>>();
    this.core.orbits[orbit].kinds.forEach(({ count }, kind) => {
      const family = this.families?.familyOf[orbit][kind] ?? 0;
      const counts = countsByFamily.get(family) ?? new Map<string, number>();
      const name = assignmentOf(assignments[kind]).isInBlock
        ? "the rest"
        : outerClassOf(this.core, orbit, assignments, kind);
      countsByFamily.set(family, counts.set(name, (counts.get(name) ?? 0) + count));
    });
    return [...countsByFamily.values()].reduce((ways, counts) => ways * multinomial(counts.values()), 1);
  }
}
