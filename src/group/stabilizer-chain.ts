import { identity, invert, isIdentity, multiply, type Permutation } from "./permutation.js";

/** The subgroup that fixes the base slots of all earlier links. */
interface Link {
  readonly base: number;
  readonly generators: Permutation[];
  /** For each point that can reach the base slot, an element that puts it there, and its inverse. */
  readonly transversal: Map<number, { element: Permutation; inverse: Permutation }>;
}

/** A permutation group as a chain of stabilizers, by the deterministic Schreier-Sims algorithm. */
export class StabilizerChain {
  private readonly links: Link[] = [];

  constructor(generators: readonly Permutation[]) {
    for (const generator of generators) this.include(generator, 0);
  }

  get order(): bigint {
    return this.links.reduce((order, link) => order * BigInt(link.transversal.size), 1n);
  }

  contains(permutation: Permutation): boolean {
    return this.sifts(permutation, 0);
  }

  private sifts(permutation: Permutation, level: number): boolean {
    let rest = permutation;
    for (const { base, transversal } of this.links.slice(level)) {
      const step = transversal.get(rest[base]);
      if (!step) return false;
      rest = multiply(step.inverse, rest);
    }
    return isIdentity(rest);
  }

  /** Invariant: on return, the links from `level` on are a complete chain for their group. */
  private include(generator: Permutation, level: number): void {
    if (this.sifts(generator, level)) return;
    if (level === this.links.length) {
      const base = generator.findIndex((point, slot) => point !== slot);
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
  }
}
