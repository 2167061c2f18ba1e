import type { Tally } from "../../src/base/layout/index.js";
import type { Address, Workspace } from "../../src/base/workspace.js";
import type { BlockList, Inflow, SpaceKernel } from "../space.js";
import { type Imager, TieBreaker } from "../tie-breaker.js";
import type { BlockGraph } from "./block-graph.js";
import { EntryTables } from "./entry-tables.js";
import { WordInflow } from "./inflow.js";
import type { Words } from "./words.js";

/** The kernel of a coordinate space. */
export class Multiplier implements SpaceKernel {
  private readonly entryTables: EntryTables;
  private readonly ties: TieBreaker;
  private readonly inflows = new Map<number, WordInflow>();

  static workspaceBytes(graph: BlockGraph): number {
    return EntryTables.workspaceBytes(graph) + TieBreaker.workspaceBytes;
  }

  constructor(
    private readonly graph: BlockGraph,
    /** The numbers of the search's moves among those of the tables. */
    private readonly moves: readonly number[],
    private readonly words: Words,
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
    const base = graph.settle(target, graph.tables.symmetryAfterMove[edge], value) * graph.layout.blockSize;
    this.ties.leastImages(entries, count, graph.tieCount, this.imager(base, move, value), offsets);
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
      this.imager(0, null, graph.blockValue(bucket, block)),
    );
  }

  /** For the ties that the graph has just found. */
  private imager(base: number, move: number | null, blockValue: number): Imager {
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
