import type { Metric } from "../../base/metric.js";
import { MiB } from "../../base/units.js";
import type { Address, Workspace } from "../../base/workspace.js";
import {
  countCanonicalSequences,
  EDGES,
  FACE_TURNS,
  faceOf,
  followerMasks,
  inverseOf,
  isMirror,
  maskOf,
  movesOf,
  REFERENCE_FACELETS,
  type Sequence,
  SOLVED,
  SYMMETRIES,
} from "../../cube/index.js";
import { CUBE_BYTES, cubeBytes, positionIn } from "../../cube/packed-cubes.js";
import { type Prefix, prefixesUnder } from "../../cube/prefixes.js";
import { conjugate, identity, invert, keyOf, type Permutation, StabilizerChain } from "../../group/index.js";

/** A subgroup of the cube group, with a key for its cosets. Cosets may share a key, which only costs time. */
export interface KeyedSubgroup {
  readonly generators: readonly Permutation[];
  /** The subgroup's own, which need not be a permutation. */
  readonly key: Permutation;
  /** What a move multiplies a key by, on the left and on the right. */
  factorsOf(move: Permutation): [left: Permutation, right: Permutation];
}

/** Takes `count` classes, each as the high and the low bits of its number. Returns whether to go on. */
export type ClassVisitor = (buckets: Address, offsets: Address, count: number) => boolean;

type Kernel = Readonly<Record<Uppercase<string>, number>> & {
  describe(
    links: Address,
    linkCount: number,
    all: Address,
    some: Address,
    someCount: number,
    cubes: Address,
  ): void;
  inverseAt(number: number): Address;
  numberOfClass(cube: Address): number;
  tallyClasses(first: number, offsets: Address, count: number, tally: Address): void;
  tabulateTails(
    fixed: Address,
    steps: number,
    length: number,
    bits: number,
    filter: Address,
    heads: Address,
    tails: Address,
  ): void;
  search(made: number, allowed: number, left: number, bufferSize: number): number;
};

/** The kernel's BUCKET_BITS. */
export const MEMBERS_PER_BUCKET = 2 ** 24;
/** Its digits must fit 32 bits. */
const LONGEST_TAIL = { htm: 7, qtm: 8 };
/** A tail, a head of the table and its share of the filter, where the table is at its emptiest. */
const BYTES_PER_TAIL = 12 + 4 + 2;
const FIXED_BYTES = 10 * MiB;
/** A tail costs about as much to tabulate as this many heads do to try. */
const TAIL_COST = 8;
const SUBGROUPS_OF_SYMMETRIES = 98;

/** A kernel's imports are fixed when it is made, so they forward to the workspace's latest search. */
const searches = new WeakMap<Workspace, SubgroupSearch>();

/** The numbers of the symmetries that keep a subgroup. */
export function normalizerOf({ generators }: KeyedSubgroup): number[] {
  const chain = new StabilizerChain(generators);
  return identity(SYMMETRIES.length).filter((symmetry) =>
    generators.every((generator) => chain.contains(conjugate(generator, SYMMETRIES[symmetry]))),
  );
}

/** The split of a length, 2 or more, that takes least time within the memory. `work` is in heads tried. */
export function splitOf(
  metric: Metric,
  length: number,
  symmetryCount: number,
  bytes: number,
): { tail: number; work: number; bytes: number } {
  const count = (moves: number): number => Number(countCanonicalSequences(metric, moves));
  return identity(Math.min(LONGEST_TAIL[metric], Math.floor(length / 2)))
    .map((shorter) => ({
      tail: shorter + 1,
      work: TAIL_COST * count(shorter + 1) + count(length - shorter - 1) / symmetryCount,
      bytes: FIXED_BYTES + BYTES_PER_TAIL * count(shorter + 1),
    }))
    .reduce((best, split) => (split.bytes <= bytes && split.work < best.work ? split : best));
}

/** The beginnings that a search of this length is shared out by. They leave a move for the head and the longest tail. */
export function prefixesFor(symmetries: readonly number[], metric: Metric, length: number): Prefix[] {
  const head = length - Math.min(LONGEST_TAIL[metric], Math.floor(length / 2));
  return prefixesUnder(symmetries, metric, Math.min(head - 1, head > 9 ? 5 : metric === "htm" ? 3 : 4));
}

