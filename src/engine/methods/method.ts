import type { PartialLevel } from "../../../checkpoints/index.js";
import type { StoreStep } from "../planner/index.js";
import type { Search } from "../search.js";

/**
 * A method is a way to store the next level. All its state is in `partial`, so it goes on from any
 * checkpoint.
 */
export interface StoreMethod {
  /** Returns when `partial.runs` is the whole level. It calls `advanced` after each change. */
  expand(search: Search, step: StoreStep, partial: PartialLevel, advanced: () => void): Promise<void>;
  fractionDone(layout: { bucketCount: number; blocksPerBucket: number }, partial: PartialLevel): number;
}
