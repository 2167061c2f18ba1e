import { clamp, sum } from "../../base/arithmetic.js";
import { InputError } from "../../base/errors.js";
import type { Metric } from "../../base/metric.js";
import { type Address, Workspace } from "../../base/workspace.js";
import {
  arrange,
  CORNERS,
  CUBE_BYTES,
  countCanonicalSequences,
  cubeBytes,
  FACE_TURNS,
  followerMasks,
  piecesOf,
  SOLVED,
  SYMMETRIES,
} from "../../cube/index.js";
import { factorial, identity, invert, multiply, type Permutation, rank, unrank } from "../../group/index.js";

type Kernel = Readonly<Record<Uppercase<string>, number>> & {
  tabulateTails(
    fixed: Address,
    digits: number,
    length: number,
    index: Address,
    buckets: number,
    tails: Address,
  ): void;
  beginCoset(slots: Address, bits: number): void;
  countLength(length: number): number;
};

const CORNER_ORDERS = factorial(8);
/** A coset should have at most about this many sequences, for its table to stay near the cache. */
const SEQUENCES_PER_COSET = 2.5e6;
const MOST_TWIST_DIGITS = 6;

/** One permutation of the corners for each class under the symmetries and inversion, with the size of its class. */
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

/** In quarter turns, only every other length reaches a coset, and so twice as many sequences do. */
function meanSequences(metric: Metric, depth: number): number {
  return ((metric === "qtm" ? 2 : 1) * Number(countCanonicalSequences(metric, depth))) / CORNER_ORDERS;
}

/** How many corners have their twist fixed by a coset. */
export function twistDigitsFor(metric: Metric, depth: number): number {
  return clamp(
    Math.ceil(Math.log(meanSequences(metric, depth) / SEQUENCES_PER_COSET) / Math.log(3)),
    0,
    MOST_TWIST_DIGITS,
  );
}

/** Counts the positions through one depth, a coset at a time. No coset's positions outlive it. */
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
      cubeBytes(FACE_TURNS.flatMap(({ permutation }) => [permutation, invert(permutation)])),
    );
    workspace.put(this.fixed + kernel.FOLLOWERS, followerMasks(metric));
    workspace.put(this.fixed + kernel.PLIES, cubeBytes([SOLVED]));
    const bytesOf = (length: number): number =>
      CUBE_BYTES * sum(identity(length + 1), (moves) => Number(countCanonicalSequences(metric, moves)));
    let length = Math.max(1, Math.ceil(depth / 2));
    while (length > 1 && bytesOf(length) > bytes / 3) length--;
    const buckets = CORNER_ORDERS * 3 ** digits;
    const index = this.take(4 * buckets + 4);
    kernel.tabulateTails(this.fixed, digits, length, index, buckets, this.take(bytesOf(length)));
  }

  /** For each depth, the positions in one coset and in its images. */
  count(coset: number): number[] {
    const { workspace, kernel, digits } = this;
    const { pieces, size } = this.classes[Math.floor(coset / 3 ** digits)];
    const twists = identity(digits).map((slot) => Math.floor(coset / 3 ** slot) % 3);
    workspace.put(this.fixed + kernel.PLIES, cubeBytes([SOLVED, arrange(CORNERS, pieces, twists)]));
    for (
      let bits = Math.max(
        10,
        Math.ceil(Math.log2((2.5 * meanSequences(this.metric, this.depth)) / 3 ** digits)),
      );
      ;
      bits++
    ) {
      const release = workspace.mark();
      kernel.beginCoset(this.take(8 * 2 ** bits), bits);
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
