import { locateState, wordsOf } from "../../../src/base/layout/index.js";
import { type Core, type CoreState, compareStates, type StateIndexer, unreachable } from "../index.js";
import { ImpliedSlot } from "./implied-slot.js";

/** A packing says where each slot's colour lies in a packed state. `widths` and `offsets` are in bits. */
export class StatePacking implements StateIndexer {
  readonly widths: number[];
  readonly offsets: number[] = [];
  readonly words: number;
  /** If there is an implied slot, the last of the `words` is not stored. */
  readonly impliedSlot: ImpliedSlot | null;
  readonly storedWords: number;

  constructor(core: Core, mayShorten: boolean) {
    const { orbits, orbitOf } = core;
    this.widths = orbitOf.map((orbit) => Math.ceil(Math.log2(orbits[orbit].kindOf.length)));
    let bits = 0;
    for (const width of this.widths) {
      this.offsets.push(bits);
      bits += width;
    }
    this.words = Math.max(1, Math.ceil(bits / 32));
    const hasLoneSlot = this.words > 1 && this.offsets[orbitOf.length - 1] <= 32 * (this.words - 1);
    this.impliedSlot = mayShorten && hasLoneSlot ? ImpliedSlot.of(core) : null;
    this.storedWords = this.words - (this.impliedSlot ? 1 : 0);
  }

  indexOfClass(members: readonly CoreState[]): ReturnType<StateIndexer["indexOfClass"]> {
    const least = members.reduce((a, b) => (compareStates(b, a) < 0 ? b : a));
    if (this.impliedSlot?.isImpliedIn(least) === false) throw unreachable();
    const packed = new Uint32Array(this.words);
    least.forEach((colour, slot) => {
      for (let bit = 0, at = this.offsets[slot]; bit < this.widths[slot]; bit++, at++)
        packed[at >> 5] |= ((colour >> bit) & 1) << (at & 31);
    });
    return locateState(packed.subarray(0, this.storedWords));
  }

  stateAt({ entry }: Parameters<StateIndexer["stateAt"]>[0]): CoreState {
    const packed = new Uint32Array(this.words);
    packed.set(wordsOf(entry));
    const state = this.offsets.map((offset, slot) => {
      let colour = 0;
      for (let bit = 0, at = offset; bit < this.widths[slot]; bit++, at++)
        colour |= ((packed[at >> 5] >>> (at & 31)) & 1) << bit;
      return colour;
    });
    return this.impliedSlot?.complete(state) ?? state;
  }
}
