import { identity, type Permutation } from "../../src/group/index.js";

export interface OrbitDefinition {
  readonly name: string;
  readonly pieces: number;
  readonly orientations: number;
}

/** What lies in each slot. The slots of all orbits are numbered in one row. */
export interface Pattern {
  /** Pieces of one orbit with the same label are identical. */
  readonly labels: readonly number[];
  readonly orientations: readonly number[];
  /** How many orientations of the piece can be told apart: a divisor of its orbit's, and 1 to ignore them. */
  readonly moduli: readonly number[];
}

/** A piece with this label lies in this slot. */
export interface Placement {
  readonly slot: number;
  readonly label: number;
}

export interface MoveCase {
  /** Of the facelets: see `Facelets`. */
  readonly permutation: Permutation;
  /** The case applies only then. The cases of one move exclude each other. */
  readonly when?: Placement;
}

export interface MoveDefinition {
  readonly name: string;
  /** Only a "move" is searched by default. Rotations give the symmetries. All can be named in a position. */
  readonly role: "move" | "rotation" | "alias";
  readonly cases: readonly MoveCase[];
}

/** A puzzle as plain data, whichever format it came in. */
export interface Definition {
  readonly orbits: readonly OrbitDefinition[];
  readonly solved: Pattern;
  readonly moves: readonly MoveDefinition[];
  /** No state may have one of these. */
  readonly illegal: readonly Placement[];
  /** Rotations that have no name. */
  readonly rotations?: readonly Permutation[];
}

export const LIMITS = {
  fileBytes: 4 * 2 ** 20,
  /** Over all orbits. */
  pieces: 4096,
  orientations: 127,
  /** Pieces times their orientations, over all orbits. */
  facelets: 16_384,
  /** As defined, and again with the powers that the metric adds. */
  moves: 1024,
  order: 100_000,
  nameLength: 64,
} as const;

/** Numbers a facelet for each orientation of each slot, so that every move is a plain permutation. */
export class Facelets {
  readonly slotCount: number;
  /** For each slot. */
  readonly orbitOf: number[] = [];
  readonly first: number[] = [];
  readonly orientations: number[] = [];
  /** For each facelet. */
  readonly slotOf: number[] = [];
  /** For each orbit. */
  readonly firstSlot: number[] = [];

  constructor(orbits: readonly Omit<OrbitDefinition, "name">[]) {
    orbits.forEach(({ pieces, orientations }, orbit) => {
      this.firstSlot.push(this.first.length);
      for (let piece = 0; piece < pieces; piece++) {
        const slot = this.first.push(this.slotOf.length) - 1;
        this.orbitOf.push(orbit);
        this.orientations.push(orientations);
        for (let turn = 0; turn < orientations; turn++) this.slotOf.push(slot);
      }
    });
    this.slotCount = this.first.length;
  }

  get identity(): Permutation {
    return identity(this.slotOf.length);
  }

  /** Slot `i` gets the piece of `sources[i]`, whose orientation grows by `twists[i]`. */
  permutation(sources: readonly number[], twists: readonly number[]): Permutation {
    return this.slotOf.map((slot, facelet) => {
      const source = sources[slot];
      return this.first[source] + ((facelet - this.first[slot] + twists[slot]) % this.orientations[source]);
    });
  }

  sourceOf(permutation: Permutation, slot: number): number {
    return this.slotOf[permutation[this.first[slot]]];
  }

  twistOf(permutation: Permutation, slot: number): number {
    const facelet = permutation[this.first[slot]];
    return facelet - this.first[this.slotOf[facelet]];
  }

  /** Every piece distinct, at home, and oriented. */
  get plainPattern(): Pattern {
    return {
      labels: this.orbitOf.map((orbit, slot) => slot - this.firstSlot[orbit]),
      orientations: this.first.map(() => 0),
      moduli: [...this.orientations],
    };
  }
}

export function plainMove(
  name: string,
  permutation: Permutation,
  role: MoveDefinition["role"] = "move",
): MoveDefinition {
  return { name, role, cases: [{ permutation }] };
}
