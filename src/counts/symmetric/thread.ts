import { z } from "zod";
import { Bins, BlockSet, type Spill, SpillReader, SpillWriter, Store } from "../../../buckets/index.js";
import { depthOfFile, type Reservation, range, reservation, storedFile } from "../../../checkpoints/index.js";
import { now } from "../../base/clock.js";
import { localFileSystem } from "../../base/files/index.js";
import { natural } from "../../base/format.js";
import type { Metric } from "../../base/metric.js";
import type { Range } from "../../base/ranges.js";
import { MiB } from "../../base/units.js";
import { type Address, MAX_WORKSPACE_BYTES, Workspace } from "../../base/workspace.js";
import { applyMoves, movesOf, type Prefix, SOLVED, SYMMETRIES, toFacelets } from "../../cube/index.js";
import {
  bestTailLength,
  membersPerBucket,
  prefixesFor,
  SHORT_LENGTH,
  ShortMembers,
  SubgroupSearch,
} from "../subgroup-search/index.js";
import { addTypeTally, type Straggler, type TypeTally } from "./manifest.js";
import { subgroupWith } from "./subgroups.js";
import { typeNamed, typeNameOf } from "./types.js";

const type = z.string();
const spills = z.array(storedFile);

export const SYMMETRIC_TASKS = {
  /**
   * Spills the classes that the sequences of one length, with some of the prefixes, end in. It may leave out those
   * that `prepass` finds.
   */
  find: z.object({ type, length: natural.max(30), prefixes: range, output: reservation }),
  /** Spills what the known classes of some buckets become, when a short member makes them this long. */
  prepass: z.object({ type, length: natural, buckets: range, known: spills, output: reservation }),
  /**
   * Marks the spilled classes of some buckets in a bitmap, and writes and tallies those that are not known.
   */
  mark: z.object({ type, buckets: range, spills, known: spills, output: reservation }),
  /** Lists the classes of some buckets that are not known. */
  list: z.object({ type, buckets: range, known: spills }),
  /**
   * Finds the distance of a position that is known to need `least` moves, or gives null if it needs more than
   * `most`.
   */
  solve: z.object({ facelets: z.string(), least: natural, most: natural }),
};

export type SymmetricInput<Kind extends keyof typeof SYMMETRIC_TASKS> = z.infer<
  (typeof SYMMETRIC_TASKS)[Kind]
>;

export interface SpillResult {
  readonly output: Spill | null;
  readonly seconds: number;
  readonly products: number;
}

export type SymmetricHandlers = {
  find(task: SymmetricInput<"find">): Promise<SpillResult>;
  prepass(task: SymmetricInput<"prepass">): Promise<SpillResult>;
  mark(task: SymmetricInput<"mark">): Promise<SpillResult & { tally: TypeTally }>;
  list(task: SymmetricInput<"list">): Pick<Straggler, "facelets" | "tally">[];
  solve(task: SymmetricInput<"solve">): Promise<number | null>;
};

export interface SymmetricSettings {
  /** This is the run's `buckets/`. */
  readonly directory: string;
  readonly metric: Metric;
  readonly bytes: number;
}

const BIN_BYTES = 8 * MiB;
/**
 * Beside its tails, a thread needs this much for a bucket's bitmap and list, the bins and a spill's buffers.
 */
export const BESIDE_TAILS_BYTES = 96 * MiB;
const CHUNK = 16_384;

export function bucketsFor(order: number): number {
  return Math.ceil(order / membersPerBucket());
}

/**
 * A sequence of fewer than two moves has no head and tail. Such a level is one task, which tries each
 * sequence.
 */
export function prefixesOfLevel(normalizer: readonly number[], metric: Metric, length: number): Prefix[] {
  return length < 2 ? [{ moves: [], followers: [] }] : prefixesFor(normalizer, metric, length);
}

/** This class runs one thread's tasks, and keeps its subgroup and its tails from each task to the next. */
export class SymmetricThread {
  private readonly workspace: Workspace;
  private readonly set: BlockSet;
  private readonly bucketSize = membersPerBucket();
  /** This is room for CHUNK words, in which buckets or offsets are passed to a kernel. */
  private readonly scratch: Address;
  private current: {
    type: string;
    search: SubgroupSearch;
    shortMembers: ShortMembers;
    release: () => void;
  } | null = null;
  private prefixes: { key: string; list: Prefix[] } | null = null;

  constructor(private readonly settings: SymmetricSettings) {
    this.workspace = new Workspace(Math.min(settings.bytes, MAX_WORKSPACE_BYTES));
    this.set = new BlockSet(this.workspace, this.bucketSize);
    this.scratch = this.workspace.allocate(4 * CHUNK);
  }

  async find({ type: name, length, prefixes, output }: SymmetricInput<"find">): Promise<SpillResult> {
    const { workspace, scratch } = this;
    const { metric } = this.settings;
    const { search, shortMembers } = this.open(name);
    if (this.prefixes?.key !== `${name} ${length}`)
      this.prefixes = { key: `${name} ${length}`, list: prefixesOfLevel(search.normalizer, metric, length) };
    const { list } = this.prefixes;
    const started = now();
    if (length >= 2)
      search.prepare(
        bestTailLength(metric, length, search.normalizer.length, workspace.u8.length - BESIDE_TAILS_BYTES)
          .tail,
        shortMembers,
      );
    const written = await this.writeSpill(search, output, prefixes, (_, add) => {
      if (length >= 2) {
        for (const prefix of list.slice(prefixes.from, prefixes.to)) search.listClasses(length, prefix, add);
        return;
      }
      for (const word of length === 0 ? [[]] : movesOf(metric).map((move) => [move])) {
        const number = search.classOf(applyMoves(SOLVED, word));
        workspace.put(scratch, Uint32Array.of(number / this.bucketSize, number % this.bucketSize));
        if (number >= 0) add(scratch, scratch + 4, 1);
      }
    });
    return { ...written, seconds: now() - started };
  }

