// The compiler turns the definition of any permutation puzzle into a space, with no coordinates written by
// hand.
//
// 1. moves.ts picks the moves of the search, and adds the powers or inverses that the metric counts as moves.
// 2. symmetries.ts finds the symmetries that keep those moves, the starts and the rules.
// 3. simplification.ts splits the orbits under the chosen moves, and drops whatever they cannot change. What
//    is left is the core (core.ts), and the later steps see only that. reductions/ may make it smaller still.
// 4. reachable-set.ts counts the states by the Schreier-Sims algorithm, and tests positions for membership.
//    The count owes nothing to the index, so it is a check on the whole search.
// 5. A back end stores and multiplies the states, and choose-indexing.ts picks it. indexed/ numbers the states
//    in blocks that a move maps whole. ranked/ numbers them where there are no such blocks, and fibred/ does
//    that far more quickly for twisted pieces. wide/ stores them whole, where there are too many to number.
//
// `Compilation` makes the first four steps. compiled-space.ts makes the last, and caches its tables.

import { InputError } from "../../src/base/errors.js";
import type { Permutation, WorkLimit } from "../../src/group/index.js";
import type { Definition, Pattern, Position } from "../definitions/index.js";
import type { Reductions, SpaceSpec } from "../space.js";
import { brokenLaw } from "./broken-laws.js";
import { type CoreState, haveSameKinds } from "./core.js";
import type { ReachableSet } from "./full-groups.js";
import { type ChosenMove, chooseMoves, inversesOf } from "./moves.js";
import { Patterns, type PositionReader } from "./patterns.js";
import { findReachableSet } from "./reachable-set.js";
import {
  gatherPieces,
  mergeTwins,
  type Reduction,
  reorderByZones,
  reorderOrbits,
  reorderSlots,
  sortKinds,
  twinsByParity,
  unreduced,
} from "./reductions/index.js";
import { type ResolvedSearch, Simplification } from "./simplification.js";
import { findSymmetries, symmetryCandidates } from "./symmetries.js";

export * from "./core.js";
export * from "./core-puzzle.js";
export { type ChosenMove, chooseMoves, readMoveList } from "./moves.js";

/** This is a definition, with the two things that a built-in space may add and a file cannot. */
export interface ExtendedDefinition {
  readonly definition: Definition;
  /** A search that names no moves uses these, in place of all that the definition has. */
  readonly usualMoves?: readonly string[];
  /** This replaces the usual reader of move sequences. */
  readonly readPosition?: PositionReader;
}

