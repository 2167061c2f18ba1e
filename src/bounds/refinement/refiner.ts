// This file refines one cell: first by image intersection, and then by giving each element that is left to
// the solver.
//
// The oracle lists the words from the coset to the subgroup, shortest first. Each strikes out the elements
// that it solves within the bound (see unrefined-set.ts). A word that is one move longer must land one move
// nearer the identity, so it serves fewer, and there are many more such words to try. The listing therefore
// stops when its time, which shrinks with the elements that are left, runs out. If it gets through every
// length up to the bound, no solution exists for the elements that remain, and they are counted as refuted.

import { now } from "../../base/clock.js";
import { axisOf, inverseOf, isHalfTurn, type Sequence, simplifyMoves } from "../../cube/index.js";
import { multiply } from "../../group/index.js";
import type { PartWriter } from "./cells.js";
import type { CubeGroup } from "./cube-group.js";
import type { Effort } from "./effort.js";
import type { ElementSolver } from "./element-solvers.js";
import type { DepthOracle } from "./oracle.js";
import type { Cell } from "./projection.js";
import type { SquareSubgroup } from "./subgroup.js";
import { emptyTally } from "./tally.js";
import type { UnrefinedSet } from "./unrefined-set.js";

export interface RefinerTools {
  readonly group: CubeGroup;
  readonly subgroup: SquareSubgroup;
  readonly unrefined: UnrefinedSet;
  readonly oracle: DepthOracle;
  readonly solve: ElementSolver;
}

/** However many elements a cell has, the solver does better than intersection after this long. */
const LONGEST_INTERSECTION_SECONDS = 1;
/** In less time than this, intersection would not get to its first word. */
const SHORTEST_INTERSECTION_SECONDS = 2e-5;

/** A refiner refines the cells of one task, and writes their evidence to its part. */
export class Refiner {
  readonly tally = emptyTally();
  private usesLastResort: boolean;
  /**
   * These words solve a position of the parent cell by way of one child. Each is short enough that another
   * child, which must first step back to the parent, may still meet its bound by it.
   */
  private parentSolutions: Sequence[] = [];

  constructor(
    private readonly tools: RefinerTools,
    private readonly bound: number,
    private readonly effort: Effort,
    private readonly part: PartWriter,
  ) {
    this.usesLastResort = effort.lastResort > 0;
  }

  /** Refines the children of one cell. Null stands for a move that leads to no child. */
  refineChildren(children: Iterable<Cell | null>, depth: number): void {
    for (const child of children) {
      if (child) this.refine(child, depth, child.word[child.word.length - 1]);
      else this.part.evidence.endList();
    }
    this.parentSolutions = [];
  }

  /**
   * Refines a cell, ends its list of evidence, and keeps it if any element is left. `move` led to it from its
   * parent.
   */
  refine(cell: Cell, depth: number, move?: number): void {
    const { tally, part } = this;
    const { unrefined } = this.tools;
    unrefined.fill(cell.position, this.bound, cell.elements);
    for (const word of cell.words) unrefined.refineBy(word);
    tally.start.left += unrefined.size;
    if (move !== undefined) this.tryParentSolutions(move);
    // Where nothing may be left, one failure makes the rest pointless.
    const isFutile = this.effort.lastResort > 0 && this.effort.solver === 0 && tally.solver.left > 0;
    const triedAllWords =
      !isFutile &&
      unrefined.size * this.effort.intersection >= SHORTEST_INTERSECTION_SECONDS &&
      this.intersect(cell, depth);
    tally.intersection.left += unrefined.size;
    if (triedAllWords) tally.refuted += unrefined.size;
    else if (!isFutile) this.solveEach(cell, move);
    tally.solver.left += unrefined.size;
    part.evidence.endList();
    if (unrefined.size === 0) return;
    tally.cells++;
    part.keep(cell.word, unrefined.elements);
  }

  private tryParentSolutions(move: number): void {
    for (const parentSolution of this.parentSolutions) {
      if (
        axisOf(parentSolution[0]) !== axisOf(move) &&
        this.tools.group.lengthOf(parentSolution) >= this.bound
      )
        continue;
      const solution = simplifyMoves([inverseOf(move), ...parentSolution]);
      if (this.tools.group.lengthOf(solution) <= this.bound) this.refineBySolution(solution);
    }
  }

  /**
   * Returns how many elements a solution refines. Its last half turns lie within the subgroup, whose own
   * distances are at least as good, so they are cut off.
   */
  private refineBySolution(solution: Sequence): number {
    const word = solution.slice(0, solution.findLastIndex((move) => !isHalfTurn(move)) + 1);
    const refined = this.tools.unrefined.refineBy(word);
    if (refined > 0) this.part.evidence.add(word);
    return refined;
  }

  /**
   * Tries ever longer words, for as long as the elements that are left pay for it. Returns whether it tried
   * them all.
   */
  private intersect({ indexed }: Cell, depth: number): boolean {
    const { unrefined, oracle } = this.tools;
    const tally = this.tally.intersection;
    const started = now();
    const allowed = (): number =>
      Math.min(unrefined.size * this.effort.intersection, LONGEST_INTERSECTION_SECONDS);
    const mayGoOn = (): boolean => now() - started < allowed();
    const take = (word: Sequence): boolean => {
      const halfTime = allowed() / 2;
      const refined = unrefined.refineBy(word);
      if (refined === 0) return true;
      this.part.evidence.add(word);
      if (now() - started > halfTime) tally.lateRefined += refined;
      return unrefined.size > 0;
    };
    let length = depth;
    while (length <= this.bound && mayGoOn() && oracle.listWords(indexed, depth, length, take, mayGoOn))
      length++;
    const seconds = now() - started;
    tally.seconds += seconds;
    tally.lateSeconds += Math.min(allowed() / 2, Math.max(0, seconds - allowed() / 2));
    return length > this.bound;
  }

  /**
   * Gives each element to the solver. A solution is one more word for the whole coset, and may refine others
   * too.
   */
  private solveEach(cell: Cell, move?: number): void {
    const { group, unrefined, subgroup, solve } = this.tools;
    const tally = this.tally.solver;
    // The set keeps its order, so the elements that have failed stay at its front.
    const failed: number[] = [];
    for (let next = 0; next < unrefined.size; ) {
      const limit = this.usesLastResort ? this.effort.lastResort : this.effort.solver;
      if (limit === 0) return;
      const element = unrefined.elements[next];
      const started = now();
      const position = multiply(subgroup.positionOf(element), cell.position);
      const outcome = solve({
        position,
        indexed: cell.indexed,
        tried: cell.waysBack,
        bound: this.bound,
        seconds: limit,
        others: unrefined.size - 1,
      });
      const seconds = now() - started;
      tally.seconds += seconds;
      tally.lateSeconds += Math.max(0, seconds - limit / 2);
      if (typeof outcome === "string") {
        this.tally.refuted += Number(outcome === "refuted");
        this.usesLastResort = false;
        next = failed.push(element);
        continue;
      }
      const refined = this.refineBySolution(outcome);
      if (refined === 0) throw new Error("A solution does not refine its own element.");
      if (move !== undefined && (group.lengthOf(outcome) < this.bound || axisOf(outcome[0]) === axisOf(move)))
        this.parentSolutions.push([move, ...outcome]);
      if (seconds > limit / 2) tally.lateRefined += refined;
      const { elements } = unrefined;
      next = 0;
      for (const earlier of failed) if (elements[next] === earlier) failed[next++] = earlier;
      failed.length = next;
    }
  }
}
