import type { Space, Walker } from "../../../enumerators/index.js";
import { type Index, keyOfIndex } from "../../base/layout/index.js";
import { FACE_TURNS, invertMoves, type Sequence } from "../../cube/index.js";
import { type LevelLookup, pathTo } from "../../engine/index.js";
import type { DepthOracle } from "./oracle.js";

const turnNamed = (name: string): number => FACE_TURNS.findIndex((turn) => turn.name === name);

/**
 * Finds a level by a breadth-first search in memory. That is for the middle levels of a sieved run, which are
 * on no list. Only a small space has those refined.
 */
function searchedCosets(depth: number, classes: Walker, moveNames: readonly string[]): Sequence[] {
  const seen = new Set([keyOfIndex(classes.home)]);
  let level = [{ indexed: classes.home, word: [] as number[] }];
  for (let reached = 0; reached < depth; reached++) {
    level = level.flatMap(({ indexed, word }) =>
      moveNames.flatMap((name) => {
        const next = classes.step(indexed, classes.moveNames.indexOf(name));
        return seen.size < seen.add(keyOfIndex(next)).size
          ? { indexed: next, word: [...word, turnNamed(name)] }
          : [];
      }),
    );
  }
  return level.map(({ word }) => word);
}

/**
 * Returns a shortest word to one coset of each symmetry class at a depth. A run without symmetry stores every
 * member of a class. `symmetric` is the same space with symmetry, and its least members are the ones taken.
 */
export function cosetsAt(
  depth: number,
  lookup: LevelLookup,
  oracle: DepthOracle,
  symmetric: Space,
): Sequence[] {
  const { moveNames, puzzle } = lookup.space;
  const classes = symmetric.createWalker?.() as Walker;
  if (!lookup.isListed(depth)) return searchedCosets(depth, classes, moveNames);
  const wordTo = (index: Index): Sequence =>
    depth <= lookup.storedDepth
      ? invertMoves(oracle.descend(oracle.walker.at(index), depth))
      : pathTo(lookup, puzzle.stateAt(index), depth).moves.map((move) => turnNamed(moveNames[move]));
  const words: Sequence[] = [];
  for (const index of lookup.indexesAt(depth) as Iterable<Index>) {
    const least = classes.at(index);
    if (least.block === index.block && least.entry === index.entry) words.push(wordTo(index));
  }
  return words;
}
