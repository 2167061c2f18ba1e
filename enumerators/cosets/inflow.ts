import type { Address } from "../../src/base/workspace.js";
import type { BlockLink, Inflow } from "../space.js";
import type { BlockGraph } from "./block-graph.js";
import type { EntryTables } from "./entry-tables.js";

/**
 * This inflow follows each word backwards. A state x of the target block comes by a word w from x·w⁻¹, which
 * some symmetry s takes into a stored block. The block and s are the same for all x, so the stored entries
 * reach the target by the inverse of s and then by w.
 *
 * The key of a column map is made of the word and that inverse. The key of a row map has the shift as well.
 */
export class WordInflow implements Inflow {
  readonly sourceBuckets: Uint32Array;
  private readonly sourceSymmetries: Uint8Array;
  private readonly shiftCount: number;
  private readonly result: { -readonly [Field in keyof BlockLink]: BlockLink[Field] };
  private bucket = 0;

  constructor(
    private readonly graph: BlockGraph,
    private readonly entryTables: EntryTables,
    private readonly words: Uint8Array,
    private readonly length: number,
  ) {
    this.sourceBuckets = new Uint32Array(words.length / length);
    this.sourceSymmetries = new Uint8Array(words.length / length);
    this.shiftCount = graph.tables.rowAfterShift.length / graph.tables.rowCount;
    const keys = (): Float64Array => new Float64Array(graph.symmetryCount);
    this.result = { sourceBlock: 0, mapCount: 0, rowKeys: keys(), columnKeys: keys() };
  }

  /** Finds the source bucket of each word for a new target, and a symmetry that leads to it. */
  aimAt(target: number): void {
    const { words, length } = this;
    const { moveCount, symmetryCount, tables } = this.graph;
    this.bucket = target;
    for (let word = 0; word < this.sourceBuckets.length; word++) {
      // `symmetry` always takes the state reached so far to `bucket`, so the next move must be conjugated by
      // it.
      let bucket = target;
      let symmetry = 0;
      for (let at = (word + 1) * length - 1; at >= word * length; at--) {
        const edge =
          bucket * moveCount + tables.moveAfterSymmetry[symmetry * moveCount + tables.moveInverse[words[at]]];
        bucket = tables.bucketAfterMove[edge];
        symmetry = tables.symmetryProduct[symmetry * symmetryCount + tables.symmetryAfterMove[edge]];
      }
      this.sourceBuckets[word] = bucket;
      this.sourceSymmetries[word] = symmetry;
    }
  }

  link(word: number, block: number): BlockLink {
    const { graph, words, length, result } = this;
    const { moveInverse, symmetryInverse } = graph.tables;
    let value = graph.blockValue(this.bucket, block);
    for (let at = (word + 1) * length - 1; at >= word * length; at--) {
      value = graph.blockValueAfterMove(value, moveInverse[words[at]]);
    }
    const source = this.sourceBuckets[word];
    result.sourceBlock = graph.leastBlock(source, this.sourceSymmetries[word], value);
    result.mapCount = graph.tieCount;
    const sourceValue = graph.blockValue(source, result.sourceBlock);
    for (let tie = 0; tie < graph.tieCount; tie++) {
      const back = symmetryInverse[graph.ties[tie]];
      result.columnKeys[tie] = word * graph.symmetryCount + back;
      result.rowKeys[tie] = result.columnKeys[tie] * this.shiftCount + graph.shiftOf(back, sourceValue);
    }
    return result;
  }

  writeRowMap(key: number, out: Address): void {
    const columnKey = Math.floor(key / this.shiftCount);
    this.entryTables.writeRowMap(
      out,
      columnKey % this.graph.symmetryCount,
      key % this.shiftCount,
      this.wordOf(columnKey),
    );
  }

  writeColumnMap(key: number, out: Address): void {
    this.entryTables.writeColumnMap(out, key % this.graph.symmetryCount, this.wordOf(key));
  }

  private wordOf(columnKey: number): Uint8Array {
    const start = Math.floor(columnKey / this.graph.symmetryCount) * this.length;
    return this.words.subarray(start, start + this.length);
  }
}
