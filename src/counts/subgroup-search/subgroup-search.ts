// A coset solver finds the distances of many positions in one search. It lists, by increasing length, all
// sequences that end in some set, and the first to reach a position gives its distance. Here the set is a
// subgroup S of the cube group, and the sequences may use any move.
//
// Very few sequences end in S, so they are found by meeting in the middle. Write a sequence as a head h,
// followed by the inverse of a tail t. Then ht⁻¹ is in S just when h and t lie in one coset, Sh = St. All
// tails of one length are tabulated by a key of their coset, and each head is looked up among them. For 14
// moves that takes about 100 million tails and as many heads, in place of nearly 10^16 sequences.
//
// The symmetries that keep S, and inversion, take members to members and keep distances. So only one prefix
// of each class under those symmetries is searched, and a member is reported by its class, which has at most
// 96 members. A class is named by the number of its least member.
//
// meeting.kernel.ts does the search, and members.kernel.ts numbers the members. short-members.ts says which
// sequences a search may leave out, if it knows the earlier levels.

import { roundUp } from "../../base/arithmetic.js";
import type { Metric } from "../../base/metric.js";
import { MiB } from "../../base/units.js";
import { type Address, kernelConstants, type Workspace } from "../../base/workspace.js";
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
import { type Prefix, prefixesUnder } from "../../cube/prefixes.js";
import { conjugate, identity, invert, keyOf, type Permutation, StabilizerChain } from "../../group/index.js";
import { packCubes, unpackCube } from "../packed-cubes.js";
import { SHORT_LENGTH, type ShortMembers } from "./short-members.js";

/**
 * This is a subgroup of the cube group, with a key for each of its cosets. Cosets may share a key, which only
 * costs time.
 */
export interface KeyedSubgroup {
  readonly generators: readonly Permutation[];
  /** This is the key of the subgroup itself. It maps facelets to facelets, but need not be a permutation. */
  readonly key: Permutation;
  /** Returns what a move multiplies a key by, on the left and on the right. */
  factorsOf(move: Permutation): [left: Permutation, right: Permutation];
}

/**
 * A visitor takes `count` classes, each as a bucket and an offset within it, and returns whether to go on.
 */
export type ClassVisitor = (buckets: Address, offsets: Address, count: number) => boolean;

type Size =
  `${"FIXED" | "CUBE" | "TAIL" | "TABLE_ENTRY" | "RECENT" | "TRANSVERSAL" | "SYMMETRY" | "TALLY_ROW"}_BYTES`;
type Count = "FILTER_BITS" | "OFFSET_BITS" | "BUFFER_CLASSES" | "TALLY_ROWS" | "WORKING_CUBES";
type FixedOffset =
  | "MOVES"
  | "FOLLOWERS"
  | "CLASHES"
  | "STEPS"
  | "STEP_DIGITS"
  | "PATH"
  | "PLIES"
  | "RECENT"
  | "BUCKETS"
  | "OFFSETS";
type Field =
  | "CORNERS"
  | "SLOT"
  | "RADIX"
  | "DIGITS"
  | "INVERSES"
  | "IS_MIRROR"
  | "KEEPS_SUBGROUP"
  | "GROUP"
  | "PLAIN"
  | "ANTISYMMETRIC";
type Constants = Readonly<Record<Size | Count | FixedOffset | Field | "NO_DIGIT", number>>;

interface Kernel extends Constants {
  setSubgroup(
    transversals: Address,
    transversalCount: number,
    all: Address,
    distinct: Address,
    distinctCount: number,
    cubes: Address,
  ): void;
  inverseAt(number: number): Address;
  numberOfClass(cube: Address): number;
  tallyClasses(first: number, offsets: Address, count: number, tally: Address): void;
  productCount(): number;
  setMemory(fixed: Address, steps: number): void;
  tabulateTails(
    length: number,
    bits: number,
    filter: Address,
    table: Address,
    tails: Address,
    skips: Address,
    skippedMoves: number,
  ): void;
  multiplyClasses(
    first: number,
    offsets: Address,
    count: number,
    factors: Address,
    factorsEnd: Address,
  ): number;
  search(made: number, allowed: number, left: number, bufferSize: number): number;
}

