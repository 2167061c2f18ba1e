// A face turn is its place in FACE_TURNS: three times its face, plus its quarter turns less one.

import type { Metric } from "../base/metric.js";
import { conjugate, equal, identity, multiply, type Permutation } from "../group/index.js";
import { FACE_TURNS, SYMMETRIES } from "./geometry.js";

export type Sequence = readonly number[];

export function faceOf(move: number): number {
  return Math.floor(move / 3);
}

export function axisOf(move: number): number {
  return faceOf(move) % 3;
}

export function isHalfTurn(move: number): boolean {
  return move % 3 === 1;
}

export function halfTurnCost(metric: Metric): number {
  return metric === "qtm" ? 2 : 1;
}

export function lengthIn(metric: Metric, moves: Sequence): number {
  return moves.reduce((length, move) => length + (isHalfTurn(move) ? halfTurnCost(metric) : 1), 0);
}

/** The moves that count 1. */
export function movesOf(metric: Metric): number[] {
  return identity(FACE_TURNS.length).filter((move) => lengthIn(metric, [move]) === 1);
}

/** Each move, as it is after a symmetry. */
export function movesUnder(by: Permutation): number[] {
  const images = [0, 3, 6, 9, 12, 15].map((quarter) => {
    const image = conjugate(FACE_TURNS[quarter].permutation, by);
    return FACE_TURNS.findIndex(({ permutation }) => equal(permutation, image));
  });
  return images.flatMap((image) => [image, 3 * faceOf(image) + 1, inverseOf(image)]);
}

/** The same, for each of SYMMETRIES. */
export const MOVES_UNDER: readonly (readonly number[])[] = SYMMETRIES.map(movesUnder);

/** A reflection turns clockwise into anticlockwise. */
export function isMirror(symmetry: number): boolean {
  return MOVES_UNDER[symmetry][0] % 3 !== 0;
}

export function inverseOf(move: number): number {
  return move + 2 - 2 * (move % 3);
}

/** A turn by any amount, as one move or none. */
export function turnOf(face: number, amount: number): number[] {
  const quarters = ((amount % 4) + 4) % 4;
  return quarters === 0 ? [] : [3 * face + quarters - 1];
}

export function moveNamed(name: string): number {
  return FACE_TURNS.findIndex((move) => move.name === name);
}

/** Whether a move may follow another in a canonical sequence: U before D, and no face twice. */
export function mayFollow(earlier: number, later: number): boolean {
  return axisOf(earlier) !== axisOf(later) || faceOf(earlier) < faceOf(later);
}

export function applyMoves(position: Permutation, moves: Sequence): Permutation {
  return moves.reduce((result, move) => multiply(result, FACE_TURNS[move].permutation), position);
}

export function invertMoves(moves: Sequence): number[] {
  return moves.map(inverseOf).reverse();
}

/** The canonical sequence with the same effect: no moves merge or cancel, even across the opposite face. */
export function simplifyMoves(moves: Sequence): number[] {
  const result: number[] = [];
  for (const move of moves) {
    const amounts = [0, 0];
    const coaxial = [move];
    while (result.length > 0 && axisOf(result[result.length - 1]) === axisOf(move))
      coaxial.push(result.pop() as number);
    for (const turn of coaxial) amounts[Math.floor(turn / 9)] += (turn % 3) + 1;
    result.push(...turnOf(axisOf(move), amounts[0]), ...turnOf(axisOf(move) + 3, amounts[1]));
  }
  return result;
}

export function spellMoves(moves: Sequence): string {
  return moves.map((move) => FACE_TURNS[move].name).join(" ");
}
