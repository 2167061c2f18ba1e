import type { BlockShape, Space } from "../../../enumerators/index.js";
import { sum } from "../../base/arithmetic.js";
import { placeOfBlock } from "../../base/layout/index.js";
import { MiB } from "../../base/units.js";
import { Workspace } from "../../base/workspace.js";
import { inflowOf } from "../tasks/context.js";

/** This stands for a move that is not possible, and for a block that belongs to nothing. */
export const NONE = -1;
/** The coordinator holds every link, at four bytes each. */
export const MAX_LINKS = 2 ** 25;

const known = new WeakMap<Space, BlockLinks>();

export function linkCountOf({ layout, moveNames }: Space): number {
  return layout.bucketCount * layout.blocksPerBucket * moveNames.length;
}

/**
 * This is the graph of the blocks of an undirected space. A link is a move from one block into another. A
 * block's number is `bucket * blocksPerBucket + block`.
 */
export class BlockLinks {
  /** Every block's number is less than this. */
  readonly length: number;
  readonly moveCount: number;
  /** The starts lead to these blocks, nearest first. Each but the starts' own has an earlier neighbour. */
  readonly blocks: number[];
  /**
   * If the graph is bipartite, this gives for each block the parity of the depths of all its states.
   * Otherwise it is null.
   */
  readonly parities: Int8Array | null;
  /** This many of `blocks` are plain, which means that no symmetry but the identity fixes them. */
  readonly plainCount: number;
  private readonly neighbours: Int32Array;

  static of(space: Space): BlockLinks {
    const links = known.get(space) ?? new BlockLinks(space);
    known.set(space, links);
    return links;
  }

  private constructor(space: Space) {
    const { bucketCount, blocksPerBucket } = space.layout;
    const moveCount = (space.blocks as BlockShape).wordCount(1);
    this.length = bucketCount * blocksPerBucket;
    this.moveCount = moveCount;
    this.neighbours = new Int32Array(this.length * moveCount).fill(NONE);
    const multiplier = space.createMultiplier(new Workspace(space.multiplierBytes + MiB));
    for (let bucket = 0; bucket < bucketCount; bucket++) {
      const inflow = inflowOf(multiplier, bucket, 1);
      for (let block = 0; block < blocksPerBucket; block++) {
        if (space.weightOf(bucket, block) === 0) continue;
        const first = (bucket * blocksPerBucket + block) * moveCount;
        for (let move = 0; move < moveCount; move++) {
          const source = inflow.sourceBuckets[move];
          if (source !== bucketCount)
            this.neighbours[first + move] = source * blocksPerBucket + inflow.link(move, block).sourceBlock;
        }
      }
    }

    const starts = space.puzzle.starts.map((start) => space.puzzle.indexOf(start));
    this.blocks = [...new Set(starts.map(({ bucket, block }) => bucket * blocksPerBucket + block))];
    const parities = new Int8Array(this.length).fill(NONE);
    for (const start of this.blocks) parities[start] = 0;
    let isBipartite = true;
    for (const block of this.blocks) {
      let degree = 0;
      this.forEachNeighbour(block, (neighbour) => {
        degree++;
        if (parities[neighbour] === parities[block]) isBipartite = false;
        if (parities[neighbour] !== NONE) return;
        parities[neighbour] = 1 - parities[block];
        this.blocks.push(neighbour);
      });
      // A block that no move leaves would be in no ring, and so would never be counted.
      if (degree === 0) isBipartite = false;
    }
    this.parities = isBipartite ? parities : null;
    this.plainCount = sum(this.blocks, (number) => {
      const { bucket, block } = placeOfBlock(space.layout, number);
      return Number(space.weightOf(bucket, block) !== null);
    });
  }

  neighbourOf(block: number, move: number): number {
    return this.neighbours[block * this.moveCount + move];
  }

  forEachNeighbour(block: number, visit: (neighbour: number, move: number) => void): void {
    for (let move = 0; move < this.moveCount; move++) {
      const neighbour = this.neighbours[block * this.moveCount + move];
      if (neighbour !== NONE) visit(neighbour, move);
    }
  }
}
