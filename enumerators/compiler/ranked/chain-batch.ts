// This lays out the tables of a stabilizer chain (see group-chain.ts) for its kernel.

import type { Address, Workspace } from "../../../src/base/workspace.js";
import { identity } from "../../../src/group/index.js";
import type { Core, Transform } from "../index.js";
import type { PieceChain } from "../piece-chain.js";
import type { ChainTables } from "./group-chain.js";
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

/** The kernel knows an image by the address of its look-ups. `first` is that of the first level. */
interface Image {
  readonly address: Address;
  readonly first: Lookup;
}

/** This drops, in place, the leads that an image makes smaller, and returns how many are left. */
export type LeadFilter = (states: Address, count: number, leads: Address) => number;

/** A batch holds the locations of these pieces alone: those of the levels, and then those from which an image takes them. */
export function trackedPieces({ levels, locations }: PieceChain, images: ChainTables["images"]): number[] {
  const pieces = levels.map(({ home }) => locations.facelets.slotOf[home]);
  return [...new Set([...pieces, ...images.flatMap((image) => pieces.map((piece) => image[piece]))])];
}

export class ChainBatch implements RankingBatch {
  readonly stateBytes: number;
  private readonly kernel: Kernel;
  private readonly tracked: readonly number[];
  private readonly depth: number;
  private readonly degree: number;
  private readonly levels: Address;
  /** This has the locations of the tracked pieces in the first start. */
  private readonly start: Address;
  private readonly scratch: Address;
  private readonly moves: Address[];
  private readonly images: Image[];
  private readonly comparison: Address;
  /** Many look-ups share one table. */
  private readonly copies = new Map<Lookup["table"], Address>();

  constructor(
    core: Core,
    private readonly chain: PieceChain,
    images: ChainTables["images"],
    private readonly workspace: Workspace,
  ) {
    const { locations, levels } = chain;
    this.kernel = workspace.kernelWithConstants("group-chain");
    this.tracked = trackedPieces(chain, images);
    [this.depth, this.degree] = [levels.length, locations.degree];
    this.stateBytes = 2 * this.tracked.length;
    this.start = this.copyIn(this.tracked.map((piece) => locations.homes[piece]));
    this.scratch = workspace.allocate(this.stateBytes);
    this.levels = workspace.allocate(this.kernel.LEVEL_BYTES * levels.length);
    for (const level of levels.keys()) this.writeLevel(level);
    this.moves = core.moves.map(([{ permutation }]) => {
      const table = locations.permutationOf(permutation);
      return this.writeLookups(this.tracked.map((_, source) => ({ source, table })));
    });
    const labellings = images.length / core.symmetries.length;
    this.images = core.symmetries.flatMap((symmetry, place) =>
      this.writeImages(symmetry, images.slice(place * labellings, (place + 1) * labellings)),
    );
    this.comparison = this.writeComparison(this.images);
  }

  unrank(ranks: Address, count: number, states: Address): void {
    this.kernel.unrank(
      ranks,
      count,
      states,
      this.tracked.length,
      this.start,
      this.levels,
      this.depth,
      this.degree,
    );
  }

  move(states: Address, count: number, move: number, out: Address): number {
    this.kernel.apply(states, count, this.tracked.length, this.moves[move], out);
    return count;
  }

  /** A symmetry that fixes a state does so with just one labelling, so the least images are as many as the fixers. */
  rankClasses(states: Address, count: number, ranks: Address, fixers: Address): void {
    const { kernel, tracked, levels, depth, degree, scratch, comparison } = this;
    if (this.images.length > 1)
      kernel.rankClasses(states, count, tracked.length, comparison, depth, scratch, ranks, fixers);
    else kernel.rank(states, count, tracked.length, levels, depth, degree, scratch, ranks);
  }

  /** The filter serves leads of this many digits (see chain-leads.ts). */
  createLeadFilter(digits: number): LeadFilter {
    const { kernel, tracked, images } = this;
    const isSettled = tracked.map((piece) => this.chain.settlingDigits[piece] <= digits);
    const settled = this.copyIn(isSettled.map(Number));
    const comparison = this.writeComparison(images.filter(({ first }) => isSettled[first.source]));
    const [{ address }] = images;
    return (states, count, leads) =>
      kernel.keepLeastLeads(states, count, tracked.length, comparison, digits, address, settled, leads);
  }

  private copyIn(values: readonly number[]): Address {
    return this.workspace.copyIn(new Uint16Array(values));
  }

  private writeLevel(level: number): void {
    const { kernel, workspace, degree } = this;
    const { home, elements } = this.chain.levels[level];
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
    const { kernel, copies } = this;
    const address = this.workspace.allocate(kernel.LOOKUP_BYTES * lookups.length);
    lookups.forEach(({ source, table }, place) => {
      if (!copies.has(table)) copies.set(table, this.copyIn(table));
      kernel.writeLookup(address + kernel.LOOKUP_BYTES * place, source, copies.get(table) as Address);
    });
    return address;
  }

  /** These images differ only in their labels. A symmetry moves all the pieces of one kind alike. */
  private writeImages(symmetry: Transform, images: ChainTables["images"]): Image[] {
    const { locations } = this.chain;
    const tables = new Map<string, number[]>();
    return images.map((image) => {
      const lookups = this.tracked.slice(0, this.depth).map((piece) => {
        const kind = String([
          locations.facelets.orbitOf[image[piece]],
          locations.kindOfPiece[image[piece]].first,
        ]);
        if (!tables.has(kind)) tables.set(kind, locations.follow(symmetry, image[piece]));
        return { source: this.tracked.indexOf(image[piece]), table: tables.get(kind) as number[] };
      });
      return { address: this.writeLookups(lookups), first: lookups[0] };
    });
  }

  /** The sources and their lists keep the order of the images, so the identity is always the first tie it can be. */
  private writeComparison(images: readonly Image[]): Address {
    const { kernel, workspace } = this;
    const pieces = [...new Set(images.map(({ first }) => first.source))];
    const sources = workspace.allocate(kernel.SOURCE_BYTES * pieces.length);
    pieces.forEach((piece, place) => {
      const own = images.filter(({ first }) => first.source === piece);
      this.writeSource(sources + kernel.SOURCE_BYTES * place, piece, own);
    });
    const [ties, path, comparison] = [4 * images.length, 4 * this.depth, kernel.COMPARISON_BYTES].map(
      (bytes) => workspace.allocate(bytes),
    );
    kernel.writeComparison(comparison, this.levels, this.degree, sources, pieces.length, ties, path);
    return comparison;
  }

  private writeSource(source: Address, piece: number, images: readonly Image[]): void {
    const least = identity(this.degree).map((location) =>
      Math.min(...images.map(({ first }) => first.table[location])),
    );
    const ties: Address[] = [];
    const ends = least.map((image, location) => {
      for (const { first, address } of images) if (first.table[location] === image) ties.push(address);
      return ties.length;
    });
    const lists = this.workspace.copyIn(Uint32Array.from(ties));
    const bounds = this.workspace.copyIn(Uint32Array.from([0, ...ends], (end) => lists + 4 * end));
    this.kernel.writeSource(source, piece, this.copyIn(least), bounds);
  }
}
