import { BitMatrix, BlockSet, Encoding, type EntryMap } from "../../../../buckets/index.js";
import { suitsBitMatrix } from "../../../base/layout/index.js";
import type { Address } from "../../../base/workspace.js";
import { blockToolsOf, type TaskContext } from "../../tasks/context.js";

/**
 * A mapper adds the images of whole bitmaps to a sum, which the caller may save and load. Where the blocks
 * suit a bit matrix, the sum is transposed until it is flushed. Otherwise it is the set's own bitmap, and a
 * source is listed entry by entry.
 */
export class BitmapMapper {
  /** The caller puts the bitmap to map here. */
  readonly source: Address;
  readonly sourceBytes: number;
  readonly sum: Address;
  readonly sumBytes: number;
  readonly identity: EntryMap;
  private readonly set: BlockSet;
  private readonly matrix: BitMatrix | null;

  constructor(private readonly context: TaskContext) {
    const { workspace, space } = context;
    const { shape, set } = blockToolsOf(context);
    const { rowCount, columnCount, columnBits } = shape;
    this.set = set;
    this.sourceBytes = BlockSet.bitmapBytes(space.layout.blockSize);
    this.source = workspace.allocate(this.sourceBytes);
    this.matrix = suitsBitMatrix(shape) ? new BitMatrix(workspace, shape, set) : null;
    this.sum = this.matrix?.transposed ?? set.bitmap;
    this.sumBytes = this.matrix ? BitMatrix.transposedBytes(shape) : this.sourceBytes;
    const countUp = (length: number): Address =>
      workspace.copyIn(new Uint32Array(length).map((_, value) => value));
    this.identity = { rows: countUp(rowCount), columns: countUp(columnCount), columnBits };
    set.prepareRows(this.identity.rows, rowCount, columnBits);
    set.prepareColumns(this.identity.columns, columnCount, columnBits);
  }

  /** Copies the set's bitmap to `source`. */
  takeSet(): void {
    const { bitmap } = this.set;
    this.context.workspace.u8.copyWithin(this.source, bitmap, bitmap + this.sourceBytes);
  }

  addImage(map: EntryMap): void {
    const { set, matrix, source, sourceBytes } = this;
    if (matrix) matrix.addMapped(source, map);
    else
      this.context.store.codec.decode(Encoding.bits, source, sourceBytes, 0, (entries, count) =>
        set.addMapped(entries, count, map),
      );
  }

  /** Leaves the sum in the set, together with all that the set holds beside it. */
  flush(): void {
    this.matrix?.markChanged();
    this.matrix?.flush();
    this.set.markChanged();
  }
}
