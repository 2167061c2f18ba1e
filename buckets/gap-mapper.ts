import type { MatrixShape } from "../src/base/layout/index.js";
import type { Address, Workspace } from "../src/base/workspace.js";
import type { BlockSet, EntryMap } from "./block-set.js";

interface Kernel {
  prepareScratch(scratch: Address): void;
  splitColumns(places: Address, shares: Address): number;
  addMappedGaps(
    bitmap: Address,
    code: Address,
    bytes: number,
    rows: Address,
    shares: Address,
    scratch: Address,
  ): void;
}

const COLUMNS = 2048;
const SCRATCH_BYTES = 384;
/** The padding of a code leads this far past the last row's place. */
const ROW_OVERRUN_BYTES = 16;

/** Maps blocks of one-byte gaps as vectors, where the columns are the cube's edge flips or are like them. */
export class GapMapper {
  static readonly SHARES_BYTES = 96;
  private readonly kernel: Kernel;
  private readonly scratch: Address;

  static suits({ columnCount }: MatrixShape): boolean {
    return columnCount === COLUMNS;
  }

  constructor(
    private readonly workspace: Workspace,
    private readonly shape: MatrixShape,
    private readonly set: BlockSet,
  ) {
    this.kernel = workspace.kernel("gap-mapper");
    this.scratch = workspace.allocate(SCRATCH_BYTES);
    this.kernel.prepareScratch(this.scratch);
  }

  /** Writes the shares of a map's prepared columns. Returns false if the map is not affine, and so has none. */
  splitColumns(map: EntryMap, shares: Address): boolean {
    return this.kernel.splitColumns(map.columns, shares) !== 0;
  }

  addMapped(code: Address, bytes: number, map: EntryMap, shares: Address): void {
    const rowsEnd = map.rows + 4 * this.shape.rowCount;
    this.workspace.u8.fill(0, rowsEnd, rowsEnd + ROW_OVERRUN_BYTES);
    this.kernel.addMappedGaps(this.set.bitmap, code, bytes, map.rows, shares, this.scratch);
    this.set.markChanged();
  }
}
