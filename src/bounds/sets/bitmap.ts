import { roundUp, sum } from "../../base/arithmetic.js";
import { MiB } from "../../base/units.js";
import { type Address, kernelConstants } from "../../base/workspace.js";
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
import { type BitmapTables, bitmapConstants, EXCHANGE, LAYER_TURNS, readersOf } from "./bitmap-tables.js";
import type { BitmapThread } from "./bitmap-thread.js";
import { isInSubgroup } from "./vertices.js";

/** A prepass has this many pages beyond the least that it needs, so that its tasks can run side by side. */
const SPARE_PAGES = 1024;
const PAGES_PER_TASK = 256;
const PAGE_ALIGNMENT = 64;
/**
 * A search is shared out by its first two moves past the first of these lengths, and by its first three past
 * the second.
 */
const LENGTH_TO_SPLIT = { 2: 7, 3: 11 };
const TASKS_PER_LONG_SEARCH = 256;
/** Up to this count, the next level leaves most of the bitmap untouched, and so need not make it resident. */
const SPARSE_COUNT = 8000;

/** Once this share of the bits is set, the turns of U and D leave few vectors for the side turns to fill. */
const NEARLY_FULL = 0.9;

function tailTableBytes(): number {
  return kernelConstants<{ TAIL_TABLE_BYTES: number }>("set-search.shared").TAIL_TABLE_BYTES;
}

function batches<Item>(items: readonly Item[], size: number): Item[][] {
  return identity(Math.ceil(items.length / size)).map((batch) =>
    items.slice(batch * size, (batch + 1) * size),
  );
}

/**
 * This bitmap holds the positions h of Kociemba's subgroup for which a sequence is known that takes the set's
 * own position a to h. Such a sequence solves h⁻¹a. The class runs the kernels of the prepass and the search on
 * the threads of a pool.
 *
 * A prepass must read the old bitmap while it writes the new one, or a bit could travel two moves at once.
 * Two whole bitmaps would not fit in the 4 GiB of a WebAssembly memory. So a page may lie anywhere, and a
 * prepass writes its new pages over the old ones that it has finished reading.
 */
export class SetBitmap {
  /** The bitmap has this many bits, one for each position of a set. */
  readonly size: number;
  private readonly shared: SolverMemory;
  private readonly constants = bitmapConstants();
  private readonly base: Address;
  private readonly addresses: Uint32Array;
  private readonly nextAddresses: Uint32Array;
  private readonly pageCounts: Uint32Array;
  private readonly counter: BigUint64Array;
  private readonly free: Address[];
  /** For each group, this has the pages that its prepass reads. */
  private readonly sources: number[][];
  private position!: Permutation;
  private symmetries: number[] = [];
  private isResident = false;
  private readonly tails: Address;
  private tailsMade?: Promise<void>;

  static bytesFor({ overhang }: BitmapTables): number {
    const { TABLE_BYTES, PAGES, PAGE_BYTES } = bitmapConstants();
    // The further MiB covers the padding of the allocations.
    return roundUp(TABLE_BYTES + tailTableBytes(), MiB) + MiB + (PAGES + overhang + SPARE_PAGES) * PAGE_BYTES;
  }

  constructor(
    private readonly pool: TwoPhase["pool"],
    private readonly tables: BitmapTables,
  ) {
    const { shared } = pool;
    const { constants } = this;
    const { PAGES, PAGE_BYTES } = constants;
    this.size = 8 * PAGES * PAGE_BYTES;
    this.shared = shared;
    this.base = shared.allocate(constants.TABLE_BYTES);
    for (const [name, table] of Object.entries(tables.fixed))
      shared.put(this.base + constants[name as keyof BitmapTables["fixed"]], table);
    [this.addresses, this.nextAddresses, this.pageCounts] = [
      constants.ADDRESSES,
      constants.NEXT_ADDRESSES,
      constants.PAGE_COUNTS,
    ].map((offset) => shared.words(this.base + offset, PAGES));
    this.tails = shared.allocate(tailTableBytes());
    this.counter = new BigUint64Array(shared.u8.buffer, this.base + constants.COUNT, 1);
    const pageCount = PAGES + tables.overhang + SPARE_PAGES;
    const first = roundUp(shared.allocate(pageCount * PAGE_BYTES), PAGE_ALIGNMENT);
    this.free = identity(pageCount).map((page) => first + page * PAGE_BYTES);
    this.addresses.set(this.free.splice(0, PAGES));
    this.sources = Array.from(tables.order, () => []);
    for (let page = 0; page < PAGES; page++)
      for (const group of readersOf(tables.fixed.NEIGHBOURS, page)) this.sources[group].push(page);
  }

  get count(): number {
    return Number(this.counter[0]);
  }

