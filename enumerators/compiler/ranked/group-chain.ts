// If all pieces are distinct, each state is one element of the group, and a stabilizer chain ranks it (see
// src/group/stabilizer-chain.ts). A piece's location is the slot that it lies in, together with its twist. A
// move permutes the locations.
//
// The first base piece can reach some locations, and its own among those is the first digit of the rank. The
// transversal has an element that brings it home from there. That element is applied to the other pieces, and
// the next base piece gives the next digit. For M24 the digits run to 24, 23, 22, 21, 20, 16 and 3.

import { roundUp, sum } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES, MAX_LINEAR_SIZE } from "../../../src/base/layout/index.js";
import { MiB } from "../../../src/base/units.js";
import type { Workspace } from "../../../src/base/workspace.js";
import { StabilizerChain, type WorkLimit } from "../../../src/group/index.js";
import { type Core, conditionsOf, generatingCases, unreachable } from "../index.js";
import { ChainBatch, trackedPieces } from "./chain-batch.js";
import { Locations } from "./locations.js";
import type { Ranking } from "./ranking.js";

/** This is all that the work on a group may hold, so a group whose size is known has room for its tables. */
const MAX_TABLE_BYTES = 128 * MiB;

/** The cache stores the levels of a chain under these names. */
export type ChainTables = readonly {
  /** The level's piece has this location in the first start. */
  readonly home: number;
  /** For each digit, this has a permutation of the locations, end to end. It takes `home` to a larger one than the last did. */
  readonly elements: Uint16Array;
}[];

/**
 * Builds the chain of a uniform core with `states` states. Returns null if those are not the elements of one
 * group, or if it is too large. Each element is the least of its coset, so the ranks do not depend on how the
 * chain was found.
 */
export function tabulateChain(core: Core, states: number, limit: WorkLimit): ChainTables | null {
  const isDistinct = core.orbits.every(({ kinds, orientations }) =>
    kinds.every(({ count, modulus }) => count === 1 && modulus === orientations),
  );
  if (!isDistinct || conditionsOf(core).length > 0 || states > MAX_LINEAR_SIZE * core.symmetries.length)
    return null;
  const locations = new Locations(core);
  const generators = generatingCases(core).map(({ permutation }) => locations.permutationOf(permutation));
  const chain = new StabilizerChain(generators, locations.of(core.starts[0]), limit);
  const levels = chain.transversals();
  const bytes = 4 * locations.degree * sum(levels, ({ elements }) => elements.length);
  if (Number(chain.order) !== states || levels.length === 0 || bytes > MAX_TABLE_BYTES) return null;
  return levels.map(({ base, elements }, level) => {
    const table = new Uint16Array(elements.length * locations.degree);
    elements
      .sort((a, b) => a[base] - b[base])
      .forEach((element, digit) => {
        const least = levels.slice(level + 1).reduce((sofar, later) => {
          const best = later.elements.reduce((a, b) => (sofar[b[later.base]] < sofar[a[later.base]] ? b : a));
          return best.map((location) => sofar[location]);
        }, element);
        table.set(least, digit * locations.degree);
      });
    return { home: base, elements: table };
  });
}

export interface ChainRanking extends Ranking {
  /** This gives the number of values of each digit, from the most significant on. */
  readonly radices: readonly number[];
  createBatch(workspace: Workspace): ChainBatch;
}

export function rankByChain(core: Core, tables: ChainTables): ChainRanking {
  const locations = new Locations(core);
  const { degree } = locations;
  const starts = locations.of(core.starts[0]);
  const levels = tables.map(({ home, elements }) => ({
    home,
    piece: starts.indexOf(home),
    elements: Array.from({ length: elements.length / degree }, (_, digit) =>
      elements.subarray(digit * degree, (digit + 1) * degree),
    ),
  }));
  const tracked = trackedPieces(core, locations, tables);
  const radices = levels.map(({ elements }) => elements.length);
  const symmetryCount = core.symmetries.length;
  const sources = new Set(core.symmetries.map((symmetry) => locations.pieceAfter(symmetry, tracked[0]))).size;
  const ties = 1 + (symmetryCount - 1) / radices[0];
  const comparing = symmetryCount > 1 ? 10 + 1.5 * sources + 5 * ties : 0;
  // Each symmetry has a table for each level, and its share of the tables of the sources.
  const smallTables = core.moves.length + symmetryCount * (levels.length + 10) + levels.length;
  const tableBytes = sum(tables, ({ elements }) => elements.byteLength);
  return {
    size: radices.reduce((product, radix) => product * radix),
    radices,
    nanoseconds: 10 + 0.5 * levels.length ** 2 + tracked.length + comparing,
    heapBytes: tableBytes,
    workspaceBytes:
      2 * tableBytes +
      smallTables * roundUp(2 * degree + 8 * tracked.length + 256, 64) +
      12 * tracked.length * (CHUNK_ENTRIES + 4) +
      MiB / 4,
    meaning: tables.map(({ elements }) => elements),
    rank(state) {
      const all = locations.of(state);
      let rest = levels.map(({ piece }) => all[piece]);
      return levels.reduce((rank, { home, elements }, level) => {
        const digit = elements.findIndex((element) => element[home] === rest[level]);
        if (digit < 0) throw unreachable();
        rest = rest.map((location) => elements[digit].indexOf(location));
        return rank * elements.length + digit;
      }, 0);
    },
    unrank(rank) {
      let [found, rest] = [starts, rank];
      for (const { elements } of levels.toReversed()) {
        const element = elements[rest % elements.length];
        found = found.map((location) => element[location]);
        rest = Math.floor(rest / elements.length);
      }
      return locations.stateWith(found);
    },
    createBatch: (workspace) => new ChainBatch(core, locations, tables, tracked, workspace),
  };
}
