// The set solver finds a bound on the distances of all 19,508,428,800 positions of a set at once. It is
// Algorithm 2 of Rokicki's "Twenty-Five Moves Suffice for Rubik's Cube".
//
// Let H be Kociemba's subgroup <U, D, R2, L2, F2, B2>, and a any position of the set Ha. If a sequence takes
// a to a position h of H, then that sequence solves h⁻¹a. As h runs through H, h⁻¹a runs through the set. So
// a bitmap of H can record which positions have a solution, and the set lies within d moves if the sequences
// of at most d moves fill it.
//
// The bitmap grows by one depth at a time, in two steps:
//
// 1. The prepass extends every known sequence by each of H's ten moves. It sets the bit of hm for each set
//    bit h, and needs no sequence to do so. It costs the same at every depth.
// 2. The search lists the other sequences of this length that take a into H, as phase one of the two-phase
//    solver does. It costs about ten times as much at each further depth.
//
// While both steps are made in full, the new bits are exactly the positions at that distance. If the search
// is cut short or left out, every bit still stands for a real sequence, so the bound still holds, though it
// may not be the least. A proof needs no more than that. By default the search therefore ends once about 150
// million bits are set, and at depth 16 at the latest. The prepasses through depth 20 then leave a few
// thousand bits at most. Those positions are solved one by one, within 20 moves.
//
// bitmap.shared.kernel.ts explains how the prepass is made fast.

import { formatCount, formatSize } from "../../base/units.js";
import { invertMoves, type Sequence } from "../../cube/index.js";
import type { Permutation } from "../../group/index.js";
import { type Emit, type JobContext, ProgressMeter } from "../../jobs/index.js";
import { FallbackSolver, SolverResources, TwoPhase } from "../../solve/index.js";
import { SetBitmap } from "./bitmap.js";
import { BITMAP_REVISION, tabulateBitmap } from "./bitmap-tables.js";

export interface SetGoal {
  /**
   * Every level through this one is searched in full. By default, the search does only what a bound of 20
   * takes.
   */
  readonly searchDepth?: number;
  /** The solver stops after this level. */
  readonly maxDepth?: number;
  /**
   * Tests and comparisons use these three: to ignore the set's symmetry, to begin the prepasses at another
   * count, and to fix whether they pull.
   */
  readonly usesSymmetry?: boolean;
  readonly prepassFrom?: number;
  readonly pulls?: boolean;
}

export interface SetLevel {
  readonly depth: number;
  /** This many positions were first solved at this depth. */
  readonly count: bigint;
  /** This is true if those are just the positions at this distance. */
  readonly exact: boolean;
}

export interface SetBound {
  /**
   * No position of the set needs more moves. This is null if the solver stopped before it had solved them
   * all.
   */
  readonly bound: number | null;
  /** This is true if some position is known to need that many. */
  readonly exact: boolean;
  readonly levels: readonly SetLevel[];
}

/**
 * No position needs more moves, so from this depth on the positions that are left can be solved one by one.
 */
export const USUAL_BOUND = 20;
const USUAL_SEARCH_DEPTH = 16;
/** With this many positions known at the usual search depth, four prepasses leave a few thousand at most. */
const ENOUGH_KNOWN = 150e6;
/**
 * The positions that a prepass leaves lie close together and spread less, so each counts this much toward
 * that number.
 */
const PREPASS_WORTH = 2 / 3;
/** Below this count, it is quicker to search the sequences that end in the subgroup's moves too. */
const PREPASS_FROM = 6e6;
/**
 * Below the usual bound, a full search has its last positions solved one by one if they are this few. Rokicki
 * uses the same number.
 */
const FEW_LEFT = 65_536;
/** From the usual bound on, each takes only a moment, so there may be more. */
const FEW_LEFT_AT_USUAL_BOUND = 16 * FEW_LEFT;
/**
 * The two-phase solver has this long for one position. Below the usual bound there may be no solution to
 * find.
 */
const TWO_PHASE_SECONDS = { below: 2, usual: 600 };
const BATCH = 1024;
/** A search this deep pays for the full pruning tables. */
const DEEP_SEARCH = 13;

/** A set solver keeps its bitmap, tables and threads from one set to the next. */
export class SetSolver {
  readonly bitmap: SetBitmap;
  private readonly resources: SolverResources;
  private readonly twoPhase: TwoPhase;
  private readonly fallback: FallbackSolver;

  constructor(
    context: JobContext,
    /** A quiet solver reports neither its progress nor its levels. */
    private readonly isQuiet = false,
  ) {
    const tables = context.cache.load("set-bitmap", BITMAP_REVISION, tabulateBitmap);
    const bytes = SetBitmap.bytesFor(tables);
    // Building a table is still shown, since it happens once and takes a while.
    const quietly: Emit = (event) =>
      (event.type !== "progress" || !["prepass", "search", "solve"].includes(event.activity)) &&
      context.emit(event);
    this.resources = new SolverResources(isQuiet ? context.with({ emit: quietly }) : context, "htm", {
      purpose: `of the set solver, whose bitmap takes ${formatSize(bytes)}`,
      leastFreeBytes: () => bytes,
    });
    const { settings, tableCache } = this.resources;
    this.twoPhase = new TwoPhase(settings, tableCache, { jobUrl: new URL("job.js", import.meta.url), bytes });
    this.bitmap = new SetBitmap(this.twoPhase.pool, tables);
    this.fallback = new FallbackSolver(this.resources, this.twoPhase, bytes);
  }

