import type { Index } from "../../src/base/layout/index.js";
import type { IndexedCoset, Walker } from "../space.js";
import type { BlockGraph } from "./block-graph.js";

/** What `BlockGraph.settle` found. */
interface Settled {
  readonly block: number;
  readonly ties: Uint8Array;
  readonly tieCount: number;
}

/** With this few buckets, each has many symmetries to try, and all the answers fit the cache. */
const FEW_BUCKETS = 4;

/** Fast multiplication of one coset at a time. */
export class CosetWalker implements Walker {
  readonly home: IndexedCoset;
  private readonly settled: (Settled | undefined)[] | null;

  constructor(
    private readonly graph: BlockGraph,
    home: Index,
    readonly moveNames: readonly string[],
  ) {
    this.home = { bucket: home.bucket, block: home.block, entry: home.entry, frame: 0 };
    const { bucketCount } = graph.layout;
    this.settled =
      bucketCount <= FEW_BUCKETS
        ? new Array(bucketCount * graph.symmetryCount * graph.tables.blockValues)
        : null;
  }

  step({ bucket, block, entry, frame }: IndexedCoset, move: number): IndexedCoset {
    const { graph } = this;
    const { tables, columnBits, moveCount } = graph;
    const seen = tables.moveAfterSymmetry[frame * moveCount + move];
    const edge = bucket * moveCount + seen;
    return this.least(
      tables.bucketAfterMove[edge],
      tables.symmetryAfterMove[edge],
      graph.blockValueAfterMove(graph.blockValue(bucket, block), seen),
      tables.rowAfterMove[seen * tables.rowCount + (entry >> columnBits)],
      tables.columnAfterMove[seen * tables.columnCount + (entry & ((1 << columnBits) - 1))],
      frame,
    );
  }

  at({ bucket, block, entry }: Index): IndexedCoset {
    const { graph } = this;
    const { columnBits } = graph;
    const column = entry & ((1 << columnBits) - 1);
    return this.least(bucket, 0, graph.blockValue(bucket, block), entry >> columnBits, column, 0);
  }

  private settle(bucket: number, symmetry: number, value: number): Settled {
    const { graph, settled } = this;
    const key = (bucket * graph.symmetryCount + symmetry) * graph.tables.blockValues + value;
    const known = settled?.[key];
    if (known) return known;
    const block = graph.settle(bucket, symmetry, value);
    const found = {
      block,
      ties: settled ? graph.ties.slice(0, graph.tieCount) : graph.ties,
      tieCount: graph.tieCount,
    };
    if (settled) settled[key] = found;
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
    const { block, ties, tieCount } = this.settle(bucket, symmetry, value);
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
