import { createReadStream } from "node:fs";
import { readLines } from "../base/text.js";
import * as schreier from "../index.js";

/**
 * Yields the lines of a file or of stdin, but for blank ones and comments. A very long line is cut, to a
 * length that is still refused.
 */
export async function* positionsIn(file: string | undefined): AsyncGenerator<string> {
  const isStdin = file === undefined || file === "-";
  try {
    for await (const line of readLines(
      isStdin ? process.stdin : createReadStream(file),
      4 * schreier.MAX_POSITION_LENGTH + 1,
    )) {
      if (!/^[\s\u200b]*(#|\/\/|$)/.test(line)) yield line.trim();
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause =
      code === "ENOENT" ? "there is no such file" : code === "EISDIR" ? "it is a folder" : message;
    throw new schreier.InputError(`Cannot read ${isStdin ? "the input" : file}: ${cause}.`);
  }
}
