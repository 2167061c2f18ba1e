// If all pieces are distinct, each state is one element of the group, and a stabilizer chain ranks it (see
// src/group/stabilizer-chain.ts). A piece's location is the slot that it lies in, together with its twist. A
// move permutes the locations.
//
// The first base piece can reach some locations, and its own among those is the first digit of the rank. The
// transversal has an element that brings it home from there. That element is applied to the other pieces, and
// the next base piece gives the next digit. For M24 the digits run to 24, 23, 22, 21, 20, 16 and 3.
//
// Only the base pieces are tracked, and those that a symmetry turns into them.

import { roundUp, sum } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES, MAX_LINEAR_SIZE } from "../../../src/base/layout/index.js";
import type { Range } from "../../../src/base/ranges.js";
import { MiB } from "../../../src/base/units.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import { invert, multiply, StabilizerChain, type WorkLimit } from "../../../src/group/index.js";
import { type Core, conditionsOf, generatingCases, unreachable } from "../index.js";
import { Locations } from "./locations.js";
import type { Ranking, RankingBatch } from "./ranking.js";

const MAX_TABLE_BYTES = 72 * MiB;

/** The cache stores the levels of a chain under these names. */
export type ChainTables = readonly {
  /** The level's piece has this location in the first start. */
  readonly home: number;
  /** For each digit, this has a permutation of the locations, end to end. It takes `home` to a larger one than the last did. */
  readonly elements: Uint16Array;
}[];

interface Kernel {
  readonly LEVEL_BYTES: number;
  readonly LOOKUP_BYTES: number;
  writeLevel(level: Address, radix: number, elements: Address, inverses: Address, digits: Address): void;
  writeLookup(lookup: Address, source: number, table: Address): void;
  unrank(
    ranks: Address,
    count: number,
    states: Address,
    tracked: number,
    homes: Address,
    levels: Address,
    depth: number,
    degree: number,
  ): void;
  apply(states: Address, count: number, tracked: number, lookups: Address, out: Address): void;
  rank(
    states: Address,
    count: number,
    tracked: number,
    levels: Address,
    depth: number,
    degree: number,
    scratch: Address,
    ranks: Address,
  ): void;
  rankClasses(
    states: Address,
    count: number,
    tracked: number,
    levels: Address,
    depth: number,
    degree: number,
    scratch: Address,
    symmetries: Address,
    symmetriesEnd: Address,
    ties: Address,
    ranks: Address,
    fixers: Address,
  ): void;
}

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
          return multiply(sofar, best);
        }, element);
        table.set(least, digit * locations.degree);
      });
    return { home: base, elements: table };
  });
}

class ChainBatch implements RankingBatch {
  readonly stateBytes: number;
  private readonly kernel: Kernel;
  private readonly levels: Address;
  private readonly homes: Address;
  private readonly scratch: Address;
  private readonly moves: Address[];
  /** The look-ups of the symmetries stand end to end. */
  private readonly symmetries: Range;
  private readonly hasSymmetries: boolean;
  private readonly ties: Address;

  /** The pieces of the levels come first among the `tracked` ones. */
  constructor(
    core: Core,
    private readonly locations: Locations,
    private readonly tables: ChainTables,
    private readonly tracked: readonly number[],
    private readonly workspace: Workspace,
  ) {
    const starts = locations.of(core.starts[0]);
    this.kernel = workspace.kernelWithConstants("group-chain");
    this.stateBytes = 2 * tracked.length;
    this.homes = this.copyIn(tracked.map((piece) => starts[piece]));
    this.scratch = workspace.allocate(this.stateBytes);
    this.levels = workspace.allocate(this.kernel.LEVEL_BYTES * tables.length);
    for (const level of tables.keys()) this.writeLevel(level);
    const programBytes = this.kernel.LOOKUP_BYTES * tracked.length;
    this.moves = core.moves.map(([{ permutation }]) => {
      const [lookups, table] = [
        workspace.allocate(programBytes),
        this.copyIn(locations.permutationOf(permutation)),
      ];
      this.writeLookups(
        lookups,
        tracked.map((piece) => ({ piece, table })),
      );
      return lookups;
    });
    const from = workspace.allocate(programBytes * core.symmetries.length);
    this.symmetries = { from, to: from + programBytes * core.symmetries.length };
    for (const [place, symmetry] of core.symmetries.entries()) {
      this.writeLookups(
        from + programBytes * place,
        tracked
          .map((piece) => locations.follow(symmetry, piece))
          .map(({ piece, table }) => ({ piece, table: this.copyIn(table) })),
      );
    }
    this.hasSymmetries = core.symmetries.length > 1;
    this.ties = workspace.allocate(4 * core.symmetries.length);
  }

