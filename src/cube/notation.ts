import { InputError } from "../errors/index.js";
import { multiply, type Permutation } from "../group/index.js";
import { FACE_TURNS, FACES } from "./geometry.js";
import { SOLVED } from "./pieces.js";

/** Word processors and forums turn the apostrophe into any of these. */
const INVERSE_MARKS = "'’‘′´`-";
const TURN = new RegExp(`([${FACES}])(\\d*)([+${INVERSE_MARKS}]?)`, "y");
/** Separators, comments, and the length that solvers append, as in `(18f*)`. */
const FILLER = /[\s,.\u200b]+|(?:\/\/|#).*|\(\d+[fq]?\*?\)/y;

/** It would also read as 54 turns, which nobody means. */
const FACELET_STRING = /^[URFDLB]{54}$/;

/** The position that a sequence of face turns makes from the solved cube. */
export function readPosition(text: string): Permutation {
  if (FACELET_STRING.test(text.trim())) {
    throw new InputError("That is a string of facelets. Give the position as a move sequence.");
  }
  let position = SOLVED;
  for (let column = 0; column < text.length; ) {
    FILLER.lastIndex = column;
    if (FILLER.test(text)) {
      column = FILLER.lastIndex;
      continue;
    }
    TURN.lastIndex = column;
    const turn = TURN.exec(text);
    if (!turn) throw unreadable(text, column);
    const [, face, digits, mark] = turn;
    const sign = mark && mark !== "+" ? -1 : 1;
    // The last two digits fix the amount modulo 4.
    const quarters = (sign * Number(digits.slice(-2) || 1)) & 3;
    if (quarters > 0)
      position = multiply(position, FACE_TURNS[FACES.indexOf(face) * 3 + quarters - 1].permutation);
    column = TURN.lastIndex;
  }
  return position;
}

function unreadable(text: string, column: number): InputError {
  const [found] = text.slice(column);
  const what = /\d/.test(found) || INVERSE_MARKS.includes(found) ? "A stray amount" : "An unknown move";
  return new InputError(
    `${what}, "${found}", stands at column ${column + 1}. Write a position as face turns, like "R U2 F'".`,
  );
}
