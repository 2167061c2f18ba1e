// This file prices each way to sieve a space in time, and sieve-lists.ts in disk. route.ts picks among them.
// ../sieve/index.ts explains the method and its terms.

import type { SieveOrder } from "../../../checkpoints/index.js";
import type { BlockShape, Space } from "../../../enumerators/index.js";
import { clamp, sum } from "../../base/arithmetic.js";
import { InputError } from "../../base/errors.js";
import { formatSize } from "../../base/units.js";
import { BlockLinks } from "../sieve/block-links.js";
import { type BlockOrbits, OrbitFinder } from "../sieve/block-orbits.js";
import { formGroups } from "../sieve/groups.js";
import { farDepthOf, type Pass, passesOf, radiusOf, type SieveRecipe } from "../sieve/orders.js";
import { BitmapPool } from "../sieve/tasks/bitmap-pool.js";
import { addCosts, type Cost, NO_COST } from "./costs.js";
import { MAX_WORDS, type Planner, type Step } from "./index.js";
import { type DiskUse, FarListForecast } from "./sieve-lists.js";

/** No order needs longer words than this, in a space that the sieve can finish. */
const MAX_WORD_LENGTH = 12;

export type SieveStep = Step & DiskUse;

export interface SievePlan {
  readonly recipe: SieveRecipe;
  readonly orbits: BlockOrbits;
  readonly passes: readonly Pass[];
  readonly groupBlocks: number;
  /**
   * There is a step for each level after the stored ones. One that is counted on the way to a later one takes
   * no time of its own.
   */
  readonly steps: readonly SieveStep[];
  listPassCost(count: number): Cost;
}

/**
 * An option is an order and a length of words. Its closed moves and its room take a while to work out, so
 * `resolve` gives them on demand.
 */
export interface SieveOption {
  /** No grouping is quicker than this. */
  readonly leastSeconds: number;
  /** No choice of closed moves needs less room than this, beside the stored levels. */
  readonly leastBytes: number;
  resolve(): { recipe: SieveRecipe; bytes: number };
}

const finders = new WeakMap<Space, OrbitFinder>();
const ringSizes = new WeakMap<BlockOrbits, Map<string, number>>();

/**
 * Returns the total size of the rings of a pass. It is remembered, since a search plans again after each
 * level, and mostly for the same groups.
 */
function ringSizeOf(orbits: BlockOrbits, pass: Pass, groupBlocks: number): number {
  const known = ringSizes.get(orbits) ?? new Map<string, number>();
  const key = String([pass.orbits[0], pass.orbits.length, groupBlocks]);
  const size =
    known.get(key) ?? sum(formGroups(orbits, pass.orbits, groupBlocks), ({ ringSize }) => ringSize);
  ringSizes.set(orbits, known.set(key, size));
  return size;
}

/** A sieve planner works from the levels that are known when it is made. */
export class SievePlanner {
  private readonly shape: BlockShape;
  private readonly links: BlockLinks;
  private readonly finder: OrbitFinder;
  private readonly counts: number[];
  private readonly lists: FarListForecast;

  constructor(private readonly planner: Planner) {
    const { space } = planner;
    this.shape = space.blocks as BlockShape;
    this.links = BlockLinks.of(space);
    this.finder = finders.get(space) ?? new OrbitFinder(this.links);
    finders.set(space, this.finder);
    this.counts = planner.counts.forecast();
    this.lists = new FarListForecast(planner, this.links, (recipe) => this.mostBlocks(recipe));
  }

  /** Returns the options that the memory allows, from one stored depth. */
  optionsAt(storedDepth: number, leastWordLength = 0): SieveOption[] {
    const { sieveOrder, sieveWordLength } = this.planner.tuning;
    const orders: SieveOrder[] = ["direct", this.links.parities ? "one-sided" : "striking"];
    const options: SieveOption[] = [];
    for (
      let wordLength = leastWordLength;
      wordLength <= MAX_WORD_LENGTH && this.allowsWords(wordLength);
      wordLength++
    ) {
      if ((sieveWordLength ?? wordLength) !== wordLength) continue;
      for (const order of sieveOrder ? [sieveOrder] : orders) {
        const bare = { order, storedDepth, wordLength, closedMoves: [] };
        const mostBlocks = this.mostBlocks(bare);
        if (mostBlocks < 1 || (order === "one-sided" && !this.links.parities)) continue;
        options.push(this.optionOf(bare, mostBlocks));
      }
      // Longer words would only look past the end of the space.
      if (sieveWordLength === null && this.lists.farCount(storedDepth + wordLength + 1) < 1) break;
    }
    return options;
  }

  /**
   * Returns the recipe that lists the last level, once the diameter is known. Returns null if that level is
   * the next to be stored.
   */
  recipeForLastLevel(): SieveRecipe | null {
    const { levels, diameter } = this.planner.manifest();
    const wordLength = (diameter as number) - levels.length - 1;
    return wordLength < 0
      ? null
      : { order: "direct", storedDepth: levels.length - 1, wordLength, closedMoves: [] };
  }

