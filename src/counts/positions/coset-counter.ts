// The whole cube has too many positions at each depth to list, so they are counted one coset at a time.
//
// A coset here is the set of positions that have one order of the corners, and at greater depths also given
// twists in the first few slots. Cosets do not overlap, so their counts add up. Within one, the canonical
// sequences that end in it are listed by increasing length, and their positions go into a hash table. A
// position that is new to the table lies at just that distance. The table is then thrown away, so the memory
// depends on the largest coset and not on the whole count.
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

type Constant = "MOVES" | "FOLLOWERS" | "PLIES" | `${"FIXED" | "TAIL" | "INDEX_ENTRY" | "KEY"}_BYTES`;

interface Kernel extends Readonly<Record<Constant, number>> {
  tabulateTails(
    fixed: Address,
    digits: number,
    length: number,
    index: Address,
    cosets: number,
    tails: Address,
  ): void;
  beginCoset(entries: Address, bits: number): void;
  countLength(length: number): number;
}

export const CORNER_ORDERS = factorial(8);
/** A coset should have at most about this many sequences, for its table to stay near the cache. */
const SEQUENCES_PER_COSET = 2.5e6;
const MOST_TWIST_DIGITS = 6;
/** A hash table starts with this many entries for each sequence of a mean coset. */
const ENTRIES_PER_SEQUENCE = 2.5;
const LEAST_TABLE_BITS = 10;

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
export function twistDigitsFor(metric: Metric, depth: number): number {
  return clamp(
    Math.ceil(Math.log(meanSequences(metric, depth) / SEQUENCES_PER_COSET) / Math.log(3)),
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
    kernel.tabulateTails(this.fixed, digits, length, index, cosets, this.take(bytesOf(length)));
  }

  /** Returns the number of positions at each depth in one coset, times the size of its class. */
  count(coset: number): number[] {
    const { workspace, kernel, digits } = this;
    const { pieces, size } = this.classes[Math.floor(coset / 3 ** digits)];
    const twists = identity(digits).map((slot) => Math.floor(coset / 3 ** slot) % 3);
    workspace.put(this.fixed + kernel.PLIES, packCubes([SOLVED, arrange(CORNERS, pieces, twists)]));
    const entries = (ENTRIES_PER_SEQUENCE * meanSequences(this.metric, this.depth)) / 3 ** digits;
    // Cosets near the solved cube have more positions than the mean. If the table fills, the coset starts
    // again with twice the room.
    for (let bits = Math.max(LEAST_TABLE_BITS, Math.ceil(Math.log2(entries))); ; bits++) {
      const release = workspace.mark();
      kernel.beginCoset(this.take(kernel.KEY_BYTES * 2 ** bits), bits);
      const counts = identity(this.depth + 1).map((length) => kernel.countLength(length));
      release();
      if (!counts.includes(-1)) return counts.map((count) => count * size);
    }
  }

  private take(bytes: number): Address {
    if (bytes > this.workspace.available)
      throw new InputError(
        `A coset of depth ${this.depth} does not fit in a worker's memory. Raise --memory, or lower --workers or --depth.`,
      );
    return this.workspace.allocateZeroed(bytes);
  }
}
