import {
  CHUNK_ENTRIES,
  columnBitsFor,
  type EntryVisitor,
  type Tally,
} from "../../../src/base/layout/index.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { BlockList, Inflow, Multiplier } from "../../space.js";
import { type ImageWriter, TieBreaker } from "../../tie-breaker.js";
import { forwardMap, type IndexedKernel, InnerMaps, inverseMap } from "./inner-maps.js";
import type { LinkTables } from "./link-tables.js";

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

  multiply({ bucket, entries, count }: BlockList, move: number, buckets: Address, offsets: Address): number {
    const { targets, actionCount, blockCount } = this.tables;
    const link = bucket * actionCount + move;
    if (targets[link] === blockCount) return 0;
    this.ties.leastImages(entries, count, this.tieCount(link), this.imageWriter(link), offsets);
    this.ties.fill(buckets, count, targets[link]);
    return count;
  }

  reduce({ bucket, entries, count }: BlockList): Tally {
    const link = this.identityLink(bucket);
    return this.ties.reduce(entries, count, this.tieCount(link), this.imageWriter(link));
  }

  listOrbits({ bucket, entries, count }: BlockList, out: Address, visit: EntryVisitor): void {
    const link = this.identityLink(bucket);
    for (let tie = 0; tie < this.tieCount(link); tie++) {
      this.imageWriter(link)(entries, count, tie, out);
      visit(out, count);
    }
  }

  /**
   * Here every sequence of moves is a word. Its number has a digit for each move, with the last move lowest.
   * A word is followed backwards from the target, link by link, and its maps are the inverses of those links'
   * maps. Only the link that reaches the source needs all its ties: they restore the members that a stored
   * block leaves out.
   */
  inflow(bucket: number, length: number): Inflow {
    const { tables, symmetryCount } = this;
    const { undoing, actionCount, blockCount, targets, tieStart } = tables;
    const wordCount = undoing.length ** length;
    /**
     * Lists the links from the target back to the source, the last one first. The list is empty if a move is
     * not possible.
     */
    const linksOf = (target: number, word: number): number[] => {
      const links: number[] = [];
      for (let block = target, rest = word; links.length < length; rest = Math.floor(rest / undoing.length)) {
        links.unshift(block * actionCount + undoing[rest % undoing.length]);
        block = targets[links[0]];
        if (block === blockCount) return [];
      }
      return links;
    };
    const lastLinks = new Int32Array(wordCount).map((_, word) => linksOf(bucket, word)[0] ?? -1);
    const result = {
      sourceBlock: 0,
      mapCount: 0,
      rowKeys: new Float64Array(symmetryCount),
      columnKeys: new Float64Array(symmetryCount),
    };

    // For a single move, the key is the number of its map, which many blocks share. For a longer word, the
    // key is made of the bucket, the word and the tie, from which the links can be found again.
    const writer =
      (maps: InnerMaps, images: Uint32Array, count: number) =>
      (key: number, out: Address): void => {
        if (length === 1) {
          maps.write(key, out);
          return;
        }
        const word = Math.floor(key / symmetryCount);
        const [last, ...earlier] = linksOf(Math.floor(word / wordCount), word % wordCount);
        maps.write(inverseMap(images[tieStart[last] + (key % symmetryCount)]), out);
        for (const link of earlier) maps.apply(inverseMap(images[tieStart[link]]), out, count);
      };
    return {
      sourceBuckets: Uint32Array.from(lastLinks, (link) => (link < 0 ? blockCount : targets[link])),
      link: (word) => {
        const link = lastLinks[word];
        result.mapCount = this.tieCount(link);
        for (let tie = 0; tie < result.mapCount; tie++) {
          const wordKey = (bucket * wordCount + word) * symmetryCount + tie;
          result.rowKeys[tie] = length === 1 ? inverseMap(tables.rowImages[tieStart[link] + tie]) : wordKey;
          result.columnKeys[tie] =
            length === 1 ? inverseMap(tables.columnImages[tieStart[link] + tie]) : wordKey;
        }
        return result;
      },
      writeRowMap: writer(this.rows, tables.rowImages, tables.rows.count),
      writeColumnMap: writer(this.columns, tables.columnImages, tables.columns.count),
    };
  }

  private identityLink(block: number): number {
    return (block + 1) * this.tables.actionCount - 1;
  }

  private tieCount(link: number): number {
    return this.tables.tieStart[link + 1] - this.tables.tieStart[link];
  }

  private imageWriter(link: number): ImageWriter {
    const { kernel, tables, columnList, columnBits } = this;
    return (entries, count, tie, out) => {
      const at = tables.tieStart[link] + tie;
      kernel.separate(entries, count, out, columnList, columnBits);
      this.rows.apply(forwardMap(tables.rowImages[at]), out, count);
      this.columns.apply(forwardMap(tables.columnImages[at]), columnList, count);
      kernel.join(out, columnList, count, columnBits);
    };
  }
}
