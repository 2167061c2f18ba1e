// A symmetry of a search moves the facelets, as a rotation or a mirror does, and then renames the colours so
// that the solved state is solved again. It must take every move to a move, every start to a start and every
// rule to a rule. It then takes paths from the starts to paths of the same length, so the states of a class are
// equally deep. Every candidate is tested for all this, so a poor one can cost speed but not a count.

import { conjugate, invert, keyOf, multiply, type Permutation } from "../../src/group/index.js";
import type { Pattern, Piece, Placement } from "../definitions/index.js";
import { findAutomorphisms } from "./automorphisms.js";
import { type ChosenMove, isGuarded, keyOfCases } from "./moves.js";
import type { Patterns } from "./patterns.js";

/** This is twice the order of the icosahedral group with its mirrors. */
const MAX_SYMMETRIES = 240;

/**
 * A symmetry gives each facelet of a state with the colours `c` the colour
 * `recolour(c[permutation[facelet]])`.
 */
export interface Symmetry {
  readonly permutation: Permutation;
  recolour(colour: number): number;
}

/** A group meets each of its elements many times as it grows, and the work on one is far slower than a look-up. */
function remembering<Result>(work: (element: Permutation) => Result): (element: Permutation) => Result {
  const results = new Map<string, Result>();
  return (element) => {
    const key = keyOf(element);
    if (!results.has(key)) results.set(key, work(element));
    return results.get(key) as Result;
  };
}

/**
 * This lists the elements of a group that grows one generator at a time. Elements with the same key count as
 * one.
 */
class SmallGroup {
  elements: Map<string, Permutation>;
  private readonly generators: Permutation[] = [];

  constructor(
    unit: Permutation,
    private readonly keyOfElement: (element: Permutation) => string,
  ) {
    this.elements = new Map([[keyOfElement(unit), unit]]);
  }

  /** Adds the generator, unless that changes nothing or makes the group larger than `most`. */
  include(generator: Permutation, most = MAX_SYMMETRIES): boolean {
    const { size } = this.elements;
    if (2 * size > most || this.has(generator)) return false;
    // A subgroup with half of a group's elements is normal, which is far quicker to test than the group is to list.
    if (3 * size > most && !this.generators.every((known) => this.has(conjugate(known, generator))))
      return false;
    const grown = new Map(this.elements);
    for (const element of grown.values()) {
      for (const next of [...this.generators, generator]) {
        const product = multiply(element, next);
        const key = this.keyOfElement(product);
        if (!grown.has(key)) grown.set(key, product);
      }
      if (grown.size > most) return false;
    }
    this.generators.push(generator);
    this.elements = grown;
    return true;
  }

  /** By Lagrange's theorem, any larger group has at least twice the elements. */
  get isFull(): boolean {
    return 2 * this.elements.size > MAX_SYMMETRIES;
  }

  private has(element: Permutation): boolean {
    return this.elements.has(this.keyOfElement(element));
  }
}

/**
 * Lists the puzzle's rotations, and a mirror that fits them. If it has no rotations, lists the automorphisms
 * that its moves have.
 */
export function symmetryCandidates({ definition, facelets }: Patterns): Permutation[] {
  const permutationsOf = (wanted: string): Permutation[] =>
    definition.moves.filter(({ role }) => role === wanted).map(({ cases }) => cases[0].permutation);
  const rotations = definition.rotations ?? permutationsOf("rotation");
  if (definition.rotations) return [...rotations];

  const moves = permutationsOf("move");
  // Two relabellings that treat the moves alike differ only by turning every piece in place.
  const group = new SmallGroup(
    facelets.identity,
    remembering((by) => moves.map((move) => keyOf(conjugate(move, by))).join("")),
  );
  for (const rotation of rotations) group.include(rotation);
  for (const { permutation, reverses } of definition.moves.some(({ cases }) => isGuarded(cases))
    ? []
    : findAutomorphisms(facelets, moves)) {
    if (rotations.length === 0) group.include(permutation);
    else if (reverses && group.include(permutation, Math.min(MAX_SYMMETRIES, 2 * group.elements.size))) break;
    if (group.isFull) break;
  }
  return [...group.elements.values()];
}

