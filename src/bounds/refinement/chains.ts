// A chain has consecutive levels, each of them projected from the one before. This file is the coordinator's
// side of a chain: it cuts each level into tasks, and enters their parts in the manifest.

import { formatCount, formatDuration } from "../../base/units.js";
import type { Sequence } from "../../cube/index.js";
import type { ResumableJob } from "../../jobs/index.js";
import { runSweep } from "../../jobs/index.js";
import { SOLVER_LENGTHS } from "../../solve/index.js";
import type { CubeGroup } from "./cube-group.js";
import { type Effort, EffortTuner, type RefinementMethods } from "./effort.js";
import {
  isProved,
  isUndecided,
  isWhole,
  type LevelChain,
  type RefinedLevel,
  type RefinementManifest,
} from "./manifest.js";
import { addTally, emptyTally, secondsOf } from "./tally.js";
import type { RefinedPart, RefinementThread } from "./thread.js";
import { packWords } from "./word-lists.js";

export type RefinementJob = ResumableJob<RefinementManifest, RefinementThread>;

export const REFINEMENT_DEFAULTS = { throughDepth: 9, saving: 2, timeout: 60 };

/** A cell leads to about this many cells at the next depth. */
const GROWTH = { htm: 13, qtm: 9 };
/** Working on a level is taken to cut the later cost of its elements to this share. */
const DISCOUNT = 0.5;
/** Where nothing has been measured, an element that is left is taken to cost this much later on. */
const USUAL_SECONDS = 0.01;
/** It costs far more at the first level of the square cosets, where it has millions of descendants. */
const FIRST_SECONDS = 10;
/** A single coset whose elements must each be solved is cut into this many tasks. */
const SHARES = 64;
/**
 * If the bound exceeds the solver's usual goal by this much, a solution refines many other elements too. The
 * coset then stays one task, so that they all gain from it.
 */
const SPARE_MOVES = 4;

/** A chain refiner works through chains of levels, from wherever an earlier process left them. */
export class ChainRefiner {
  constructor(
    private readonly job: RefinementJob,
    private readonly group: CubeGroup,
    private readonly methods: RefinementMethods,
    private readonly timeout: number,
    /** Returns a shortest word to one coset of each class at a depth. */
    private readonly cosetsAt: (depth: number) => Sequence[],
  ) {}

  /**
   * Refines all cosets at `firstDepth`, and projects what is left until nothing is, or through `lastDepth`.
   * The bound of each level is its depth plus `slack`.
   */
  async project(firstDepth: number, lastDepth: number, slack: number): Promise<LevelChain> {
    const chain = this.chainFor(["from", firstDepth, slack]);
    const last = chain.levels.at(-1);
    // With more time, the solver may succeed where it has given up.
    if (last?.depth === lastDepth && this.methods.solver && last.timeout < this.timeout && isUndecided(last))
      chain.levels.pop();
    for (let depth = firstDepth; depth <= lastDepth; depth++) {
      const before: RefinedLevel | undefined = chain.levels[depth - firstDepth - 1];
      if (before && isProved(before)) break;
      if (!before)
        await this.refineCosets(chain, depth, depth + slack, {
          isLast: depth === lastDepth,
          mustProve: false,
        });
      else await this.refineChildren(chain, before, lastDepth);
    }
    return { ...chain, levels: chain.levels.filter(({ depth }) => depth <= lastDepth) };
  }

  /** Refines one level by itself. It gives up at the first element that fails. */
  async direct(depth: number, bound: number): Promise<LevelChain> {
    const chain = this.chainFor(["level", depth, bound]);
    await this.refineCosets(chain, depth, bound, { isLast: true, mustProve: true });
    return chain;
  }

  /** Refines the one coset that a word leads to. */
  async coset(word: Sequence, bound: number): Promise<LevelChain> {
    const chain = this.chainFor(["coset", word, bound], Uint8Array.from(word));
    const isOneTask =
      this.group.space !== "square-cosets" ||
      bound >= SOLVER_LENGTHS.usualGoal[this.group.metric] + SPARE_MOVES;
    const shares = isOneTask ? 1 : SHARES;
    const level = this.levelOf(chain, word.length, bound, shares);
    const tuner = this.tuner(USUAL_SECONDS, true);
    await this.sweep(level, tuner, false, Number.POSITIVE_INFINITY, (effort, { from }) =>
      this.job.runWritingPart("start", { depth: 0, from }, (output) => ({
        ...this.common(bound),
        words: packWords([word]),
        share: from,
        shares,
        // After a failure the bound cannot be proved, and the rest is only counted.
        effort: { ...effort, solver: 0, ...(level.tally.solver.left > 0 && { intersection: 0 }) },
        output,
      })),
    );
    return chain;
  }

  /** Drops a chain from the manifest. The next commit removes its files. */
  forget({ key }: LevelChain): void {
    const { manifest } = this.job;
    manifest.chains = manifest.chains.filter((chain) => chain.key !== key);
  }

  private tuner(leavingSeconds: number, isLast: boolean): EffortTuner {
    return new EffortTuner(
      this.methods,
      leavingSeconds,
      this.timeout,
      isLast,
      this.group.space !== "square-cosets",
    );
  }

