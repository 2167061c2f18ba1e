// This ranks the states of a small group by its stabilizer chain (see ../piece-chain.ts). The rank of an element is the
// number that its digits spell. A state has the least rank of its labellings, and a class the least of its members'.
// Those are all "images" of one element: each moves the pieces by a symmetry, and then exchanges some labels.

import { roundUp, sum } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES } from "../../../src/base/layout/index.js";
import { MiB } from "../../../src/base/units.js";
import type { Workspace } from "../../../src/base/workspace.js";
import { equal, multiply, type Permutation, type WorkLimit } from "../../../src/group/index.js";
import { type Core, type Transform, transformed, unreachable } from "../index.js";
import { buildChain, type ChainLevel, MOST_LABELLINGS, PieceChain } from "../piece-chain.js";
import { ChainBatch, trackedPieces } from "./chain-batch.js";
import type { Ranking } from "./ranking.js";

/** The cache stores this record, with the names of its fields. */
export interface ChainTables {
  readonly levels: readonly ChainLevel[];
  /**
   * Each image gives for every piece the one from which it takes its location. Each symmetry in turn has an image for
   * each labelling, and the identity is first.
   */
  readonly images: readonly Uint16Array[];
}

export interface ChainRanking extends Ranking {
  /** This gives the number of values of each digit, from the most significant on. */
  readonly radices: readonly number[];
  createBatch(workspace: Workspace): ChainBatch;
}

/** Returns one image of a symmetry. Any labelling of what it makes of the start says which piece becomes which. */
function imageOf({ starts: [start] }: Core, chain: PieceChain, symmetry: Transform): Permutation {
  const { locations } = chain;
  const after = transformed(start, symmetry);
  if (equal(after, start)) return symmetry.sources;
  const sourceAt = (location: number): number => symmetry.sources[locations.facelets.slotOf[location]];
  return chain.takenPlaces(chain.digitsOf(after) as number[], sourceAt);
}

/**
 * Returns null unless the chain gives all the `states` of the core, with few images, and with ranks that are exact. The
 * states are null if that was tested before.
 */
export function tabulateChain(core: Core, states: number | null, limit: WorkLimit): ChainTables | null {
  const levels = buildChain(core, limit);
  const chain = levels && new PieceChain(core, levels);
  const relabellings = chain?.relabellings(limit);
  if (!chain || !relabellings || relabellings.length * core.symmetries.length > MOST_LABELLINGS) return null;
  const size = chain.radices.reduce((product, radix) => product * radix);
  if (!Number.isSafeInteger(size) || (states !== null && size !== states * relabellings.length)) return null;
  const images = core.symmetries
    .map((symmetry) => imageOf(core, chain, symmetry))
    .flatMap((image) => relabellings.map((places) => Uint16Array.from(multiply(image, places))));
  return { levels: chain.levels, images };
}

export function rankByChain(core: Core, { levels, images }: ChainTables): ChainRanking {
  const chain = new PieceChain(core, levels);
  const { radices, locations } = chain;
  const tracked = trackedPieces(chain, images);
  const sources = new Set(images.map((image) => image[tracked[0]])).size;
  // The images of one source tie if they differ only in their labels.
  const labellings = images.length / core.symmetries.length;
  const ties = Math.max(1, labellings / sources) + (images.length - 1) / radices[0];
  const comparing = images.length > 1 ? 10 + 1.5 * sources + 5 * ties : 0;
  const smallTables =
    core.moves.length + levels.length + core.symmetries.length * tracked.length + 4 * sources;
  const imageBytes = images.length * (4 * locations.degree + 8 * levels.length + 256);
  const tableBytes = sum(levels, ({ elements }) => elements.byteLength);
  return {
    size: radices.reduce((product, radix) => product * radix),
    radices,
    nanoseconds: 10 + 0.5 * levels.length ** 2 + tracked.length + comparing,
    heapBytes: tableBytes + imageBytes,
    workspaceBytes:
      2 * tableBytes +
      imageBytes +
      smallTables * roundUp(2 * locations.degree + 256, 64) +
      (core.moves.length + 2) * (8 * tracked.length + 256) +
      12 * tracked.length * (CHUNK_ENTRIES + 4) +
      MiB / 4,
    meaning: levels.map(({ elements }) => elements),
    rank(state) {
      const digits = chain.digitsOf(state);
      if (!digits) throw unreachable();
      return digits.reduce((rank, digit, level) => rank * radices[level] + digit, 0);
    },
    unrank(rank) {
      const digits: number[] = [];
      for (let level = radices.length - 1, rest = rank; level >= 0; level--) {
        digits[level] = rest % radices[level];
        rest = (rest - digits[level]) / radices[level];
      }
      return locations.stateWith(chain.locationsBy(digits));
    },
    createBatch: (workspace) => new ChainBatch(core, chain, images, workspace),
  };
}
