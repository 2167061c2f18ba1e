import type { Segment } from "../../../buckets/index.js";
import { farLevelsOf, type Manifest, sieveSegmentsOf } from "../../../checkpoints/index.js";
import { gapsIn, type Range, unite } from "../../base/ranges.js";
import { FRONTIER_LEVELS } from "../frontier.js";
import { findBucketsOfLevel } from "../methods/index.js";
import { dropPackedRuns } from "../packing.js";
import { offersBlocked, type Planner } from "../planner/index.js";
import { seedRecipe } from "../recipes.js";
import { NoRoom, type Search } from "../search.js";

/**
 * Forgets every level from `depth` on, and all that was computed from them. Returns the last depth that is
 * kept.
 */
export function rollBack(manifest: Manifest, depth: number): number {
  // The search can go on only from a whole frontier, or from nothing.
  const { firstKept = 0 } = manifest;
  if (firstKept > 0 && depth > 0 && depth < firstKept + FRONTIER_LEVELS) return rollBack(manifest, 0);
  if (depth === 0) manifest.firstKept = undefined;
  // A pack cannot be cut short, so it takes its first levels with it.
  const straddling = manifest.packs.filter(
    ({ firstDepth, lastDepth }) => firstDepth < depth && depth <= lastDepth,
  );
  if (straddling.length > 0)
    return rollBack(manifest, Math.min(...straddling.map(({ firstDepth }) => firstDepth)));
  manifest.levels = manifest.levels.slice(0, depth);
  manifest.packs = manifest.packs.filter(({ lastDepth }) => lastDepth < depth);
  Object.assign(manifest, { partial: null, counted: [], counting: null, diameter: null });
  Object.assign(manifest, { sieve: undefined, unreached: undefined });
  return manifest.levels.length - 1;
}

/** Tests whether one of the files is the sieve's. Only the whole sieve can make such a file again. */
export function isSieveDamaged(manifest: Manifest, damaged: ReadonlySet<string>): boolean {
  const segments = [...sieveSegmentsOf(manifest), ...farLevelsOf(manifest).flatMap(({ runs }) => runs)];
  return segments.some(({ file }) => damaged.has(file));
}

/** Returns the buckets of each level that are lost with these files. */
function holesIn(manifest: Manifest, damaged: ReadonlySet<string>): Range[][] {
  return manifest.levels.map(({ depth, runs }) => {
    const packs = manifest.packs.filter(
      ({ firstDepth, lastDepth }) => firstDepth <= depth && depth <= lastDepth,
    );
    const files: Segment[] = [...runs, ...packs];
    const whole = files.filter(({ file }) => !damaged.has(file));
    return unite(files.filter(({ file }) => damaged.has(file)).flatMap((file) => gapsIn(file, whole)));
  });
}

/** Drops what is damaged of the level under way, which the search then does again. Returns whether it did. */
export function dropDamagedWork(manifest: Manifest, damaged: ReadonlySet<string>): boolean {
  const { partial } = manifest;
  if (!partial || ![...partial.runs, ...partial.spills].some(({ file }) => damaged.has(file))) return false;
  if (partial.runs.some(({ file }) => damaged.has(file))) {
    manifest.partial = null;
  } else {
    partial.spills = partial.spills.filter(({ file }) => !damaged.has(file));
    partial.merged = [];
  }
  return true;
}

/**
 * Finds the lost buckets again, each level from the one before. The manifest changes only at the end,
 * so a crash leaves the damage as it was. Returns the depths recomputed, and the first that could not be.
 */
export async function recompute(
  search: Search,
  planner: Planner,
  damaged: ReadonlySet<string>,
): Promise<{ depths: number[]; lostFrom: number | null }> {
  const { manifest, space, writer } = search;
  const isWhole = ({ file }: Segment): boolean => !damaged.has(file);
  const draft: Manifest = {
    ...manifest,
    levels: manifest.levels.map((level) => ({ ...level, runs: level.runs.filter(isWhole) })),
    packs: manifest.packs.filter(isWhole),
  };
  const depths: number[] = [];
  let lostFrom: number | null = null;
  for (const [depth, holes] of holesIn(manifest, damaged).entries()) {
    if (holes.length === 0 || depth < (manifest.firstKept ?? 0)) continue;
    const record = (_: Range, segment: Segment | null): unknown =>
      segment && draft.levels[depth].runs.push(segment);
    try {
      if (depth === 0) {
        await search.writeSegments({
          kind: "seed",
          depth,
          ranges: holes,
          describe: seedRecipe(space),
          record,
        });
      } else {
        if (!offersBlocked(space) || (manifest.firstKept && depth < manifest.firstKept + FRONTIER_LEVELS))
          throw new NoRoom();
        const step = planner.planStore(depth, "blocked", writer.ledger.free);
        await findBucketsOfLevel(search, step, { manifest: draft, ranges: holes, record });
      }
    } catch (error) {
      if (!(error instanceof NoRoom)) throw error;
      lostFrom = depth;
      break;
    }
    depths.push(depth);
  }
  Object.assign(manifest, { levels: draft.levels, packs: draft.packs });
  dropPackedRuns(manifest);
  return { depths, lostFrom };
}
