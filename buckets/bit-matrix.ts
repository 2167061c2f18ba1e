import { roundUp } from "../src/base/arithmetic.js";
import type { MatrixShape } from "../src/base/layout/index.js";
import type { Address, Workspace } from "../src/base/workspace.js";
import type { BlockSet, EntryMap } from "./block-set.js";

interface Kernel {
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
  aim(
    rowPlaces: Address,
    rowCount: number,
    columnPlaces: Address,
    columnCount: number,
    columnBits: number,
    rows: Address,
    columns: Address,
  ): void;
}

const TILE = 128;
const VECTOR_BYTES = 16;

/** Maps dense blocks 128 entries at a time. It gathers their images transposed, and turns the sum back once. */
export class BitMatrix {
  private readonly kernel: Kernel;
  private readonly rowTiles: number;
  private readonly columnTiles: number;
  /** What it has gathered: one vector for each column, for each tile of rows. */
  readonly transposed: Address;
  private readonly stripeBytes: number;
  private readonly scratch: Address;
  /** Offsets: of a map's rows and columns, and of those of the way back. */
  private readonly mapRows: Address;
  private readonly mapColumns: Address;
  private readonly plainColumns: Address;
  private readonly plainRows: Address;
  private isEmpty = true;

  static transposedBytes({ rowCount, columnCount }: MatrixShape): number {
    return (roundUp(rowCount, TILE) * roundUp(columnCount, TILE)) / 8;
  }

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: MatrixShape,
    private readonly set: BlockSet,
  ) {
    const [rows, columns] = [roundUp(shape.rowCount, TILE), roundUp(shape.columnCount, TILE)];
    const rowBytes = 2 ** shape.columnBits / 8;
    const offsets = (count: number, offsetOf: (place: number) => number): Address =>
      workspace.copyIn(new Uint32Array(count).map((_, place) => offsetOf(place)));
    this.kernel = workspace.kernel("bit-matrix");
    [this.rowTiles, this.columnTiles] = [rows / TILE, columns / TILE];
    this.stripeBytes = VECTOR_BYTES * columns;
    this.transposed = workspace.allocateZeroed(this.rowTiles * this.stripeBytes);
    this.scratch = workspace.allocate((TILE + 3) * VECTOR_BYTES);
    [0x0f, 0x33, 0x55].forEach((mask, place) => {
      workspace.bytes(this.scratch + (TILE + place) * VECTOR_BYTES, VECTOR_BYTES).fill(mask);
    });
    // Rows that only fill up the last tile are read from anywhere, and written to a row that nobody reads.
    const waste = workspace.allocate(rowBytes);
    this.mapRows = offsets(rows, () => 0);
    this.mapColumns = offsets(columns, (column) => VECTOR_BYTES * column);
    this.plainColumns = offsets(columns, (column) => VECTOR_BYTES * column);
    this.plainRows = offsets(rows, (row) => (row < shape.rowCount ? row * rowBytes : waste - set.bitmap));
  }

  addMapped(bitmap: Address, map: EntryMap): void {
    const { kernel, shape, mapRows, mapColumns } = this;
    kernel.aim(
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
      VECTOR_BYTES,
      this.transposed,
      mapColumns,
      this.columnTiles,
      this.stripeBytes,
      this.scratch,
    );
    this.isEmpty = false;
  }

  /** For a caller that has written to `transposed`. */
  markChanged(): void {
    this.isEmpty = false;
  }

  /** Adds all that it has gathered to the set. */
  flush(): void {
    if (this.isEmpty) return;
    const { transposed, stripeBytes, rowTiles, set } = this;
    const { u8 } = this.workspace;
    // A stored block ends in the middle of its last row, so the columns past the last one hold junk.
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
