import type { Manifest } from "../../../checkpoints/index.js";
import type { IndexedCoset, Walker } from "../../../enumerators/index.js";
import { SchreierError } from "../../base/errors.js";
import { FACE_TURNS, isHalfTurn, mayFollow, type Sequence } from "../../cube/index.js";
import type { LevelLookup } from "../../engine/index.js";
import type { CubeGroup } from "./cube-group.js";

/** A visitor returns whether the listing should go on. The word is valid only during the call. */
export type WordVisitor = (word: Sequence) => boolean;

const NODES_PER_POLL = 16;

/**
 * A depth oracle looks a coset up in the run's stored levels. That tells how far it is from the subgroup, and
 * so which moves lead nearer.
 */
export class DepthOracle {
  readonly walker: Walker;
  private readonly walkerMoves: readonly number[];
  private readonly costs: readonly number[];
  /** It looks no deeper than this level. Any deeper coset gets the next depth, which is a lower bound. */
  private reach = 0;

  constructor(
    private readonly group: CubeGroup,
    private readonly lookup: LevelLookup,
    private readonly levels: Manifest["levels"],
    private readonly memoryBytes: number,
  ) {
    this.walker = lookup.space.createWalker?.() as Walker;
    this.walkerMoves = FACE_TURNS.map(({ name }) => this.walker.moveNames.indexOf(name));
    this.costs = FACE_TURNS.map((_, move) => group.lengthOf([move]));
  }

  /** Uses the stored levels through this depth, and reads as many of them into memory as fit. */
  reachTo(depth: number): void {
    this.reach = Math.min(depth, this.lookup.storedDepth);
    let room = this.memoryBytes;
    for (const level of this.levels.slice(0, this.reach + 1)) {
      room -= 4 * Number(level.count);
      if (room >= 0) this.lookup.hold(level.depth, Number(level.count));
    }
  }

  step(from: IndexedCoset, move: number): IndexedCoset {
    return this.walker.step(from, this.walkerMoves[move]);
  }

  cosetOf(word: Sequence): IndexedCoset {
    return word.reduce((indexed, move) => this.step(indexed, move), this.walker.home);
  }

  isAt(depth: number, indexed: IndexedCoset): boolean {
    return depth >= 0 && depth <= this.reach && this.lookup.has(depth, indexed);
  }

  /** Returns the depth of a coset, given that it is at least `least` and at most `most`. */
  depthOf(indexed: IndexedCoset, least = 0, most = Number.POSITIVE_INFINITY): number {
    let depth = Math.max(0, least);
    while (depth < most && depth <= this.reach && !this.lookup.has(depth, indexed)) depth++;
    return depth;
  }

  /** Returns a shortest word from a coset at a stored depth to the subgroup. */
  descend(start: IndexedCoset, depth: number): number[] {
    const word: number[] = [];
    for (let indexed = start, level = depth - 1; level >= 0; level--) {
      const from = indexed;
      const move = this.group.steps.find((step) => {
        indexed = this.step(from, step);
        return this.lookup.has(level, indexed);
      });
      if (move === undefined)
        throw new SchreierError(
          `A coset at depth ${level + 1} has no neighbour at depth ${level}. Run "schreier verify".`,
        );
      word.push(move);
    }
    return word;
  }

  /**
   * Lists the canonical words of one length from a coset to the subgroup. It follows a move only if the depth
   * there allows an arrival in time. A word ends at its first arrival, since the subgroup's own distances
   * cover whatever could follow. Returns false if it was stopped.
   */
  listWords(
    start: IndexedCoset,
    depth: number,
    length: number,
    visit: WordVisitor,
    mayGoOn: () => boolean,
  ): boolean {
    // Each quarter turn changes the parity of a coset, so all its words have the parity of its true depth.
    if (this.group.metric === "qtm" && depth <= this.reach && (length - depth) % 2 !== 0) return true;
    const { costs } = this;
    const word: number[] = [];
    let nodes = 0;
    const extend = (indexed: IndexedCoset, here: number, left: number): boolean => {
      if (here === 0) return left > 0 || isHalfTurn(word[word.length - 1]) || visit(word);
      if (++nodes % NODES_PER_POLL === 0 && !mayGoOn()) return false;
      for (let move = 0; move < costs.length; move++) {
        const rest = left - costs[move];
        if (rest < 0 || (word.length > 0 && !mayFollow(word[word.length - 1], move))) continue;
        const next = this.step(indexed, move);
        const there = this.depthOf(next, here - costs[move], Math.min(here + costs[move], rest + 1));
        if (there > rest) continue;
        word.push(move);
        const goesOn = extend(next, there, rest);
        word.pop();
        if (!goesOn) return false;
      }
      return true;
    };
    return depth > length || extend(start, depth, length);
  }
}
