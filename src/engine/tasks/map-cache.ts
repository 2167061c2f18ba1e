import { type BlockSet, type EntryMap, GapMapper } from "../../../buckets/index.js";
import type { BlockShape, Inflow, Space } from "../../../enumerators/index.js";
import { clamp, roundUp } from "../../base/arithmetic.js";
import { MiB } from "../../base/units.js";
import type { Address } from "../../base/workspace.js";
import { blockToolsOf, type TaskContext } from "./context.js";

/** More maps than this would only push the bitmap out of the cache. */
const MAX_SLOTS = 512;
/** A cache takes at most this share of the free workspace. */
const WORKSPACE_SHARE = 1 / 8;
/** A coordinate with this many times the values of the other has nearly all the cost of preparing a pair of maps. */
const LOPSIDED = 8;
/** Prepared maps that take more than this come from main memory, which is no quicker than to prepare them again. */
const MOST_SHARED_BYTES = 32 * MiB;

export interface CachedMap extends EntryMap {
  rowKey: number;
  columnKey: number;
  /** The gap mapper writes its tables here. `isAffine` is null until it has looked at these columns. */
  readonly shuffleTables: Address;
  isAffine: boolean | null;
  /** These are true if the map leaves every row, or every column, where it is. */
  keepsRows: boolean;
  keepsColumns: boolean;
}

/**
 * A map cache keeps the maps of rows and columns for the words of one length, in the form that a `BlockSet`
 * reads.
 */
export class MapCache {
  private readonly shape: BlockShape;
  private readonly set: BlockSet;
  private readonly slots: CachedMap[];
  private readonly u32: Uint32Array;

  static slotBytes({ rowCount, columnCount }: BlockShape): number {
    return roundUp(4 * (rowCount + columnCount) + 448, 64);
  }

  /**
   * Under a symmetry, the same move needs different maps in different blocks. If one coordinate is far the larger, and its
   * maps for single moves are few, they are best cached by their keys. Returns null if that is not so.
   */
  static sharedMapsOf(shape: BlockShape): { coordinate: "rows" | "columns"; keyCount: number } | null {
    const { rowCount, columnCount, keyCounts } = shape;
    if (!keyCounts || Math.max(rowCount, columnCount) < LOPSIDED * Math.min(rowCount, columnCount))
      return null;
    const coordinate = rowCount > columnCount ? "rows" : "columns";
    const keyCount = keyCounts[coordinate];
    const areFew = keyCount <= Math.min(MAX_SLOTS, MOST_SHARED_BYTES / MapCache.slotBytes(shape));
    return areFew ? { coordinate, keyCount } : null;
  }

  static sharedBytes({ blocks }: Space): number {
    return blocks ? (MapCache.sharedMapsOf(blocks)?.keyCount ?? 0) * MapCache.slotBytes(blocks) : 0;
  }

  constructor(context: TaskContext, wantedSlots: number) {
    const { workspace } = context;
    ({ shape: this.shape, set: this.set } = blockToolsOf(context));
    this.u32 = workspace.u32;
    const { rowCount, columnCount, columnBits } = this.shape;
    const affordable = Math.floor((WORKSPACE_SHARE * workspace.available) / MapCache.slotBytes(this.shape));
    this.slots = Array.from({ length: clamp(Math.min(wantedSlots, affordable), 1, MAX_SLOTS) }, () => ({
      rows: workspace.allocate(4 * rowCount),
      columns: workspace.allocate(4 * columnCount),
      columnBits,
      rowKey: -1,
      columnKey: -1,
      shuffleTables: workspace.allocate(GapMapper.SHUFFLE_TABLES_BYTES),
      isAffine: null,
      keepsRows: false,
      keepsColumns: false,
    }));
  }

  /** The map is valid until the next one is asked for. Calls with the same `place` share a slot. */
  get(inflow: Inflow, place: number, rowKey: number, columnKey: number): CachedMap {
    const { set, shape } = this;
    const slot = this.slots[place % this.slots.length];
    if (slot.rowKey !== rowKey) {
      inflow.writeRowMap(rowKey, slot.rows);
      slot.keepsRows = this.isIdentity(slot.rows, shape.rowCount);
      set.prepareRows(slot.rows, shape.rowCount, slot.columnBits);
      slot.rowKey = rowKey;
    }
    if (slot.columnKey !== columnKey) {
      inflow.writeColumnMap(columnKey, slot.columns);
      slot.keepsColumns = this.isIdentity(slot.columns, shape.columnCount);
      set.prepareColumns(slot.columns, shape.columnCount, slot.columnBits);
      slot.columnKey = columnKey;
      slot.isAffine = null;
    }
    return slot;
  }

  private isIdentity(map: Address, count: number): boolean {
    // Maps that keep their first values are common, so the test starts from the last.
    for (let value = count - 1; value >= 0; value--) if (this.u32[map / 4 + value] !== value) return false;
    return true;
  }
}
