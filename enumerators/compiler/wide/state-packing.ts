import { locateState, wordsOf } from "../../../src/base/layout/index.js";
import { type Core, type CoreState, compareStates, type StateIndexer } from "../index.js";

/** A packing says where each slot's colour lies in a packed state. `widths` and `offsets` are in bits. */
export class StatePacking implements StateIndexer {
  readonly widths: number[];
  readonly offsets: number[] = [];
  readonly words: number;

  constructor({ orbits, orbitOf }: Core) {
    this.widths = orbitOf.map((orbit) => Math.ceil(Math.log2(orbits[orbit].kindOf.length)));
    let bits = 0;
    for (const width of this.widths) {
      this.offsets.push(bits);
      bits += width;
    }
    this.words = Math.max(1, Math.ceil(bits / 32));
  }

  indexOfClass(members: readonly CoreState[]): ReturnType<StateIndexer["indexOfClass"]> {
    const least = members.reduce((a, b) => (compareStates(b, a) < 0 ? b : a));
    const packed = new Uint32Array(this.words);
    least.forEach((colour, slot) => {
      for (let bit = 0, at = this.offsets[slot]; bit < this.widths[slot]; bit++, at++)
        packed[at >> 5] |= ((colour >> bit) & 1) << (at & 31);
    });
    return locateState(packed);
  }

  stateAt({ entry }: Parameters<StateIndexer["stateAt"]>[0]): CoreState {
    const packed = wordsOf(entry);
    return this.offsets.map((offset, slot) => {
      let colour = 0;
      for (let bit = 0, at = offset; bit < this.widths[slot]; bit++, at++)
        colour |= ((packed[at >> 5] >>> (at & 31)) & 1) << bit;
      return colour;
    });
  }
}
