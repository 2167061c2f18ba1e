// This writes the tables of parts.kernel.ts, and ranks the class of a state by ranking each of its images in turn.

import { sum } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES } from "../../../src/base/layout/index.js";
import { KiB } from "../../../src/base/units.js";
import { type Address, kernelConstants, type Workspace } from "../../../src/base/workspace.js";
import { type Core, type Transform, twisted } from "../index.js";
import type { PartLevel } from "./part-chain.js";
import type { RankingBatch } from "./ranking.js";
import { type OrbitBytes, Stickers } from "./stickers.js";

/** A hash table has at least this many cells for each value. */
const CELLS_PER_VALUE = 4;

interface Constants {
  readonly COLOUR_TABLE_BYTES: number;
  readonly CELL_BYTES: number;
  readonly LEVEL_BYTES: number;
  readonly RIVAL_BYTES: number;
}

interface Kernel extends Constants {
  writeLevel(
    level: Address,
    span: number,
    radix: number,
    orbits: Address,
    orbitCount: number,
    firstColour: number,
    colours: number,
    mask: Address,
    outward: Address,
    homeward: Address,
  ): void;
  listKeys(
    level: Address,
    cells: Address,
    cellBits: number,
    start: Address,
    stateBytes: number,
    spare: Address,
  ): void;
  move(
    states: Address,
    count: number,
    stateBytes: number,
    orbits: Address,
    orbitCount: number,
    sources: Address,
    out: Address,
  ): void;
  writeImages(
    states: Address,
    count: number,
    stateBytes: number,
    sources: Address,
    tables: Address,
    out: Address,
  ): void;
  unrank(
    ranks: Address,
    count: number,
    levels: Address,
    levelCount: number,
    start: Address,
    stateBytes: number,
    orbits: Address,
    orbitCount: number,
    states: Address,
  ): void;
  keepLeastRanks(
    images: Address,
    count: number,
    levels: Address,
    levelCount: number,
    stateBytes: number,
    rivals: Address,
    ranks: Address,
    fixers: Address,
  ): void;
}

function cellBitsFor(radix: number): number {
  return Math.ceil(Math.log2(CELLS_PER_VALUE * radix));
}

/** Lists the orbits that a level and the later ones read, its own first. To rank a state needs no others. */
function openOrbits({ orbits }: Stickers, levels: readonly PartLevel[], place: number): OrbitBytes[] {
  return [...new Set(levels.slice(place).map(({ orbit }) => orbits[orbit]))];
}

export class PartBatch implements RankingBatch {
  readonly stateBytes: number;
  private readonly kernel: Kernel;
  private readonly stickers: Stickers;
  private readonly start: Address;
  private readonly images: Address;
  private readonly rivals: Address;
  private readonly allOrbits: Address;
  private readonly moves: Address;
  private readonly levels: Address;
  private readonly levelCount: number;
  /** These leave out the identity. */
  private readonly symmetries: readonly { sources: Address; tables: Address }[];

  static nanoseconds(core: Core, levels: readonly PartLevel[]): number {
    const stickers = new Stickers(core);
    const shuffling = (orbits: readonly OrbitBytes[]): number => sum(orbits, ({ bytes }) => bytes / 12);
    const sifting = sum([...levels.keys()], (place) => 4 + shuffling(openOrbits(stickers, levels, place)));
    // Most images are dropped after a digit or two.
    const comparing = (core.symmetries.length - 1) * (stickers.byteOf.length / 2 + sifting / 3);
    return 5 + shuffling(stickers.orbits) + sifting * (1 + 1 / core.moves.length) + comparing;
  }

  static workspaceBytes(core: Core, levels: readonly PartLevel[]): number {
    const { COLOUR_TABLE_BYTES, CELL_BYTES, RIVAL_BYTES } = kernelConstants<Constants>("parts");
    const { stateBytes } = new Stickers(core);
    const ofLevel = ({ shuffles }: PartLevel): number =>
      2 * shuffles.length +
      CELL_BYTES * 2 ** cellBitsFor(shuffles.length / stateBytes) +
      2 * stateBytes +
      KiB;
    return (
      sum(levels, ofLevel) +
      core.symmetries.length * (stateBytes * (COLOUR_TABLE_BYTES + 4) + 256) +
      core.moves.length * stateBytes +
      (6 * stateBytes + RIVAL_BYTES) * (CHUNK_ENTRIES + 4) +
      4 * KiB
    );
  }

