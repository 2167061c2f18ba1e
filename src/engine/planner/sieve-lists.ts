// This file forecasts the sieve's lists, and so its disk. ../sieve/index.ts explains the method and its terms.

import type { Obtained } from "../../../checkpoints/index.js";
import type { BlockShape } from "../../../enumerators/index.js";
import type { BlockLinks } from "../sieve/block-links.js";
import { farDepthOf, radiusOf, type SieveRecipe } from "../sieve/orders.js";
import { extrapolate } from "./growth.js";
import type { Planner } from "./index.js";

/** The lists are planned this much larger than the forecast. */
const LIST_MARGIN = 1.15;
/**
 * If the share p of the states lies outside the outer balls, about p ** (1 + 0.4 n) survives n closed moves.
 */
const STRIKE_PER_MOVE = 0.4;
/**
 * Striking takes these multiples of the candidates' size: `peak` if every list of survivors is kept, and
 * `least` if they are intersected as early as can be.
 */
const STRIKING_ROOM = { peak: 1.6, least: 0.6 };
/**
 * The far lists have a file for each group. At least this share of them is on the disk twice while those are
 * replaced.
 */
const REPLACED_SHARE = 0.1;

/**
 * A level of the sieve leaves `bytes` in the run. While it is found it takes `spillBytes` more, or at the
 * least `leastSpillBytes`.
 */
export interface DiskUse {
  readonly depth: number;
  readonly count: number;
  readonly obtained: Obtained;
  readonly bytes: number;
  readonly spillBytes: number;
  readonly leastSpillBytes: number;
}

/** This works from the levels that are known when it is made. It needs no groups, which are slow to form. */
export class FarListForecast {
  /** For each depth, this estimates the classes that are deeper and can be reached. */
  private readonly farCounts: number[];
  private readonly unreachedCount: number;

  constructor(
    private readonly planner: Planner,
    private readonly links: BlockLinks,
    /** This gives the most blocks that one group may have. */
    private readonly mostBlocks: (recipe: SieveRecipe) => number,
  ) {
    const { space } = planner;
    const shape = space.blocks as BlockShape;
    const indexed = links.blocks.length * shape.rowCount * shape.columnCount;
    const classes = Math.min(indexed, Number(space.size) / space.symmetryCount);
    // The extra entries of a symmetric block are other members of the same classes. No list holds those, so
    // only plain blocks count.
    this.unreachedCount = Math.max(0, (indexed * links.plainCount) / links.blocks.length - classes);
    const known = planner.counts.knownLevels();
    const setting = { size: classes * space.symmetryCount, isBipartite: links.parities !== null };
    const counts =
      planner.counts.knowsEveryLevel || known.length < 2
        ? planner.counts.forecast()
        : extrapolate(
            known.map(({ unreduced }) => unreduced),
            setting,
          ).map((states) => states / space.symmetryCount);
    this.farCounts = counts.map(() => 0);
    for (let depth = counts.length - 2; depth >= 0; depth--)
      this.farCounts[depth] = this.farCounts[depth + 1] + counts[depth + 1];
  }

  farCount(depth: number): number {
    return this.farCounts[depth] ?? 0;
  }

  /**
   * Returns the entries in the lists of the states deeper than `depth`, which include the unreached indexes.
   */
  listedCount(depth: number): number {
    return this.farCount(depth) + this.unreachedCount;
  }

  private listBytes(count: number): number {
    const { costs } = this.planner;
    // In a bipartite graph nearly all of a list lies on one side.
    return Math.round(
      LIST_MARGIN * (this.links.parities ? costs.oneSidedBytes(count) : costs.levelBytes(count)),
    );
  }

  candidateCount(recipe: SieveRecipe): number {
    const far = this.listedCount(farDepthOf(recipe));
    if (recipe.order !== "striking") return far;
    const classes = Math.max(1, this.farCount(0));
    const share =
      (this.farCount(radiusOf(recipe)) / classes) ** (1 + STRIKE_PER_MOVE * recipe.closedMoves.length);
    return Math.max(far, share * classes + this.unreachedCount);
  }

  diskUsesOf(recipe: SieveRecipe): DiskUse[] {
    const [radius, farDepth] = [radiusOf(recipe), farDepthOf(recipe)];
    const candidateBytes = this.listBytes(this.candidateCount(recipe));
    const { peak, least } = recipe.order === "striking" ? STRIKING_ROOM : { peak: 1, least: 1 };
    const groupCount = Math.max(
      this.planner.memory.cores,
      this.links.blocks.length / 2 / this.mostBlocks(recipe),
    );
    const replacedShare = Math.max(REPLACED_SHARE, 1 / groupCount);
    const uses: DiskUse[] = [];
    for (let depth = recipe.storedDepth + 1; depth <= farDepth || this.farCount(depth - 1) >= 1; depth++) {
      const count = Math.round(this.farCount(depth - 1) - this.farCount(depth));
      if (depth <= farDepth) {
        const obtained = depth <= radius ? "look-ahead" : "difference";
        const [spillBytes, leastSpillBytes] = [
          peak * candidateBytes,
          (least + (least < 1 ? replacedShare : 0)) * candidateBytes,
        ];
        uses.push({ depth, count, obtained, bytes: 0, spillBytes, leastSpillBytes });
      } else {
        // The deeper states are written first, and then the lists are replaced a few files at a time.
        const spillBytes =
          2 * this.listBytes(this.listedCount(depth)) + replacedShare * this.listBytes(count);
        const bytes = this.listBytes(count);
        // With room to spare, the old files wait for the next commit.
        uses.push({
          depth,
          count,
          obtained: "sieve",
          bytes,
          spillBytes: spillBytes + bytes,
          leastSpillBytes: spillBytes,
        });
      }
    }
    return uses;
  }

  leastRoomOf(recipe: SieveRecipe): number {
    let [kept, least] = [0, 0];
    for (const { bytes, leastSpillBytes } of this.diskUsesOf(recipe)) {
      kept += bytes;
      least = Math.max(least, kept + leastSpillBytes);
    }
    return least;
  }
}
