// Lists of words as bytes: each word is its moves and then END_OF_WORD, and each list ends in END_OF_LIST.

import { constants, deflateRawSync, inflateRawSync } from "node:zlib";
import { ProofError } from "../../base/errors.js";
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

/** Throws a ProofError if the bytes are not such lists. */
export function* wordListsIn(chunks: Iterable<Uint8Array>): Generator<Sequence[]> {
  for (const chunk of chunks) {
    let bytes: Uint8Array;
    try {
      bytes = inflateRawSync(chunk);
    } catch {
      throw new ProofError("a list of words cannot be unpacked");
    }
    let list: Sequence[] = [];
    let word: number[] = [];
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] < END_OF_WORD) {
        word.push(bytes[at]);
      } else if (bytes[at] === END_OF_WORD) {
        list.push(word);
        word = [];
      } else {
        if (bytes[at] !== END_OF_LIST || word.length > 0)
          throw new ProofError("a word holds something that is no move");
        yield list;
        list = [];
      }
    }
    if (list.length + word.length > 0) throw new ProofError("a list of words is cut short");
  }
}

export function unpackWords(chunk: Uint8Array): Sequence[] {
  return [...wordListsIn([chunk])].flat();
}
