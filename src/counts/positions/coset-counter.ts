// The whole cube has too many positions at each depth to list, so they are counted one coset at a time.
//
// A coset here is the set of positions that have one order of the corners, and at greater depths also given
// twists in the first few slots. Cosets do not overlap, so their counts add up. Within one, the canonical
// sequences that end in it are listed by increasing length, and their positions are kept. A position
// that no shorter sequence has reached lies at just that distance (see key-bins.kernel.ts). The positions are then
// thrown away, so the memory depends on the largest coset and not on the whole count.
//
// No sequence that misses the coset is ever completed. A sequence is a head and a tail, and the tails are
// tabulated once, by their own cosets. Each head then needs the tails of just one coset (see
// count.kernel.ts).
//
// Symmetries and inversion keep distances, and they divide the 40,320 orders of the corners into 654 classes.
// So only one order of each class is counted, with all its twists, and the result is multiplied by the size
// of the class.

import { clamp, sum } from "../../base/arithmetic.js";
import { InputError } from "../../base/errors.js";
import type { Metric } from "../../base/metric.js";
import { type Address, Workspace } from "../../base/workspace.js";
import {
  arrange,
  CORNERS,
  countCanonicalSequences,
  FACE_TURNS,
  followerMasks,
  piecesOf,
  SOLVED,
  SYMMETRIES,
} from "../../cube/index.js";
import { factorial, identity, invert, multiply, type Permutation, rank, unrank } from "../../group/index.js";
import { packCubes } from "../packed-cubes.js";

type Constant =
  | "MOVES"
  | "FOLLOWERS"
  | "PLIES"
  | "ENTRIES_PER_KEY"
  | `${"FIXED" | "TAIL" | "INDEX_ENTRY" | "KEY" | "BIN"}_BYTES`;

interface Kernel extends Readonly<Record<Constant, number>> {
  tabulateTails(
    fixed: Address,
    digits: number,
    length: number,
    index: Address,
    cosets: number,
    tails: Address,
  ): void;
  beginPass(
    records: Address,
    keys: Address,
    bits: number,
    capacity: number,
    passBits: number,
    pass: number,
  ): void;
  addLength(length: number): number;
  countNewKeys(table: Address, counts: Address): void;
}

export const CORNER_ORDERS = factorial(8);
/**
 * A coset should have at most about this many sequences. A smaller one has shorter lists of tails, and so spends
 * more of its time on heads.
 */
const SEQUENCES_PER_COSET = 60e6;
const MOST_TWIST_DIGITS = 6;
/** A bin should have at most this many keys, for its table to fit in the cache. */
const KEYS_PER_BIN = 32_000;
/** The bins start with this much room for each sequence of a mean coset. What stays empty is never made resident. */
const FIRST_MARGIN = 3;
const LEAST_CAPACITY = 64;
/** This covers the counts, and the padding of the allocations. */
const SPARE_BYTES = 4096;

/**
 * Returns one order of the corners for each class under the symmetries and inversion, with the size of its
 * class.
 */
export function cornerClasses(): { pieces: Permutation; size: number }[] {
  const symmetries = SYMMETRIES.map((by) => piecesOf(by, CORNERS));
  const isSeen = new Uint8Array(CORNER_ORDERS);
  const classes: { pieces: Permutation; size: number }[] = [];
  for (let place = 0; place >= 0; place = isSeen.indexOf(0, place)) {
    const pieces = unrank(place, 8);
    const images = symmetries.map((by) => multiply(multiply(invert(by), pieces), by));
    const members = new Set([...images, ...images.map(invert)].map(rank));
    for (const member of members) isSeen[member] = 1;
    classes.push({ pieces, size: members.size });
  }
  return classes;
}

/**
 * Returns how many sequences of one length end in an order of the corners. In quarter turns they reach only
 * the orders of one parity, and so each of those twice as often.
 */
function meanSequences(metric: Metric, depth: number): number {
  return ((metric === "qtm" ? 2 : 1) * Number(countCanonicalSequences(metric, depth))) / CORNER_ORDERS;
}

/** Returns how many corners have their twist fixed by a coset. Each one divides a coset in three. */
export function twistDigitsFor(
  metric: Metric,
  depth: number,
  sequencesPerCoset = SEQUENCES_PER_COSET,
): number {
  return clamp(
    Math.ceil(Math.log(meanSequences(metric, depth) / sequencesPerCoset) / Math.log(3)),
    0,
    MOST_TWIST_DIGITS,
  );
}