  unrank(ranks: Address, count: number, states: Address): void {
    const { tracked, homes, levels, tables, locations } = this;
    this.kernel.unrank(ranks, count, states, tracked.length, homes, levels, tables.length, locations.degree);
  }

  move(states: Address, count: number, move: number, out: Address): number {
    this.kernel.apply(states, count, this.tracked.length, this.moves[move], out);
    return count;
  }

  rankClasses(states: Address, count: number, ranks: Address, fixers: Address): void {
    const { kernel, tracked, levels, tables, locations, scratch, symmetries, ties } = this;
    const chain = [states, count, tracked.length, levels, tables.length, locations.degree, scratch] as const;
    if (this.hasSymmetries) kernel.rankClasses(...chain, symmetries.from, symmetries.to, ties, ranks, fixers);
    else kernel.rank(...chain, ranks);
  }

  private copyIn(values: readonly number[]): Address {
    return this.workspace.copyIn(new Uint16Array(values));
  }

  private writeLevel(level: number): void {
    const { kernel, workspace } = this;
    const { degree } = this.locations;
    const { home, elements } = this.tables[level];
    const [inverses, digits] = [new Uint16Array(elements.length), new Uint16Array(degree)];
    for (let first = 0; first < elements.length; first += degree) {
      digits[elements[first + home]] = first / degree;
      for (let location = 0; location < degree; location++)
        inverses[first + elements[first + location]] = location;
    }
    const [elementsAt, inversesAt, digitsAt] = [elements, inverses, digits].map((table) =>
      workspace.copyIn(table),
    );
    kernel.writeLevel(
      this.levels + level * kernel.LEVEL_BYTES,
      elements.length / degree,
      elementsAt,
      inversesAt,
      digitsAt,
    );
  }

  /** Each tracked piece in turn becomes the `piece` that is given for it, and moves by the `table`. */
  private writeLookups(lookups: Address, results: readonly { piece: number; table: Address }[]): void {
    const { kernel } = this;
    results.forEach(({ piece, table }, source) => {
      kernel.writeLookup(lookups + kernel.LOOKUP_BYTES * this.tracked.indexOf(piece), source, table);
    });
  }
}

export function rankByChain(core: Core, tables: ChainTables): Ranking {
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
  const pieces = levels.map(({ piece }) => piece);
  const tracked = [
    ...new Set([
      ...pieces,
      ...core.symmetries.flatMap((symmetry) =>
        pieces.map((piece) => locations.follow(symmetry, piece).piece),
      ),
    ]),
  ];
  const smallTables = core.moves.length + core.symmetries.length * tracked.length + levels.length;
  const countOf = (some: typeof levels): number =>
    some.reduce((product, { elements }) => product * elements.length, 1);
  const size = countOf(levels);
  const symmetryCount = core.symmetries.length;
  const ties = 1 + (symmetryCount - 1) / levels[0].elements.length;
  const tableBytes = sum(tables, ({ elements }) => elements.byteLength);
  return {
    size,
    nanoseconds: ties * (10 + 0.5 * levels.length ** 2) + tracked.length + 1.5 * (symmetryCount - 1),
    heapBytes: tableBytes,
    workspaceBytes:
      2 * tableBytes +
      smallTables * roundUp(2 * degree + 8 * tracked.length + 256, 64) +
      12 * tracked.length * (CHUNK_ENTRIES + 4) +
      MiB / 4,
    meaning: tables.map(({ elements }) => elements),
    firstRanks(slots, most) {
      const stems = countOf(levels.filter(({ piece }) => piece < slots));
      return stems > most ? null : Array.from({ length: stems }, (_, stem) => stem * (size / stems));
    },
    rank(state) {
      let rest = locations.of(state);
      return levels.reduce((rank, { home, piece, elements }) => {
        const digit = elements.findIndex((element) => element[home] === rest[piece]);
        if (digit < 0) throw unreachable();
        const back = invert([...elements[digit]]);
        rest = rest.map((location) => back[location]);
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
