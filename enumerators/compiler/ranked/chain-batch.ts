// This lays out the tables of a stabilizer chain (see group-chain.ts) for its kernel.

import type { Address, Workspace } from "../../../src/base/workspace.js";
import { identity } from "../../../src/group/index.js";
import type { Core } from "../index.js";
import type { ChainTables } from "./group-chain.js";
import type { Locations } from "./locations.js";
import type { RankingBatch } from "./ranking.js";

/** The kernel's own file names the arguments. */
interface Kernel {
  readonly LEVEL_BYTES: number;
  readonly LOOKUP_BYTES: number;
  readonly SOURCE_BYTES: number;
  readonly COMPARISON_BYTES: number;
  writeLevel(level: Address, radix: number, elements: Address, inverses: Address, digits: Address): void;
  writeLookup(lookup: Address, source: number, table: Address): void;
  writeSource(source: Address, piece: number, table: Address, lists: Address): void;
  writeComparison(comparison: Address, ...fields: number[]): void;
  unrank(ranks: Address, count: number, states: Address, tracked: number, ...chain: number[]): void;
  apply(states: Address, count: number, tracked: number, lookups: Address, out: Address): void;
  rank(states: Address, count: number, tracked: number, ...rest: number[]): void;
  rankClasses(states: Address, count: number, tracked: number, ...rest: number[]): void;
  keepLeastLeads(states: Address, count: number, tracked: number, ...rest: number[]): number;
}

/** A look-up gives a piece of the result its location, from that of the tracked piece with the number `source`. */
interface Lookup {
  readonly source: number;
  readonly table: readonly number[];
}

/** The kernel knows a symmetry by the address of its look-ups. `first` is that of the first level. */
interface Symmetry {
  readonly address: Address;
  readonly first: Lookup;
}

/** This drops, in place, the leads that a symmetry makes smaller, and returns how many are left. */
export type LeadFilter = (states: Address, count: number, leads: Address) => number;

/** A batch holds the locations of these pieces alone: those of the levels, and then those that a symmetry turns into them. */
export function trackedPieces(
  { starts, symmetries }: Core,
  locations: Locations,
  tables: ChainTables,
): number[] {
  const homes = locations.of(starts[0]);
  const pieces = tables.map(({ home }) => homes.indexOf(home));
  const images = symmetries.flatMap((symmetry) =>
    pieces.map((piece) => locations.pieceAfter(symmetry, piece)),
  );
  return [...new Set([...pieces, ...images])];
}

export class ChainBatch implements RankingBatch {
  readonly stateBytes: number;
  private readonly kernel: Kernel;
  private readonly levels: Address;
  /** These are the locations of the tracked pieces in the first start, as a list and as a state. */
  private readonly homes: number[];
  private readonly start: Address;
  private readonly scratch: Address;
  private readonly moves: Address[];
  private readonly symmetries: Symmetry[];
  private readonly comparison: Address;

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
    this.homes = tracked.map((piece) => starts[piece]);
    this.start = this.copyIn(this.homes);
    this.scratch = workspace.allocate(this.stateBytes);
    this.levels = workspace.allocate(this.kernel.LEVEL_BYTES * tables.length);
    for (const level of tables.keys()) this.writeLevel(level);
    this.moves = core.moves.map(([{ permutation }]) => {
      const table = locations.permutationOf(permutation);
      return this.writeLookups(tracked.map((_, source) => ({ source, table })));
    });
    this.symmetries = core.symmetries.map((symmetry) => {
      const results = tracked.map((piece) => locations.pieceAfter(symmetry, piece));
      const lookups = tables.map((_, level) => {
        const source = results.indexOf(tracked[level]);
        return { source, table: locations.follow(symmetry, tracked[source]) };
      });
      return { address: this.writeLookups(lookups), first: lookups[0] };
    });
    this.comparison = this.writeComparison(this.symmetries);
  }

  unrank(ranks: Address, count: number, states: Address): void {
    const { tracked, start, levels, tables, locations } = this;
    this.kernel.unrank(ranks, count, states, tracked.length, start, levels, tables.length, locations.degree);
  }

  move(states: Address, count: number, move: number, out: Address): number {
    this.kernel.apply(states, count, this.tracked.length, this.moves[move], out);
    return count;
  }

  rankClasses(states: Address, count: number, ranks: Address, fixers: Address): void {
    const { kernel, tracked, levels, tables, locations, scratch, comparison } = this;
    if (this.symmetries.length > 1)
      kernel.rankClasses(states, count, tracked.length, comparison, tables.length, scratch, ranks, fixers);
    else kernel.rank(states, count, tracked.length, levels, tables.length, locations.degree, scratch, ranks);
  }

  /** The filter serves leads of this many digits (see chain-leads.ts). */
  createLeadFilter(digits: number): LeadFilter {
    const { kernel, tracked, symmetries } = this;
    const { degree } = this.locations;
    // A lead settles a piece if no element of a later level moves it.
    const isSettled = this.homes.map((home) =>
      this.tables
        .slice(digits)
        .every(({ elements }) =>
          identity(elements.length / degree).every((digit) => elements[digit * degree + home] === home),
        ),
    );
    const settled = this.copyIn(isSettled.map(Number));
    const comparison = this.writeComparison(symmetries.filter(({ first }) => isSettled[first.source]));
    const [{ address }] = symmetries;
    return (states, count, leads) =>
      kernel.keepLeastLeads(states, count, tracked.length, comparison, digits, address, settled, leads);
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

  private writeLookups(lookups: readonly Lookup[]): Address {
    const { kernel } = this;
    const address = this.workspace.allocate(kernel.LOOKUP_BYTES * lookups.length);
    const copies = new Map<Lookup["table"], Address>();
    lookups.forEach(({ source, table }, place) => {
      if (!copies.has(table)) copies.set(table, this.copyIn(table));
      kernel.writeLookup(address + kernel.LOOKUP_BYTES * place, source, copies.get(table) as Address);
    });
    return address;
  }

  /** The sources and their lists keep the order of the symmetries, so the identity is always the first tie it can be. */
  private writeComparison(symmetries: readonly Symmetry[]): Address {
    const { kernel, workspace } = this;
    const pieces = [...new Set(symmetries.map(({ first }) => first.source))];
    const sources = workspace.allocate(kernel.SOURCE_BYTES * pieces.length);
    pieces.forEach((piece, place) => {
      const own = symmetries.filter(({ first }) => first.source === piece);
      this.writeSource(sources + kernel.SOURCE_BYTES * place, piece, own);
    });
    const [ties, path, comparison] = [
      4 * symmetries.length,
      4 * this.tables.length,
      kernel.COMPARISON_BYTES,
    ].map((bytes) => workspace.allocate(bytes));
    kernel.writeComparison(
      comparison,
      this.levels,
      this.locations.degree,
      sources,
      pieces.length,
      ties,
      path,
    );
    return comparison;
  }

  private writeSource(source: Address, piece: number, symmetries: readonly Symmetry[]): void {
    const least = identity(this.locations.degree).map((location) =>
      Math.min(...symmetries.map(({ first }) => first.table[location])),
    );
    const ties: Address[] = [];
    const ends = least.map((image, location) => {
      for (const { first, address } of symmetries) if (first.table[location] === image) ties.push(address);
      return ties.length;
    });
    const lists = this.workspace.copyIn(Uint32Array.from(ties));
    const bounds = this.workspace.copyIn(Uint32Array.from([0, ...ends], (end) => lists + 4 * end));
    this.kernel.writeSource(source, piece, this.copyIn(least), bounds);
  }
}
