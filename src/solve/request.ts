import type { Metric } from "../base/metric.js";
import { CORNERS, piecesOf, type Sequence } from "../cube/index.js";
import { type Permutation, parity } from "../group/index.js";

export const SOLVERS = ["two-phase", "optimal", "korf", "thistlethwaite"] as const;
export type SolverName = (typeof SOLVERS)[number];

export interface SolveRequest {
  readonly position: Permutation;
  /**
   * The position was given as a sequence of this length. That says how hard to look, and is never the answer.
   */
  readonly scrambleLength?: number;
  readonly maxLength?: number;
  /** The search may take this long. The time to build a table does not count. */
  readonly seconds?: number;
  /** This asks for every optimal solution. */
  readonly all?: boolean;
}

export interface SolveResult {
  /** These are the shortest that were found, all of one length. They may be longer than was asked. */
  readonly solutions: readonly Sequence[];
  /** A complete search has shown that no solution is shorter. */
  readonly lowerBound: number;
  readonly isTimedOut: boolean;
  /** Thistlethwaite's solver also gives its solution stage by stage. */
  readonly stages?: readonly Sequence[];
}

export interface SolverMethod {
  solve(request: SolveRequest): Promise<SolveResult>;
  /** The caller must first stop the method's work, by firing the signal of its context. */
  close(): Promise<void>;
}

/** A table method goes on from the lower bound at which a search without tables has left off. */
export interface TableMethod extends Pick<SolverMethod, "close"> {
  solve(request: SolveRequest, lowerBound: number): Promise<SolveResult>;
}

/**
 * Returns the first length from `least` on that a solution can have. Each quarter turn changes the parity of
 * the corners.
 */
export function possibleLength(metric: Metric, position: Permutation, least: number): number {
  return metric === "qtm" ? least + ((least + parity(piecesOf(position, CORNERS))) % 2) : least;
}
