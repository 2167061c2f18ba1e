import type { Tally } from "../../src/base/layout/index.js";
import type { Address, Workspace } from "../../src/base/workspace.js";
import type { BlockList, Inflow, Multiplier } from "../space.js";
import { type ImageWriter, TieBreaker } from "../tie-breaker.js";
import type { BlockGraph } from "./block-graph.js";
import type { CanonicalWords } from "./canonical-words.js";
import { EntryTables } from "./entry-tables.js";
import { WordInflow } from "./inflow.js";

/** This is the kernel of a space of cosets. It makes the three steps that index.ts describes. */
export class CosetMultiplier implements Multiplier {
  private readonly entryTables: EntryTables;
  private readonly ties: TieBreaker;
  private readonly inflows = new Map<number, WordInflow>();

  static workspaceBytes(graph: BlockGraph): number {
    return EntryTables.workspaceBytes(graph) + TieBreaker.workspaceBytes;
  }

  constructor(
    private readonly graph: BlockGraph,
    /** These are the numbers of the search's moves among those of the tables. */
    private readonly moves: readonly number[],
    private readonly words: CanonicalWords,
    workspace: Workspace,
  ) {
    this.entryTables = new EntryTables(graph, workspace);
    this.ties = new TieBreaker(workspace, graph.symmetryCount);
  }

  multiply(
    { bucket, block, entries, count }: BlockList,
    chosen: number,
    buckets: Address,
    offsets: Address,
  ): number {
    const { graph } = this;
    const move = this.moves[chosen];
    const edge = bucket * graph.moveCount + move;
    const target = graph.tables.bucketAfterMove[edge];
    const value = graph.blockValueAfterMove(graph.blockValue(bucket, block), move);
    const base =
      graph.leastBlock(target, graph.tables.symmetryAfterMove[edge], value) * graph.layout.blockSize;
    this.ties.leastImages(entries, count, graph.tieCount, this.imageWriter(base, move, value), offsets);
    this.ties.fill(buckets, count, target);
    return count;
  }

  reduce({ bucket, block, entries, count }: BlockList): Tally {
    const { graph } = this;
    if (graph.weightOf(bucket, block) === 0) return { count: 0, unreduced: 0 };
    return this.ties.reduce(
      entries,
      count,
      graph.tieCount,
      this.imageWriter(0, null, graph.blockValue(bucket, block)),
    );
  }

  /**
   * The writer uses the ties that the graph has just found, so it is valid until the graph's next look-up.
   */
  private imageWriter(base: number, move: number | null, blockValue: number): ImageWriter {
    return (entries, count, tie, out) =>
      this.entryTables.multiply(entries, count, out, base, move, this.graph.ties[tie], blockValue);
  }

  inflow(bucket: number, wordLength: number): Inflow {
    let inflow = this.inflows.get(wordLength);
    if (!inflow) {
      const words = this.words.list(wordLength).map((move) => this.moves[move]);
      inflow = new WordInflow(this.graph, this.entryTables, words, wordLength);
      this.inflows.set(wordLength, inflow);
    }
    inflow.aimAt(bucket);
    return inflow;
  }
}
