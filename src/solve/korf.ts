import { type Space, specify } from "../../enumerators/index.js";
import { FACES, toFacelets } from "../cube/index.js";
import { fixedWorkspaceBytes } from "../engine/index.js";
import { MiB } from "../units/index.js";
import { type Address, Workspace } from "../wasm/index.js";
import { Crew, type CrewSettings } from "./crew.js";
import { Deepening } from "./deepening.js";
import type { Finding, Problem, TableMethod } from "./problem.js";
import { type Shelf, wholeRecipe } from "./tables/shelf.js";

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
  const kernel = space.createKernel(workspace);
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
  private readonly crew: Crew;
  private readonly deepening: Deepening;
  private readonly databases: { space: Space; links: Address }[] = [];

  constructor(
    settings: CrewSettings,
    private readonly shelf: Shelf,
  ) {
    this.crew = new Crew(settings, TABLE_BYTES);
    this.deepening = new Deepening(this.crew);
  }

  async solve(problem: Problem, lowerBound: number): Promise<Finding> {
    await this.crew.refit(
      () => this.databases.length === 0,
      async () => {
        for (const name of DATABASES) await this.load(name);
      },
    );
    const facelets = toFacelets(problem.position);
    const frame = this.databases.flatMap(({ space: { puzzle, blocks }, links }) => {
      const { bucket, entry } = puzzle.indexOf(puzzle.read(facelets));
      const bits = Number(blocks?.columnBits);
      return [links + bucket * BLOCK_LINK_BYTES, Number(entry) >> bits, Number(entry) % 2 ** bits, bits];
    });
    return this.deepening.solve(problem, lowerBound, async () => ({ frame: Uint32Array.from(frame) }));
  }

  close(): Promise<void> {
    return this.crew.close();
  }

  private async load(name: string): Promise<void> {
    const { shelf, crew } = this;
    const { arena } = crew;
    const space = shelf.workshop.open(specify(name, { metric: crew.settings.metric }));
    const recipe = wholeRecipe(space, linksOf);
    const table = await shelf.stock(recipe);
    const { blockBytes, checksums, guide } = table;
    const data = arena.allocate(checksums.length * blockBytes);
    await shelf.read(recipe, table, { room: (block) => arena.bytes(data + block * blockBytes, blockBytes) });
    const maps = arena.copyIn(guide.maps);
    const links = arena.allocate(checksums.length * BLOCK_LINK_BYTES);
    for (let link = 0; 3 * link < guide.links.length; link++) {
      const [next, rows, columns] = guide.links.subarray(3 * link);
      arena.u32.set(
        [links + next * BLOCK_LINK_BYTES, data + next * blockBytes, maps + 2 * rows, maps + 2 * columns],
        links / 4 + LINK_WORDS * link,
      );
    }
    this.databases.push({ space, links });
  }
}