/** Finds the symmetries that keep the moves, starts and rules of one search. The identity is first. */
export function findSymmetries(
  patterns: Patterns,
  moves: readonly ChosenMove[],
  reference: Pattern,
  starts: readonly Pattern[],
  candidates: readonly Permutation[],
): Symmetry[] {
  const { facelets, definition, colours } = patterns;
  const home = patterns.paint(reference);
  const painted = starts.map((start) => patterns.paint(start));
  const startNumbers = new Map(painted.map((start, place) => [String(start), place]));
  const moveNumbers = new Map(moves.map(({ cases }, move) => [keyOfCases(cases), move]));
  const coloursOfPiece = ({ orbit, label }: Piece): number[] =>
    colours.flatMap((colour, id) => (colour.orbit === orbit && colour.label === label ? [id] : []));
  const coloursOf = ({ slot, label }: Placement): number[] =>
    coloursOfPiece({ orbit: facelets.orbitOf[slot], label });
  const keyOfSet = (set: readonly number[]): string => String(set.toSorted());
  const glued = (definition.glued ?? []).map((set) => set.flatMap(coloursOfPiece));
  const gluedKeys = new Set(glued.map(keyOfSet));
  const illegal = definition.illegal.map((placement) => ({
    slot: placement.slot,
    banned: coloursOf(placement),
  }));
  const illegalKeys = new Set(
    illegal.flatMap(({ slot, banned }) => banned.map((colour) => `${slot} ${colour}`)),
  );

  /**
   * Returns null if a permutation is no symmetry. Otherwise its key says what it does to the moves and the
   * starts, which settles what it does to every state.
   */
  const analyse = remembering((permutation): (Symmetry & { key: string }) | null => {
    const recoloured = new Map<number, number>();
    for (const [facelet, colour] of home.entries()) {
      const before = home[permutation[facelet]];
      if ((recoloured.get(before) ?? colour) !== colour) return null;
      recoloured.set(before, colour);
    }
    const recolour = (colour: number): number => recoloured.get(colour) ?? colour;
    const inverse = invert(permutation);
    const destination = (slot: number): number => facelets.sourceOf(inverse, slot);
    const carry = (when: Placement): Placement => ({
      slot: destination(when.slot),
      label: colours[recolour(coloursOf(when)[0])]?.label,
    });
    const images = [
      ...moves.map(({ cases }) =>
        moveNumbers.get(
          keyOfCases(
            cases.map((one) => ({
              permutation: conjugate(one.permutation, permutation),
              when: one.when && carry(one.when),
            })),
          ),
        ),
      ),
      ...painted.map((start) =>
        startNumbers.get(String(permutation.map((source) => recoloured.get(start[source])))),
      ),
    ];
    const keepsRules =
      illegal.every(({ slot, banned }) =>
        banned.every((colour) => illegalKeys.has(`${destination(slot)} ${recolour(colour)}`)),
      ) && glued.every((set) => gluedKeys.has(keyOfSet(set.map(recolour))));
    return keepsRules && !images.includes(undefined) ? { permutation, recolour, key: String(images) } : null;
  });

  const trivial = { permutation: facelets.identity, recolour: (colour: number): number => colour };
  // Starts that label their pieces differently have no symmetry in common.
  if (!analyse(trivial.permutation)) return [trivial];
  const group = new SmallGroup(trivial.permutation, (element) => (analyse(element) as { key: string }).key);
  for (const candidate of candidates) if (analyse(candidate)) group.include(candidate);
  return [...group.elements.values()].map((element) => analyse(element) as Symmetry);
}
