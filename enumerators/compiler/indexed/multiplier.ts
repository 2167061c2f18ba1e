import {
  blockSizeFor,
  CHUNK_ENTRIES,
  columnBitsFor,
  type EntryVisitor,
  type Tally,
} from "../../../src/base/layout/index.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { BlockList, Inflow, Multiplier } from "../../space.js";
import { type ImageWriter, TieBreaker } from "../../tie-breaker.js";
import { type FollowedLink, type LinkFollower, tabulatedImage } from "./block-links.js";
import { BACKWARDS, FORWARDS, type IndexedKernel, InnerMaps } from "./inner-maps.js";
import { hasTabulatedImages, type LinkTables } from "./link-tables.js";

/**
 * This is the kernel of a compiled, indexed space. It follows a link, and maps the rows and columns by its
 * ties.
 */
export class IndexedMultiplier implements Multiplier {
  private readonly kernel: IndexedKernel;
  private readonly rows: InnerMaps;
  private readonly columns: InnerMaps;
  private readonly ties: TieBreaker;
  private readonly columnList: Address;
  private readonly columnBits: number;

  static workspaceBytes({ rows, columns }: LinkTables): number {
    return (
      InnerMaps.workspaceBytes(rows) +
      InnerMaps.workspaceBytes(columns) +
      TieBreaker.workspaceBytes +
      4 * CHUNK_ENTRIES +
      128
    );
  }

  constructor(
    private readonly tables: LinkTables,
    private readonly links: LinkFollower,
    private readonly symmetryCount: number,
    workspace: Workspace,
  ) {
    this.kernel = workspace.kernel("indexed");
    this.rows = new InnerMaps(tables.rows, workspace);
    this.columns = new InnerMaps(tables.columns, workspace);
    this.ties = new TieBreaker(workspace, symmetryCount);
    this.columnList = workspace.allocate(4 * CHUNK_ENTRIES);
    this.columnBits = columnBitsFor(tables.columns.count);
  }

  multiply(
    { bucket, block, entries, count }: BlockList,
    move: number,
    buckets: Address,
    offsets: Address,
  ): number {
    const { targets, actionCount, bucketCount, rows, columns } = this.tables;
    if (targets[bucket * actionCount + move] === bucketCount) return 0;
    const link = this.links.follow(bucket, block, move);
    const base = link.block * blockSizeFor(rows.count, columns.count);
    this.ties.leastImages(entries, count, link.rowImages.length, this.imageWriter(link, base), offsets);
    this.ties.fill(buckets, count, link.bucket);
    return count;
  }

  reduce({ bucket, block, entries, count }: BlockList): Tally {
    const link = this.links.follow(bucket, block, this.tables.actionCount - 1);
    if (link.block !== block) return { count: 0, unreduced: 0 };
    const imageCount = link.rowImages.length;
    const tally = this.ties.reduce(entries, count, imageCount, this.imageWriter(link, 0));
    // Each image that fixes an entry stands for several symmetries, if ties act alike.
    return { count: tally.count, unreduced: tally.unreduced / (link.tieCount / imageCount) };
  }

  listOrbits({ bucket, block, entries, count }: BlockList, out: Address, visit: EntryVisitor): number {
    const link = this.links.follow(bucket, block, this.tables.actionCount - 1);
    for (const tie of link.rowImages.keys()) {
      this.imageWriter(link, 0)(entries, count, tie, out);
      visit(out, count);
    }
    return link.tieCount;
  }

  /**
   * Here every sequence of moves is a word. Its number has a digit for each move, with the last move lowest.
   * A word is followed backwards from the target, link by link, and its maps are the inverses of those links'
   * maps. Only the link that reaches the source needs all its ties: they restore the members that a stored
   * block leaves out.
   */
  inflow(bucket: number, length: number): Inflow {
    const { tables, symmetryCount } = this;
    const { undoing, actionCount, bucketCount, blocksPerBucket, targets } = tables;
    const wordCount = undoing.length ** length;
    const sourceBuckets = new Uint32Array(wordCount).map((_, word) => {
      let source = bucket;
      for (let step = 0; step < length && source !== bucketCount; step++)
        source = targets[source * actionCount + this.undoingAt(word, step)];
      return source;
    });
    const result = {
      sourceBlock: 0,
      mapCount: 0,
      rowKeys: new Float64Array(symmetryCount),
      columnKeys: new Float64Array(symmetryCount),
    };

    // For a single move whose image is tabulated, the key is the number of that image, which many blocks
    // share. Any other key is made of the block, the word and the tie, from which the links can be found again.
    const isKeyedByImage = length === 1 && hasTabulatedImages(tables);
    let latest = { number: -1, path: [] as FollowedLink[] };
    const pathOf = (number: number): FollowedLink[] => {
      if (latest.number !== number) {
        const target = Math.floor(number / wordCount);
        const place = { bucket: Math.floor(target / blocksPerBucket), block: target % blocksPerBucket };
        latest = { number, path: this.followBack(place, number % wordCount, length) };
      }
      return latest.path;
    };
    const writer =
      (maps: InnerMaps, coordinate: "rows" | "columns", images: "rowImages" | "columnImages") =>
      (key: number, out: Address): void => {
        if (isKeyedByImage) {
          maps.write(tabulatedImage(tables[coordinate], key), BACKWARDS, out);
          return;
        }
        const [last, ...earlier] = pathOf(Math.floor(key / symmetryCount));
        maps.write(last[images][key % symmetryCount], BACKWARDS, out);
        for (const link of earlier) maps.apply(link[images][0], BACKWARDS, out, tables[coordinate].count);
      };
    return {
      sourceBuckets,
      link: (word, block) => {
        const number = (bucket * blocksPerBucket + block) * wordCount + word;
        const [{ block: sourceBlock, rowImages, columnImages }] = pathOf(number);
        result.sourceBlock = sourceBlock;
        result.mapCount = rowImages.length;
        for (let tie = 0; tie < result.mapCount; tie++) {
          const wordKey = number * symmetryCount + tie;
          result.rowKeys[tie] = isKeyedByImage ? rowImages[tie].number : wordKey;
          result.columnKeys[tie] = isKeyedByImage ? columnImages[tie].number : wordKey;
        }
        return result;
      },
      writeRowMap: writer(this.rows, "rows", "rowImages"),
      writeColumnMap: writer(this.columns, "columns", "columnImages"),
    };
  }

  /** Returns the action that undoes a move of a word, counting from its last. */
  private undoingAt(word: number, step: number): number {
    const { undoing } = this.tables;
    return undoing[Math.floor(word / undoing.length ** step) % undoing.length];
  }

  /** Lists the links from a target back to the source of a word, the one that reaches the source first. */
  private followBack(
    target: { bucket: number; block: number },
    word: number,
    length: number,
  ): FollowedLink[] {
    const path: FollowedLink[] = [];
    for (let step = 0; step < length; step++) {
      const { bucket, block } = path[0] ?? target;
      path.unshift(this.links.follow(bucket, block, this.undoingAt(word, step), step < length - 1));
    }
    return path;
  }

  /** The writer adds `base` to each image. */
  private imageWriter({ rowImages, columnImages }: FollowedLink, base: number): ImageWriter {
    const { kernel, columnList, columnBits } = this;
    return (entries, count, tie, out) => {
      kernel.separate(entries, count, out, columnList, columnBits);
      this.rows.apply(rowImages[tie], FORWARDS, out, count);
      this.columns.apply(columnImages[tie], FORWARDS, columnList, count);
      kernel.join(out, columnList, count, columnBits, base);
    };
  }
}
