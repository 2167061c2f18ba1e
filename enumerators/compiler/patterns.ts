import { sum } from "../../src/base/arithmetic.js";
import { InputError } from "../../src/base/errors.js";
import { MAX_SEQUENCE_MOVES, readTurns } from "../../src/base/move-syntax.js";
import { type Permutation, power } from "../../src/group/index.js";
import {
  type Definition,
  Facelets,
  type Pattern,
  type Placement,
  type Position,
} from "../definitions/index.js";
import { invertCases, isGuarded } from "./moves.js";

/**
 * A colour is one facelet of one kind of piece. These are numbered over the whole puzzle, unlike a core's.
 */
export interface Colour {
  readonly orbit: number;
  readonly label: number;
  readonly modulus: number;
  /** This is the colour of the same piece's facelet 0. The colours of its other facelets follow that one. */
  readonly first: number;
}

/**
 * This applies a definition to whole patterns, slowly and plainly, and reads positions. It also numbers the
 * colours that it meets.
 */
export class Patterns {
  readonly facelets: Facelets;
  readonly colours: Colour[] = [];
  private readonly firstColours = new Map<string, number>();

  constructor(
    readonly definition: Definition,
    private readonly readPosition?: (text: string) => Permutation,
  ) {
    this.facelets = new Facelets(definition.orbits);
  }

  apply({ labels, orientations, moduli }: Pattern, permutation: Permutation): Pattern {
    const { facelets } = this;
    const sources = labels.map((_, slot) => facelets.sourceOf(permutation, slot));
    return {
      labels: sources.map((source) => labels[source]),
      orientations: sources.map(
        (source, slot) => (orientations[source] + facelets.twistOf(permutation, slot)) % moduli[source],
      ),
      moduli: sources.map((source) => moduli[source]),
    };
  }

  /** Returns the colour of each facelet. */
  paint({ labels, orientations, moduli }: Pattern): number[] {
    const { slotOf, first, orbitOf } = this.facelets;
    const firstColours = labels.map((label, slot) => this.firstColour(orbitOf[slot], label, moduli[slot]));
    return slotOf.map(
      (slot, facelet) => firstColours[slot] + ((orientations[slot] + facelet - first[slot]) % moduli[slot]),
    );
  }

  /** Returns the colour that lies `twists` facelets further round the same piece. */
  twist(colour: number, twists: number): number {
    const { first, modulus } = this.colours[colour];
    return first + ((((colour - first + twists) % modulus) + modulus) % modulus);
  }

  haveSamePieces(first: Pattern, second: Pattern): boolean {
    const inventory = (pattern: Pattern): string => String(this.paint(pattern).sort((a, b) => a - b));
    return inventory(first) === inventory(second);
  }

  /** Reads a position, and checks that it is legal. If it is given as moves, they start from `reference`. */
  read(position: Position, reference: Pattern): Pattern {
    const pattern =
      typeof position === "string"
        ? (this.readLabels(position, reference) ?? this.play(position, reference))
        : position;
    this.checkLegal(pattern, "That position");
    return pattern;
  }

  private checkLegal(pattern: Pattern, subject: string): void {
    const found = this.definition.illegal.find((placement) => holds(pattern, placement));
    if (!found) return;
    const orbit = this.facelets.orbitOf[found.slot];
    const place = `position ${found.slot - this.facelets.firstSlot[orbit] + 1} of ${this.definition.orbits[orbit].name}`;
    throw new InputError(`${subject} is illegal: it has piece ${found.label + 1} in ${place}.`);
  }

  private play(text: string, reference: Pattern): Pattern {
    if (this.readPosition) return this.apply(reference, this.readPosition(text));
    const moves = new Map(this.definition.moves.map(({ name, cases }) => [name, cases]));
    const turns = readTurns(text, moves.keys());
    if (
      sum(turns, ({ name, amount }) => (isGuarded(moves.get(name) ?? []) ? Math.abs(amount) : 1)) >
      MAX_SEQUENCE_MOVES
    ) {
      throw new InputError(`A sequence may have at most ${MAX_SEQUENCE_MOVES} moves.`);
    }
    let pattern = reference;
    turns.forEach(({ name, amount }, place) => {
      const cases = moves.get(name) ?? [];
      const subject = `move ${place + 1}, ${name},`;
      if (!isGuarded(cases)) pattern = this.apply(pattern, power(cases[0].permutation, amount));
      for (let step = 0; isGuarded(cases) && step < Math.abs(amount); step++) {
        const found = (amount > 0 ? cases : invertCases(this.facelets, cases)).find(
          ({ when }) => !when || holds(pattern, when),
        );
        if (!found) throw new InputError(`In that sequence, ${subject} is not possible.`);
        pattern = this.apply(pattern, found.permutation);
      }
      this.checkLegal(pattern, `The position after ${subject}`);
    });
    return pattern;
  }

  /**
   * A position of one orbit without orientations may be given as a list of its pieces, counted from 0 or from
   * 1.
   */
  private readLabels(text: string, reference: Pattern): Pattern | null {
    const { orbits, moves } = this.definition;
    const isNumbers =
      /^[\s,[\]\d]*\d[\s,[\]\d]*$/.test(text.slice(0, 2 ** 15)) &&
      !moves.some(({ name }) => /^\d+$/.test(name));
    if (!isNumbers || orbits.length > 1 || orbits[0].orientations > 1) return null;
    const numbers = (text.match(/\d+/g) ?? []).map(Number);
    const sorted = (labels: readonly number[]): string => String(labels.toSorted((a, b) => a - b));
    const labels = [0, 1]
      .map((first) => numbers.map((number) => number - first))
      .find((row) => sorted(row) === sorted(reference.labels));
    if (!labels)
      throw new InputError(
        `Those numbers are not an arrangement of the puzzle's ${orbits[0].pieces} pieces.`,
      );
    return { ...reference, labels };
  }

  private firstColour(orbit: number, label: number, modulus: number): number {
    const key = `${orbit} ${label} ${modulus}`;
    let first = this.firstColours.get(key);
    if (first === undefined) {
      first = this.colours.length;
      this.firstColours.set(key, first);
      for (let twist = 0; twist < modulus; twist++) this.colours.push({ orbit, label, modulus, first });
    }
    return first;
  }
}

export function holds({ labels }: Pattern, { slot, label }: Placement): boolean {
  return labels[slot] === label;
}
