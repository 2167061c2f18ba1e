import type { Inflow } from "../../../../enumerators/index.js";
import { placeOfBlock } from "../../../base/layout/index.js";
import { inflowOf, type TaskContext } from "../../tasks/context.js";

/**
 * Calls `visit` with the number of each block that a move leads from into this one, and the keys of its maps.
 */
export function forEachLink(
  { space }: Pick<TaskContext, "space">,
  inflow: Inflow,
  block: number,
  visit: (source: number, rowKey: number, columnKey: number) => void,
): void {
  const { bucketCount, blocksPerBucket } = space.layout;
  inflow.sourceBuckets.forEach((sourceBucket, word) => {
    if (sourceBucket === bucketCount) return;
    const { sourceBlock, mapCount, rowKeys, columnKeys } = inflow.link(word, block);
    for (let tie = 0; tie < mapCount; tie++)
      visit(sourceBucket * blocksPerBucket + sourceBlock, rowKeys[tie], columnKeys[tie]);
  });
}

/**
 * These are the links into a group, by the block that they come from. A link is a place in `targetSlots`,
 * `rowKeys` and `columnKeys`.
 */
export class GroupLinks {
  /** The ring is the group's own blocks and their neighbours, in increasing order. */
  readonly ring: number[];
  /** Equal keys give equal maps in every bucket, so any inflow of single moves can write them. */
  readonly inflow: Inflow;
  readonly targetSlots: number[] = [];
  readonly rowKeys: number[] = [];
  readonly columnKeys: number[] = [];
  /** The links from one block form a chain, which ends in -1. */
  private readonly firstLinks = new Map<number, number>();
  private readonly nextLinks: number[] = [];

  constructor(context: TaskContext, blocks: readonly number[]) {
    this.inflow = inflowOf(context.multiplier, 0, 1);
    blocks.forEach((number, slot) => {
      const { bucket, block } = placeOfBlock(context.space.layout, number);
      if (!this.firstLinks.has(number)) this.firstLinks.set(number, -1);
      forEachLink(context, inflowOf(context.multiplier, bucket, 1), block, (source, rowKey, columnKey) => {
        this.targetSlots.push(slot);
        this.rowKeys.push(rowKey);
        this.columnKeys.push(columnKey);
        this.nextLinks.push(this.firstLinks.get(source) ?? -1);
        this.firstLinks.set(source, this.nextLinks.length - 1);
      });
    });
    this.ring = [...this.firstLinks.keys()].sort((a, b) => a - b);
  }

  forEachFrom(source: number, visit: (link: number) => void): void {
    for (let link = this.firstLinks.get(source) ?? -1; link >= 0; link = this.nextLinks[link]) visit(link);
  }
}
