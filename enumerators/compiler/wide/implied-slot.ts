// Most of the time of a wide search goes to writing its states and reading them back, so a word less in each counts. The
// last slot of an orbit holds the one piece that the others lack, with the twist that a fixed sum leaves for it. If the
// last word of a packed state has only bits of that slot, it need not be stored. The cube's 100 bits then take three
// words, and not four. Such a state is called short, and is made whole again before it is multiplied.

import { sum } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES, type Tally } from "../../../src/base/layout/index.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import { type Core, type CoreOrbit, type CoreState, coloursIn, keepsTwistSums } from "../index.js";
import { LastChunk } from "../last-chunk.js";
import type { StateArithmetic } from "./state-programs.js";

interface Kernel {
  readonly ORBIT_BYTES: number;
  writeOrbit(
    orbit: Address,
    firstOffset: number,
    lastOffset: number,
    width: number,
    modulus: number,
    twistOf: Address,
    untwistedSum: number,
    twistSum: number,
  ): void;
  lengthen(states: Address, count: number, words: number, out: Address, orbit: Address): void;
  shorten(states: Address, count: number, words: number, out: Address): void;
}

/** This is the last orbit of a core, whose last colour the others imply. */
export class ImpliedSlot {
  readonly orbit: CoreOrbit;
  readonly modulus: number;
  readonly untwistedSum: number;
  readonly twistSum: number;
  /** This lists the kinds of the orbit's pieces, in order. */
  private readonly pieces: string;

  private constructor({ orbits, starts: [start] }: Core) {
    this.orbit = orbits[orbits.length - 1];
    this.modulus = this.orbit.kinds[0].modulus;
    this.untwistedSum = sum(coloursIn(this.orbit, start), (colour) => colour - (colour % this.modulus));
    this.twistSum = this.twistSumOf(start);
    this.pieces = this.piecesOf(start);
  }

  /** Returns null unless the last slot is implied in every state that the starts reach. */
  static of(core: Core): ImpliedSlot | null {
    const kinds = core.isUniform && core.orbits.at(-1)?.kinds;
    if (!kinds || !(kinds.every(({ modulus }) => modulus === 1) || keepsTwistSums(core).at(-1))) return null;
    const slot = new ImpliedSlot(core);
    return core.starts.every((start) => slot.isImpliedIn(start)) ? slot : null;
  }

  /** If this is false, no start reaches the state, and its short form would stand for another. */
  isImpliedIn(state: CoreState): boolean {
    return this.piecesOf(state) === this.pieces && this.twistSumOf(state) === this.twistSum;
  }

  /** Gives the last slot its colour. This is the plain twin of the kernel, and counts the pieces of each kind. */
  complete(state: CoreState): CoreState {
    const { orbit, modulus } = this;
    const others = coloursIn(orbit, state).slice(0, -1);
    const left = orbit.kinds.map(({ count }) => count);
    for (const colour of others) left[orbit.kindOf[colour]]--;
    const { first } = orbit.kinds[left.findIndex((count) => count > 0)];
    const twist = (modulus + this.twistSum - (sum(others, (colour) => colour) % modulus)) % modulus;
    return state.with(-1, first + twist);
  }

  private piecesOf(state: CoreState): string {
    const { orbit } = this;
    return String(Uint16Array.from(coloursIn(orbit, state), (colour) => orbit.kindOf[colour]).sort());
  }

  private twistSumOf(state: CoreState): number {
    return sum(coloursIn(this.orbit, state), (colour) => colour) % this.modulus;
  }
}

/** This works on short states of `words` u32, by way of the arithmetic of whole ones. */
export class ShortStates implements StateArithmetic {
  private readonly kernel: Kernel;
  private readonly orbit: Address;
  private readonly lastShort: LastChunk;
  /** This has the whole states of the last chunk. */
  private readonly lastWhole: Address;
  /** These have room for a chunk of whole states, and for one of short states. */
  private readonly scratch: Address;
  private readonly kept: Address;

  static workspaceBytes({ orbit }: ImpliedSlot, words: number): number {
    return 16 * (words + 1) * CHUNK_ENTRIES + orbit.kindOf.length + 1024;
  }

  /** `offsets` says where each slot's field starts, in bits. */
  constructor(
    private readonly whole: StateArithmetic,
    { orbit, modulus, untwistedSum, twistSum }: ImpliedSlot,
    { offsets, widths }: { offsets: readonly number[]; widths: readonly number[] },
    private readonly words: number,
    private readonly workspace: Workspace,
  ) {
    this.kernel = workspace.kernelWithConstants("implied-slot");
    const lastSlot = offsets.length - 1;
    const twistOf = workspace.copyIn(Uint8Array.from(orbit.kindOf, (_, colour) => colour % modulus));
    this.orbit = workspace.allocate(this.kernel.ORBIT_BYTES);
    this.kernel.writeOrbit(
      this.orbit,
      offsets[orbit.firstSlot],
      offsets[lastSlot],
      widths[lastSlot],
      modulus,
      twistOf,
      untwistedSum,
      twistSum,
    );
    this.lastShort = new LastChunk(workspace, 4 * words);
    [this.kept, this.lastWhole, this.scratch] = [words, words + 1, words + 1].map((length) =>
      workspace.allocate(4 * length * CHUNK_ENTRIES),
    );
  }

  multiply(states: Address, count: number, move: number, out: Address): number {
    const { kernel, words, lastShort, lastWhole, scratch } = this;
    if (lastShort.changeTo(states, count)) kernel.lengthen(states, count, words, lastWhole, this.orbit);
    const found = this.whole.multiply(lastWhole, count, move, scratch);
    kernel.shorten(scratch, found, words, out);
    return found;
  }

  keepLeast(states: Address, count: number): Tally {
    const { kernel, words, kept, scratch } = this;
    const total = { count: 0, unreduced: 0 };
    for (let done = 0; done < count; done += CHUNK_ENTRIES) {
      const size = Math.min(CHUNK_ENTRIES, count - done);
      kernel.lengthen(states + 4 * words * done, size, words, scratch, this.orbit);
      const least = this.whole.keepLeast(scratch, size);
      // `shorten` may write past its end, which in `states` could spoil some that are still to be read.
      kernel.shorten(scratch, least.count, words, kept);
      this.workspace.u8.copyWithin(states + 4 * words * total.count, kept, kept + 4 * words * least.count);
      total.count += least.count;
      total.unreduced += least.unreduced;
    }
    return total;
  }
}
