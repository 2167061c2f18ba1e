import type { Metric } from "../base/metric.js";
import type { Address } from "../base/workspace.js";
import { UPRIGHT } from "../cube/coordinates.js";
import {
  applyMoves,
  faceOf,
  halfTurnCost,
  inverseOf,
  invertMoves,
  maskOf,
  movesUnder,
  NO_PREFIX,
  type Prefix,
  type Sequence,
  simplifyMoves,
} from "../cube/index.js";
import { conjugate, equal, invert, type Permutation } from "../group/index.js";
import type { SolverMemory } from "./solver-memory.js";

/** Takes a solution, and returns whether to go on. */
export type Collector = (solution: Sequence) => boolean;

interface OptimalKernel {
  readonly PARENT: number;
  readonly MOVE: number;
  readonly IS_INVERTED: number;
  search(root: Address, guide: Address, cost: number, length: number, allowed: number): number;
}

interface KorfKernel {
  readonly FRAMES: number;
  turn(frame: Address, face: number): number;
  search(scratch: Address, cost: number, length: number, allowed: number): number;
}

interface TwoPhaseKernel {
  readonly STARTS: number;
  readonly START_BYTES: number;
  readonly PIECES: number;
  readonly FIRST_MOVES: number;
  search(scratch: Address, startCount: number, cost: number, bound: number): void;
}

/** For each axis, the move that each move of the upright cube stands for. */
const MOVES_BACK = UPRIGHT.map((by) => movesUnder(invert(by)));

const EVERY_MOVE = maskOf(NO_PREFIX.followers);

/** One thread's search kernels, in terms of permutations and sequences. */
export class SearchKernels {
  private readonly cost: number;
  private found!: (first: number, second: number) => number | boolean;

  constructor(
    private readonly shared: SolverMemory,
    private readonly scratch: Address,
    metric: Metric,
    private readonly isStopped: () => boolean,
  ) {
    this.cost = halfTurnCost(metric);
  }

  /** Lists the solutions that have `left` more moves after the prefix. Returns the nodes made. */
  optimal(
    position: Permutation,
    guide: Address,
    { moves: prefix, followers }: Prefix,
    left: number,
    collect: Collector,
  ): number {
    const { shared, scratch } = this;
    const kernel = this.kernel<OptimalKernel>("optimal.shared", (leaf: number) => {
      const [front, back]: number[][] = [[], []];
      for (let node = leaf >>> 0; node !== scratch; ) {
        const move = shared.u8[node + kernel.MOVE];
        node = shared.u32[(node + kernel.PARENT) / 4];
        if (shared.u8[node + kernel.IS_INVERTED]) back.push(inverseOf(move));
        else front.unshift(move);
      }
      return collect(simplifyMoves([...prefix, ...front, ...back]));
    });
    shared.putCube(scratch, applyMoves(position, prefix));
    return kernel.search(scratch, guide, this.cost, left, maskOf(followers));
  }

  /** The same, from the position's frame in the pattern databases. */
  korf(frame: Uint32Array, { moves: prefix, followers }: Prefix, left: number, collect: Collector): number {
    const { shared, scratch } = this;
    const kernel = this.kernel<KorfKernel>("korf.shared", (count: number) =>
      collect([...prefix, ...shared.bytes(scratch, count)]),
    );
    shared.put(scratch + kernel.FRAMES, frame);
    for (const move of prefix) {
      for (let quarter = 0; quarter <= move % 3; quarter++)
        kernel.turn(scratch + kernel.FRAMES, faceOf(move));
    }
    return kernel.search(scratch, this.cost, left, maskOf(followers));
  }

  /** `improve` takes each solution within the bound, and returns the next bound, or -1 to stop. */
  twoPhase(
    position: Permutation,
    bound: number,
    tried: Sequence,
    improve: (solution: Sequence) => number,
  ): void {
    const { shared, scratch } = this;
    // A symmetric cube may look the same from several sides.
    const starts = UPRIGHT.flatMap((by, axis) => {
      const upright = conjugate(position, by);
      return [upright, invert(upright)].map((cube, inverted) => ({ cube, axis, inverted }));
    }).filter(({ cube }, place, all) => all.findIndex((other) => equal(other.cube, cube)) === place);
    const kernel = this.kernel<TwoPhaseKernel>("two-phase.shared", (start: number, count: number) => {
      const { axis, inverted } = starts[start];
      const moves = Array.from(shared.bytes(scratch, count), (move) => MOVES_BACK[axis][move]);
      return improve(simplifyMoves(inverted ? invertMoves(moves) : moves));
    });
    starts.forEach(({ cube, axis, inverted }, place) => {
      let firstMoves = EVERY_MOVE;
      if (!inverted) for (const move of tried) firstMoves &= ~(1 << MOVES_BACK[axis].indexOf(move));
      shared.u32[(scratch + kernel.FIRST_MOVES) / 4 + place] = firstMoves;
      const address = scratch + kernel.STARTS + place * kernel.START_BYTES;
      shared.putCube(address, cube);
      shared.putPieces(address + kernel.PIECES, cube);
    });
    kernel.search(scratch, starts.length, this.cost, bound);
  }

  /** A kernel's imports are fixed when it is made, so they forward to the search under way. */
  private kernel<Exports>(name: string, found: SearchKernels["found"]): Exports {
    this.found = found;
    return this.shared.kernelWithConstants(name, {
      found: (first: number, second: number) => this.found(first, second),
      isStopped: this.isStopped,
    });
  }
}
