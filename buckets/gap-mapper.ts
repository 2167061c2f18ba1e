// The gap mapper is the dense map for blocks that are stored as one-byte gaps (see block-codec.ts). It goes
// from the stored bytes to the bits of the images, 16 entries at a time, and never lists them. WebAssembly
// cannot look up 16 values in a large table at once, but a byte shuffle looks them up in a table of 16 bytes.
// Two facts make both halves of a map that small:
//
// - A row has 2,048 columns, and 16 gaps add up to at most 4,080. So the 16 entries lie in three consecutive
//   rows, whose images fit one vector.
// - If the columns are the cube's edge flips, a move or a symmetry permutes the flips and adds a fixed
//   vector. Such a map f is affine over GF(2), which means that f(a ^ b ^ c) = f(a) ^ f(b) ^ f(c). With a, b
//   and c the three nibbles of a column, f is the xor of three tables of 16 values.
//
// The second fact is never assumed. Each map is tested on all its columns, and one that fails is left to the
// caller, to be applied entry by entry.

import type { MatrixShape } from "../src/base/layout/index.js";
import { type Address, kernelConstants, type Workspace } from "../src/base/workspace.js";
import type { BlockSet, EntryMap } from "./block-set.js";

interface Constants {
  readonly COLUMNS: number;
  readonly ROW_OVERRUN_BYTES: number;
  readonly SHUFFLE_TABLES_BYTES: number;
  readonly SCRATCH_BYTES: number;
}

interface Kernel extends Constants {
  prepareScratch(scratch: Address): void;
  writeShuffleTables(columnMap: Address, shuffleTables: Address): number;
  addMappedGaps(
    bitmap: Address,
    code: Address,
    bytes: number,
    rows: Address,
    shuffleTables: Address,
    scratch: Address,
  ): void;
}

/** A gap mapper adds the images of one-byte gap codes to a `BlockSet`. */
export class GapMapper {
  private readonly kernel: Kernel;
  private readonly scratch: Address;

  /** The shuffle tables of one map take this much room. */
  static get SHUFFLE_TABLES_BYTES(): number {
    return kernelConstants<Constants>("gap-mapper").SHUFFLE_TABLES_BYTES;
  }

  static suits({ columnCount }: MatrixShape): boolean {
    return columnCount === kernelConstants<Constants>("gap-mapper").COLUMNS;
  }

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: MatrixShape,
    private readonly set: BlockSet,
  ) {
    this.kernel = workspace.kernelWithConstants("gap-mapper");
    this.scratch = workspace.allocate(this.kernel.SCRATCH_BYTES);
    this.kernel.prepareScratch(this.scratch);
  }

  /**
   * Writes the shuffle tables for a prepared map. Returns false if its columns are not affine, and so have
   * none.
   */
  writeShuffleTables(map: EntryMap, shuffleTables: Address): boolean {
    return this.kernel.writeShuffleTables(map.columns, shuffleTables) !== 0;
  }

  /** The map's table of rows must be an allocation of its own, since a few bytes after it are overwritten. */
  addMapped(code: Address, bytes: number, map: EntryMap, shuffleTables: Address): void {
    const rowsEnd = map.rows + 4 * this.shape.rowCount;
    this.workspace.u8.fill(0, rowsEnd, rowsEnd + this.kernel.ROW_OVERRUN_BYTES);
    this.kernel.addMappedGaps(this.set.bitmap, code, bytes, map.rows, shuffleTables, this.scratch);
    this.set.markChanged();
  }
}
