import { identity, invert, isIdentity, multiply, type Permutation } from "./permutation.js";

/** The subgroup that fixes the base slots of all earlier links. */
interface Link {
  readonly base: number;
  readonly generators: Permutation[];
  /** For each point that can reach the base slot, an element that puts it there, and its inverse. */
  readonly transversal: Map<number, { element: Permutation; inverse: Permutation }>;
}

export class TooMuchWork extends Error {}

/** A permutation group as a chain of stabilizers, by the deterministic Schreier-Sims algorithm. */
export class StabilizerChain {
  private readonly links: Link[] = [];

  private products = 0;

  /**
   * The chain starts with the slots of `base`, in that order. Past `mostProducts` it gives up and throws
   * a `TooMuchWork`, since a large enough group could take hours.
   */
  constructor(
    generators: readonly Permutation[],
    private readonly base: readonly number[] = [],
    private readonly mostProducts: number = Number.POSITIVE_INFINITY,
  ) {
    for (const generator of generators) this.add(generator);
  }

  /** Returns false if the group held it already. */
  add(generator: Permutation): boolean {
    return this.include(generator, 0);
  }

  /** The subgroup that fixes the first `level` slots of the base. */
  stabilizer(level: number): { generators: readonly Permutation[]; order: bigint } {
    const links = this.links.slice(level);
    const order = links.reduce((product, link) => product * BigInt(link.transversal.size), 1n);
    return { generators: links[0]?.generators ?? [], order };
  }

  /** An element that fixes the earlier base slots and puts `point` in this one; "none" if that is done. */
  stepTo(level: number, point: number): Permutation | "none" | null {
    return point === this.base[level] ? "none" : (this.links[level]?.transversal.get(point)?.element ?? null);
  }

  get order(): bigint {
    return this.stabilizer(0).order;
  }

  contains(permutation: Permutation): boolean {
    return this.sifts(permutation, 0);
  }

  private sifts(permutation: Permutation, level: number): boolean {
    let rest = permutation;
    for (let place = level; place < this.links.length; place++) {
      const { base, transversal } = this.links[place];
      if (rest[base] === base) continue;
      if (++this.products > this.mostProducts) throw new TooMuchWork();
      const step = transversal.get(rest[base]);
      if (!step) return false;
      rest = multiply(step.inverse, rest);
    }
    return isIdentity(rest);
  }

  /** Invariant: on return, the links from `level` on are a complete chain for their group. */
  private include(generator: Permutation, level: number): boolean {
    if (this.sifts(generator, level)) return false;
    if (level === this.links.length) {
      const base = this.base[level] ?? generator.findIndex((point, slot) => point !== slot);
      const unit = identity(generator.length);
      this.links.push({
        base,
        generators: [],
        transversal: new Map([[base, { element: unit, inverse: unit }]]),
      });
    }
    const { base, generators, transversal } = this.links[level];
    generators.push(generator);
    const pending = [...transversal.values()].map(({ element }) => multiply(generator, element));
    for (let element = pending.pop(); element; element = pending.pop()) {
      const known = transversal.get(element[base]);
      if (known) {
        // Schreier's lemma: these quotients generate the stabilizer of the base slot.
        this.include(multiply(known.inverse, element), level + 1);
        continue;
      }
      transversal.set(element[base], { element, inverse: invert(element) });
      for (const next of generators) pending.push(multiply(next, element));
    }
    return true;
  }
}