/**
 * A coset solver for the trivial coset of a subgroup. It numbers the members by a stabilizer chain, and names a class,
 * under inversion and the symmetries that keep the subgroup, by the number of its least member.
 */
export class SubgroupSearch {
  readonly order: number;
  readonly normalizer: readonly number[];
  private readonly kernel: Kernel;
  private readonly fixed: Address;
  private readonly cube: Address;
  private readonly tally: BigUint64Array;
  private tails: { length: number; release: () => void } | null = null;
  private visit: ClassVisitor = () => true;

  /** One at a time in a workspace. What is allocated after a search lasts only until the length of tail changes. */
  constructor(
    private readonly workspace: Workspace,
    subgroup: KeyedSubgroup,
    private readonly metric: Metric,
  ) {
    const kernel = workspace.kernelWithConstants<Kernel>("meeting", {
      flush: (count: number) => searches.get(workspace)?.flush(count),
    });
    searches.set(workspace, this);
    this.kernel = kernel;
    this.normalizer = normalizerOf(subgroup);
    const chain = new StabilizerChain(subgroup.generators, REFERENCE_FACELETS);
    this.order = Number(chain.order);
    this.cube = workspace.allocate(CUBE_BYTES);
    this.tally = new BigUint64Array(
      workspace.u8.buffer,
      workspace.allocate(24 * SUBGROUPS_OF_SYMMETRIES),
      3 * SUBGROUPS_OF_SYMMETRIES,
    );
    const actions = new Map(
      this.normalizer.map((symmetry) => [
        subgroup.generators.map((generator) => keyOf(conjugate(generator, SYMMETRIES[symmetry]))).join(""),
        symmetry,
      ]),
    );
    const links = this.linksOf(chain);
    kernel.describe(
      workspace.copyIn(Buffer.concat(links)),
      links.length,
      this.putSymmetries(identity(SYMMETRIES.length)),
      this.putSymmetries([...actions.values()]),
      actions.size,
      workspace.copyIn(cubeBytes([SOLVED, SOLVED, SOLVED, SOLVED])),
    );

    const fixed = workspace.allocateZeroed(kernel.FIXED_BYTES);
    this.fixed = fixed;
    const steps = movesOf(metric);
    const merges = (move: number, last: number): boolean =>
      metric === "htm" ? faceOf(move) === faceOf(last) : move === last;
    const moves = FACE_TURNS.flatMap(({ permutation }) => [
      permutation,
      invert(permutation),
      ...subgroup.factorsOf(permutation),
    ]);
    workspace.put(fixed + kernel.MOVES, cubeBytes(moves));
    workspace.put(fixed + kernel.FOLLOWERS, followerMasks(metric));
    workspace.put(
      fixed + kernel.CLASHES,
      Uint32Array.from(FACE_TURNS, (_, move) => maskOf(steps.filter((last) => merges(move, last)))),
    );
    workspace.put(fixed + kernel.STEPS, Uint8Array.from(steps));
    workspace.put(
      fixed + kernel.STEP_DIGITS,
      Uint8Array.from(FACE_TURNS, (_, move) => steps.indexOf(move)),
    );
    workspace.put(fixed + kernel.PLIES, cubeBytes([subgroup.key, SOLVED]));
  }

  /** -1 if the position is not in the subgroup. */
  classOf(position: Permutation): number {
    this.workspace.put(this.cube, cubeBytes([position]));
    return this.kernel.numberOfClass(this.cube);
  }

  /** The class of the member with this number. */
  classAt(number: number): number {
    return this.kernel.numberOfClass(this.kernel.inverseAt(number));
  }

  /** A member of the class of this number. */
  memberAt(number: number): Permutation {
    return positionIn(this.workspace.bytes(this.kernel.inverseAt(number), CUBE_BYTES));
  }