  planFor({ order, storedDepth, wordLength, closedMoves }: SieveRecipe): SievePlan {
    const { planner } = this;
    const recipe = { order, storedDepth, wordLength, closedMoves };
    const orbits = this.finder.under(closedMoves);
    const slotBytes = BitmapPool.slotBytes(planner.space);
    if (orbits.largest > this.capacity(wordLength)) {
      throw new InputError(
        `The sieve of this run holds ${formatSize(orbits.largest * slotBytes)} of bitmaps for each worker, ` +
          "and the memory allowed is too little for that. Raise --memory, or lower --workers.",
      );
    }
    const passes = passesOf(recipe, orbits);
    const groupBlocks = this.groupBlocks(recipe, orbits, passes[0]);
    const passCosts = passes.map((pass) =>
      this.passCost(
        recipe,
        pass,
        sum(pass.orbits, (orbit) => orbits.sizeOf(orbit)),
        ringSizeOf(orbits, pass, groupBlocks),
      ),
    );
    const costOf = (depth: number): Cost => {
      const radius = radiusOf(recipe);
      if (depth < radius) return NO_COST;
      if (depth > farDepthOf(recipe))
        return planner.costs.peeling(this.lists.listedCount(depth - 1), this.lists.listedCount(depth));
      if (depth > radius && order === "one-sided")
        return planner.costs.widening(this.lists.listedCount(depth));
      return addCosts([
        NO_COST,
        ...passCosts.filter((_, pass) => passes[pass].gathers === (depth === radius)),
      ]);
    };
    const poolBytes = Math.max(groupBlocks, orbits.largest) * slotBytes;
    const scratchBytes = poolBytes + BitmapPool.otherScratchBytes(planner.space, wordLength);
    const steps = this.lists.diskUsesOf(recipe).map((use) => ({
      ...planner.step(use.depth, "sieve", use.count, costOf(use.depth), use.spillBytes, scratchBytes),
      ...use,
    }));
    return {
      recipe,
      orbits,
      passes,
      groupBlocks,
      steps,
      listPassCost: (count) => planner.costs.peeling(count),
    };
  }

  /** The limit on words ensures that the ring of a single block can be made within the time of a task. */
  private allowsWords(wordLength: number): boolean {
    return wordLength === 0 || this.shape.wordCount(wordLength) <= MAX_WORDS;
  }

  private optionOf(bare: SieveRecipe, mostBlocks: number): SieveOption {
    const { length } = this.links.blocks;
    const cost = this.passCost(
      { ...bare, order: "direct" },
      { gathers: false, strikes: "none" },
      length / 2,
      length,
    );
    return {
      leastSeconds: this.planner.step(0, "sieve", 0, cost, 0, 0).seconds,
      leastBytes: this.lists.leastRoomOf({ ...bare, closedMoves: new Array(this.links.moveCount).fill(0) }),
      resolve: () => {
        const closedMoves = bare.order === "striking" ? [...this.finder.within(mostBlocks).closedMoves] : [];
        const recipe = { ...bare, closedMoves };
        return { recipe, bytes: this.lists.leastRoomOf(recipe) };
      },
    };
  }

  private passCost(recipe: SieveRecipe, pass: Omit<Pass, "orbits">, blocks: number, ringSize: number): Cost {
    const { costs, space } = this.planner;
    const { order, storedDepth, wordLength, closedMoves } = recipe;
    // In the one-sided order, one side holds all of a level, so its blocks are twice as full, and the longest
    // words reach no block of the group.
    const sides = order === "one-sided" ? 2 : 1;
    const source = sides * (this.counts[storedDepth] ?? 0);
    const pulling = (length: number, ringBlocks: number): Cost =>
      costs.pullingRings(source, length > 0 ? this.shape.wordCount(length) : 1, ringBlocks);
    const shorter = Array.from({ length: wordLength }, (_, length) => pulling(length, blocks));
    const density = (depth: number): number =>
      1 - this.lists.farCount(depth) / Math.max(1, this.lists.farCount(0));
    const candidates = (this.lists.candidateCount(recipe) * sides * blocks) / space.usedBlocks;
    return addCosts([
      pulling(wordLength, sides === 2 ? ringSize - blocks : ringSize),
      ...shorter,
      costs.mappingBitmaps(blocks * (space.branching + 2), density(storedDepth + wordLength)),
      ...(pass.gathers
        ? [
            costs.mappingBitmaps(blocks * (closedMoves.length + 2), density(radiusOf(recipe))),
            costs.storing(candidates),
          ]
        : []),
      ...(pass.strikes === "none" ? [] : [costs.striking(candidates)]),
    ]);
  }

  private capacity(wordLength: number): number {
    const { space, memory } = this.planner;
    return BitmapPool.capacity(space, wordLength, memory.scratchBytes, memory.spareBytes);
  }

  /** Returns the most blocks that a worker can hold, and can finish within the time of a task. */
  private mostBlocks(recipe: SieveRecipe): number {
    const { tuning } = this.planner;
    // A group that is closed under a move and its powers has about a third as many neighbours as links.
    const ringSize = 1 + this.links.moveCount / 3;
    const { cpuSeconds } = this.passCost(recipe, { gathers: true, strikes: "none" }, 1, ringSize);
    const inTime = Math.max(1, Math.floor(tuning.sieveTaskSeconds / cpuSeconds));
    return Math.min(this.capacity(recipe.wordLength), inTime, tuning.sieveGroupBlocks);
  }

  /**
   * Picks the size of a group. Large groups share more of their rings. But each worker needs some groups, and
   * the stored level needs the page cache.
   */
  private groupBlocks(recipe: SieveRecipe, orbits: BlockOrbits, pass: Pass): number {
    const { space, memory, costs } = this.planner;
    const most = Math.max(1, this.mostBlocks(recipe));
    const uncachedBytes = memory.pageCacheBytes - costs.levelBytes(this.counts[recipe.storedDepth] ?? 0);
    const besideCache = uncachedBytes / memory.cores / BitmapPool.slotBytes(space);
    const size = Math.min(most, Math.max(orbits.largest, clamp(besideCache, most / 4, most)));
    const blocks = sum(pass.orbits, (orbit) => orbits.sizeOf(orbit));
    const rounds = Math.ceil(blocks / size / memory.cores);
    return Math.max(1, Math.ceil(blocks / Math.max(1, rounds) / memory.cores));
  }
}
