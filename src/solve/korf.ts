import { type Space, specify } from "../../enumerators/index.js";
import { MiB } from "../base/units.js";
import { type Address, Workspace } from "../base/workspace.js";
import { FACES, toFacelets } from "../cube/index.js";
import { fixedWorkspaceBytes } from "../engine/index.js";
import { IterativeDeepening } from "./deepening.js";
import type { SolveRequest, SolveResult, TableMethod } from "./request.js";
import { SolverPool, type SolverSettings } from "./solver-pool.js";
import { type PruningTableCache, wholeRecipe } from "./tables/pruning-table-cache.js";

const DATABASES = ["corners", "edges:UR,UF,UL,UB,DR,DF", "edges:DL,DB,FR,FL,BL,BR"];
const TABLE_BYTES = 160 * MiB;
/** See korf.shared.kernel.ts. */
const LINK_WORDS = 4;
const BLOCK_LINK_BYTES = 4 * LINK_WORDS * FACES.length;

interface Links {
  /** For each block and face: the next block, and where in `maps` its maps of rows and of columns start. */
  readonly links: Uint32Array;
  readonly maps: Uint16Array;
}

/** The engine says how each move leads into a block. The kernel needs the same links, by where they start. */
function linksOf(space: Space): Links {
  const { rowCount, columnCount } = space.blocks ?? { rowCount: 0, columnCount: 0 };
  const workspace = new Workspace(fixedWorkspaceBytes(space) + MiB);
  const kernel = space.createMultiplier(workspace);
  const out = workspace.allocate(4 * Math.max(rowCount, columnCount));
  const maps: number[] = [];
  const starts = new Map<string, number>();
  const startOf = (name: string, count: number, write: () => void): number => {
    if (!starts.has(name)) {
      starts.set(name, maps.length);
      write();
      for (const value of workspace.words(out, count)) maps.push(value);
    }
    return starts.get(name) as number;
  };
  const links = new Uint32Array(3 * FACES.length * space.layout.bucketCount);
  for (let target = 0; target < space.layout.bucketCount; target++) {
    const inflow = kernel.inflow?.(target, 1);
    if (!inflow) throw new Error(`${space.spec.name} has no block structure.`);
    for (const [face, name] of [...FACES].entries()) {
      const move = space.moveNames.indexOf(name);
      const {
        rowKeys: [rowKey],
        columnKeys: [columnKey],
      } = inflow.link(move, 0);
      links.set(
        [
          target,
          startOf(`row ${rowKey}`, rowCount, () => inflow.writeRowMap(rowKey, out)),
          startOf(`column ${columnKey}`, columnCount, () => inflow.writeColumnMap(columnKey, out)),
        ],
        3 * (FACES.length * inflow.sourceBuckets[move] + face),
      );
    }
  }
  return { links, maps: Uint16Array.from(maps) };
}

/** IDA* by the greatest depth in three pattern databases. */
export class Korf implements TableMethod {
  private readonly pool: SolverPool;
  private readonly deepening: IterativeDeepening;
  private readonly databases: { space: Space; links: Address }[] = [];

  constructor(
    settings: SolverSettings,
    private readonly tableCache: PruningTableCache,
  ) {
    this.pool = new SolverPool(settings, TABLE_BYTES);
    this.deepening = new IterativeDeepening(this.pool);
  }

  async solve(request: SolveRequest, lowerBound: number): Promise<SolveResult> {
    await this.pool.refit(
      () => this.databases.length === 0,
      async () => {
        for (const name of DATABASES) await this.load(name);
      },
    );
    const facelets = toFacelets(request.position);
    const frame = this.databases.flatMap(({ space: { puzzle, blocks }, links }) => {
      const { bucket, entry } = puzzle.indexOf(puzzle.read(facelets));
      const bits = Number(blocks?.columnBits);
      return [links + bucket * BLOCK_LINK_BYTES, Number(entry) >> bits, Number(entry) % 2 ** bits, bits];
    });
    return this.deepening.solve(request, lowerBound, async () => ({ frame: Uint32Array.from(frame) }));
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async load(name: string): Promise<void> {
    const { tableCache, pool } = this;
    const { shared } = pool;
    const space = tableCache.openSpace(specify(name, { metric: pool.settings.metric }));
    const recipe = wholeRecipe(space, linksOf);
    const table = await tableCache.obtain(recipe);
    const { blockBytes, checksums, guide } = table;
    const data = shared.allocate(checksums.length * blockBytes);
    await tableCache.read(recipe, table, {
      room: (block) => shared.bytes(data + block * blockBytes, blockBytes),
    });
    const maps = shared.copyIn(guide.maps);
    const links = shared.allocate(checksums.length * BLOCK_LINK_BYTES);
    for (let link = 0; 3 * link < guide.links.length; link++) {
      const [next, rows, columns] = guide.links.subarray(3 * link);
      shared.u32.set(
        [links + next * BLOCK_LINK_BYTES, data + next * blockBytes, maps + 2 * rows, maps + 2 * columns],
        links / 4 + LINK_WORDS * link,
      );
    }
    this.databases.push({ space, links });
  }
}
