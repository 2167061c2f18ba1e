import { CHUNK_ENTRIES, type Tally } from "../../buckets/index.js";
import type { Address, Workspace } from "../../src/wasm/index.js";
import type { BlockList, Inflow, SpaceKernel } from "../space.js";
import type { BlockGraph } from "./block-graph.js";
import { EntryTables } from "./entry-tables.js";
import { WordInflow } from "./inflow.js";
import type { Words } from "./words.js";

/** The kernel of a coordinate space. */
export class Multiplier implements SpaceKernel {
  private readonly entryTables: EntryTables;
  private readonly images: Address;
  private readonly fixers: Address;
  private readonly inflows = new Map<number, WordInflow>();

  static workspaceBytes(graph: BlockGraph): number {
    return EntryTables.workspaceBytes(graph) + 8 * CHUNK_ENTRIES + 256;
  }

  constructor(
    private readonly graph: BlockGraph,
    private readonly words: Words,
    workspace: Workspace,
  ) {
    this.entryTables = new EntryTables(graph, workspace);
    this.images = workspace.allocate(4 * CHUNK_ENTRIES);
    this.fixers = workspace.allocate(4 * CHUNK_ENTRIES);
  }

  multiply(
    { bucket, block, entries, count }: BlockList,
    move: number,
    buckets: Address,
    offsets: Address,
  ): number {
    const { graph, entryTables, images } = this;
    const { kernel } = entryTables;
    const edge = bucket * graph.moveCount + move;
    const target = graph.tables.bucketAfterMove[edge];
    const value = graph.blockValueAfterMove(graph.blockValue(bucket, block), move);
    const base = graph.settle(target, graph.tables.symmetryAfterMove[edge], value) * graph.layout.blockSize;
    entryTables.multiply(entries, count, offsets, base, move, graph.ties[0], value);
    for (let tie = 1; tie < graph.tieCount; tie++) {
      entryTables.multiply(entries, count, images, base, move, graph.ties[tie], value);
      kernel.keepSmaller(offsets, images, count);
    }
    kernel.fill(buckets, count, target);
    return count;
  }

  reduce({ bucket, block, entries, count }: BlockList): Tally {
    const { graph, entryTables, images, fixers } = this;
    const { kernel } = entryTables;
    const weight = graph.weightOf(bucket, block);
    if (weight !== null) return { count: weight === 0 ? 0 : count, unreduced: count * weight };

    const value = graph.blockValue(bucket, block);
    let kept = 0;
    let unreduced = 0;
    for (let done = 0; done < count; done += CHUNK_ENTRIES) {
      const chunk = entries + 4 * done;
      const size = Math.min(CHUNK_ENTRIES, count - done);
      kernel.fill(fixers, size, 1);
      for (let tie = 1; tie < graph.tieCount; tie++) {
        entryTables.multiply(chunk, size, images, 0, null, graph.ties[tie], value);
        kernel.compareImages(chunk, images, size, fixers);
      }
      unreduced += kernel.weigh(fixers, size, graph.symmetryCount);
      kept += kernel.keepLeast(chunk, fixers, size, entries + 4 * kept);
    }
    return { count: kept, unreduced };
  }

  inflow(bucket: number, wordLength: number): Inflow {
    let inflow = this.inflows.get(wordLength);
    if (!inflow) {
      inflow = new WordInflow(this.graph, this.entryTables, this.words.list(wordLength), wordLength);
      this.inflows.set(wordLength, inflow);
    }
    inflow.aimAt(bucket);
    return inflow;
  }
}
