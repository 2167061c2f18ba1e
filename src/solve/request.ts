import type { Metric } from "../base/metric.js";
import { CORNERS, piecesOf, type Sequence } from "../cube/index.js";
import { type Permutation, parity } from "../group/index.js";

export const SOLVERS = ["two-phase", "optimal", "korf", "thistlethwaite"] as const;
export type SolverName = (typeof SOLVERS)[number];

export interface SolveRequest {
  readonly position: Permutation;
  /** The length of the sequence that it was given as. That says how hard to look, and is never the answer. */
  readonly scrambleLength?: number;
  readonly maxLength?: number;
  /** Of searching. Building a table does not count. */
  readonly seconds?: number;
  readonly all?: boolean;
}

export interface SolveResult {
  /** The shortest that were found, all of one length. They may be longer than was asked. */
  readonly solutions: readonly Sequence[];
  /** A complete search has shown that no solution is shorter. */
  readonly lowerBound: number;
  readonly isTimedOut: boolean;
  readonly stages?: readonly Sequence[];
}

export interface SolverMethod {
  solve(request: SolveRequest): Promise<SolveResult>;
  /** Call it once the signal has fired. */
  close(): Promise<void>;
}

/** A method that goes on from where a search without tables has left off. */
export interface TableMethod extends Pick<SolverMethod, "close"> {
  solve(request: SolveRequest, lowerBound: number): Promise<SolveResult>;
}

/** The first length from `least` on that a solution can have. Each quarter turn changes the parity of the corners. */
export function possibleLength(metric: Metric, position: Permutation, least: number): number {
  return metric === "qtm" ? least + ((least + parity(piecesOf(position, CORNERS))) % 2) : least;
}
