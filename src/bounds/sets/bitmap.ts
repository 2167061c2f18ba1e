import { roundUp, sum } from "../../base/arithmetic.js";
import { MiB } from "../../base/units.js";
import type { Address } from "../../base/workspace.js";
import { arrange, axisSymmetries, CORNERS, EDGES, prefixesUnder, SYMMETRIES } from "../../cube/index.js";
import {
  conjugate,
  identity,
  invert,
  multiply,
  type Permutation,
  parity,
  unrank,
} from "../../group/index.js";
import { type InputOf, type KindOf, ProgressMeter, type ResultOf, type TaskQueue } from "../../jobs/index.js";
import type { SolverMemory, TwoPhase } from "../../solve/index.js";
import { type BitmapTables, EXCHANGE, GROUP_PAGES, LAYER_TURNS, readersOf } from "./bitmap-tables.js";
import { type BitmapKernel, type BitmapThread, bitmapKernel } from "./bitmap-thread.js";
import { isInSubgroup } from "./vertices.js";

const PAGES = 20_160;
const PAGE_BYTES = 120_960;
export const SET_SIZE = PAGES * PAGE_BYTES * 8;
/** The kernel's tables, rounded up. */
const TABLE_BYTES = 7 * MiB;
/** Pages beyond the least that a prepass needs, so that its tasks can run side by side. */
const SPARE_PAGES = 1024;
const TASKS_PER_LEVEL = 256;
/** Up to this count, the next level leaves most of the bitmap untouched. */
const SPARSE_COUNT = 8000;

function batches<Item>(items: readonly Item[], size: number): Item[][] {
  return identity(Math.ceil(items.length / size)).map((batch) =>
    items.slice(batch * size, (batch + 1) * size),
  );
}

/**
 * The positions h of Kociemba's subgroup for which a sequence is known that takes one cube to h.
 * Two whole bitmaps would not fit a WebAssembly memory, so a prepass writes to the pages that it has finished reading.
 */
export class SetBitmap {
  private readonly shared: SolverMemory;
  private readonly kernel: BitmapKernel;
  private readonly base: Address;
  private readonly addresses: Uint32Array;
  private readonly nextAddresses: Uint32Array;
  private readonly pageCounts: Uint32Array;
  private readonly counter: BigUint64Array;
  private readonly free: Address[];
  /** For each group, the pages that it reads. */
  private readonly sources: number[][];
  private position!: Permutation;
  private symmetries: number[] = [];
  private isResident = false;

  static bytesFor({ overhang }: BitmapTables): number {
    return TABLE_BYTES + (PAGES + overhang + SPARE_PAGES) * PAGE_BYTES;
  }

  constructor(
    private readonly pool: TwoPhase["pool"],
    private readonly tables: BitmapTables,
  ) {
    const { shared } = pool;
    const kernel = bitmapKernel(shared);
    this.shared = shared;
    this.kernel = kernel;
    this.base = shared.allocate(kernel.TABLE_BYTES);
    for (const [name, table] of Object.entries(tables.fixed))
      shared.put(this.base + kernel[name as Uppercase<string>], table);
    [this.addresses, this.nextAddresses, this.pageCounts] = [
      kernel.ADDRESSES,
      kernel.NEXT_ADDRESSES,
      kernel.PAGE_COUNTS,
    ].map((offset) => shared.words(this.base + offset, PAGES));
    this.counter = new BigUint64Array(shared.u8.buffer, this.base + kernel.COUNT, 1);
    const slots = PAGES + tables.overhang + SPARE_PAGES;
    const first = roundUp(shared.allocate(slots * PAGE_BYTES), 64);
    this.free = identity(slots).map((slot) => first + slot * PAGE_BYTES);
    this.addresses.set(this.free.splice(0, PAGES));
    this.sources = Array.from(tables.order, () => []);
    for (let page = 0; page < PAGES; page++)
      for (const group of readersOf(tables.fixed.NEIGHBOURS, page)) this.sources[group].push(page);
  }

  get count(): number {
    return Number(this.counter[0]);
  }

  /** Starts on the set of a position, with no bit set. */
  async reset(position: Permutation, usesSymmetry: boolean): Promise<void> {
    const { shared, kernel, base } = this;
    if (this.count > 0) await this.forAllPages("clear");
    this.counter[0] = 0n;
    this.pageCounts.fill(0);
    this.position = position;
    // If s takes the position to h, then the image of s takes it to this times the image of h.
    const offsetOf = (by: Permutation): Permutation => multiply(position, invert(conjugate(position, by)));
    const upright = axisSymmetries();
    this.symmetries = identity(usesSymmetry ? SYMMETRIES.length : 1).filter(
      (symmetry) => upright.includes(SYMMETRIES[symmetry]) && isInSubgroup(offsetOf(SYMMETRIES[symmetry])),
    );
    shared.u32[(base + kernel.IMAGE_COUNT) / 4] = this.symmetries.length - 1;
    this.symmetries.slice(1).forEach((symmetry, place) => {
      const by = SYMMETRIES[symmetry];
      shared.putPieces(base + kernel.IMAGES + 64 * place, multiply(offsetOf(by), invert(by)));
      shared.putPieces(base + kernel.IMAGES + 64 * place + 32, by);
    });
  }

