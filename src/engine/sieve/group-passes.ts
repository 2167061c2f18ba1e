// This is the coordinator's side of the passes over groups. index.ts explains the method and its terms.

import type { Segment } from "../../../buckets/index.js";
import type { SieveState } from "../../../checkpoints/index.js";
import { sum } from "../../base/arithmetic.js";
import { placeOfBlock } from "../../base/layout/index.js";
import { overlapping } from "../../base/ranges.js";
import { levelsBetween } from "../recipes.js";
import type { Search } from "../search.js";
import type { BlockOrbits } from "./block-orbits.js";
import { formGroups } from "./groups.js";
import { type Pass, radiusOf } from "./orders.js";
import type { FilterTask } from "./tasks/far-lists.js";

/**
 * The survivors are merged away once the free room is less than this many of the largest file, for each lane.
 */
const ROOM_IN_FILES = 3;

/**
 * Writes each of the far lists again, filtered by other lists. `replace` gets the file that takes the old
 * one's place, or null if nothing is left.
 */
export function filterFarLists(
  search: Search,
  state: SieveState,
  depth: number,
  { others, keeps }: Pick<FilterTask, "others" | "keeps">,
  replace: (kept: Segment | null) => void,
): Promise<void> {
  return search.writeSegments({
    kind: "filter",
    depth,
    ranges: [...state.far],
    describe: (input) => ({ input, others: overlapping(others, input), keeps }),
    record(input, segment, { isUnchanged }) {
      state.far = state.far.filter((other) => other !== input);
      replace(isUnchanged ? input : segment);
      if (!isUnchanged) search.writer.discard(input.file);
    },
  });
}

/**
 * Keeps only the candidates that no task has struck. It may be cut short at any point, since intersecting
 * with the same survivors again changes nothing. Returns false if there were no lists of survivors.
 */
async function intersectSurvivors(search: Search, state: SieveState): Promise<boolean> {
  if (state.survivors.length === 0) return false;
  const filter = { others: state.survivors, keeps: "shared" } as const;
  await filterFarLists(search, state, radiusOf(state) + 1, filter, (kept) => kept && state.far.push(kept));
  for (const { file } of state.survivors.splice(0)) search.writer.discard(file);
  await search.job.checkpoint();
  return true;
}

/** Does what is left of one pass. It calls `advanced` with the share of the pass that is done. */
export async function runPass(
  search: Search,
  state: SieveState,
  pass: Pass,
  { orbits, groupBlocks }: { orbits: BlockOrbits; groupBlocks: number },
  advanced: (fraction: number) => void,
): Promise<void> {
  const { space, manifest, writer, queue, tuning } = search;
  const { links } = orbits;
  if (state.doneBlocks.length === 0) state.doneBlocks = new Uint8Array(Math.ceil(links.length / 8));
  const isDone = (block: number): boolean => ((state.doneBlocks[block >> 3] >> (block & 7)) & 1) === 1;
  const left = pass.orbits.filter((orbit) => !isDone(orbits.blocksOf(orbit)[0]));
  const blockCount = sum(pass.orbits, (orbit) => orbits.sizeOf(orbit));
  let blocksLeft = sum(left, (orbit) => orbits.sizeOf(orbit));
  const stored = levelsBetween(manifest, 0, state.storedDepth + 1);
  const gathers = pass.gathers
    ? { filters: state.order === "striking", talliesRing: state.order === "one-sided" }
    : null;

  // A task's files hold its own blocks and their neighbours.
  const tasks = formGroups(orbits, left, groupBlocks).map(({ blocks }) => {
    let [least, most] = [blocks[0], blocks[blocks.length - 1]];
    for (const block of pass.strikes === "none" ? [] : blocks) {
      links.forEachNeighbour(block, (neighbour) => {
        [least, most] = [Math.min(least, neighbour), Math.max(most, neighbour)];
      });
    }
    const [first, last] = [least, most].map((block) => placeOfBlock(space.layout, block).bucket);
    return { from: first, to: last + 1, blocks };
  });

  await search.writeSegments({
    kind: "sieve",
    depth: radiusOf(state) + 1,
    ranges: tasks,
    writesTwo: pass.gathers && pass.strikes !== "none",
    describe: (task) => ({
      blocks: task.blocks,
      stored,
      wordLength: state.wordLength,
      gathers,
      strikes:
        pass.strikes === "none"
          ? null
          : {
              lists: overlapping([...state.far, ...state.survivors], task),
              ownBlocksToo: pass.strikes === "all",
            },
    }),
    record({ blocks }, segment, { secondSegment, tallies }) {
      const [candidates, survivors] = pass.gathers ? [segment, secondSegment] : [null, segment];
      if (candidates) state.far.push(candidates);
      if (survivors) state.survivors.push(survivors);
      state.tallies = state.tallies.map(({ count, unreduced }, place) => ({
        count: count + BigInt(tallies[place].count),
        unreduced: unreduced + BigInt(tallies[place].unreduced),
      }));
      for (const block of blocks) state.doneBlocks[block >> 3] |= 1 << (block & 7);
      blocksLeft -= blocks.length;
      advanced(1 - blocksLeft / blockCount);
    },
    shrinking: {
      isDue() {
        const sizes = state.survivors.map(({ bytes }) => bytes);
        if (sizes.length === 0) return false;
        const needed =
          ROOM_IN_FILES * queue.lanes * Math.max(...sizes, ...state.far.map(({ bytes }) => bytes));
        return writer.ledger.unwritten < needed || sum(sizes, (bytes) => bytes) >= tuning.spillBytes;
      },
      shrink: () => intersectSurvivors(search, state),
    },
  });
  await intersectSurvivors(search, state);
}
