import { clamp, roundUp } from "../../../src/base/arithmetic.js";
import { MiB } from "../../../src/base/units.js";
import { type Address, kernelConstants, type Workspace } from "../../../src/base/workspace.js";
import type { InnerTables } from "./inner-tables.js";

export interface IndexedKernel {
  fillHashTable(
    hashTable: Address,
    bits: number,
    values: Address,
    count: number,
    width: number,
    weights: Address,
  ): void;
  translate(
    list: Address,
    count: number,
    hashTable: Address,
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
/**
 * A list this many times shorter than a map is translated directly, unless the map is in the cache already.
 */
const WORTH_A_MAP = 8;

function mapBytes({ count }: InnerTables): number {
  return roundUp(2 * count, 16);
}

function cacheCapacity(tables: InnerTables): number {
  const maps = (2 * tables.images.length) / Math.max(1, tables.degree);
  return Math.max(1, clamp(maps, 1, Math.floor(CACHE_BYTES / mapBytes(tables))));
}

/** The hash table is at most a quarter full. */
function hashTableBits({ count }: InnerTables): number {
  return Math.ceil(Math.log2(count)) + 2;
}

function hashTableBytes(tables: InnerTables): number {
  return kernelConstants<{ CELL_BYTES: number }>("indexed").CELL_BYTES << hashTableBits(tables);
}

/** Returns the number of the map that applies one of the `images` of `InnerTables`. */
export function forwardMap(image: number): number {
  return 2 * image;
}

/** Returns the number of the map that undoes one of those images. */
export function inverseMap(image: number): number {
  return 2 * image + 1;
}

/**
 * Inner maps are the move tables of the row or of the column. A map is needed for each distinct permutation
 * of the points, and for its inverse. There may be too many to hold, so each is made when it is needed, and
 * cached.
 */
export class InnerMaps {
  private readonly kernel: IndexedKernel;
  private readonly values: Address;
  private readonly hashTable: Address;
  private readonly weights: Uint32Array;
  private readonly scratch: Address;
  private readonly cache: Address;
  private readonly cached: Int32Array;

  static workspaceBytes(tables: InnerTables): number {
    const lists = tables.values.byteLength + 4 * tables.degree + 4 * tables.count;
    return lists + hashTableBytes(tables) + cacheCapacity(tables) * mapBytes(tables) + 1024;
  }

  constructor(
    private readonly tables: InnerTables,
    workspace: Workspace,
  ) {
    const { count, width, degree } = tables;
    this.kernel = workspace.kernel("indexed");
    this.values = workspace.copyIn(tables.values);
    this.hashTable = workspace.allocateZeroed(hashTableBytes(tables));
    this.weights = workspace.words(workspace.copyIn(tables.weights), degree);
    this.scratch = workspace.allocate(4 * count);
    this.cached = new Int32Array(cacheCapacity(tables)).fill(-1);
    this.cache = workspace.allocate(this.cached.length * mapBytes(tables));
    this.kernel.fillHashTable(
      this.hashTable,
      hashTableBits(tables),
      this.values,
      count,
      width,
      this.weights.byteOffset,
    );
  }

  /** Replaces each value of a list by its image. */
  apply(map: number, list: Address, count: number): void {
    if (this.tables.count === 1) return;
    if (this.cached[this.cachePlaceOf(map)] === map || WORTH_A_MAP * count >= this.tables.count)
      this.kernel.gather(list, count, this.load(map));
    else this.translate(map, list, count);
  }

  /** Writes the image of every value. */
  write(map: number, out: Address): void {
    this.kernel.widen(this.load(map), this.tables.count, out);
  }

  /**
   * Forward maps fill the cache from one end and inverses from the other, since a method uses mostly one
   * sort.
   */
  private cachePlaceOf(map: number): number {
    const place = (map >> 1) % this.cached.length;
    return map & 1 ? this.cached.length - 1 - place : place;
  }

  private load(map: number): Address {
    const { kernel, scratch, tables } = this;
    const place = this.cachePlaceOf(map);
    const address = this.cache + place * mapBytes(tables);
    if (this.cached[place] !== map) {
      kernel.countUp(scratch, tables.count);
      this.translate(map, scratch, tables.count);
      kernel.narrow(scratch, tables.count, address);
      this.cached[place] = map;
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
      this.hashTable,
      hashTableBits(tables),
      this.values,
      tables.width,
      weights.byteOffset,
    );
  }
}
