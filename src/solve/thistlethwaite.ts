// Thistlethwaite's algorithm takes the cube through a chain of subgroups, from the whole group to the
// identity. Each stage uses only the moves of the subgroup that the cube is already in, so it undoes nothing.
// A stage's table has the exact depth of every coset of the next subgroup, so there is no search: some move
// always leads one nearer. The four stages take at most 45 moves in all.

import { type Space, specify } from "../../enumerators/index.js";
import { SchreierError } from "../base/errors.js";
import { applyMoves, moveNamed, type Sequence, simplifyMoves, toFacelets } from "../cube/index.js";
import type { Permutation } from "../group/index.js";
import type { SolveRequest, SolveResult, SolverMethod } from "./request.js";
import { type PruningTableCache, wholeRecipe } from "./tables/pruning-table-cache.js";

interface Stage {
  readonly space: Space;
  depthOf(state: unknown): number;
}

async function loadStage(tableCache: PruningTableCache, number: number): Promise<Stage> {
  const space = tableCache.openSpace(specify(`thistlethwaite:${number}`));
  const recipe = wholeRecipe(space, () => null);
  const table = await tableCache.obtain(recipe);
  const blocks = Array.from(table.checksums, () => new Uint8Array(table.blockBytes));
  await tableCache.read(recipe, table, { bytesFor: (block) => blocks[block] });
  return {
    space,
    depthOf(state) {
      const { bucket, block, entry } = space.puzzle.indexOf(state);
      const byte = blocks[bucket * space.layout.blocksPerBucket + block][Number(entry) >> 1];
      return (byte >> (4 * (Number(entry) & 1))) & 15;
    },
  };
}

function descend({ space: { puzzle, moveNames, spec }, depthOf }: Stage, position: Permutation): Sequence {
  const moves: number[] = [];
  let state = puzzle.read(toFacelets(position));
  for (let depth = depthOf(state); depth > 0; depth--) {
    const move = moveNames.findIndex((_, move) => depthOf(puzzle.apply(state, move)) < depth);
    if (move < 0) throw new SchreierError(`The table of ${spec.name} has a dead end at depth ${depth}.`);
    state = puzzle.apply(state, move);
    moves.push(moveNamed(moveNames[move]));
  }
  return moves;
}

/** This solver only reads tables, and so needs no threads. */
export class Thistlethwaite implements SolverMethod {
  private stages: Promise<Stage[]> | undefined;

  constructor(private readonly tableCache: PruningTableCache) {}

  async solve(request: SolveRequest): Promise<SolveResult> {
    this.stages ??= this.load();
    const stages: Sequence[] = [];
    for (const stage of await this.stages)
      stages.push(descend(stage, applyMoves(request.position, stages.flat())));
    const solution = simplifyMoves(stages.flat());
    return { solutions: [solution], lowerBound: Math.min(1, solution.length), isTimedOut: false, stages };
  }

  async close(): Promise<void> {
    await this.stages?.catch(() => {});
  }

  private async load(): Promise<Stage[]> {
    const stages: Stage[] = [];
    for (const number of [1, 2, 3, 4]) stages.push(await loadStage(this.tableCache, number));
    return stages;
  }
}
