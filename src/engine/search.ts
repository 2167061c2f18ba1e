import { isExhausted, type Manifest } from "../../checkpoints/index.js";
import { formatSize, MiB, sum } from "../units/index.js";
import { countLevel } from "./look-ahead.js";
import { packDenseBuckets } from "./packing.js";
import type { MethodChoice, Planner, StoreStep } from "./planner/index.js";
import { NoRoom, type Session } from "./session.js";
import { storeLevel, storeStart } from "./store-level.js";

/** Forecasts of size err by less than this, so a level is refused unseen only beyond it. */
const FORECAST_TOLERANCE = 0.85;
/** A level this small is tried whatever the forecast says: trying costs less than erring. */
const ALWAYS_TRIED_BYTES = 16 * MiB;

export function isWorthTrying({ bytes }: StoreStep, freeBytes: number): boolean {
  return bytes <= ALWAYS_TRIED_BYTES || FORECAST_TOLERANCE * bytes <= freeBytes;
}

/** A level that is under way keeps its method, unless another is asked for by name. */
export function methodFor({ partial }: Manifest, choice: MethodChoice): MethodChoice {
  const isUnderWay = partial !== null && partial.done.length + partial.spills.length > 0;
  return choice === "auto" && isUnderWay ? partial.method : choice;
}

export function partialBytes({ partial }: Manifest): number {
  return partial ? sum([...partial.runs, ...partial.spills], ({ bytes }) => bytes) : 0;
}

/** Algorithm 1. */
async function storeLevels(session: Session, planner: Planner, choice: MethodChoice): Promise<void> {
  const { manifest, writer } = session;
  const limit = manifest.goal.depth ?? Number.POSITIVE_INFINITY;
  if (manifest.levels.length === 0) await storeStart(session);
  await packDenseBuckets(session);
  while (!isExhausted(manifest) && manifest.levels.length <= limit) {
    const free = writer.ledger.free + partialBytes(manifest);
    const step = planner.planStore(manifest.levels.length, methodFor(manifest, choice), free);
    if (!isWorthTrying(step, free)) {
      throw new NoRoom(
        `Depth ${step.depth} needs about ${formatSize(step.bytes)} of disk, and ${formatSize(free)} is left to use.`,
      );
    }
    await storeLevel(session, step);
    await packDenseBuckets(session);
  }
}

async function countLevels(session: Session, planner: Planner): Promise<void> {
  const { manifest } = session;
  const storedDepth = manifest.levels.length - 1;
  const limit = Math.min(storedDepth, manifest.goal.depth ?? storedDepth) + manifest.goal.lookAhead;
  for (
    let depth = storedDepth + manifest.counted.length + 1;
    depth <= limit && manifest.diameter === null;
    depth++
  ) {
    await countLevel(session, planner.planCount(depth, storedDepth));
  }
}

/** Takes a run to its goal. If the budget ends the storing early, look-ahead starts from there. */
export async function search(session: Session, planner: Planner, choice: MethodChoice): Promise<void> {
  let shortage: NoRoom | undefined;
  try {
    await storeLevels(session, planner, choice);
  } catch (error) {
    if (!(error instanceof NoRoom) || session.manifest.levels.length === 0) throw error;
    shortage = error;
    await session.checkpoint();
  }
  await countLevels(session, planner);
  if (shortage) throw shortage;
}
