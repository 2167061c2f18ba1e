import {
  CHUNK_ENTRIES,
  columnBitsFor,
  type EntryVisitor,
  type Tally,
} from "../../../src/base/layout/index.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { BlockList, Inflow, SpaceKernel } from "../../space.js";
import { type ImageWriter, TieBreaker } from "../../tie-breaker.js";
import { type IndexedKernel, InnerMaps } from "./inner-maps.js";
import type { LinkTables } from "./link-tables.js";

/** The kernel of a compiled, indexed space. */
export class LinkKernel implements SpaceKernel {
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
    const link = (bucket + 1) * this.tables.actionCount - 1;
    return this.ties.reduce(entries, count, this.tieCount(link), this.imageWriter(link));
  }

  listOrbits({ bucket, entries, count }: BlockList, out: Address, visit: EntryVisitor): void {
    const link = (bucket + 1) * this.tables.actionCount - 1;
    for (let tie = 0; tie < this.tieCount(link); tie++) {
      this.imageWriter(link)(entries, count, tie, out);
      visit(out, count);
    }
  }

  /**
   * A word is any sequence of moves, with its last move as its lowest digit. It is followed backwards from
   * block to block, and its maps are the inverses of those links'. Only the last link needs all its ties.
   */
  inflow(bucket: number, length: number): Inflow {
    const { tables, symmetryCount } = this;
    const { undoing, actionCount, blockCount, targets, tieStart } = tables;
    const wordCount = undoing.length ** length;
    /** Empty if some move is not possible. */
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

    // A single move's key is its map, which many blocks share. A longer word's says where to find its links.
    const writer =
      (maps: InnerMaps, images: Uint32Array, count: number) =>
      (key: number, out: Address): void => {
        if (length === 1) {
          maps.write(key, out);
          return;
        }
        const word = Math.floor(key / symmetryCount);
        const [last, ...earlier] = linksOf(Math.floor(word / wordCount), word % wordCount);
        maps.write(2 * images[tieStart[last] + (key % symmetryCount)] + 1, out);
        for (const link of earlier) maps.apply(2 * images[tieStart[link]] + 1, out, count);
      };
    return {
      sourceBuckets: Uint32Array.from(lastLinks, (link) => (link < 0 ? blockCount : targets[link])),
      link: (word) => {
        const link = lastLinks[word];
        result.mapCount = this.tieCount(link);
        for (let tie = 0; tie < result.mapCount; tie++) {
          const wordKey = (bucket * wordCount + word) * symmetryCount + tie;
          result.rowKeys[tie] = length === 1 ? 2 * tables.rowImages[tieStart[link] + tie] + 1 : wordKey;
          result.columnKeys[tie] = length === 1 ? 2 * tables.columnImages[tieStart[link] + tie] + 1 : wordKey;
        }
        return result;
      },
      writeRowMap: writer(this.rows, tables.rowImages, tables.rows.count),
      writeColumnMap: writer(this.columns, tables.columnImages, tables.columns.count),
    };
  }

  private tieCount(link: number): number {
    return this.tables.tieStart[link + 1] - this.tables.tieStart[link];
  }

  private imageWriter(link: number): ImageWriter {
    const { kernel, tables, columnList, columnBits } = this;
    return (entries, count, tie, out) => {
      const at = tables.tieStart[link] + tie;
      kernel.separate(entries, count, out, columnList, columnBits);
      this.rows.apply(2 * tables.rowImages[at], out, count);
      this.columns.apply(2 * tables.columnImages[at], columnList, count);
      kernel.join(out, columnList, count, columnBits);
    };
  }
}
