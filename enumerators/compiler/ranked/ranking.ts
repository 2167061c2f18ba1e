import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { CoreState } from "../index.js";

/** A ranking numbers the states of a core from 0. It handles one plain state at a time, and makes a kernel. */
export interface Ranking {
  /** Every rank is less than this. */
  readonly size: number;
  /** It takes about this long to apply a move or a symmetry to one state, and to rank the result. */
  readonly nanoseconds: number;
  /** This covers a batch, and the lists of its states that a multiplier holds. */
  readonly workspaceBytes: number;
  /** These tables give each rank its meaning, if the core alone does not. */
  readonly meaning: readonly ArrayBufferView[];
  /** Lists the first rank of each stem of this many slots (see stems.ts), or gives null if there are more than `most`. */
  firstRanks(slots: number, most: number): number[] | null;
  rank(state: CoreState): number;
  unrank(rank: number): CoreState;
  createBatch(workspace: Workspace): RankingBatch;
}

/** This ranks lists of at most CHUNK_ENTRIES states, which it holds in a form of its own. Ranks are u64. */
export interface RankingBatch {
  readonly stateBytes: number;
  /** This is quickest if the ranks increase. It may overwrite them. */
  unrank(ranks: Address, count: number, states: Address): void;
  /** Writes the products that are possible, and returns their number. */
  move(states: Address, count: number, move: number, out: Address): number;
  applySymmetry(states: Address, count: number, symmetry: number, out: Address): void;
  rank(states: Address, count: number, ranks: Address): void;
  /** If states can be compared without their ranks, this gives a list of the least member of each one's class. */
  leastMembers?(states: Address, count: number): Address;
}
