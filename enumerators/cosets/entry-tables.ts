import { sum } from "../../src/base/arithmetic.js";
import type { Address, Workspace } from "../../src/base/workspace.js";
import type { BlockGraph } from "./block-graph.js";

interface Kernel {
  multiply(
    entries: Address,
    count: number,
    out: Address,
    base: number,
    columnBits: number,
    rowAfterMove: Address,
    rowAfterSymmetry: Address,
    rowAfterShift: Address,
    columnAfterMove: Address,
    columnAfterSymmetry: Address,
  ): void;
  startMap(out: Address, count: number, first: Address, second: Address): void;
  extendMap(map: Address, count: number, table: Address): void;
}

const NAMES = [
  "rowAfterMove",
  "rowAfterSymmetry",
  "rowAfterShift",
  "columnAfterMove",
  "columnAfterSymmetry",
] as const;

/**
 * The entry tables are those of the row and the column, copied to a workspace for the kernel that reads them.
 */
export class EntryTables {
  private readonly kernel: Kernel;
  private readonly rowAfterMove: Address;
  private readonly rowAfterSymmetry: Address;
  private readonly rowAfterShift: Address;
  private readonly columnAfterMove: Address;
  private readonly columnAfterSymmetry: Address;
  private readonly rowBytes: number;
  private readonly columnBytes: number;

  static workspaceBytes({ tables }: BlockGraph): number {
    return sum(NAMES, (name) => tables[name].byteLength + 128);
  }

  constructor(
    private readonly graph: BlockGraph,
    workspace: Workspace,
  ) {
    this.kernel = workspace.kernel("entry-tables");
    [
      this.rowAfterMove,
      this.rowAfterSymmetry,
      this.rowAfterShift,
      this.columnAfterMove,
      this.columnAfterSymmetry,
    ] = NAMES.map((name) => workspace.copyIn(graph.tables[name]));
    this.rowBytes = 2 * graph.tables.rowCount;
    this.columnBytes = 2 * graph.tables.columnCount;
  }

  /**
   * Writes `base` plus each entry after the move, if there is one, and then the symmetry. `blockValue` is
   * that of the entries after the move and before the symmetry, which is what the shift depends on.
   */
  multiply(
    entries: Address,
    count: number,
    out: Address,
    base: number,
    move: number | null,
    symmetry: number,
    blockValue: number,
  ): void {
    const { graph, rowBytes, columnBytes } = this;
    this.kernel.multiply(
      entries,
      count,
      out,
      base,
      graph.columnBits,
      // Symmetry 0 is the identity, so its tables stand in where there is no move.
      move === null ? this.rowAfterSymmetry : this.rowAfterMove + move * rowBytes,
      this.rowAfterSymmetry + symmetry * rowBytes,
      this.rowAfterShift + graph.shiftOf(symmetry, blockValue) * rowBytes,
      move === null ? this.columnAfterSymmetry : this.columnAfterMove + move * columnBytes,
      this.columnAfterSymmetry + symmetry * columnBytes,
    );
  }

  /** Writes each row after the symmetry, the shift and then the word, which is not empty. */
  writeRowMap(out: Address, symmetry: number, shift: number, word: Uint8Array): void {
    const { kernel, rowBytes } = this;
    const count = rowBytes / 2;
    kernel.startMap(
      out,
      count,
      this.rowAfterSymmetry + symmetry * rowBytes,
      this.rowAfterShift + shift * rowBytes,
    );
    for (const move of word) kernel.extendMap(out, count, this.rowAfterMove + move * rowBytes);
  }

  writeColumnMap(out: Address, symmetry: number, word: Uint8Array): void {
    const { kernel, columnBytes } = this;
    const count = columnBytes / 2;
    const afterMove = (move: number): Address => this.columnAfterMove + move * columnBytes;
    kernel.startMap(out, count, this.columnAfterSymmetry + symmetry * columnBytes, afterMove(word[0]));
    for (let step = 1; step < word.length; step++) kernel.extendMap(out, count, afterMove(word[step]));
  }
}