  constructor(
    private readonly core: Core,
    levels: readonly PartLevel[],
    private readonly workspace: Workspace,
  ) {
    this.kernel = workspace.kernelWithConstants("parts");
    this.stickers = new Stickers(core);
    const { stickers } = this;
    this.stateBytes = stickers.stateBytes;
    this.start = workspace.copyIn(stickers.bytesOf(core.starts[0]));
    this.images = workspace.allocate(this.stateBytes * CHUNK_ENTRIES);
    this.rivals = workspace.allocate(this.kernel.RIVAL_BYTES * CHUNK_ENTRIES);
    this.allOrbits = this.writeOrbits(stickers.orbits);
    this.moves = workspace.copyIn(stickers.shufflesOf(core.moves.map(([{ permutation }]) => permutation)));
    this.levels = this.writeLevels(levels);
    this.levelCount = levels.length;
    this.symmetries = core.symmetries.slice(1).map((symmetry) => this.writeSymmetry(symmetry));
  }

  unrank(ranks: Address, count: number, states: Address): void {
    const { levels, levelCount, start, stateBytes, allOrbits, core } = this;
    this.kernel.unrank(
      ranks,
      count,
      levels,
      levelCount,
      start,
      stateBytes,
      allOrbits,
      core.orbits.length,
      states,
    );
  }

  move(states: Address, count: number, move: number, out: Address): number {
    const { stateBytes } = this;
    const sources = this.moves + move * stateBytes;
    this.kernel.move(states, count, stateBytes, this.allOrbits, this.core.orbits.length, sources, out);
    return count;
  }

  rankClasses(states: Address, count: number, ranks: Address, fixers: Address): void {
    const { kernel, images, stateBytes } = this;
    const { u8 } = this.workspace;
    const rankImages = (): void =>
      kernel.keepLeastRanks(
        images,
        count,
        this.levels,
        this.levelCount,
        stateBytes,
        this.rivals,
        ranks,
        fixers,
      );
    u8.fill(0xff, ranks, ranks + 8 * count);
    u8.copyWithin(images, states, states + stateBytes * count);
    rankImages();
    for (const { sources, tables } of this.symmetries) {
      kernel.writeImages(states, count, stateBytes, sources, tables, images);
      rankImages();
    }
  }

  private writeOrbits(orbits: readonly OrbitBytes[]): Address {
    return this.workspace.copyIn(Uint32Array.from(orbits.flatMap(({ offset, bytes }) => [offset, bytes])));
  }

  private writeLevels(levels: readonly PartLevel[]): Address {
    const { kernel, workspace, stickers, stateBytes } = this;
    const records = workspace.allocate(kernel.LEVEL_BYTES * levels.length);
    let span = 1;
    for (const [place, level] of [...levels.entries()].reverse()) {
      const { shuffles, firstColour, colours } = level;
      const mask = new Uint8Array(stateBytes);
      for (const sticker of stickers.within(level)) mask[stickers.byteOf[sticker]] = 0xff;
      const record = records + kernel.LEVEL_BYTES * place;
      const radix = shuffles.length / stateBytes;
      const orbits = openOrbits(stickers, levels, place);
      kernel.writeLevel(
        record,
        span,
        radix,
        this.writeOrbits(orbits),
        orbits.length,
        firstColour,
        colours,
        workspace.copyIn(mask),
        workspace.copyIn(shuffles),
        workspace.copyIn(stickers.inversesOf(shuffles)),
      );
      const cellBits = cellBitsFor(radix);
      const cells = workspace.allocateZeroed(kernel.CELL_BYTES * 2 ** cellBits);
      kernel.listKeys(record, cells, cellBits, this.start, stateBytes, this.images);
      span *= radix;
    }
    return records;
  }

  private writeSymmetry(symmetry: Transform): { sources: Address; tables: Address } {
    const { workspace, stateBytes } = this;
    const { COLOUR_TABLE_BYTES } = this.kernel;
    const { facelets, byteOf } = this.stickers;
    const sources = new Int32Array(stateBytes).fill(-1);
    const tables = new Uint8Array(stateBytes * COLOUR_TABLE_BYTES);
    facelets.slotOf.forEach((slot, sticker) => {
      const [byte, orbit] = [byteOf[sticker], this.core.orbits[facelets.orbitOf[slot]]];
      sources[byte] = byteOf[facelets.first[symmetry.sources[slot]]];
      for (const [colour, image] of symmetry.tables[slot].entries())
        tables[byte * COLOUR_TABLE_BYTES + colour + 1] =
          twisted(orbit, image, sticker - facelets.first[slot]) + 1;
    });
    return { sources: workspace.copyIn(sources), tables: workspace.copyIn(tables) };
  }
}
