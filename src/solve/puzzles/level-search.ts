// This solver has the engine store the levels round one end of the path, and searches outwards from the other end
// until it meets them. It serves the spaces that have no definition, and those in which so many sequences do the
// same that IDA* would take longer than a breadth-first search.
//
// If every move has its inverse, the levels lie round the target, and serve every position. Otherwise they lie
// round the position, since the engine follows moves forwards.

import { rmSync } from "node:fs";
import { isExhausted } from "../../../checkpoints/index.js";
import type { Position, Space, SpaceSpec } from "../../../enumerators/index.js";
import { clamp } from "../../base/arithmetic.js";
import { now } from "../../base/clock.js";
import { BudgetError } from "../../base/errors.js";
import {
  compileSpace,
  LevelLookup,
  OutwardSearch,
  pathTo,
  runSearch,
  setUpSearch,
} from "../../engine/index.js";
import type { PuzzleRequest, PuzzleResources, PuzzleResult } from "./request.js";

/** Each extension of a run should multiply its states by about this. */
const EXTENSION_GROWTH = 4;
const LEAST_EXTENSION_STATES = 1e5;
/** The search outwards takes this share of the time that the last extension took. */
const OUTWARD_SHARE = 0.5;

/** This is a run of the engine that goes deeper on demand, in a folder of its own. */
class GrowingRun {
  lookup: LevelLookup | null = null;
  isExhausted = false;
  /** This is true once the disk has no room for another level. */
  isFull = false;
  seconds = 0;
  private counts: number[] = [];
  private readonly folder: string;

  constructor(
    private readonly resources: PuzzleResources,
    private readonly spec: SpaceSpec,
  ) {
    this.folder = resources.tableCache.newDraft("levels");
  }

  /** Stores more levels, but none past `mostDepth`. It stops early at the deadline. */
  async extend(mostDepth: number, deadline: number): Promise<void> {
    const { context, tableCache } = this.resources;
    const started = now();
    const timeout =
      deadline < started + 2 ** 21
        ? [AbortSignal.timeout(Math.ceil(1000 * Math.max(0, deadline - started)))]
        : [];
    const builder = tableCache.builder(
      AbortSignal.any([...timeout, ...(context.signal ? [context.signal] : [])]),
    );
    // Every run of a solver is asked for its size, so that it gets an index however shallow it begins.
    const request = { depth: Math.min(mostDepth, this.nextDepth()), sieve: false, wantsSize: true };
    const setup = await setUpSearch(tableCache.builder(), this.spec, this.folder, request);
    this.lookup?.close();
    await runSearch(builder, setup, { readsLastLevel: true }).catch((error) => {
      context.signal?.throwIfAborted();
      this.isFull = error instanceof BudgetError && this.lookup !== null;
      if (!this.isFull && !builder.signal?.aborted) throw error;
    });
    const manifest = setup.directory.findManifest();
    this.lookup = manifest?.levels.length ? new LevelLookup(setup.space, setup.directory, manifest) : null;
    this.isExhausted = manifest !== null && isExhausted(manifest);
    this.counts = manifest?.levels.map(({ count }) => Number(count)) ?? [];
    this.seconds = now() - started;
  }

  close(): void {
    this.lookup?.close();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private nextDepth(): number {
    const { counts } = this;
    const depth = counts.length - 1;
    if (depth < 2) return 2;
    const growth = Math.max(1.01, Math.sqrt(counts[depth] / counts[depth - 2]));
    const wanted = Math.max(EXTENSION_GROWTH, LEAST_EXTENSION_STATES / counts[depth]);
    return depth + clamp(Math.floor(Math.log(wanted) / Math.log(growth)), 1, 2 * depth);
  }
}

/** Yields every shortest path from the start to a state of a stored level. */
function* pathsTo(lookup: LevelLookup, state: unknown, depth: number): Generator<number[]> {
  const { puzzle, moveNames } = lookup.space;
  if (depth === 0) yield [];
  for (let move = 0; depth > 0 && move < moveNames.length; move++) {
    const before = puzzle.undo(state, move);
    if (before === null || !lookup.has(depth - 1, puzzle.indexOf(before))) continue;
    for (const path of pathsTo(lookup, before, depth - 1)) yield [...path, move];
  }
}

export class LevelSearch {
  private aroundTarget: GrowingRun | undefined;

