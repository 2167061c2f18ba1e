import type { BlockList, Space } from "../../../enumerators/index.js";
import { sum } from "../../base/arithmetic.js";
import {
  type Entry,
  entryBytes,
  type Index,
  keyOfIndex,
  locateState,
  type Tally,
} from "../../base/layout/index.js";
import { MiB } from "../../base/units.js";
import { Workspace } from "../../base/workspace.js";

/**
 * The probe stops once the products of all that it has seen would take a multiplier this long, in batches.
 */
const PROBE_NANOSECONDS = 70_000;
const MAX_LEVELS = 1000;

/** Finds the first few levels by a search in memory, so that a plan has a measured rate of growth. */
export function probeLevels(space: Space): Tally[] {
  const { layout, puzzle } = space;
  const workspace = new Workspace(space.multiplierBytes + MiB);
  const multiplier = space.createMultiplier(workspace);
  const [entries, buckets, products] = [0, 0, 0].map(() => workspace.allocate(entryBytes(layout)));
  const listOf = ({ bucket, block, entry }: Index<Entry>): BlockList => {
    if (typeof entry === "number") workspace.u32[entries / 4] = entry;
    else workspace.u32.set(entry, entries / 4);
    return { bucket, block, entries, count: 1 };
  };
  const product = (): Index<Entry> => {
    if (layout.stateWords) return locateState(workspace.words(products, layout.stateWords).slice());
    const offset = workspace.u32[products / 4];
    return {
      bucket: workspace.u32[buckets / 4],
      block: Math.floor(offset / layout.blockSize),
      entry: offset % layout.blockSize,
    };
  };

  const seen = new Set<string>();
  const isNew = (index: Index<Entry>): boolean => seen.size < seen.add(keyOfIndex(index)).size;
  const levels: Tally[] = [];
  for (
    let frontier = puzzle.starts.map((start) => puzzle.indexOf(start)).filter(isNew);
    frontier.length > 0;
  ) {
    levels.push({
      count: frontier.length,
      unreduced: sum(frontier, (index) => multiplier.reduce(listOf(index)).unreduced),
    });
    if (
      levels.length > 1 &&
      seen.size * space.moveNames.length * space.productNanoseconds > PROBE_NANOSECONDS
    )
      break;
    const next: Index<Entry>[] = [];
    for (const index of frontier) {
      for (let move = 0; move < space.moveNames.length; move++) {
        const found = multiplier.multiply(listOf(index), move, buckets, products) > 0 && product();
        if (found && isNew(found)) next.push(found);
      }
    }
    frontier = next;
  }
  return levels;
}

/**
 * Continues at least two known levels to the end of the space. It supposes that each state has some number of
 * moves that land at random, so that a frontier of f states reaches the share 1 - exp(-moves · f / size) of
 * those not yet seen. That number is fitted to the last known level.
 */
export function extrapolate(known: readonly Tally[], size: number): Tally[] {
  const levels = [...known];
  let unseen = size - sum(levels, ({ unreduced }) => unreduced);
  if (unseen < 1 || levels.length < 2) return levels;
  const [previous, last] = levels.slice(-2);
  const forwardMoves = (-Math.log1p(-last.unreduced / (unseen + last.unreduced)) * size) / previous.unreduced;
  let frontier = last.unreduced;
  while (levels.length < MAX_LEVELS) {
    frontier = Math.round(unseen * -Math.expm1(-forwardMoves * (frontier / size)));
    if (frontier < 1) break;
    unseen -= frontier;
    levels.push({ count: Math.ceil(frontier * (last.count / last.unreduced)), unreduced: frontier });
  }
  return levels;
}