/** A tail's moves must fit in 32 bits, as digits in base 18 or 12. */
const LONGEST_TAIL = { htm: 7, qtm: 8 };
/** Each thread tabulates every tail, so a tail costs about as much as this many heads. */
const TAIL_COST = 2;

/** A kernel's imports are fixed when it is made, so they forward to the workspace's latest search. */
const searches = new WeakMap<Workspace, SubgroupSearch>();

/** The numbers of a subgroup's members are divided into buckets of this size. */
export function membersPerBucket(): number {
  return 2 ** kernelConstants<Constants>("meeting").OFFSET_BITS;
}

/** Returns the numbers of the symmetries that keep a subgroup. */
export function normalizerOf({ generators }: KeyedSubgroup): number[] {
  const chain = new StabilizerChain(generators);
  return identity(SYMMETRIES.length).filter((symmetry) =>
    generators.every((generator) => chain.contains(conjugate(generator, SYMMETRIES[symmetry]))),
  );
}

/**
 * Returns the length of tail that makes a search quickest within the memory. The search's length must be 2 or
 * more. It also gives the numbers of tails and of heads that this makes.
 */
export function bestTailLength(
  metric: Metric,
  length: number,
  symmetryCount: number,
  bytes: number,
): { tail: number; tails: number; heads: number; bytes: number } {
  const { FIXED_BYTES, TAIL_BYTES, TABLE_ENTRY_BYTES, FILTER_BITS } = kernelConstants<Constants>("meeting");
  // Rounding up leaves room for the transversals and the symmetries.
  const fixedBytes = roundUp(FIXED_BYTES, 2 * MiB);
  // The table has at most one entry for each tail.
  const bytesPerTail = TAIL_BYTES + TABLE_ENTRY_BYTES + 2 ** FILTER_BITS / 8;
  const count = (moves: number): number => Number(countCanonicalSequences(metric, moves));
  const workOf = ({ tails, heads }: { tails: number; heads: number }): number => TAIL_COST * tails + heads;
  return identity(Math.min(LONGEST_TAIL[metric], Math.floor(length / 2)))
    .map((shorter) => ({
      tail: shorter + 1,
      tails: count(shorter + 1),
      heads: count(length - shorter - 1) / symmetryCount,
      bytes: fixedBytes + bytesPerTail * count(shorter + 1),
    }))
    .reduce((best, split) => (split.bytes <= bytes && workOf(split) < workOf(best) ? split : best));
}

/**
 * Returns the prefixes by which a search of this length is shared out. Even with the longest tail, each is
 * shorter than the head.
 */
export function prefixesFor(symmetries: readonly number[], metric: Metric, length: number): Prefix[] {
  const head = length - Math.min(LONGEST_TAIL[metric], Math.floor(length / 2));
  return prefixesUnder(symmetries, metric, Math.min(head - 1, head > 9 ? 5 : metric === "htm" ? 3 : 4));
}

/** This class is the coset solver for one subgroup, in one thread. */
export class SubgroupSearch {
  readonly order: number;
  readonly normalizer: readonly number[];
  private readonly kernel: Kernel;
  private readonly fixed: Address;
  private readonly cube: Address;
  private readonly tally: Address;
  private tails: { length: number; skipped?: ShortMembers; release: () => void } | null = null;
  private visit: ClassVisitor = () => true;

