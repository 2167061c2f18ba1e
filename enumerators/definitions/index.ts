// The readers here turn a user's file into a `Definition`, which is plain data. A file is never executed,
// every size in it is limited, and a fault is reported with its line. docs/definitions.md describes the
// formats.

import { extname } from "node:path";
import { InputError } from "../../src/base/errors.js";
import type { Definition } from "./definition.js";
import { readGap } from "./gap.js";
import { readKPattern, readKPuzzle } from "./kpuzzle.js";
import { type Position, readScrambles } from "./scrambles.js";
import { readSource, type Source } from "./source.js";
import { readTws } from "./tws.js";

export * from "./definition.js";
export type { Position } from "./scrambles.js";

const READERS: Record<string, (source: Source) => Definition> = {
  ".tws": readTws,
  ".json": readKPuzzle,
  ".gap": readGap,
  ".g": readGap,
};

const POSITION_FILE = /^(.*\.(?:scr|json))(?::(\S+))?$/is;

export function isDefinitionPath(path: string): boolean {
  return extname(path).toLowerCase() in READERS;
}

export function readDefinitionFile(path: string): Definition {
  return READERS[extname(path).toLowerCase()](readSource(path));
}

export function isPositionPath(text: string): boolean {
  return POSITION_FILE.test(text) && !/(^|\s)(\/\/|#)/.test(text);
}

/** Reads the positions of a `.json` pattern or a `.scr` file. `file.scr:NAME` picks one of several. */
export function readPositionFile(text: string, definition: Definition): Position[] {
  const [, path, wanted] = POSITION_FILE.exec(text) ?? [];
  const source = readSource(path);
  if (extname(path).toLowerCase() === ".json") return [readKPattern(source, definition)];
  const scrambles = readScrambles(source, definition);
  const chosen = scrambles.filter(({ name }) => wanted === undefined || name === wanted);
  if (chosen.length > 0) return chosen.map(({ position }) => position);
  throw new InputError(
    `${path} has no scramble "${wanted}". It has ${scrambles.map(({ name }) => name).join(", ")}.`,
  );
}
