import type { Index } from "../../src/base/layout/index.js";
import type { IndexedCoset, Walker } from "../space.js";
import type { BlockGraph } from "./block-graph.js";

/** This holds one answer of `BlockGraph.leastBlock`. */
interface LeastBlock {
  readonly block: number;
  readonly ties: Uint8Array;
  readonly tieCount: number;
}

/**
 * With this few buckets, each has many symmetries to try, and there are few enough answers to remember them
 * all.
 */
const FEW_BUCKETS = 4;

/**
 * This walker makes the three steps of index.ts for a single coset. It holds the least member of the coset's
 * class, and the frame that leads there, so it must conjugate each move by the frame before it applies it.
 */
export class CosetWalker implements Walker {
  readonly home: IndexedCoset;
  private readonly memo: (LeastBlock | undefined)[] | null;

  constructor(
    private readonly graph: BlockGraph,
    home: Index,
    readonly moveNames: readonly string[],
  ) {
    this.home = { bucket: home.bucket, block: home.block, entry: home.entry, frame: 0 };
    const { bucketCount } = graph.layout;
    this.memo =
      bucketCount <= FEW_BUCKETS
        ? new Array(bucketCount * graph.symmetryCount * graph.tables.blockValues)
        : null;
  }

  step({ bucket, block, entry, frame }: IndexedCoset, move: number): IndexedCoset {
    const { graph } = this;
    const { tables, columnBits, moveCount } = graph;
    const conjugated = tables.moveAfterSymmetry[frame * moveCount + move];
    const edge = bucket * moveCount + conjugated;
    return this.least(
      tables.bucketAfterMove[edge],
      tables.symmetryAfterMove[edge],
      graph.blockValueAfterMove(graph.blockValue(bucket, block), conjugated),
      tables.rowAfterMove[conjugated * tables.rowCount + (entry >> columnBits)],
      tables.columnAfterMove[conjugated * tables.columnCount + (entry & ((1 << columnBits) - 1))],
      frame,
    );
  }

  at({ bucket, block, entry }: Index): IndexedCoset {
    const { graph } = this;
    const { columnBits } = graph;
    const column = entry & ((1 << columnBits) - 1);
    return this.least(bucket, 0, graph.blockValue(bucket, block), entry >> columnBits, column, 0);
  }

  private leastBlock(bucket: number, symmetry: number, value: number): LeastBlock {
    const { graph, memo } = this;
    const key = (bucket * graph.symmetryCount + symmetry) * graph.tables.blockValues + value;
    const known = memo?.[key];
    if (known) return known;
    const block = graph.leastBlock(bucket, symmetry, value);
    const found = {
      block,
      ties: memo ? graph.ties.slice(0, graph.tieCount) : graph.ties,
      tieCount: graph.tieCount,
    };
    if (memo) memo[key] = found;
    return found;
  }

  private least(
    bucket: number,
    symmetry: number,
    value: number,
    row: number,
    column: number,
    frame: number,
  ): IndexedCoset {
    const { graph } = this;
    const { rowAfterShift, rowAfterSymmetry, columnAfterSymmetry, rowCount, columnCount } = graph.tables;
    const { block, ties, tieCount } = this.leastBlock(bucket, symmetry, value);
    let entry = 2 ** 30 - 1;
    let winner = 0;
    for (let place = 0; place < tieCount; place++) {
      const tie = ties[place];
      const shifted =
        rowAfterShift[graph.shiftOf(tie, value) * rowCount + rowAfterSymmetry[tie * rowCount + row]];
      const image = (shifted << graph.columnBits) | columnAfterSymmetry[tie * columnCount + column];
      if (image >= entry) continue;
      entry = image;
      winner = tie;
    }
    return {
      bucket,
      block,
      entry,
      frame: graph.tables.symmetryProduct[frame * graph.symmetryCount + winner],
    };
  }
}
