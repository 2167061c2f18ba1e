// Lists of words are stored as bytes, and compressed. A word is its moves and then END_OF_WORD, and each list
// ends in END_OF_LIST.

import { constants, deflateRawSync, inflateRawSync } from "node:zlib";
import { FACE_TURNS, type Sequence } from "../../cube/index.js";

const END_OF_WORD = FACE_TURNS.length;
const END_OF_LIST = END_OF_WORD + 1;

export class WordListWriter {
  private bytes = new Uint8Array(4096);
  private length = 0;

  add(word: Sequence): void {
    for (const move of word) this.push(move);
    this.push(END_OF_WORD);
  }

  endList(): void {
    this.push(END_OF_LIST);
  }

  /** Moves are close to random, so there is nothing to gain from looking for repeats. */
  finish(): Uint8Array {
    return deflateRawSync(this.bytes.subarray(0, this.length), { strategy: constants.Z_HUFFMAN_ONLY });
  }

  private push(byte: number): void {
    if (this.length === this.bytes.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes[this.length++] = byte;
  }
}

export function packWords(words: Iterable<Sequence>): Uint8Array {
  const writer = new WordListWriter();
  for (const word of words) writer.add(word);
  writer.endList();
  return writer.finish();
}

/**
 * Returns all the words of a chunk that this program has written. The checker has a reader of its own, which
 * trusts nothing.
 */
export function unpackWords(chunk: Uint8Array): Sequence[] {
  const words: number[][] = [[]];
  for (const byte of inflateRawSync(chunk)) {
    if (byte < END_OF_WORD) words[words.length - 1].push(byte);
    else if (byte === END_OF_WORD) words.push([]);
  }
  return words.slice(0, -1);
}
