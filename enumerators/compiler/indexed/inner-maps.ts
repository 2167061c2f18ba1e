import { clamp, roundUp } from "../../../src/base/arithmetic.js";
import { MiB } from "../../../src/base/units.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { InnerTables } from "./inner-tables.js";

export interface IndexedKernel {
  enter(
    dictionary: Address,
    bits: number,
    values: Address,
    count: number,
    width: number,
    weights: Address,
  ): void;
  translate(
    list: Address,
    count: number,
    dictionary: Address,
    bits: number,
    values: Address,
    width: number,
    weights: Address,
  ): void;
  countUp(list: Address, count: number): void;
  narrow(list: Address, count: number, map: Address): void;
  widen(map: Address, count: number, list: Address): void;
  gather(list: Address, count: number, map: Address): void;
  separate(entries: Address, count: number, rows: Address, columns: Address, columnBits: number): void;
  join(rows: Address, columns: Address, count: number, columnBits: number): void;
}

const CACHE_BYTES = 16 * MiB;
/** A list this much shorter than a map is translated directly, unless the map is at hand. */
const WORTH_A_MAP = 8;

function mapBytes({ count }: InnerTables): number {
  return roundUp(2 * count, 16);
}

function slotCount(tables: InnerTables): number {
  const maps = (2 * tables.images.length) / Math.max(1, tables.degree);
  return Math.max(1, clamp(maps, 1, Math.floor(CACHE_BYTES / mapBytes(tables))));
}

function dictionaryBits({ count }: InnerTables): number {
  return Math.ceil(Math.log2(count)) + 2;
}

/**
 * The move tables of the row or the column. There may be too many to hold, so each is made when it is
 * needed, and cached. Map `2 * n` is image `n`, and map `2 * n + 1` is its inverse.
 */
export class InnerMaps {
  private readonly kernel: IndexedKernel;
  private readonly values: Address;
  private readonly dictionary: Address;
  private readonly weights: Uint32Array;
  private readonly scratch: Address;
  private readonly cache: Address;
  private readonly cached: Int32Array;

  static workspaceBytes(tables: InnerTables): number {
    const lists = tables.values.byteLength + 4 * tables.degree + 4 * tables.count;
    return lists + (8 << dictionaryBits(tables)) + slotCount(tables) * mapBytes(tables) + 1024;
  }

  constructor(
    private readonly tables: InnerTables,
    workspace: Workspace,
  ) {
    const { count, width, degree } = tables;
    this.kernel = workspace.kernel("indexed");
    this.values = workspace.copyIn(tables.values);
    this.dictionary = workspace.allocateZeroed(8 << dictionaryBits(tables));
    this.weights = workspace.words(workspace.copyIn(tables.weights), degree);
    this.scratch = workspace.allocate(4 * count);
    this.cached = new Int32Array(slotCount(tables)).fill(-1);
    this.cache = workspace.allocate(this.cached.length * mapBytes(tables));
    this.kernel.enter(
      this.dictionary,
      dictionaryBits(tables),
      this.values,
      count,
      width,
      this.weights.byteOffset,
    );
  }

  /** Replaces each value of a list by its image. */
  apply(map: number, list: Address, count: number): void {
    if (this.tables.count === 1) return;
    if (this.cached[this.slotOf(map)] === map || WORTH_A_MAP * count >= this.tables.count)
      this.kernel.gather(list, count, this.load(map));
    else this.translate(map, list, count);
  }

  /** Writes the image of every value. */
  write(map: number, out: Address): void {
    this.kernel.widen(this.load(map), this.tables.count, out);
  }

  /** Images fill the cache from one end and inverses from the other, since a method uses mostly one sort. */
  private slotOf(map: number): number {
    const slot = (map >> 1) % this.cached.length;
    return map & 1 ? this.cached.length - 1 - slot : slot;
  }

  private load(map: number): Address {
    const { kernel, scratch, tables } = this;
    const slot = this.slotOf(map);
    const address = this.cache + slot * mapBytes(tables);
    if (this.cached[slot] !== map) {
      kernel.countUp(scratch, tables.count);
      this.translate(map, scratch, tables.count);
      kernel.narrow(scratch, tables.count, address);
      this.cached[slot] = map;
    }
    return address;
  }

  private translate(map: number, list: Address, count: number): void {
    const { tables, weights } = this;
    const start = (map >> 1) * tables.degree;
    for (let point = 0; point < tables.degree; point++) {
      const image = tables.images[start + point];
      if (map & 1) weights[image] = tables.weights[point];
      else weights[point] = tables.weights[image];
    }
    this.kernel.translate(
      list,
      count,
      this.dictionary,
      dictionaryBits(tables),
      this.values,
      tables.width,
      weights.byteOffset,
    );
  }
}