  prepass({ type: name, length, buckets, known, output }: SymmetricInput<"prepass">): Promise<SpillResult> {
    const { search, shortMembers } = this.open(name);
    search.forget();
    return this.writeSpill(search, output, buckets, (store, add) => {
      for (let short = 1; short <= SHORT_LENGTH[this.settings.metric]; short++) {
        const factors = shortMembers.ofLength(short);
        const level = new SpillReader(
          store,
          known.filter((file) => depthOfFile(file) === length - short),
        );
        for (let bucket = buckets.from; bucket < buckets.to && factors.length > 0; bucket++)
          level.forEach(bucket, (offsets, count) =>
            search.listProducts(bucket * this.bucketSize, offsets, count, factors, add),
          );
      }
    });
  }

  async mark({
    type: name,
    buckets,
    spills: fresh,
    known,
    output,
  }: SymmetricInput<"mark">): ReturnType<SymmetricHandlers["mark"]> {
    const { set, workspace, scratch } = this;
    const { search } = this.open(name);
    const tally: TypeTally = {};
    const written = await this.writeSpill(search, output, buckets, (store, add) => {
      const [found, earlier] = [fresh, known].map((files) => new SpillReader(store, files));
      for (let bucket = buckets.from; bucket < buckets.to; bucket++) {
        let isEmpty = true;
        found.forEach(bucket, (offsets, count) => {
          isEmpty = false;
          set.add(offsets, count);
        });
        if (isEmpty) continue;
        earlier.forEach(bucket, (offsets, count) => set.remove(offsets, count));
        const count = set.drain();
        addTypeTally(tally, this.tallyOf(search, bucket, set.entries, count));
        workspace.words(scratch, Math.min(count, CHUNK)).fill(bucket);
        for (let done = 0; done < count; done += CHUNK)
          add(scratch, set.entries + 4 * done, Math.min(CHUNK, count - done));
      }
    });
    return { ...written, tally };
  }

  list({ type: name, buckets, known }: SymmetricInput<"list">): ReturnType<SymmetricHandlers["list"]> {
    const { set, workspace, scratch } = this;
    const { search } = this.open(name);
    const release = workspace.mark();
    const store = this.storeFor(search);
    try {
      const earlier = new SpillReader(store, known);
      const classes: ReturnType<SymmetricHandlers["list"]> = [];
      for (let bucket = buckets.from; bucket < buckets.to; bucket++) {
        earlier.forEach(bucket, (offsets, count) => set.add(offsets, count));
        const found = workspace.words(set.entries, set.drain());
        // A member names a class if it is the least of that class.
        const first = bucket * this.bucketSize;
        for (let offset = 0, next = 0; offset < Math.min(this.bucketSize, search.order - first); offset++) {
          if (found[next] === offset) next++;
          else if (search.classAt(first + offset) === first + offset) {
            workspace.u32[scratch / 4] = offset;
            classes.push({
              facelets: toFacelets(search.memberAt(first + offset)),
              tally: this.tallyOf(search, bucket, scratch, 1),
            });
          }
        }
      }
      return classes;
    } finally {
      store.close();
      release();
    }
  }

  private tallyOf(search: SubgroupSearch, bucket: number, offsets: Address, count: number): TypeTally {
    const tally: TypeTally = {};
    for (const { group, plain, antisymmetric } of search.tallyOf(bucket * this.bucketSize, offsets, count)) {
      const name = typeNameOf([...SYMMETRIES.keys()].filter((symmetry) => (group >> BigInt(symmetry)) & 1n));
      addTypeTally(tally, { [name]: [Number(plain), Number(antisymmetric)] });
    }
    return tally;
  }

  private open(name: string): { search: SubgroupSearch; shortMembers: ShortMembers } {
    if (this.current?.type !== name) {
      this.current?.release();
      const release = this.workspace.mark();
      const { metric } = this.settings;
      const subgroup = subgroupWith(typeNamed(name).groups[0]);
      const search = new SubgroupSearch(this.workspace, subgroup, metric);
      this.current = {
        type: name,
        search,
        shortMembers: new ShortMembers(subgroup.generators, metric),
        release,
      };
    }
    return this.current;
  }

  /** Only spills go through this store, and those have no blocks. */
  private storeFor({ order }: SubgroupSearch): Store {
    const layout = { bucketCount: bucketsFor(order), blocksPerBucket: 1, blockSize: 1 };
    return new Store(localFileSystem, this.settings.directory, layout, this.workspace);
  }

  /** Writes one spill, of all the classes that `fill` adds. */
  private async writeSpill(
    search: SubgroupSearch,
    { file, allowance }: Reservation,
    covered: Range,
    fill: (store: Store, add: (buckets: Address, offsets: Address, count: number) => boolean) => void,
  ): Promise<SpillResult> {
    const [started, products] = [now(), search.productCount];
    const release = this.workspace.mark();
    const store = this.storeFor(search);
    try {
      const bins = new Bins(this.workspace, store.layout.bucketCount, BIN_BYTES);
      const writer = new SpillWriter(store, file, allowance, bins);
      let held = 0;
      fill(store, (buckets, offsets, count) => {
        if (held + count > bins.capacity) {
          writer.flushNow();
          held = 0;
        }
        held += count;
        if (!bins.addByKey(buckets, offsets, count)) throw new Error("The bins overflowed.");
        return true;
      });
      return {
        output: await writer.finish(covered),
        seconds: now() - started,
        products: search.productCount - products,
      };
    } finally {
      this.set.countAndClear();
      store.close();
      release();
    }
  }
}
