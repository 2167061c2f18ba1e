import type { Tally } from "../../../buckets/index.js";
import type { Space } from "../../../enumerators/index.js";
import { MiB, sum } from "../../units/index.js";
import { Workspace } from "../../wasm/index.js";

/** The probe stops at the first level that has more classes than this. */
const PROBE_FRONTIER = 2500;
const MAX_LEVELS = 1000;

/** The first few levels, by a search in memory, so that a plan has a measured rate of growth. */
export function probeLevels(space: Space): Tally[] {
  const { blocksPerBucket, blockSize } = space.layout;
  const workspace = new Workspace(space.kernelBytes + MiB);
  const kernel = space.createKernel(workspace);
  const [entries, buckets, offsets] = [0, 0, 0].map(() => workspace.allocate(4));
  const listOf = (index: number) => {
    const block = Math.floor(index / blockSize);
    workspace.u32[entries / 4] = index % blockSize;
    return { bucket: Math.floor(block / blocksPerBucket), block: block % blocksPerBucket, entries, count: 1 };
  };

  const { bucket, block, entry } = space.start;
  let frontier = [(bucket * blocksPerBucket + block) * blockSize + entry];
  const seen = new Set(frontier);
  const levels: Tally[] = [];
  while (frontier.length > 0) {
    levels.push({
      count: frontier.length,
      unreduced: sum(frontier, (index) => kernel.reduce(listOf(index)).unreduced),
    });
    if (frontier.length > PROBE_FRONTIER || seen.size > 8 * PROBE_FRONTIER) break;
    const next: number[] = [];
    for (const index of frontier) {
      for (let move = 0; move < space.moveNames.length; move++) {
        if (kernel.multiply(listOf(index), move, buckets, offsets) === 0) continue;
        const product = workspace.u32[buckets / 4] * blocksPerBucket * blockSize + workspace.u32[offsets / 4];
        if (!seen.has(product)) next.push(product);
        seen.add(product);
      }
    }
    frontier = next;
  }
  return levels;
}

/**
 * Continues at least two known levels to the end of the space, as if each state's forward moves landed
 * at random. How many such moves a state has is fitted to the last known level.
 */
export function extrapolate(known: readonly Tally[], size: number): Tally[] {
  const levels = [...known];
  let unseen = size - sum(levels, ({ unreduced }) => unreduced);
  if (unseen < 1 || levels.length < 2) return levels;
  const [previous, last] = levels.slice(-2);
  const forwardMoves = (-Math.log1p(-last.unreduced / (unseen + last.unreduced)) * size) / previous.unreduced;
  let frontier = last.unreduced;
  while (levels.length < MAX_LEVELS) {
    frontier = Math.round(unseen * -Math.expm1((-forwardMoves * frontier) / size));
    if (frontier < 1) break;
    unseen -= frontier;
    levels.push({ count: Math.ceil((frontier * last.count) / last.unreduced), unreduced: frontier });
  }
  return levels;
}
