// A chunk is deflated bytes. A byte below 18 is a face turn, 18 ends a word, and 19 ends a list of words.

import { inflateRawSync } from "node:zlib";
import { ProofError } from "../../base/errors.js";
import type { Sequence } from "../../cube/index.js";

const END_OF_WORD = 18;
const END_OF_LIST = 19;

function inflate(chunk: Uint8Array): Uint8Array {
  try {
    return inflateRawSync(chunk);
  } catch {
    throw new ProofError("a list of words cannot be unpacked");
  }
}

/** The lists of words in some chunks, in order. */
export function* readWordLists(chunks: readonly Uint8Array[]): Generator<Sequence[]> {
  for (const chunk of chunks) {
    const bytes = inflate(chunk);
    let list: Sequence[] = [];
    let word: number[] = [];
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte < END_OF_WORD) {
        word.push(byte);
      } else if (byte === END_OF_WORD) {
        list.push(word);
        word = [];
      } else if (byte === END_OF_LIST && word.length === 0) {
        yield list;
        list = [];
      } else {
        throw new ProofError("a word holds something that is no move");
      }
    }
    if (list.length + word.length > 0) throw new ProofError("a list of words is cut short");
  }
}
