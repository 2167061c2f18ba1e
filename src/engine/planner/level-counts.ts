// The sizes of the levels are exact as far as the run, or a small search in memory (probe.ts), has got. The others are
// extrapolated from their growth (growth.ts and class-growth.ts).

import { knownLevelsOf, type Manifest } from "../../../checkpoints/index.js";
import type { Space } from "../../../enumerators/index.js";
import { sum } from "../../base/arithmetic.js";
import type { Tally } from "../../base/layout/index.js";
import { BlockLinks, linkCountOf, MAX_LINKS } from "../sieve/block-links.js";
import { classesOf } from "./class-growth.js";
import { FIRST_TELLING_DEPTH } from "./dwindling.js";
import { extrapolate, type GrowthVariant } from "./growth.js";
import { type Probe, type ProbeEffort, probeReach, probeSpace } from "./probe.js";

/** A larger space is planned as if it had this size, so that no figure overflows. */
const LARGEST_SIZE = 1e200;
/** A space grows fast if each level is this many times the last. */
const FAST_GROWTH = 4;
const LEAST_CLASSES_FOR_SIDES = 1e11;
const LEAST_CLASSES_FOR_DWINDLING = 1e8;
/** A cautious forecast allows for this multiple of the states that the probe estimates. */
const REACHED_MARGIN = 2;
/** It also allows for a growth that slows by any of these multiples of what is forecast. */
const SLOWINGS = [0.5, 1, 2];

/** This gives the size of each level of one run. It reads the manifest afresh for each answer. */
export class LevelCounts {
  /** This is true once it is known that each level lies in one half of the blocks. */
  isBipartite = false;
  private probed: Probe = { levels: [], isWhole: false };

  constructor(
    private readonly space: Space,
    private readonly manifest: () => Manifest,
  ) {}

  /** Searches the first levels in memory, unless the run has already gone further than that would. */
  probe(effort: ProbeEffort, lastDepth: number): void {
    const manifest = this.manifest();
    const classes = sum(knownLevelsOf(manifest), ({ count }) => Number(count));
    if (manifest.diameter === null && classes <= probeReach(this.space, effort))
      this.probed = probeSpace(this.space, effort, lastDepth);
  }

  /**
   * Finds out whether the levels alternate between two halves of the blocks, which halves the size of a dense
   * one. That takes the whole graph of the blocks, so it is done only for a long search.
   */
  findSides(): void {
    const { space } = this;
    const isLarge = Number(space.size) / space.symmetryCount >= LEAST_CLASSES_FOR_SIDES;
    if (isLarge && space.isSizeExact && space.blocks && !space.isDirected && linkCountOf(space) <= MAX_LINKS)
      this.isBipartite = BlockLinks.of(space).parities !== null;
  }

  /**
   * Tests whether a thorough probe is worth its time. It is if it may reach the end of the space, or if the
   * growth or the size is too uncertain to carry forward. A few levels show a fast growth, but not whether it
   * dwindles, which matters on the way to the end of a large space.
   */
  gainsByProbing(lastDepth: number): boolean {
    const { space } = this;
    const known = this.knownLevels();
    if (this.knowsEveryLevel || known.length > lastDepth) return false;
    const [previous, last] = known.slice(-2);
    const classes = Number(space.size) / space.symmetryCount;
    const mayEnd = lastDepth === Number.POSITIVE_INFINITY && !space.layout.stateWords;
    const mayDwindle = classes >= LEAST_CLASSES_FOR_DWINDLING && known.length <= FIRST_TELLING_DEPTH;
    return (
      classes <= probeReach(space, "thorough") ||
      (mayEnd && (mayDwindle || !space.isSizeExact)) ||
      last?.unreduced < FAST_GROWTH * previous?.unreduced
    );
  }

  /** Returns the levels that are known exactly: those of the run, or of the probe if that goes deeper. */
  knownLevels(): readonly Tally[] {
    const known = knownLevelsOf(this.manifest());
    if (this.probed.levels.length > known.length) return this.probed.levels;
    return known.map(({ count, unreduced }) => ({ count: Number(count), unreduced: Number(unreduced) }));
  }

  get knowsEveryLevel(): boolean {
    return this.probed.isWhole || this.manifest().diameter !== null;
  }

  /**
   * Returns the classes at each depth through `lastDepth`, or to the end of the space. They are exact as far
   * as they are known, and then estimated.
   */
  forecast(lastDepth = Number.POSITIVE_INFINITY): number[] {
    return this.countsThrough(lastDepth, 1, {});
  }

  /** Lists forecasts that between them should enclose the truth. */
  cautiousForecasts(lastDepth: number): number[][] {
    if (this.knowsEveryLevel) return [this.forecast(lastDepth)];
    const variants: GrowthVariant[] = SLOWINGS.map((slowing) => ({ slowing }));
    if (this.knownLevels().length <= FIRST_TELLING_DEPTH) variants.push({ isBell: true });
    return variants.map((variant) => this.countsThrough(lastDepth, REACHED_MARGIN, variant));
  }

  private countsThrough(lastDepth: number, reachedMargin: number, variant: GrowthVariant): number[] {
    const known = this.knownLevels();
    if (this.knowsEveryLevel || known.length > lastDepth) return known.map(({ count }) => count);
    const first = known.length > 1 ? known : this.guessFirstLevels(known[0]);
    const firstStates = first.map(({ unreduced }) => unreduced);
    const estimate = reachedMargin * (this.probed.reachedStates ?? 0);
    // There may be no estimate, or the run may have passed it.
    const isUsable = estimate > sum(firstStates, (states) => states);
    const size = Math.min(Number(this.space.size), isUsable ? estimate : LARGEST_SIZE);
    const levels = extrapolate(firstStates, { size, isBipartite: this.isBipartite, ...variant }, lastDepth);
    return classesOf(levels, first, size, this.space.symmetryCount);
  }

  /** Where even depth 1 is too costly to probe, each move is taken to lead to a new class. */
  private guessFirstLevels(start: Tally | undefined): Tally[] {
    const { puzzle, branching } = this.space;
    const { count, unreduced } = start ?? { count: puzzle.starts.length, unreduced: puzzle.starts.length };
    const moves = Math.ceil(branching);
    return [
      { count, unreduced },
      { count: count * moves, unreduced: unreduced * moves },
    ];
  }
}
