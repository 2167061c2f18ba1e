// A dense map applies a move to a whole block without listing its entries. This one is for blocks that are
// stored as bitmaps.
//
// A block is a matrix of bits, and a move permutes its rows and its columns separately. Rows are cheap to
// permute, being whole vectors, but a column has one bit in every row. So the kernel reads the rows in their
// new order and transposes them, 128 by 128. Each column is then a row of vectors, and is written whole to
// its new place. The cost does not depend on how many bits are set: a block of the square cosets, which has
// 2,187 rows and 2,048 columns, always takes 18 by 16 tiles.
//
// The result is the transpose of the image. A block is the union of many images, and the union of transposes
// is the transpose of the union. So the images are added up as they are, and `flush` transposes back only
// once.

import { roundUp } from "../src/base/arithmetic.js";
import type { MatrixShape } from "../src/base/layout/index.js";
import { KiB } from "../src/base/units.js";
import { type Address, kernelConstants, type Workspace } from "../src/base/workspace.js";
import type { BlockSet, EntryMap } from "./block-set.js";

interface Constants {
  readonly TILE: number;
  readonly VECTOR_BYTES: number;
  readonly SCRATCH_BYTES: number;
}

interface Kernel extends Constants {
  prepareScratch(scratch: Address): void;
  addTranspose(
    source: Address,
    rows: Address,
    rowTiles: number,
    sourceStep: number,
    target: Address,
    columns: Address,
    columnTiles: number,
    targetStep: number,
    scratch: Address,
  ): void;
  touch(start: Address, bytes: number): number;
  addRows(
    source: Address,
    rowMap: Address,
    rowCount: number,
    rowBytes: number,
    usedBytes: number,
    target: Address,
  ): void;
  writeOffsets(
    rowMap: Address,
    rowCount: number,
    columnMap: Address,
    columnCount: number,
    columnBits: number,
    rows: Address,
    columns: Address,
  ): void;
}

/** A larger bitmap would push its own start out of the cache. */
const MOST_PREFETCHED_BYTES = 768 * KiB;

/** A bit matrix adds the images of whole bitmaps to a `BlockSet`. They reach the set at the next `flush`. */
export class BitMatrix {
  private readonly kernel: Kernel;
  private readonly rowTiles: number;
  private readonly columnTiles: number;
  /** The images are added up here. Each 128 rows make a stripe, which has one vector for each column. */
  readonly transposed: Address;
  private readonly stripeBytes: number;
  private readonly scratch: Address;
  /**
   * These tables of offsets steer `addTranspose`: two for the current map, and two for the transposition
   * back.
   */
  private readonly mapRows: Address;
  private readonly mapColumns: Address;
  private readonly plainColumns: Address;
  private readonly plainRows: Address;
  private isEmpty = true;

  static transposedBytes({ rowCount, columnCount }: MatrixShape): number {
    const { TILE } = kernelConstants<Constants>("bit-matrix");
    return (roundUp(rowCount, TILE) * roundUp(columnCount, TILE)) / 8;
  }

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: MatrixShape,
    private readonly set: BlockSet,
  ) {
    this.kernel = workspace.kernelWithConstants("bit-matrix");
    const { TILE, VECTOR_BYTES, SCRATCH_BYTES } = this.kernel;
    const [rows, columns] = [roundUp(shape.rowCount, TILE), roundUp(shape.columnCount, TILE)];
    const rowBytes = 2 ** shape.columnBits / 8;
    const offsets = (count: number, offsetOf: (place: number) => number): Address =>
      workspace.copyIn(new Uint32Array(count).map((_, place) => offsetOf(place)));
    [this.rowTiles, this.columnTiles] = [rows / TILE, columns / TILE];
    this.stripeBytes = VECTOR_BYTES * columns;
    this.transposed = workspace.allocateZeroed(this.rowTiles * this.stripeBytes);
    this.scratch = workspace.allocate(SCRATCH_BYTES);
    this.kernel.prepareScratch(this.scratch);
    // Rows that only pad the last tile are read from row 0, and written back to a spare row that nothing
    // reads.
    const waste = workspace.allocate(rowBytes);
    this.mapRows = offsets(rows, () => 0);
    this.mapColumns = offsets(columns, (column) => VECTOR_BYTES * column);
    this.plainColumns = offsets(columns, (column) => VECTOR_BYTES * column);
    this.plainRows = offsets(rows, (row) => (row < shape.rowCount ? row * rowBytes : waste - set.bitmap));
  }

  /**
   * `addMapped` reads the rows out of order, which takes twice as long if they come from main memory. So a bitmap
   * that has not just been used is first read in order, which the processor can foresee.
   */
  prefetch(bitmap: Address): void {
    const bytes = ((this.shape.rowCount - 1) * 2 ** this.shape.columnBits) / 8;
    if (bytes <= MOST_PREFETCHED_BYTES) this.kernel.touch(bitmap, bytes);
  }

  addMapped(bitmap: Address, map: EntryMap): void {
    const { kernel, shape, mapRows, mapColumns } = this;
    kernel.writeOffsets(
      map.rows,
      shape.rowCount,
      map.columns,
      shape.columnCount,
      shape.columnBits,
      mapRows,
      mapColumns,
    );
    kernel.addTranspose(
      bitmap,
      mapRows,
      this.rowTiles,
      kernel.VECTOR_BYTES,
      this.transposed,
      mapColumns,
      this.columnTiles,
      this.stripeBytes,
      this.scratch,
    );
    this.isEmpty = false;
  }

  /** Does what `addMapped` would for a map that moves no column, and so needs no transposition. */
  addRows(bitmap: Address, map: EntryMap): void {
    const { rowCount, columnCount, columnBits } = this.shape;
    const usedBytes = roundUp(columnCount, 64) / 8;
    this.kernel.addRows(bitmap, map.rows, rowCount, 2 ** columnBits / 8, usedBytes, this.set.bitmap);
    this.set.markChanged();
  }

  /** A caller that writes to `transposed` must call this, or `flush` may do nothing. */
  markChanged(): void {
    this.isEmpty = false;
  }

  /** Adds the images to the set, and clears them here. */
  flush(): void {
    if (this.isEmpty) return;
    const { transposed, stripeBytes, rowTiles, set } = this;
    const { u8 } = this.workspace;
    const { VECTOR_BYTES } = this.kernel;
    // A stored block ends at its last entry, so the padding of its last row was read from whatever follows.
    // The columns past the last real one may therefore hold junk.
    for (let stripe = transposed, left = rowTiles; left > 0; left--, stripe += stripeBytes) {
      u8.fill(0, stripe + VECTOR_BYTES * this.shape.columnCount, stripe + stripeBytes);
    }
    this.kernel.addTranspose(
      transposed,
      this.plainColumns,
      this.columnTiles,
      stripeBytes,
      set.bitmap,
      this.plainRows,
      rowTiles,
      VECTOR_BYTES,
      this.scratch,
    );
    set.markChanged();
    u8.fill(0, transposed, transposed + rowTiles * stripeBytes);
    this.isEmpty = true;
  }
}
