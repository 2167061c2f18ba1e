// If a space has few classes, the ranks of their least members can simply be listed. A class then gets its place in
// that list, and no index is wasted, whatever the symmetries are. The price is a pass over all the ranks, and a
// search of the list for each product. A chain needs no such pass, and may list spans of ranks (see chain-leads.ts).

import { CHUNK_ENTRIES } from "../../../src/base/layout/index.js";
import { bisect } from "../../../src/base/ranges.js";
import { type Address, Workspace } from "../../../src/base/workspace.js";
import type { WorkLimit } from "../../../src/group/index.js";
import { type ListMap, type Ranking, renumbered } from "./ranking.js";

interface Kernel {
  countFrom(first: number, count: number, ranks: Address): void;
  keepOwn(least: Address, count: number, first: number, out: Address): number;
  divide(list: Address, count: number, span: number, remainders: Address): void;
  recombine(list: Address, count: number, span: number, remainders: Address): void;
  lookUp(list: Address, count: number, items: Address): void;
  findPlaces(list: Address, count: number, items: Address, directory: Address, shift: number): void;
}

/** The list is u32, and each thread holds it twice. */
export const MOST_LISTED_CLASSES = 2 ** 24;
export const MOST_LISTED_RANKS = 2 ** 30;
/** The directory has a cell for about this many classes. */
const CLASSES_PER_CELL = 4;
/** A search of the list takes this long, most of it in waiting for memory. */
export const LISTING_NANOSECONDS = 15;

/**
 * Returns null if there prove to be too many classes. With a `span`, it lists the spans of that many ranks that hold least
 * members. The symmetries must then take each span into a single span.
 */
export function listLeastRanks(ranking: Ranking, limit: WorkLimit, span = 1): Uint32Array | null {
  const size = ranking.size / span;
  limit.spend((size * ranking.nanoseconds) / 4);
  const workspace = new Workspace(ranking.workspaceBytes + 48 * CHUNK_ENTRIES);
  const kernel = workspace.kernel<Kernel>("ranks");
  const batch = ranking.createBatch(workspace);
  const [ranks, remainders, fixers, own] = [8, 8, 4, 4].map((bytes) =>
    workspace.allocate(bytes * CHUNK_ENTRIES),
  );
  const zeroes = workspace.allocateZeroed(8 * CHUNK_ENTRIES);
  const states = workspace.allocate(batch.stateBytes * (CHUNK_ENTRIES + 4));
  const least = new Uint32Array(Math.min(size, MOST_LISTED_CLASSES));
  let found = 0;
  for (let first = 0; first < size; first += CHUNK_ENTRIES) {
    const count = Math.min(CHUNK_ENTRIES, size - first);
    kernel.countFrom(first, count, ranks);
    if (span > 1) kernel.recombine(ranks, count, span, zeroes);
    batch.unrank(ranks, count, states);
    batch.rankClasses(states, count, ranks, fixers);
    if (span > 1) kernel.divide(ranks, count, span, remainders);
    const kept = kernel.keepOwn(ranks, count, first, own);
    if (found + kept > least.length) return null;
    least.set(workspace.words(own, kept), found);
    found += kept;
  }
  return least.slice(0, found);
}

/** Numbers only the listed ranks. With a `span`, each item stands for that many, from its multiple of the span on. */
export function listed(ranking: Ranking, least: Uint32Array, span = 1): Ranking {
  const end = least[least.length - 1] + 1;
  const shift = Math.min(31, Math.ceil(Math.log2((CLASSES_PER_CELL * end) / least.length)));
  const cells = Math.ceil(end / 2 ** shift) + 1;
  return renumbered(ranking, {
    size: least.length * span,
    nanoseconds: LISTING_NANOSECONDS,
    bytes: least.byteLength + 4 * cells + 8 * CHUNK_ENTRIES + 512,
    meaning: least,
    numberOf(rank) {
      const item = (rank - (rank % span)) / span;
      const place = bisect(least.length, (at) => least[at] >= item);
      return least[place] === item ? place * span + (rank % span) : Number.POSITIVE_INFINITY;
    },
    rankOf: (number) => least[Math.floor(number / span)] * span + (number % span),
    createMaps(workspace) {
      const kernel = workspace.kernel<Kernel>("ranks");
      const [items, directory] = [workspace.copyIn(least), workspace.allocate(4 * cells)];
      const firsts = workspace.words(directory, cells);
      for (let cell = 0, place = 0, step = 2 ** shift; cell < cells; cell++) {
        while (place < least.length && least[place] < cell * step) place++;
        firsts[cell] = place;
      }
      const remainders = workspace.allocate(8 * CHUNK_ENTRIES);
      const bySpans = (map: ListMap): ListMap => {
        if (span === 1) return map;
        return (list, count) => {
          kernel.divide(list, count, span, remainders);
          map(list, count);
          kernel.recombine(list, count, span, remainders);
        };
      };
      return {
        toNumbers: bySpans((list, count) => kernel.findPlaces(list, count, items, directory, shift)),
        toRanks: bySpans((list, count) => kernel.lookUp(list, count, items)),
      };
    },
  });
}