  private chainFor(purpose: unknown[], coset: Uint8Array | null = null): LevelChain {
    const { chains } = this.job.manifest;
    const key = JSON.stringify([...purpose, this.methods.intersection, this.methods.solver]);
    if (!chains.some((chain) => chain.key === key)) chains.push({ key, coset, levels: [] });
    return chains.find((chain) => chain.key === key) as LevelChain;
  }

  private levelOf({ levels }: LevelChain, depth: number, bound: number, units: number): RefinedLevel {
    if (!levels.some((level) => level.depth === depth))
      levels.push({ depth, bound, timeout: this.timeout, units, parts: [], tally: emptyTally() });
    return levels.find((level) => level.depth === depth) as RefinedLevel;
  }

  private common(bound: number): { subgroup: NonNullable<RefinementManifest["subgroup"]>; bound: number } {
    return { subgroup: this.job.manifest.subgroup as NonNullable<RefinementManifest["subgroup"]>, bound };
  }

  private async refineCosets(
    chain: LevelChain,
    depth: number,
    bound: number,
    { isLast, mustProve }: { isLast: boolean; mustProve: boolean },
  ): Promise<void> {
    if (chain.levels.length > 0 && isWhole(chain.levels[0])) return;
    const cosets = this.cosetsAt(depth);
    const level = this.levelOf(chain, depth, bound, cosets.length);
    const tuner = this.tuner(
      mustProve || this.group.space !== "square-cosets" ? USUAL_SECONDS : FIRST_SECONDS,
      isLast,
    );
    await this.sweep(
      level,
      tuner,
      mustProve,
      Number(this.group.subgroup.order) * 1e-6,
      (effort, { from, to }) =>
        this.job.runWritingPart("start", { depth, from }, (output) => ({
          ...this.common(bound),
          words: packWords(cosets.slice(from, to)),
          share: 0,
          shares: 1,
          effort: mustProve ? { ...effort, solver: 0 } : effort,
          output,
        })),
    );
    if (!mustProve) this.noteLevel(level);
  }

  private async refineChildren(chain: LevelChain, before: RefinedLevel, lastDepth: number): Promise<void> {
    const { job } = this;
    const level = this.levelOf(chain, before.depth + 1, before.bound + 1, before.tally.cells);
    if (isWhole(level)) return;
    const { depth, bound } = level;
    const parents = {
      parentDepth: before.depth,
      parents: before.parts.map(({ file, bytes }) => ({ file, bytes })),
    };
    const leavingSeconds = await this.leavingSeconds(level, lastDepth, parents);
    const tuner = this.tuner(leavingSeconds, depth === lastDepth);
    await this.sweep(level, tuner, false, 0.1, (effort, places) =>
      job.runWritingPart("project", { depth, from: places.from }, (output) => ({
        ...this.common(bound),
        ...parents,
        places,
        effort,
        output,
      })),
    );
    this.noteLevel(level);
  }

  /**
   * Estimates what an element of this level will cost later if it is left. A `pilot` task times the solver on
   * its descendants at the depth where the bound is easy to meet, or where the chain ends. That time is
   * multiplied by their number, less what the levels between will refine.
   */
  private async leavingSeconds(
    { depth, bound }: RefinedLevel,
    lastDepth: number,
    parents: Pick<Parameters<RefinementThread["pilot"]>[0], "parents" | "parentDepth">,
  ): Promise<number> {
    const { space, metric } = this.group;
    if (!this.methods.solver || space !== "square-cosets") return USUAL_SECONDS;
    const levels = Math.max(
      0,
      Math.min(
        SOLVER_LENGTHS.usualGoal[metric] - bound,
        Math.max(lastDepth, REFINEMENT_DEFAULTS.throughDepth) - depth,
      ),
    );
    const seconds = await this.job.queue.run("pilot", () => ({
      ...this.common(bound + levels),
      ...parents,
      depth: depth + levels,
    }));
    return (seconds * (GROWTH[metric] * DISCOUNT) ** levels) / DISCOUNT;
  }

  private async sweep(
    level: RefinedLevel,
    tuner: EffortTuner,
    mustProve: boolean,
    unitSeconds: number,
    refine: (effort: Effort, units: { from: number; to: number }) => Promise<RefinedPart>,
  ): Promise<void> {
    await runSweep(this.job, {
      depth: level.depth,
      activity: "refine",
      units: level.units,
      done: level.parts,
      unitSeconds: Math.min(unitSeconds, 1e6),
      isOver: () => mustProve && level.tally.solver.left > 0,
      async work(units) {
        const { effort } = tuner;
        const { output, tally } = await refine(effort, units);
        level.parts.push({ ...units, ...output });
        level.parts.sort((first, second) => first.from - second.from);
        addTally(level.tally, tally);
        tuner.observe(effort, tally, level.tally);
        return secondsOf(tally);
      },
    });
  }

  private noteLevel({ depth, bound, tally }: RefinedLevel): void {
    this.job.context.note(
      `depth ${depth}: of ${formatCount(tally.start.left)} elements, ${formatCount(tally.solver.left)} are left ` +
        `above ${bound} moves, after ${formatDuration(secondsOf(tally))} of the workers' time`,
    );
  }
}
