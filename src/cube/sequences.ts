// A move is its place in FACE_TURNS, which is three times its face plus its number of clockwise quarter
// turns, less one. Faces f and f + 3 are opposite, and share an axis.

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

/** Lists the moves whose length is 1 in the metric. */
export function movesOf(metric: Metric): number[] {
  return identity(FACE_TURNS.length).filter((move) => lengthIn(metric, [move]) === 1);
}

/** Returns, for each move, the move that a symmetry conjugates it to. */
export function movesUnder(by: Permutation): number[] {
  const images = [0, 3, 6, 9, 12, 15].map((quarter) => {
    const image = conjugate(FACE_TURNS[quarter].permutation, by);
    return FACE_TURNS.findIndex(({ permutation }) => equal(permutation, image));
  });
  return images.flatMap((image) => [image, 3 * faceOf(image) + 1, inverseOf(image)]);
}

/** This holds `movesUnder` for each of SYMMETRIES. */
export const MOVES_UNDER: readonly (readonly number[])[] = SYMMETRIES.map(movesUnder);

/** A reflection turns clockwise into anticlockwise. */
export function isMirror(symmetry: number): boolean {
  return MOVES_UNDER[symmetry][0] % 3 !== 0;
}

export function inverseOf(move: number): number {
  return move + 2 - 2 * (move % 3);
}

/** Returns a turn by any amount as a list of one move, or of none. */
export function turnOf(face: number, amount: number): number[] {
  const quarters = ((amount % 4) + 4) % 4;
  return quarters === 0 ? [] : [3 * face + quarters - 1];
}

export function moveNamed(name: string): number {
  return FACE_TURNS.findIndex((move) => move.name === name);
}

/** In a canonical sequence no face turns twice in a row, and U, R and F come before their opposite faces. */
export function mayFollow(earlier: number, later: number): boolean {
  return axisOf(earlier) !== axisOf(later) || faceOf(earlier) < faceOf(later);
}

export function applyMoves(position: Permutation, moves: Sequence): Permutation {
  return moves.reduce((result, move) => multiply(result, FACE_TURNS[move].permutation), position);
}

export function invertMoves(moves: Sequence): number[] {
  return moves.map(inverseOf).reverse();
}

/**
 * Merges and cancels moves, even across turns of the opposite face. The result is canonical, and has the same
 * effect.
 */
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
