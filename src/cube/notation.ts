import { InputError } from "../errors/index.js";
import { multiply, type Permutation } from "../group/index.js";
import { readTurns, type Turn } from "../notation/index.js";
import { FACE_TURNS, FACES } from "./geometry.js";
import { SOLVED } from "./pieces.js";

/** It would also read as 54 turns, which nobody means. */
const FACELET_STRING = /^[URFDLB]{54}$/;

export function readFaceTurns(text: string): Turn[] {
  if (FACELET_STRING.test(text.trim())) {
    throw new InputError("That is a string of facelets. Give the position as a move sequence.");
  }
  return readTurns(text, FACES);
}

/** The position that a sequence of face turns makes from the solved cube. */
export function readPosition(text: string): Permutation {
  return readFaceTurns(text).reduce((position, { name, amount }) => {
    const quarters = ((amount % 4) + 4) % 4;
    return quarters === 0
      ? position
      : multiply(position, FACE_TURNS[3 * FACES.indexOf(name) + quarters - 1].permutation);
  }, SOLVED);
}