  /** Adds each position that one of the subgroup's ten moves leads to. */
  async prepass(depth: number): Promise<void> {
    const { free, addresses, nextAddresses, sources, pool } = this;
    if (!this.isResident) await this.forAllPages("touch");
    const readers = new Uint8Array(PAGES);
    for (const page of sources.flat()) readers[page]++;
    const size = Math.max(1, Math.floor(SPARE_PAGES / GROUP_PAGES / (2 * pool.queue.lanes)));
    const running = new Set<Promise<void>>();
    const work = batches([...this.tables.order], size);
    const meter = new ProgressMeter(pool.settings.context.emit, {
      depth,
      activity: "prepass",
      seconds: 1,
      products: 0,
    });
    for (const [place, groups] of work.entries()) {
      while (running.size >= pool.queue.lanes || free.length < GROUP_PAGES * groups.length)
        await Promise.race(running);
      for (const group of groups) nextAddresses.set(free.splice(-GROUP_PAGES), GROUP_PAGES * group);
      const task = this.run("prepass", { tables: this.base, groups }).then(() => {
        for (const page of groups.flatMap((group) => sources[group]))
          if (--readers[page] === 0) free.push(addresses[page]);
        running.delete(task);
      });
      // The first failure is raised by the wait for any task.
      task.catch(() => {});
      running.add(task);
      meter.report(place / work.length);
    }
    await Promise.all(running);
    addresses.set(nextAddresses);
    this.counter[0] = BigInt(sum(this.pageCounts, (count) => count));
  }

  /** Adds what the sequences of this length lead to, until `enough` bits are set. Returns whether it took them all. */
  async search(length: number, takesAnyEnding: boolean, enough: number): Promise<boolean> {
    const { pool, position, symmetries } = this;
    if (!this.isResident && this.count > SPARSE_COUNT) await this.forAllPages("touch");
    const all = prefixesUnder(symmetries, "htm", length > 11 ? 3 : length > 7 ? 2 : 0);
    const work = batches(all, Math.ceil(all.length / (length > 11 ? TASKS_PER_LEVEL : pool.queue.lanes)));
    const meter = new ProgressMeter(pool.settings.context.emit, {
      depth: length,
      activity: "search",
      seconds: 0,
      products: 0,
    });
    let [done, isWhole] = [0, true];
    await pool.queue.forEachInOrder(work, async (prefixes) => {
      if (!isWhole) return;
      if (
        !(await this.run("mark", { tables: this.base, position, prefixes, length, takesAnyEnding, enough }))
      )
        isWhole = false;
      meter.report(++done / work.length);
    });
    return isWhole;
  }

  /** The positions of the set that have a solution so far, or those that have none. */
  *positions(solved: boolean): Generator<Permutation> {
    const blank = solved ? 0 : 0xffffffff;
    for (let page = 0; page < PAGES; page++) {
      if (!solved && this.pageCounts[page] === 8 * PAGE_BYTES) continue;
      const words = this.shared.words(this.addresses[page], PAGE_BYTES / 4);
      for (let word = 0; word < words.length; word++) {
        if (words[word] === blank) continue;
        for (let bit = 0; bit < 32; bit++) {
          if (((words[word] ^ blank) >>> bit) & 1)
            yield multiply(invert(this.memberAt(page, 32 * word + bit)), this.position);
        }
      }
    }
  }

  private forAllPages(kind: "clear" | "touch"): Promise<void> {
    this.isResident = true;
    return this.pool.queue.forEachInOrder(batches([...this.addresses], 256), (pages) =>
      this.run(kind, pages),
    );
  }

  private memberAt(page: number, bit: number): Permutation {
    const { cornerRanks, edgeRanks, middleRanks } = this.tables;
    const [vector, byte] = [bit >> 7, (bit >> 3) & 15];
    const stored = unrank(edgeRanks[16 * Math.floor(vector / 3) + byte], 8);
    const middle = unrank(middleRanks[8 * (vector % 3) + (bit & 7)], 4).map((edge) => edge + 8);
    const edges = [...multiply(stored, LAYER_TURNS[page % GROUP_PAGES].edges), ...middle];
    const corners = unrank(cornerRanks[page], 8);
    return multiply(
      arrange(EDGES, edges),
      arrange(CORNERS, parity(corners) === parity(edges) ? corners : multiply(EXCHANGE, corners)),
    );
  }

  private run<Kind extends KindOf<BitmapThread>>(
    kind: Kind,
    input: InputOf<BitmapThread, Kind>,
  ): Promise<ResultOf<BitmapThread, Kind>> {
    const { pool } = this;
    return pool.withTables(() => (pool.queue as TaskQueue<BitmapThread>).run(kind, () => input));
  }
}
