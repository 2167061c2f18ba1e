// The compiler turns the definition of any permutation puzzle into a space, with no coordinates written by
// hand.
//
// 1. moves.ts picks the moves of the search, and adds the powers or inverses that the metric counts as moves.
// 2. symmetries.ts finds the symmetries that keep those moves, the starts and the rules.
// 3. simplification.ts splits the orbits under the chosen moves, and drops whatever they cannot change. What
//    is left is the core (core.ts), and the later steps see only that.
// 4. reachable-set.ts counts the states by the Schreier-Sims algorithm, and tests positions for membership.
//    The count owes nothing to the index, so it is a check on the whole search.
// 5. A back end stores and multiplies the states. indexed/ gives each a number, if it can split the state
//    into three coordinates that are small enough. Otherwise wide/ stores the states whole.
//
// `Compilation` makes the first four steps. compiled-space.ts makes the last, and caches its tables.

import { InputError } from "../../src/base/errors.js";
import type { Permutation } from "../../src/group/index.js";
import type { Definition, Pattern, Position } from "../definitions/index.js";
import type { SpaceSpec } from "../space.js";
import { type Core, type CoreState, watchedKinds } from "./core.js";
import { type ChosenMove, chooseMoves, inversesOf } from "./moves.js";
import { Patterns } from "./patterns.js";
import { findReachableSet, type ReachableSet, sizeBound } from "./reachable-set.js";
import { type ResolvedSearch, Simplification } from "./simplification.js";
import { findSymmetries } from "./symmetries.js";

export * from "./core.js";
export * from "./core-puzzle.js";
export { type ChosenMove, chooseMoves, readMoveList } from "./moves.js";

/** This is a definition, with the two things that a built-in space may add and a file cannot. */
export interface ExtendedDefinition {
  readonly definition: Definition;
  /** A search that names no moves uses these, in place of all that the definition has. */
  readonly usualMoves?: readonly string[];
  /** This replaces the usual reader of move sequences. It returns what a text does to the solved state. */
  readonly readPosition?: (text: string) => Permutation;
}

export function unreachable(): InputError {
  return new InputError(
    "That position is not in this space: no sequence of the search's moves leads to it from the start.",
  );
}

/**
 * A compilation leads from a definition and the options of a search to its core. It does the costly parts on
 * demand.
 */
export class Compilation {
  readonly moves: readonly ChosenMove[];
  /** This gives, for each move, the number of its inverse, or -1 if that is not a move. */
  readonly inverses: readonly number[];
  private readonly search: ResolvedSearch;
  /** A position that is given as moves starts from this pattern. */
  private readonly reference: Pattern;
  private readonly simplifications = new Map<boolean, Simplification>();
  /** This is undefined until it is first needed, and null if the group is too large to analyse. */
  private reachable: ReachableSet | null | undefined;

  constructor({ definition, usualMoves, readPosition }: ExtendedDefinition, spec: SpaceSpec) {
    const patterns = new Patterns(definition, readPosition);
    const [first] = spec.starts ?? [];
    // A start that labels the pieces in its own way, as a target of partial solving does, replaces the solved state.
    this.reference =
      typeof first === "object" && !patterns.haveSamePieces(first, definition.solved)
        ? first
        : definition.solved;
    const starts = (spec.starts ?? [definition.solved]).map((position) =>
      patterns.read(position, this.reference),
    );
    this.moves = chooseMoves(definition, spec, usualMoves);
    this.inverses = inversesOf(patterns.facelets, this.moves);
    const symmetries =
      spec.symmetry === "full"
        ? findSymmetries(patterns, this.moves, this.reference, starts)
        : [{ permutation: patterns.facelets.identity, recolour: (colour: number) => colour }];
    this.search = { patterns, moves: this.moves, starts, symmetries };
  }

  get isDirected(): boolean {
    return this.inverses.includes(-1);
  }

  /**
   * Tells whether two pieces whose order follows from parity may be made identical. A symmetry could tell
   * them apart, so there must be none. The reachable set must be known too, since a position with the two
   * swapped would otherwise pass for a reachable one.
   */
  get canUseParity(): boolean {
    return this.search.symmetries.length === 1 && this.findReachableSet() !== null;
  }

  core(usesParity: boolean): Core {
    return this.simplification(usesParity).core;
  }

  size(): { size: bigint; isExact: boolean } {
    const core = this.core(false);
    const reachable = this.findReachableSet();
    const hasRules = watchedKinds(core).flat().includes(true);
    return {
      size: reachable?.size ?? sizeBound(core),
      isExact: reachable !== null && !(hasRules && this.isDirected),
    };
  }

  read(position: Position, usesParity: boolean): CoreState {
    const pattern = this.search.patterns.read(position, this.reference);
    const { starts, patterns } = this.search;
    const state = starts.some((start) => patterns.haveSamePieces(start, pattern))
      ? this.simplification(false).stateOf(pattern)
      : null;
    if (!state || this.findReachableSet()?.contains(state) === false) throw unreachable();
    return this.simplification(usesParity).stateOf(pattern) as CoreState;
  }

  private findReachableSet(): ReachableSet | null {
    if (this.reachable === undefined) this.reachable = findReachableSet(this.core(false));
    return this.reachable;
  }

  private simplification(usesParity: boolean): Simplification {
    const simplification =
      this.simplifications.get(usesParity) ?? new Simplification(this.search, usesParity);
    this.simplifications.set(usesParity, simplification);
    return simplification;
  }
}