/** A coset counter holds one thread's table of tails, and counts any coset through one depth. */
export class CosetCounter {
  private readonly workspace: Workspace;
  private readonly kernel: Kernel;
  private readonly fixed: Address;
  private readonly classes = cornerClasses();

  constructor(
    readonly metric: Metric,
    readonly depth: number,
    bytes: number,
    private readonly digits: number = twistDigitsFor(metric, depth),
  ) {
    const workspace = new Workspace(bytes);
    this.workspace = workspace;
    const kernel = workspace.kernelWithConstants<Kernel>("count");
    this.kernel = kernel;
    this.fixed = workspace.allocate(kernel.FIXED_BYTES);
    workspace.put(
      this.fixed + kernel.MOVES,
      packCubes(FACE_TURNS.flatMap(({ permutation }) => [permutation, invert(permutation)])),
    );
    workspace.put(this.fixed + kernel.FOLLOWERS, followerMasks(metric));
    workspace.put(this.fixed + kernel.PLIES, packCubes([SOLVED]));
    const bytesOf = (length: number): number =>
      kernel.TAIL_BYTES *
      sum(identity(length + 1), (moves) => Number(countCanonicalSequences(metric, moves)));
    // Tails are half of a sequence, or as long as fits in a third of the memory.
    let length = Math.max(1, Math.ceil(depth / 2));
    while (length > 1 && bytesOf(length) > bytes / 3) length--;
    const cosets = CORNER_ORDERS * 3 ** digits;
    const index = this.take(kernel.INDEX_ENTRY_BYTES * (cosets + 1));
    workspace.words(index, cosets + 1).fill(0);
    kernel.tabulateTails(this.fixed, digits, length, index, cosets, this.take(bytesOf(length)));
  }

  /** Returns the number of positions at each depth in one coset, times the size of its class. */
  count(coset: number): number[] {
    const { workspace, kernel, digits } = this;
    const { pieces, size } = this.classes[Math.floor(coset / 3 ** digits)];
    const twists = identity(digits).map((slot) => Math.floor(coset / 3 ** slot) % 3);
    workspace.put(this.fixed + kernel.PLIES, packCubes([SOLVED, arrange(CORNERS, pieces, twists)]));
    // Cosets near the solved cube have more positions than the mean. If a bin fills, the coset starts again with twice
    // the room.
    for (let margin = FIRST_MARGIN; ; margin *= 2) {
      const release = workspace.mark();
      const counts = this.countWithin(margin);
      release();
      if (counts) return counts.map((count) => count * size);
    }
  }

  /** Returns null if the bins are too small. */
  private countWithin(margin: number): number[] | null {
    const { workspace, kernel, depth } = this;
    const keys = meanSequences(this.metric, depth) / 3 ** this.digits;
    const allBits = Math.max(1, Math.ceil(Math.log2(keys / KEYS_PER_BIN)));
    // Bins of an odd length do not all fall on the same lines of the cache.
    const capacity = Math.ceil(margin * (keys / 2 ** allBits + LEAST_CAPACITY)) | 1;
    const table = this.take(2 * kernel.ENTRIES_PER_KEY * capacity * kernel.KEY_BYTES);
    const fitting = (workspace.available - SPARE_BYTES) / (kernel.BIN_BYTES + capacity * kernel.KEY_BYTES);
    const bits = clamp(Math.floor(Math.log2(Math.max(1, fitting))), 1, allBits);
    const counts = workspace.words(this.take(4 * (depth + 1)), depth + 1).fill(0);
    const [records, bins] = [kernel.BIN_BYTES, capacity * kernel.KEY_BYTES].map((bytes) =>
      this.take(2 ** bits * bytes),
    );
    for (let pass = 0; pass < 2 ** (allBits - bits); pass++) {
      kernel.beginPass(records, bins, bits, capacity, allBits - bits, pass);
      if (!identity(depth + 1).every((length) => kernel.addLength(length))) return null;
      kernel.countNewKeys(table, counts.byteOffset);
    }
    return [...counts];
  }

  private take(bytes: number): Address {
    if (bytes > this.workspace.available)
      throw new InputError(
        `A coset of depth ${this.depth} does not fit in a worker's memory. Raise --memory, or lower --workers or --depth.`,
      );
    return this.workspace.allocate(bytes);
  }
}