export function unreachable(
  reason = "no sequence of the search's moves leads to it from the start",
): InputError {
  return new InputError(`That position is not in this space: ${reason}.`);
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
  private readonly simplification: Simplification;
  /** This is undefined until it is first needed, and null if there is nothing to gather. */
  private gathered: Reduction | null | undefined;
  private reachable: ReachableSet | null = null;

  /** `remember` may keep the puzzle's relabellings, which can take a moment to find. */
  constructor(
    { definition, usualMoves, readPosition }: ExtendedDefinition,
    spec: SpaceSpec,
    remember = (find: () => Permutation[]): Permutation[] => find(),
  ) {
    const patterns = new Patterns(definition, readPosition);
    const { reference, starts } = patterns.readStarts(spec.starts);
    this.reference = reference;
    this.moves = chooseMoves(definition, spec, usualMoves);
    this.inverses = inversesOf(patterns.facelets, this.moves);
    const symmetries =
      spec.symmetry === "full"
        ? findSymmetries(
            patterns,
            this.moves,
            this.reference,
            starts,
            remember(() => symmetryCandidates(patterns)),
          )
        : [{ permutation: patterns.facelets.identity, recolour: (colour: number) => colour }];
    this.search = { patterns, moves: this.moves, inverses: this.inverses, starts, symmetries };
    this.simplification = new Simplification(this.search);
  }

  get isDirected(): boolean {
    return this.inverses.includes(-1);
  }

  get canGatherPieces(): boolean {
    if (this.gathered === undefined) this.gathered = gatherPieces(this.simplification.core);
    return this.gathered !== null;
  }

  /** Returns the core with those reductions, and the way to its states from those of the plain core. */
  reduced({
    gathersPieces,
    usesParity,
    twins = [],
    zones,
    sortsKinds,
    orbitOrder,
    slotOrder,
  }: Reductions): Reduction {
    const { simplification } = this;
    const first = (gathersPieces && this.canGatherPieces && this.gathered) || unreduced(simplification.core);
    const merged = mergeTwins(
      first.core,
      usesParity
        ? twinsByParity(first.core, (orbit, kind) => simplification.isNamedByRule(orbit, kind))
        : twins,
    );
    const zoned = zones ? reorderByZones(merged.core, zones) : unreduced(merged.core);
    const sorted = sortsKinds ? sortKinds(zoned.core) : unreduced(zoned.core);
    const ordered = orbitOrder ? reorderOrbits(sorted.core, orbitOrder) : unreduced(sorted.core);
    const last = slotOrder ? reorderSlots(ordered.core, slotOrder) : unreduced(ordered.core);
    const steps = [first, merged, zoned, sorted, ordered, last];
    return {
      core: last.core,
      stateOf: (state) => steps.reduce((reduced, step) => step.stateOf(reduced), state),
      originsOf: (state) => steps.reduceRight((states, step) => states.flatMap(step.originsOf), [state]),
    };
  }

  /** Its states are those of the core with gathered pieces. Returns null if it cannot be found within the limit. */
  reachableSet(limit: WorkLimit): ReachableSet | null {
    this.reachable ??= findReachableSet(this.reduced({ gathersPieces: true }).core, limit);
    return this.reachable;
  }

  /** Writes the reachable one among some states of the plain core as a position. */
  spell(states: readonly CoreState[], reachable: ReachableSet | null): string {
    const { stateOf } = this.reduced({ gathersPieces: true });
    const state = states.length > 1 ? states.find((one) => reachable?.contains(stateOf(one))) : states[0];
    if (!state) throw unreachable();
    return this.search.patterns.spell(this.simplification.patternOf(state));
  }

  /** Returns a state of the plain core. `reachable` is the result of `reachableSet`, if that is known. */
  read(position: Position, reachable: ReachableSet | null): CoreState {
    const { starts, patterns } = this.search;
    const pattern = patterns.read(position, this.reference, starts);
    if (!starts.some((start) => patterns.haveSamePieces(start, pattern)))
      throw unreachable("it has other pieces than the start");
    const { simplification } = this;
    const state = simplification.stateOf(pattern);
    if (!state)
      throw unreachable(
        `no move brings the piece in ${simplification.misplacedIn(pattern)} there, turned as it is`,
      );
    if (
      !simplification.core.starts.some((start) => haveSameKinds(simplification.core.orbits, [start, state]))
    )
      throw unreachable("it has pieces in places to which no move brings them");
    const law = starts.length === 1 && brokenLaw(simplification.core, state, simplification.orbitNames);
    if (law) throw unreachable(law);
    if (!this.mayReach(state, reachable)) throw unreachable();
    return state;
  }

  /** Returns false if a state of the plain core is known to be out of reach. */
  mayReach(state: CoreState, reachable: ReachableSet | null): boolean {
    const { core, stateOf } = this.reduced({ gathersPieces: true });
    const gathered = stateOf(state);
    const hasPieces = core.starts.some((start) => haveSameKinds(core.orbits, [start, gathered]));
    return hasPieces && reachable?.contains(gathered) !== false;
  }

  /** Returns null if a piece lies where no move brings it. It does not count the pieces. */
  uncheckedState(pattern: Pattern): CoreState | null {
    return this.simplification.stateOf(pattern);
  }
}
