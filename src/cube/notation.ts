import { InputError } from "../base/errors.js";
import { formatCount } from "../base/units.js";
import type { Permutation } from "../group/index.js";
import { readLayerTurns } from "./layers.js";
import { cleanPasted } from "./pasted.js";
import { SOLVED } from "./pieces.js";
import { applyMoves, type Sequence } from "./sequences.js";
import { fromCubies, fromFacelets, problemWithColours, STICKERS } from "./stickers.js";

export const MAX_POSITION_LENGTH = 200_000;
/** A text within this many symbols of 54 may be mistyped facelets, and is reported as such. */
const STICKER_TOLERANCE = 9;

export interface Reading {
  readonly position: Permutation;
  /** If the position was given as moves, these are the face turns that make it. */
  readonly moves?: Sequence;
  /**
   * If the text has two readings and the customary one was taken, this says so, and how to write the other.
   */
  readonly note?: string;
}

function ambiguous(subject: string, first: string, second: string): InputError {
  return new InputError(`${subject} is ambiguous. It may be ${first}, or ${second}.`);
}

/**
 * Puts colours that are laid out as a net in the order of FACES. A net has U on top, then L F R B side by
 * side, and then D.
 */
function unfoldNet(text: string, colours: readonly string[]): readonly string[] {
  const widths = text.split(/[\r\n]+/).map((row) => row.replace(/[^\p{L}\d]/gu, "").length);
  if (String(widths.filter(Boolean)) !== "3,3,3,12,12,12,3,3,3") return colours;
  const side = (place: number): string[] =>
    [9, 21, 33].flatMap((row) => colours.slice(row + 3 * place, row + 3 * place + 3));
  return [colours.slice(0, 9), side(2), side(1), colours.slice(45), side(0), side(3)].flat();
}

function readFacelets(text: string): Permutation | null {
  const groups = text.split(/[\s,|/"[\]+-]+/).filter(Boolean);
  const symbols = groups.join("");
  if (Math.abs(symbols.length - STICKERS) > STICKER_TOLERANCE || !/^[\p{L}\d]+$/u.test(symbols)) return null;
  const colours = unfoldNet(text, [...(new Set(symbols).size > 6 ? symbols.toUpperCase() : symbols)]);
  const problem = problemWithColours(colours);
  const couldBeMoves = /^([URFDLBMESurfdlbxyz]w?\d?)+$/.test(symbols);
  const isSpaced = groups.every(({ length }) => length < 3);
  if (!problem && couldBeMoves && isSpaced && !/[\r\n]/.test(text.trim()))
    throw ambiguous("That", "54 facelets (leave out the spaces)", "54 moves (put them in brackets)");
  if (!problem) return fromFacelets(colours);
  // Leave the text to the reader of moves if it has spaces or amounts, or if it cannot be colours: those are
  // about six symbols, and are all digits or all letters.
  if (couldBeMoves && (isSpaced || /\d/.test(symbols))) return null;
  if (!couldBeMoves && (new Set(colours).size > 7 || (/\d/.test(symbols) && /\D/.test(symbols)))) return null;
  throw new InputError(
    `${problem}${couldBeMoves ? " If these letters are moves, put a space after each." : ""}`,
  );
}

function readCubies(text: string): Permutation | null {
  const cubies = text
    .trim()
    .toUpperCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  const isReid =
    cubies.length >= 16 && cubies.length <= 24 && cubies.every((name) => /^[URFDLB]{2,3}$/.test(name));
  // Facelets that are written in threes look like corners, so cubies must include a name of two letters.
  return isReid && cubies.some(({ length }) => length === 2) ? fromCubies(cubies) : null;
}

function readMoves(text: string): Reading {
  const times = /[)\]]x(\d+)/.exec(text)?.[1];
  if (times)
    throw ambiguous(
      `")x${times}"`,
      `a repetition (write ")${times}")`,
      'a rotation (put a space before "x")',
    );
  if (/^\s*([URFDLB]2?'?-)+[URFDLB]2?'?\s*$/.test(text))
    throw ambiguous("A dash between moves", "a separator (write a space)", "an inverse (write ')");
  const { moves, isRotated } = readLayerTurns(text);
  const notes = [
    /[urfdlb]/.test(text) &&
      !/[A-Zxyz]/.test(text) &&
      "Lower-case letters were read as wide turns, as in SiGN. For face turns, write capitals.",
    /[)\]]\s+x2/.test(text) && '"x2" after a bracket was read as a rotation. For a repetition, write ")2".',
    isRotated && "The sequence turns the whole cube. Faces are named as they lay before it.",
  ].filter(Boolean);
  return { position: applyMoves(SOLVED, moves), moves, ...(notes.length > 0 && { note: notes.join(" ") }) };
}

/** Reads a position of the cube from moves, facelets or cubies, as people paste them. */
export function interpretPosition(text: string): Reading {
  if (text.length > MAX_POSITION_LENGTH)
    throw new InputError(`A position may have at most ${formatCount(MAX_POSITION_LENGTH)} characters.`);
  const cleaned = cleanPasted(text);
  const position = readCubies(cleaned) ?? readFacelets(cleaned);
  return position ? { position } : readMoves(cleaned);
}

export function readPosition(text: string): Permutation {
  return interpretPosition(text).position;
}