  /**
   * A workspace can hold only one search at a time. Whatever is allocated after `prepare` is freed when the
   * length of tail changes.
   */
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
    this.cube = workspace.allocate(kernel.CUBE_BYTES);
    this.tally = workspace.allocate(kernel.TALLY_ROWS * kernel.TALLY_ROW_BYTES);
    // Symmetries that do the same to every generator do the same to every member, so one of them is enough.
    const actions = new Map(
      this.normalizer.map((symmetry) => [
        subgroup.generators.map((generator) => keyOf(conjugate(generator, SYMMETRIES[symmetry]))).join(""),
        symmetry,
      ]),
    );
    const transversals = this.transversalsOf(chain);
    kernel.setSubgroup(
      workspace.copyIn(Buffer.concat(transversals)),
      transversals.length,
      this.putSymmetries(identity(SYMMETRIES.length)),
      this.putSymmetries([...actions.values()]),
      actions.size,
      workspace.copyIn(packCubes(identity(kernel.WORKING_CUBES).map(() => SOLVED))),
    );

    const fixed = workspace.allocateZeroed(kernel.FIXED_BYTES);
    this.fixed = fixed;
    const steps = movesOf(metric);
    kernel.setMemory(fixed, steps.length);
    const merges = (move: number, last: number): boolean =>
      metric === "htm" ? faceOf(move) === faceOf(last) : move === last;
    const moves = FACE_TURNS.flatMap(({ permutation }) => [
      permutation,
      invert(permutation),
      ...subgroup.factorsOf(permutation),
    ]);
    workspace.put(fixed + kernel.MOVES, packCubes(moves));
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
    workspace.put(fixed + kernel.PLIES, packCubes([subgroup.key, SOLVED]));
  }

  /** This rises by 1 for each product that is classified. Those take most of the time of a long search. */
  get productCount(): number {
    return this.kernel.productCount();
  }

  /** Returns the number of a position's class, or -1 if the position is not in the subgroup. */
  classOf(position: Permutation): number {
    this.workspace.put(this.cube, packCubes([position]));
    return this.kernel.numberOfClass(this.cube);
  }

  /** Returns the class of the member with this number. */
  classAt(number: number): number {
    return this.kernel.numberOfClass(this.kernel.inverseAt(number));
  }

  /** Returns a position from the class of the member with this number. */
  memberAt(number: number): Permutation {
    return unpackCube(this.workspace.bytes(this.kernel.inverseAt(number), this.kernel.CUBE_BYTES));
  }

  /**
   * Counts the members of the classes whose numbers are `first` plus each offset. Each class is counted under
   * the exact group of symmetries of one of its members, which is given as a mask.
   */
  tallyOf(
    first: number,
    offsets: Address,
    count: number,
  ): { group: bigint; plain: bigint; antisymmetric: bigint }[] {
    const { kernel, tally } = this;
    const { u8 } = this.workspace;
    u8.fill(0, tally, tally + kernel.TALLY_ROWS * kernel.TALLY_ROW_BYTES);
    kernel.tallyClasses(first, offsets, count, tally);
    const rows = new DataView(u8.buffer, tally);
    const field = (row: number, offset: number): bigint =>
      rows.getBigUint64(row * kernel.TALLY_ROW_BYTES + offset, true);
    return identity(kernel.TALLY_ROWS)
      .map((row) => ({
        group: field(row, kernel.GROUP),
        plain: field(row, kernel.PLAIN),
        antisymmetric: field(row, kernel.ANTISYMMETRIC),
      }))
      .filter(({ group }) => group !== 0n);
  }

  /** Forgets which classes have been reported, so that they may come again. */
  forget(): void {
    const recent = this.fixed + this.kernel.RECENT;
    this.workspace.u8.fill(0, recent, recent + this.kernel.RECENT_BYTES);
  }

  /**
   * Tabulates the tails of one length, unless it has them, and forgets the reported classes. From then on it may
   * leave out any sequence that begins or ends with one of the `skipped` members.
   */
  prepare(length: number, skipped?: ShortMembers): void {
    const { workspace, kernel, metric } = this;
    this.forget();
    if (this.tails?.length === length && this.tails.skipped === skipped) return;
    this.tails?.release();
    this.tails = { length, skipped, release: workspace.mark() };
    const count = Number(countCanonicalSequences(metric, length));
    const bits = Math.max(4, Math.floor(Math.log2(count)));
    const filter = workspace.allocateZeroed(2 ** (bits + kernel.FILTER_BITS) / 8);
    const table = workspace.allocateZeroed(kernel.TABLE_ENTRY_BYTES * 2 ** bits);
    kernel.tabulateTails(
      length,
      bits,
      filter,
      table,
      workspace.allocate(kernel.TAIL_BYTES * count),
      workspace.copyIn(skipped?.tabulateBeginnings() ?? Uint8Array.of(0)),
      skipped ? SHORT_LENGTH[metric] : 0,
    );
  }

  /**
   * Visits the classes that the sequences of this length and prefix end in, some of them more than once.
   * Returns false if the visitor stopped it.
   */
  listClasses(
    length: number,
    prefix: Prefix,
    visit: ClassVisitor,
    atOnce: number = this.kernel.BUFFER_CLASSES,
  ): boolean {
    const { moves, followers } = prefix;
    if (this.tails?.skipped?.begin(moves)) return true;
    this.visit = visit;
    this.workspace.put(this.fixed + this.kernel.PATH, Uint8Array.from(moves));
    const left = length - Number(this.tails?.length) - moves.length;
    return (
      this.kernel.search(moves.length, maskOf(followers) & maskOf(movesOf(this.metric)), left, atOnce) !== 0
    );
  }

  /** Visits the classes of the products of some classes with some members. See `tallyOf` for their numbers. */
  listProducts(
    first: number,
    offsets: Address,
    count: number,
    factors: readonly Permutation[],
    visit: ClassVisitor,
  ): void {
    const release = this.workspace.mark();
    const packed = packCubes(factors);
    const address = this.workspace.copyIn(packed);
    this.visit = visit;
    try {
      this.kernel.multiplyClasses(first, offsets, count, address, address + packed.length);
    } finally {
      release();
    }
  }

  /** Visits a sequence for each class that `listClasses` would visit. */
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

  /** Returns the kernel's record for each level of the chain that has more than the identity. */
  private transversalsOf(chain: StabilizerChain): Buffer[] {
    const { kernel } = this;
    return REFERENCE_FACELETS.flatMap((_, level) => {
      const elements = SOLVED.flatMap((point) => {
        const element = chain.transversalElement(level, point);
        return element ? [element === "none" ? SOLVED : element] : [];
      });
      if (elements.length === 1) return [];
      const slot = level < EDGES.names.length ? level : kernel.CORNERS + level - EDGES.names.length;
      const record = Buffer.alloc(kernel.TRANSVERSAL_BYTES).fill(
        kernel.NO_DIGIT,
        kernel.DIGITS,
        kernel.INVERSES,
      );
      record.writeUInt32LE(slot, kernel.SLOT);
      record.writeUInt32LE(elements.length, kernel.RADIX);
      for (const [digit, element] of elements.entries())
        record[kernel.DIGITS + packCubes([element])[slot]] = digit;
      record.set(packCubes(elements.map(invert)), kernel.INVERSES);
      return [record];
    });
  }

  private putSymmetries(numbers: readonly number[]): Address {
    const { kernel } = this;
    const records = numbers.map((symmetry) => {
      const record = Buffer.alloc(kernel.SYMMETRY_BYTES);
      record.set(packCubes([SYMMETRIES[symmetry], invert(SYMMETRIES[symmetry])]));
      record[kernel.IS_MIRROR] = Number(isMirror(symmetry));
      record[kernel.KEEPS_SUBGROUP] = Number(this.normalizer.includes(symmetry));
      return record;
    });
    return this.workspace.copyIn(Buffer.concat(records));
  }
}
