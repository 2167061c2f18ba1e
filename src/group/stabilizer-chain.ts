// The Schreier-Sims algorithm finds the order of a permutation group from its generators, and tests
// membership in it, without listing the group.
//
// Take slots b0, b1, ..., called the base, such that only the identity fixes them all. Let G0 be the group,
// and G(i+1) the elements of G(i) that fix b(i). Two elements of G(i) lie in one coset of G(i+1) exactly when
// they put the same point in b(i). So a transversal, which has one element for each such point, names all the
// cosets, and the order of the group is the product of the sizes of the transversals. For Rubik's cube that
// gives 43,252,003,274,489,856,000 from 18 transversals of at most 24 elements.
//
// To sift a permutation is to divide it, level by level, by the element of the transversal that agrees with
// it on the base slot. It is in the group exactly when that ends in the identity.
//
// The generators of G(i+1) come from Schreier's lemma. Multiply each element of the transversal by each
// generator of G(i), and divide the product by the element of the transversal that agrees with it on b(i).
// These quotients generate G(i+1). All of them are sifted, and those that fail are added. Nothing is random,
// so the answers are certain.

import { identity, invert, isIdentity, type Permutation } from "./permutation.js";
import { WorkLimit } from "./work-limit.js";

/** The transversals are nearly all that a chain holds, so their points take two bytes each. */
export type StoredPermutation = Uint16Array;
/** A `WorkLimit` counts points of eight bytes. */
const STORED_POINTS_PER_KEPT = 4;

/** This is `multiply` for a stored first factor. Each function stays quick by seeing only one kind of list. */
function storedTimes(first: StoredPermutation, second: Permutation): Permutation {
  const result = new Array<number>(second.length);
  for (let slot = 0; slot < second.length; slot++) result[slot] = first[second[slot]];
  return result;
}

function timesStored(first: Permutation, second: StoredPermutation): Permutation {
  const result = new Array<number>(second.length);
  for (let slot = 0; slot < second.length; slot++) result[slot] = first[second[slot]];
  return result;
}

interface Representative {
  readonly element: StoredPermutation;
  readonly inverse: StoredPermutation;
}

/** One level of the chain is the subgroup that fixes the base slots of all earlier levels. */
interface Stabilizer {
  readonly base: number;
  readonly generators: Permutation[];
  /** For each point that can reach the base slot, this has an element that puts it there, and its inverse. */
  readonly transversal: Map<number, Representative>;
}

/** Making a permutation takes as long as this many steps, whatever its degree. */
const STEPS_TO_ALLOCATE = 16;

/** A stabilizer chain represents the permutation group that its generators generate. */
export class StabilizerChain {
  private readonly stabilizers: Stabilizer[] = [];

  /** The base starts with the slots of `base`, in that order, and is extended as needed. */
  constructor(
    generators: readonly Permutation[],
    private readonly base: readonly number[] = [],
    private readonly limit = new WorkLimit(),
  ) {
    for (const generator of generators) this.add(generator);
  }

  /** Adds a generator. Returns false if the group held it already. */
  add(generator: Permutation): boolean {
    return this.include(generator, 0);
  }

  /** Returns the subgroup that fixes the first `level` slots of the base. */
  stabilizer(level: number): { generators: readonly Permutation[]; order: bigint } {
    const stabilizers = this.stabilizers.slice(level);
    const order = stabilizers.reduce(
      (product, stabilizer) => product * BigInt(stabilizer.transversal.size),
      1n,
    );
    return { generators: stabilizers[0]?.generators ?? [], order };
  }

  /**
   * Returns an element that fixes the earlier slots of the given base, and puts `point` in the slot of this
   * level. Returns "none" if the identity does that, and null if no element does.
   */
  transversalElement(level: number, point: number): Permutation | "none" | null {
    if (point === this.base[level]) return "none";
    const found = this.stabilizers[level]?.transversal.get(point);
    return found ? Array.from(found.element) : null;
  }

  /** Lists the levels at which the group moves the base slot, with an element for each point that it can put there. */
  transversals(): { base: number; elements: StoredPermutation[] }[] {
    return this.stabilizers
      .filter(({ transversal }) => transversal.size > 1)
      .map(({ base, transversal }) => ({
        base,
        elements: [...transversal.values()].map(({ element }) => element),
      }));
  }

  get order(): bigint {
    return this.stabilizer(0).order;
  }

  contains(permutation: Permutation): boolean {
    return this.containsFrom(permutation, 0);
  }

  /** Sifts a permutation through the levels from `level` on. */
  private containsFrom(permutation: Permutation, level: number): boolean {
    let rest = permutation;
    for (let place = level; place < this.stabilizers.length; place++) {
      const { base, transversal } = this.stabilizers[place];
      if (rest[base] === base) continue;
      this.limit.spend(rest.length + STEPS_TO_ALLOCATE);
      const step = transversal.get(rest[base]);
      if (!step) return false;
      rest = storedTimes(step.inverse, rest);
    }
    return isIdentity(rest);
  }

  /**
   * Adds a generator to one level. On return, the levels from there on are a complete chain for their group.
   */
  private include(generator: Permutation, level: number): boolean {
    if (this.containsFrom(generator, level)) return false;
    if (level === this.stabilizers.length) {
      const base = this.base[level] ?? generator.findIndex((point, slot) => point !== slot);
      this.stabilizers.push({
        base,
        generators: [],
        transversal: new Map([[base, this.represent(identity(generator.length))]]),
      });
    }
    const { base, generators, transversal } = this.stabilizers[level];
    generators.push(generator);
    // The older generators have met the older elements of the transversal, so only these products are new.
    // Each is made only in its turn, since all of them would take several times the room of the chain.
    const pending = [...transversal.values()].map(({ element }) => ({ first: generator, second: element }));
    for (let factors = pending.pop(); factors; factors = pending.pop()) {
      const element = timesStored(factors.first, factors.second);
      this.limit.spend(3 * (element.length + STEPS_TO_ALLOCATE));
      const known = transversal.get(element[base]);
      if (known) {
        // By Schreier's lemma, these quotients generate the next level.
        this.include(storedTimes(known.inverse, element), level + 1);
        continue;
      }
      const representative = this.represent(element);
      transversal.set(element[base], representative);
      for (const first of generators) pending.push({ first, second: representative.element });
    }
    return true;
  }

  private represent(element: Permutation): Representative {
    if (element.length > 2 ** 16) throw new RangeError("A stabilizer chain has room for 65,536 points.");
    this.limit.keep((2 * element.length) / STORED_POINTS_PER_KEPT);
    return { element: new Uint16Array(element), inverse: new Uint16Array(invert(element)) };
  }
}
