import { InputError } from "../../src/base/errors.js";
import type { Permutation } from "../../src/group/index.js";
import type { Definition, Pattern, Position } from "../definitions/index.js";
import type { SpaceSpec } from "../space.js";
import { type Census, sizeBound, takeCensus } from "./census.js";
import { type Core, type State, watchedKinds } from "./core.js";
import { type ChosenMove, chooseMoves, inversesOf } from "./moves.js";
import { Patterns } from "./patterns.js";
import { Reduction, type Search } from "./reduction.js";
import { findSymmetries } from "./symmetries.js";

export * from "./core.js";
export * from "./core-puzzle.js";
export { type ChosenMove, chooseMoves, readMoveList } from "./moves.js";

/** A definition, and what a built-in may add to it. */
export interface ExtendedDefinition {
  readonly definition: Definition;
  /** In place of all the moves. */
  readonly usualMoves?: readonly string[];
  /** In place of the reader of move sequences: what a text does to the solved state. */
  readonly readPosition?: (text: string) => Permutation;
}

export function unreachable(): InputError {
  return new InputError(
    "That position is not in this space: no sequence of the search's moves leads to it from the start.",
  );
}

/** From a definition and the options of a search to its core. The costly parts are done on demand. */
export class Compilation {
  readonly moves: readonly ChosenMove[];
  /** For each move, the number of its inverse, or -1. */
  readonly inverses: readonly number[];
  private readonly search: Search;
  /** What a position's moves are applied to. */
  private readonly reference: Pattern;
  private readonly reductions = new Map<boolean, Reduction>();
  private census: Census | null | undefined;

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

  /** Merging two pieces needs a census, to tell an odd position from the even one that it would pass for. */
  get canUseParity(): boolean {
    return this.search.symmetries.length === 1 && this.takeCensus() !== null;
  }

  core(usesParity: boolean): Core {
    return this.reduction(usesParity).core;
  }

  size(): { size: bigint; isExact: boolean } {
    const core = this.core(false);
    const census = this.takeCensus();
    const hasRules = watchedKinds(core).flat().includes(true);
    return {
      size: census?.size ?? sizeBound(core),
      isExact: census !== null && !(hasRules && this.isDirected),
    };
  }

  read(position: Position, usesParity: boolean): State {
    const pattern = this.search.patterns.read(position, this.reference);
    const { starts, patterns } = this.search;
    const state = starts.some((start) => patterns.haveSamePieces(start, pattern))
      ? this.reduction(false).project(pattern)
      : null;
    if (!state || this.takeCensus()?.contains(state) === false) throw unreachable();
    return this.reduction(usesParity).project(pattern) as State;
  }

  private takeCensus(): Census | null {
    if (this.census === undefined) this.census = takeCensus(this.core(false));
    return this.census;
  }

  private reduction(usesParity: boolean): Reduction {
    const reduction = this.reductions.get(usesParity) ?? new Reduction(this.search, usesParity);
    this.reductions.set(usesParity, reduction);
    return reduction;
  }
}
