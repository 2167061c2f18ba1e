// Algorithm 2 of Rokicki's "Twenty-Five Moves Suffice for Rubik's Cube".

import { formatCount, formatSize } from "../../base/units.js";
import { invertMoves, type Sequence } from "../../cube/index.js";
import type { Permutation } from "../../group/index.js";
import { type Emit, type JobContext, ProgressMeter } from "../../jobs/index.js";
import { FallbackSolver, SolverResources, TwoPhase } from "../../solve/index.js";
import { SET_SIZE, SetBitmap } from "./bitmap.js";
import { BITMAP_REVISION, tabulateBitmap } from "./bitmap-tables.js";

export interface SetGoal {
  /** Search every level through this one in full. By default, only as much as a bound of 20 takes. */
  readonly searchDepth?: number;
  /** Stop after this level. */
  readonly maxDepth?: number;
  /** For tests and comparisons: ignore the set's symmetry, or make a prepass from this count on. */
  readonly usesSymmetry?: boolean;
  readonly prepassFrom?: number;
}

export interface SetLevel {
  readonly depth: number;
  /** The positions that were first solved in this many moves. */
  readonly count: bigint;
  /** Whether those are just the positions at this distance. */
  readonly exact: boolean;
}

export interface SetBound {
  /** No position of the set needs more moves. Null if it stopped before it had solved them all. */
  readonly bound: number | null;
  /** Whether some position is known to need that many. */
  readonly exact: boolean;
  readonly levels: readonly SetLevel[];
}

/** No position needs more, so from here on the solvers take whatever is left. */
export const USUAL_BOUND = 20;
const USUAL_SEARCH_DEPTH = 16;
/** With this many positions known at that depth, four prepasses leave a few thousand at most. */
const ENOUGH = 150e6;
/** What the prepass adds lies close together, and spreads less than what the search adds. */
const PREPASS_WORTH = 2 / 3;
/** Below this count, it is quicker to search the sequences that end in the subgroup's moves too. */
const PREPASS_FROM = 6e6;
/** The paper's number. */
const FEW = 65_536;
/** For the two-phase solver on one position: below the usual bound, where it may well fail, and at it. */
const PATIENCE = { below: 2, usual: 600 };
const BATCH = 1024;
/** A search this deep pays for the full pruning tables. */
const DEEP_SEARCH = 13;

/** Keeps its bitmap, tables and threads from one set to the next. */
export class SetSolver {
  readonly bitmap: SetBitmap;
  private readonly resources: SolverResources;
  private readonly twoPhase: TwoPhase;
  private readonly fallback: FallbackSolver;

  constructor(
    context: JobContext,
    /** Whether to say nothing of each level. */
    private readonly isQuiet = false,
  ) {
    const tables = context.cache.load("set-bitmap", BITMAP_REVISION, tabulateBitmap);
    const bytes = SetBitmap.bytesFor(tables);
    const notesOnly: Emit = (event) => event.type === "note" && context.emit(event);
    this.resources = new SolverResources(isQuiet ? context.with({ emit: notesOnly }) : context, "htm", {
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
    // Whoever stops it short of any bound wants the counts.
    const isThorough = goal.searchDepth !== undefined || maxDepth < USUAL_BOUND;
    const searchDepth = goal.searchDepth ?? USUAL_SEARCH_DEPTH;
    await this.twoPhase.loaded.prepare(
      Math.min(searchDepth, maxDepth) >= DEEP_SEARCH ? Number.POSITIVE_INFINITY : 0,
    );
    await bitmap.reset(position, goal.usesSymmetry ?? true);

    const levels: SetLevel[] = [];
    // The last depth that some position is known to lie beyond.
    let exceeded = -1;
    for (let depth = 0; depth <= maxDepth; depth++) {
      const before = bitmap.count;
      const wasExact = levels.at(-1)?.exact ?? true;
      const searches = depth <= searchDepth && (isThorough || (wasExact && before < ENOUGH));
      const hasPrepass = before > 0 && (before >= prepassFrom || !searches || !wasExact);
      if (hasPrepass) await bitmap.prepass(depth);
      const enough = isThorough ? SET_SIZE : ENOUGH + (1 - PREPASS_WORTH) * bitmap.count;
      const isSearched =
        searches && bitmap.count < SET_SIZE && (await bitmap.search(depth, !hasPrepass, enough));
      const left = SET_SIZE - bitmap.count;
      const isExact = wasExact && isSearched;
      if (isExact && left > 0) exceeded = depth;
      const isWorthSolving =
        !isExact && (depth >= USUAL_BOUND ? left <= 16 * FEW : isThorough && left <= FEW);
      const isSolved = left === 0 || (isWorthSolving && (await this.solveTheRest(depth, left)));
      if (isWorthSolving && !isSolved) exceeded = depth;
      const count = BigInt((isSolved ? SET_SIZE : bitmap.count) - before);
      levels.push({ depth, count, exact: isExact || (wasExact && isSolved) });
      if (count > 0n && !this.isQuiet)
        this.resources.settings.context.note(
          `depth ${depth}: ${formatCount(count)}${levels[depth].exact ? "" : " (not exact)"}`,
        );
      if (isSolved) return { bound: depth, exact: exceeded === depth - 1, levels };
    }
    return { bound: null, exact: false, levels };
  }

  /** Whether it can show that no position of the set needs more moves. It tries the quick way first. */
  async isWithin(position: Permutation, bound: number): Promise<boolean> {
    for (const goal of [{}, { maxDepth: bound }]) {
      const found = (await this.solve(position, goal)).bound;
      if (found !== null && found <= bound) return true;
    }
    return false;
  }

  /** A sequence that leads to a position. */
  async wordFor(position: Permutation): Promise<Sequence> {
    return invertMoves((await this.twoPhase.solve({ position }, 0)).solutions[0]);
  }

  close(): Promise<void> {
    return this.resources.close(this.fallback);
  }

  /** Section 7. Returns false at the first position that is shown to need more moves. */
  private async solveTheRest(depth: number, count: number): Promise<boolean> {
    const { fallback, resources } = this;
    const seconds = depth >= USUAL_BOUND ? PATIENCE.usual : PATIENCE.below;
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
      for (const resister of batch.filter((_, place) => lengths[place] > depth)) {
        if ((await fallback.distance(resister, 0, depth)) === null) return false;
      }
      done += batch.length;
      batch = [];
      meter.report(done / count);
    }
    if (done !== count) throw new Error(`The bitmap lacks ${done} positions, and its count says ${count}.`);
    return true;
  }
}