  get workers(): number {
    return this.resources.settings.workers;
  }

  async solve(position: Permutation, goal: SetGoal = {}): Promise<SetBound> {
    const { bitmap } = this;
    const { maxDepth = Number.POSITIVE_INFINITY, prepassFrom = PREPASS_FROM } = goal;
    // A caller that stops short of the usual bound wants exact counts, and so needs a full search.
    const isThorough = goal.searchDepth !== undefined || maxDepth < USUAL_BOUND;
    const searchDepth = goal.searchDepth ?? USUAL_SEARCH_DEPTH;
    const isDeep = Math.min(searchDepth, maxDepth) >= DEEP_SEARCH;
    await this.twoPhase.loaded.prepare(isDeep ? Number.POSITIVE_INFINITY : 0);
    await bitmap.reset(position, goal.usesSymmetry ?? true, isDeep);

    const levels: SetLevel[] = [];
    // Some position is known to lie beyond this depth.
    let exceeded = -1;
    for (let depth = 0; depth <= maxDepth; depth++) {
      const before = bitmap.count;
      const wasExact = levels.at(-1)?.exact ?? true;
      const searches = depth <= searchDepth && (isThorough || (wasExact && before < ENOUGH_KNOWN));
      const hasPrepass = before > 0 && (before >= prepassFrom || !searches || !wasExact);
      if (hasPrepass) await bitmap.prepass(depth, goal.pulls);
      const enough = isThorough ? bitmap.size : ENOUGH_KNOWN + (1 - PREPASS_WORTH) * bitmap.count;
      const isSearched =
        searches && bitmap.count < bitmap.size && (await bitmap.search(depth, !hasPrepass, enough));
      const left = bitmap.size - bitmap.count;
      const isExact = wasExact && isSearched;
      if (isExact && left > 0) exceeded = depth;
      const isWorthSolving =
        !isExact && (depth >= USUAL_BOUND ? left <= FEW_LEFT_AT_USUAL_BOUND : isThorough && left <= FEW_LEFT);
      const isSolved = left === 0 || (isWorthSolving && (await this.solveTheRest(depth, left)));
      if (isWorthSolving && !isSolved) exceeded = depth;
      const count = BigInt((isSolved ? bitmap.size : bitmap.count) - before);
      levels.push({ depth, count, exact: isExact || (wasExact && isSolved) });
      if (count > 0n && !this.isQuiet)
        this.resources.settings.context.note(
          `depth ${depth}: ${formatCount(count)}${levels[depth].exact ? "" : " (not exact)"}`,
        );
      if (isSolved) return { bound: depth, exact: exceeded === depth - 1, levels };
    }
    return { bound: null, exact: false, levels };
  }

  /**
   * Returns whether it can show that no position of the set needs more moves. It tries the default search
   * before a full one.
   */
  async isWithin(position: Permutation, bound: number): Promise<boolean> {
    for (const goal of [{}, { maxDepth: bound }]) {
      const found = (await this.solve(position, goal)).bound;
      if (found !== null && found <= bound) return true;
    }
    return false;
  }

  /** Returns a sequence that leads from the solved cube to a position. */
  async wordFor(position: Permutation): Promise<Sequence> {
    return invertMoves(await this.fallback.solutionOf(position));
  }

  close(): Promise<void> {
    return this.resources.close(this.fallback);
  }

  /**
   * Solves the positions that the bitmap lacks one by one, as in Section 7 of Rokicki's paper. Returns false
   * at the first that is shown to need more than `depth` moves.
   */
  private async solveTheRest(depth: number, count: number): Promise<boolean> {
    const { fallback, resources } = this;
    const seconds = depth >= USUAL_BOUND ? TWO_PHASE_SECONDS.usual : TWO_PHASE_SECONDS.below;
    const meter = new ProgressMeter(resources.settings.context.emit, {
      depth,
      activity: "solve",
      seconds: 0,
      products: 0,
    });
    const size = depth >= USUAL_BOUND ? BATCH : resources.settings.workers;
    let batch: Permutation[] = [];
    let done = 0;
    for (const position of this.bitmap.positions(false)) {
      if (batch.push(position) < Math.min(size, count - done)) continue;
      const lengths = await Promise.all(batch.map((each) => fallback.shortLength(each, depth, seconds)));
      for (const unsolved of batch.filter((_, place) => lengths[place] > depth)) {
        if ((await fallback.distance(unsolved, 0, depth)) === null) return false;
      }
      done += batch.length;
      batch = [];
      meter.report(done / count);
    }
    if (done !== count) throw new Error(`The bitmap lacks ${done} positions, and its count says ${count}.`);
    return true;
  }
}
