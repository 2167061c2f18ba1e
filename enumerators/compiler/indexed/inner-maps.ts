import { clamp, roundUp, sum } from "../../../src/base/arithmetic.js";
import { MiB } from "../../../src/base/units.js";
import { type Address, kernelConstants, type Workspace } from "../../../src/base/workspace.js";
import type { StabilizerChain } from "../../../src/group/index.js";
import { chooseStages, Factorizer, type FactorStage } from "./image-factors.js";
import { type InnerTables, imageCountOf } from "./inner-tables.js";

export interface IndexedKernel {
  fillHashTable(
    hashTable: Address,
    bits: number,
    values: Address,
    count: number,
    width: number,
    keys: Address,
    keyWidth: number,
    weights: Address,
  ): void;
  translate(
    list: Address,
    count: number,
    hashTable: Address,
    bits: number,
    values: Address,
    width: number,
    keys: Address,
    keyWidth: number,
    weights: Address,
  ): void;
  countUp(list: Address, count: number): void;
  narrow(list: Address, count: number, map: Address): void;
  widen(map: Address, count: number, list: Address): void;
  gather(list: Address, count: number, map: Address): void;
  separate(entries: Address, count: number, rows: Address, columns: Address, columnBits: number): void;
  join(rows: Address, columns: Address, count: number, columnBits: number, base: number): void;
}

const CACHE_BYTES = 16 * MiB;
/**
 * A list this many times shorter than a map is translated directly, unless the map is in the cache already.
 */
const WORTH_A_MAP = 8;
/** The cache has room for this many maps where the links are not tabulated, so that their number is unknown. */
const MOST_UNTABULATED_MAPS = 4096;
/** Each value takes this long to pass through the map of one factor. */
const FACTOR_NANOSECONDS = 0.5;
/** The map of a factor must serve at least this many images, to repay its making within one level. */
const IMAGES_PER_FACTOR = 8;
/** A list shorter than this is translated directly, which is quicker than to factorize its image. */
const WORTH_FACTORS = 128;

/** An image is a permutation of the points. Images with the same number are equal. */
export interface PointImage {
  readonly number: number;
  readonly points: ArrayLike<number>;
  readonly isIdentity: boolean;
}

export const FORWARDS = 0;
export const BACKWARDS = 1;
type Direction = typeof FORWARDS | typeof BACKWARDS;

function mapBytes({ count }: InnerTables): number {
  return roundUp(2 * count, 16);
}

function cacheCapacity(tables: InnerTables): number {
  if (tables.stages) return sum(tables.stages, ({ factorCount }) => factorCount);
  const maps = tables.images.length === 0 ? MOST_UNTABULATED_MAPS : 2 * imageCountOf(tables);
  return Math.max(1, clamp(maps, 1, Math.floor(CACHE_BYTES / mapBytes(tables))));
}

/** The hash table is at most a quarter full. */
function hashTableBits({ count }: InnerTables): number {
  return Math.ceil(Math.log2(count)) + 2;
}

function hashTableBytes(tables: InnerTables): number {
  return kernelConstants<{ CELL_BYTES: number }>("indexed").CELL_BYTES << hashTableBits(tables);
}

/**
 * Inner maps are the move tables of the row or of the column. A map is needed for each distinct permutation
 * of the points, and for its inverse. There may be too many to hold, so each is made when it is needed, and
 * cached. If even that would make too many, only the maps of their factors are made.
 */
export class InnerMaps {
  private readonly kernel: IndexedKernel;
  private readonly values: Address;
  private readonly hashTable: Address;
  private readonly weights: Uint32Array;
  private readonly keys: Uint32Array;
  private readonly scratch: Address;
  private readonly cache: Address;
  /** This says which map each place of the cache holds: twice the number of its image, plus its direction. */
  private readonly cached: Float64Array;
  private readonly factorizer: Factorizer | null;

  static workspaceBytes(tables: InnerTables): number {
    const lists = tables.values.byteLength + 4 * (tables.degree + tables.keyWidth + tables.count);
    return lists + hashTableBytes(tables) + cacheCapacity(tables) * mapBytes(tables) + 1024;
  }

  /** Estimates the time that a link spends on making its map. An image that many links have stays in the cache. */
  static nanosecondsPerLink(tables: InnerTables, imageOfTie: Uint32Array): number {
    if (tables.stages) return (tables.stages.length - 1) * tables.count * FACTOR_NANOSECONDS;
    const uses = new Uint32Array(imageCountOf(tables));
    for (const image of imageOfTie) uses[image]++;
    const cachedLinks = sum(uses.sort().slice(-Math.ceil(cacheCapacity(tables) / 2)), (count) => count);
    return (
      (1 - cachedLinks / Math.max(1, imageOfTie.length)) *
      Number(imageOfTie.length > 0) *
      tables.count *
      (2 + tables.keyWidth)
    );
  }

