// A mark is a slot together with one colour, so a state has one mark for each slot. A move or a symmetry permutes the
// marks, which lets the group algorithms treat both alike. As everywhere, such a permutation lists sources: it takes each
// mark of a product back to the mark of the state before.

import type { Permutation } from "../../../src/group/index.js";
import type { Core, CoreState, Transform } from "../index.js";

export function markCountOf({ orbits }: Core): number {
  return orbits.reduce((count, { pieces, kindOf }) => count + pieces * kindOf.length, 0);
}

export class Marks {
  readonly count: number;
  /** The marks of a slot are numbered from this on, by their colours. */
  readonly firstOf: readonly number[];
  private readonly slotOf: readonly number[];

  constructor({ orbits, orbitOf }: Core) {
    const slotOf: number[] = [];
    this.firstOf = orbitOf.map((orbit, slot) => {
      const first = slotOf.length;
      for (const _ of orbits[orbit].kindOf) slotOf.push(slot);
      return first;
    });
    this.slotOf = slotOf;
    this.count = slotOf.length;
  }

  permutationOf({ sources, tables }: Transform): Permutation {
    const permutation = new Array<number>(this.count);
    sources.forEach((source, slot) => {
      for (const [colour, image] of tables[slot].entries())
        permutation[this.firstOf[slot] + image] = this.firstOf[source] + colour;
    });
    return permutation;
  }

  /** Returns the state that a permutation takes to this one. */
  before(state: CoreState, permutation: ArrayLike<number>): CoreState {
    const { firstOf, slotOf } = this;
    const result = new Array<number>(state.length);
    for (let slot = 0; slot < state.length; slot++) {
      const mark = permutation[firstOf[slot] + state[slot]];
      result[slotOf[mark]] = mark - firstOf[slotOf[mark]];
    }
    return result;
  }

  /** Returns the state to which a permutation takes this one. */
  after(state: CoreState, permutation: ArrayLike<number>): CoreState {
    const { firstOf, slotOf } = this;
    const result = new Array<number>(state.length);
    for (let mark = 0; mark < this.count; mark++) {
      const source = slotOf[permutation[mark]];
      if (permutation[mark] === firstOf[source] + state[source])
        result[slotOf[mark]] = mark - firstOf[slotOf[mark]];
    }
    return result;
  }
}