  /**
   * Starts on the set of a position, with no bit set. The solver's move tables must be loaded. If the work will
   * need the whole bitmap, the other threads make it resident while one tabulates.
   */
  async reset(position: Permutation, usesSymmetry: boolean, needsWhole: boolean): Promise<void> {
    const { shared, constants, base } = this;
    this.tailsMade ??= this.run("tabulateTails", this.tails);
    const pageTask = this.count > 0 ? "clear" : needsWhole && !this.isResident ? "touch" : null;
    await Promise.all([this.tailsMade, pageTask && this.forAllPages(pageTask)]);
    this.counter[0] = 0n;
    this.pageCounts.fill(0);
    this.position = position;
    // If a sequence takes the position to h, then its image under a symmetry takes the position to this
    // offset times the image of h. If the offset is in the subgroup, that is a bit of this bitmap too, and
    // the set has the symmetry.
    const offsetOf = (by: Permutation): Permutation => multiply(position, invert(conjugate(position, by)));
    const upright = axisSymmetries();
    this.symmetries = identity(usesSymmetry ? SYMMETRIES.length : 1).filter(
      (symmetry) => upright.includes(SYMMETRIES[symmetry]) && isInSubgroup(offsetOf(SYMMETRIES[symmetry])),
    );
    shared.u32[(base + constants.SYMMETRY_COUNT) / 4] = this.symmetries.length - 1;
    this.symmetries.slice(1).forEach((symmetry, place) => {
      const by = SYMMETRIES[symmetry];
      const record = base + constants.SYMMETRIES + constants.SYMMETRY_BYTES * place;
      shared.putPieces(record + constants.LEFT_FACTOR, multiply(offsetOf(by), invert(by)));
      shared.putPieces(record + constants.RIGHT_FACTOR, by);
    });
  }

  /** Adds each position that one of the subgroup's ten moves leads to from a known one. */
  async prepass(depth: number, pulls: boolean = this.count > NEARLY_FULL * this.size): Promise<void> {
    const { free, addresses, nextAddresses, sources, pool } = this;
    const { PAGES, GROUP_PAGES } = this.constants;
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
      const task = this.run("prepass", { tables: this.base, groups, pulls }).then(() => {
        for (const page of groups.flatMap((group) => sources[group]))
          if (--readers[page] === 0) free.push(addresses[page]);
        running.delete(task);
      });
      // A failure is thrown where the tasks are awaited. This keeps it from counting as unhandled until then.
      task.catch(() => {});
      running.add(task);
      meter.report(place / work.length);
    }
    await Promise.all(running);
    addresses.set(nextAddresses);
    this.counter[0] = BigInt(sum(this.pageCounts, (count) => count));
  }

  /**
   * Adds what the sequences of this length lead to, until `enough` bits are set. Returns whether it took them
   * all.
   */
  async search(length: number, takesAnyEnding: boolean, enough: number): Promise<boolean> {
    const { pool, position, symmetries } = this;
    if (!this.isResident && this.count > SPARSE_COUNT) await this.forAllPages("touch");
    const isLong = length > LENGTH_TO_SPLIT[3];
    const all = prefixesUnder(symmetries, "htm", isLong ? 3 : length > LENGTH_TO_SPLIT[2] ? 2 : 0);
    const work = batches(all, Math.ceil(all.length / (isLong ? TASKS_PER_LONG_SEARCH : pool.queue.lanes)));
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
        !(await this.run("mark", {
          tables: this.base,
          tails: this.tails,
          position,
          prefixes,
          length,
          takesAnyEnding,
          enough,
        }))
      )
        isWhole = false;
      meter.report(++done / work.length);
    });
    return isWhole;
  }

  /** Yields the positions of the set that have a solution so far, or else those that have none. */
  *positions(solved: boolean): Generator<Permutation> {
    const { PAGES, PAGE_BYTES } = this.constants;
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
    return this.pool.queue.forEachInOrder(batches([...this.addresses], PAGES_PER_TASK), (pages) =>
      this.run(kind, pages),
    );
  }

  /**
   * Returns the position of the subgroup that a bit stands for. It is the inverse of the kernel's
   * `locateBits`.
   */
  private memberAt(page: number, bit: number): Permutation {
    const { cornerRanks, edgeRanks, middleRanks } = this.tables;
    const { GROUP_PAGES, PATTERN_VECTORS, VECTOR_BYTES } = this.constants;
    const [vector, byte] = [Math.floor(bit / (8 * VECTOR_BYTES)), (bit >> 3) % VECTOR_BYTES];
    const stored = unrank(edgeRanks[VECTOR_BYTES * Math.floor(vector / PATTERN_VECTORS) + byte], 8);
    const middle = unrank(middleRanks[8 * (vector % PATTERN_VECTORS) + (bit & 7)], 4).map((edge) => edge + 8);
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