  /** Returns the stages of the factors, if it is quicker to compose the maps. The images generate `group`. */
  static stagesFor(
    tables: InnerTables,
    imageOfTie: Uint32Array,
    group: StabilizerChain,
  ): FactorStage[] | null {
    const imageCount = imageCountOf(tables);
    const mostFactors = Math.min(CACHE_BYTES / mapBytes(tables), imageCount / IMAGES_PER_FACTOR);
    const stages = chooseStages(group, Math.floor(mostFactors));
    const nanoseconds = (some: InnerTables): number => InnerMaps.nanosecondsPerLink(some, imageOfTie);
    return stages && nanoseconds({ ...tables, stages }) < nanoseconds(tables) ? stages : null;
  }

  /** Does the same where the links are not tabulated, and may have any image in `group`. */
  static stagesForAnyImage(tables: InnerTables, group: StabilizerChain): FactorStage[] | null {
    const mostFactors = Math.min(CACHE_BYTES / mapBytes(tables), MOST_UNTABULATED_MAPS);
    return tables.count > 1 ? chooseStages(group, Math.floor(mostFactors)) : null;
  }

  constructor(
    private readonly tables: InnerTables,
    workspace: Workspace,
  ) {
    const { count, width, degree, keyWidth } = tables;
    this.kernel = workspace.kernel("indexed");
    this.values = workspace.copyIn(tables.values);
    this.hashTable = workspace.allocateZeroed(hashTableBytes(tables));
    this.weights = workspace.words(workspace.copyIn(tables.weights), degree);
    this.keys = workspace.words(workspace.allocate(4 * keyWidth), keyWidth);
    this.kernel.countUp(this.keys.byteOffset, keyWidth);
    this.scratch = workspace.allocate(4 * count);
    this.cached = new Float64Array(cacheCapacity(tables)).fill(-1);
    this.factorizer = tables.stages ? new Factorizer(tables.stages, degree) : null;
    this.cache = workspace.allocate(this.cached.length * mapBytes(tables));
    this.kernel.fillHashTable(
      this.hashTable,
      hashTableBits(tables),
      this.values,
      count,
      width,
      this.keys.byteOffset,
      keyWidth,
      this.weights.byteOffset,
    );
  }

  /** Replaces each value of a list by its image. */
  apply(image: PointImage, direction: Direction, list: Address, count: number): void {
    if (this.tables.count === 1 || image.isIdentity) return;
    const isCached = this.cached[this.cachePlaceOf(image, direction)] === 2 * image.number + direction;
    const isShort = this.factorizer
      ? count < WORTH_FACTORS
      : !isCached && WORTH_A_MAP * count < this.tables.count;
    if (isShort) this.translate(image, direction, list, count);
    else for (const map of this.mapsOf(image, direction)) this.kernel.gather(list, count, map);
  }

  /** Writes the image of every value. */
  write(image: PointImage, direction: Direction, out: Address): void {
    const { kernel, tables } = this;
    if (image.isIdentity) {
      kernel.countUp(out, tables.count);
      return;
    }
    const maps = this.mapsOf(image, direction);
    kernel.widen(maps[0], tables.count, out);
    for (let at = 1; at < maps.length; at++) kernel.gather(out, tables.count, maps[at]);
  }

  /** Returns the maps that make the image when they are applied in turn. All are in the cache at once. */
  private mapsOf(image: PointImage, direction: Direction): Address[] {
    const { factorizer } = this;
    if (!factorizer) return [this.load(image, direction)];
    return factorizer
      .factorize(image.points, direction === BACKWARDS)
      .map((number) =>
        this.load({ number, points: factorizer.factors[number], isIdentity: false }, FORWARDS),
      );
  }

  /**
   * Forward maps fill the cache from one end and inverses from the other, since a method uses mostly one
   * sort.
   */
  private cachePlaceOf({ number }: PointImage, direction: Direction): number {
    const place = number % this.cached.length;
    return direction === FORWARDS ? place : this.cached.length - 1 - place;
  }

  private load(image: PointImage, direction: Direction): Address {
    const { kernel, scratch, tables } = this;
    const place = this.cachePlaceOf(image, direction);
    const address = this.cache + place * mapBytes(tables);
    if (this.cached[place] !== 2 * image.number + direction) {
      kernel.countUp(scratch, tables.count);
      this.translate(image, direction, scratch, tables.count);
      kernel.narrow(scratch, tables.count, address);
      this.cached[place] = 2 * image.number + direction;
    }
    return address;
  }

  private translate({ points }: PointImage, direction: Direction, list: Address, count: number): void {
    const { tables, weights, keys } = this;
    const { placeOf, keyWidth } = tables;
    for (let point = 0; point < tables.degree; point++) {
      const from = direction === FORWARDS ? point : points[point];
      const to = direction === FORWARDS ? points[point] : point;
      if (placeOf[to] >= keyWidth) continue;
      weights[from] = tables.weights[to];
      keys[placeOf[to]] = placeOf[from];
    }
    this.kernel.translate(
      list,
      count,
      this.hashTable,
      hashTableBits(tables),
      this.values,
      tables.width,
      keys.byteOffset,
      keyWidth,
      weights.byteOffset,
    );
  }
}