  /** For the classes at `first` plus each offset: their members, by their exact group of symmetries, as a mask. */
  tallyOf(
    first: number,
    offsets: Address,
    count: number,
  ): { group: bigint; plain: bigint; antisymmetric: bigint }[] {
    const { tally } = this;
    tally.fill(0n);
    this.kernel.tallyClasses(first, offsets, count, tally.byteOffset);
    return identity(SUBGROUPS_OF_SYMMETRIES)
      .map((row) => ({ group: tally[3 * row], plain: tally[3 * row + 1], antisymmetric: tally[3 * row + 2] }))
      .filter(({ group }) => group !== 0n);
  }

  /** Tabulates the tails of one length, unless it has them. Classes that it has reported may then come again. */
  prepare(length: number): void {
    const { workspace, kernel, metric, fixed } = this;
    workspace.u8.fill(0, fixed + kernel.RECENT, fixed + kernel.BUCKETS);
    if (this.tails?.length === length) return;
    this.tails?.release();
    this.tails = { length, release: workspace.mark() };
    const count = Number(countCanonicalSequences(metric, length));
    const bits = Math.max(4, Math.floor(Math.log2(count)));
    const filter = workspace.allocateZeroed(2 ** (bits + kernel.FILTER_BITS) / 8);
    const heads = workspace.allocateZeroed(4 * 2 ** bits);
    kernel.tabulateTails(
      fixed,
      movesOf(metric).length,
      length,
      bits,
      filter,
      heads,
      workspace.allocate(kernel.TAIL_BYTES * count),
    );
  }

  /** Visits, some more than once, the classes that the sequences of this length and prefix end in. */
  listClasses(
    length: number,
    prefix: Prefix,
    visit: ClassVisitor,
    atOnce: number = this.kernel.BUFFER,
  ): boolean {
    const { moves, followers } = prefix;
    this.visit = visit;
    this.workspace.put(this.fixed + this.kernel.PATH, Uint8Array.from(moves));
    const left = length - Number(this.tails?.length) - moves.length;
    return (
      this.kernel.search(moves.length, maskOf(followers) & maskOf(movesOf(this.metric)), left, atOnce) !== 0
    );
  }

  /** The same, one at a time and each with its sequence. */
  listWords(length: number, prefix: Prefix, visit: (word: Sequence) => boolean): boolean {
    const path = this.workspace.bytes(this.fixed + this.kernel.PATH, length);
    const head = length - Number(this.tails?.length);
    return this.listClasses(
      length,
      prefix,
      () => visit(Array.from(path, (move, at) => (at < head ? move : inverseOf(move)))),
      1,
    );
  }

  private flush(count: number): boolean {
    return this.visit(this.fixed + this.kernel.BUCKETS, this.fixed + this.kernel.OFFSETS, count);
  }

  private linksOf(chain: StabilizerChain): Buffer[] {
    const { kernel } = this;
    return REFERENCE_FACELETS.flatMap((_, level) => {
      const steps = SOLVED.flatMap((point) => {
        const step = chain.transversalElement(level, point);
        return step ? [step === "none" ? SOLVED : step] : [];
      });
      if (steps.length === 1) return [];
      const slot = level < EDGES.names.length ? level : CUBE_BYTES / 2 + level - EDGES.names.length;
      const link = Buffer.alloc(kernel.LINK_BYTES).fill(kernel.NO_DIGIT, kernel.DIGITS, kernel.INVERSES);
      link.writeUInt32LE(slot, kernel.SLOT);
      link.writeUInt32LE(steps.length, kernel.RADIX);
      for (const [digit, step] of steps.entries()) link[kernel.DIGITS + cubeBytes([step])[slot]] = digit;
      link.set(cubeBytes(steps.map(invert)), kernel.INVERSES);
      return [link];
    });
  }

  private putSymmetries(numbers: readonly number[]): Address {
    const { kernel } = this;
    const records = numbers.map((symmetry) => {
      const record = Buffer.alloc(kernel.SYMMETRY_BYTES);
      record.set(cubeBytes([SYMMETRIES[symmetry], invert(SYMMETRIES[symmetry])]));
      record[kernel.IS_MIRROR] = Number(isMirror(symmetry));
      record[kernel.KEEPS_SUBGROUP] = Number(this.normalizer.includes(symmetry));
      return record;
    });
    return this.workspace.copyIn(Buffer.concat(records));
  }
}