  /** The spec has the target as its one start. */
  static async open(spec: SpaceSpec, resources: PuzzleResources): Promise<LevelSearch> {
    return new LevelSearch(
      await compileSpace(resources.tableCache.builder(), spec, { wantsSize: true }),
      spec,
      resources,
    );
  }

  private constructor(
    readonly space: Space,
    private readonly spec: SpaceSpec,
    private readonly resources: PuzzleResources,
  ) {}

  /** The moves are numbered as the space has them. Each solution has been applied. */
  async solve(position: Position, request: PuzzleRequest): Promise<PuzzleResult> {
    const { space, spec, resources } = this;
    const { puzzle, moveNames, inverseNames } = space;
    const [state, target] = [puzzle.read(position), puzzle.starts[0]];
    let result: PuzzleResult;
    if (space.isDirected) {
      const run = new GrowingRun(resources, { ...spec, starts: [puzzle.spell(state)] });
      result = await this.search(run, puzzle.spell(target), request).finally(() => run.close());
    } else {
      this.aroundTarget ??= new GrowingRun(resources, spec);
      const found = await this.search(this.aroundTarget, position, request);
      const inverses = inverseNames.map((name) => moveNames.indexOf(name));
      result = {
        ...found,
        solutions: found.solutions.map((path) => path.map((move) => inverses[move]).reverse()),
      };
    }
    for (const moves of result.solutions) {
      const end = moves.reduce((at, move) => (at === null ? null : puzzle.apply(at, move)), state);
      if (end === null || !puzzle.isSame(end, target))
        throw new Error("A path through the levels does not solve its position.");
    }
    return result;
  }

  close(): void {
    this.aroundTarget?.close();
  }

  /** Finds the shortest paths from the start of a run to a position. */
  private async search(run: GrowingRun, position: Position, request: PuzzleRequest): Promise<PuzzleResult> {
    const { maxLength = Number.POSITIVE_INFINITY, all } = request;
    const deadline = now() + (request.seconds ?? Number.POSITIVE_INFINITY);
    let lowerBound = 0;
    for (let isFirst = true; ; isFirst = false) {
      if (!run.lookup || !isFirst) await run.extend(maxLength, deadline);
      const { lookup } = run;
      if (!lookup) return { solutions: [], lowerBound, isTimedOut: true };
      const state = lookup.space.puzzle.read(position);
      const depth = lookup.depthOf(lookup.space.puzzle.indexOf(state));
      if (depth !== null) return this.pathsWithin(lookup, state, depth, all, deadline);
      if (run.isExhausted) return { solutions: [], lowerBound, isTimedOut: false, isUnreachable: true };
      if (run.isFull && all)
        throw new BudgetError(
          "--all needs every level up to the position, and the disk has no room for them.",
        );

      const end = run.isFull ? deadline : Math.min(deadline, now() + OUTWARD_SHARE * run.seconds);
      const outward = await new OutwardSearch(lookup, state).run(maxLength, () => {
        this.resources.context.signal?.throwIfAborted();
        return now() < end;
      });
      lowerBound = Math.max(lowerBound, outward.atLeast);
      request.onBound(lowerBound);
      if (outward.meeting && !all) {
        const { moves } = pathTo(lookup, outward.meeting.state, outward.meetingDepth);
        return { solutions: [[...moves, ...outward.meeting.moves]], lowerBound, isTimedOut: false };
      }
      if (lowerBound > maxLength) return { solutions: [], lowerBound, isTimedOut: false };
      if (!outward.meeting && !outward.wasStopped)
        return { solutions: [], lowerBound, isTimedOut: false, isUnreachable: true };
      if (now() >= deadline) return { solutions: [], lowerBound, isTimedOut: true };
    }
  }

  private async pathsWithin(
    lookup: LevelLookup,
    state: unknown,
    depth: number,
    all: boolean | undefined,
    deadline: number,
  ): Promise<PuzzleResult> {
    if (!all)
      return { solutions: [pathTo(lookup, state, depth).moves], lowerBound: depth, isTimedOut: false };
    const solutions: number[][] = [];
    for (const path of pathsTo(lookup, state, depth)) {
      solutions.push(path);
      await this.resources.context.pause();
      if (now() > deadline) return { solutions, lowerBound: depth, isTimedOut: true };
    }
    return { solutions, lowerBound: depth, isTimedOut: false };
  }
}
