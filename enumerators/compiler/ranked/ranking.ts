import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { CoreState } from "../index.js";

/** A ranking numbers the states of a core from 0. It handles one plain state at a time, and makes a kernel. */
export interface Ranking {
  /** Every rank is less than this. */
  readonly size: number;
  /** It takes about this long to apply a move to one state, and to rank the class of the result. */
  readonly nanoseconds: number;
  /** This covers a batch, and the lists of its states that a multiplier holds. */
  readonly workspaceBytes: number;
  /** The ranking itself holds this much, outside a workspace. */
  readonly heapBytes: number;
  /** These tables give each rank its meaning, if the core and the indexing do not. */
  readonly meaning: readonly ArrayBufferView[];
  /**
   * Lists the first rank of each stem of this many slots (see stems.ts), or gives null if there are more than `most`.
   * Only a ranking of arrangements has stems.
   */
  firstRanks?(slots: number, most: number): number[] | null;
  /** A state that is not the least of its class may get any number greater than that of the least, even infinity. */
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
  /**
   * Writes the least rank in the class of each state. If the core has symmetries, it also writes to `fixers`, as u32,
   * how many of them fix each state. Equally many take it to the least member. Only a ranking of arrangements can list
   * those `ties`, in order and end to end, as u8.
   */
  rankClasses(states: Address, count: number, ranks: Address, fixers: Address, ties?: Address): void;
}

/** This maps a list of u64 in place. */
export type ListMap = (list: Address, count: number) => void;

/** A renumbering closes the gaps between some ranks, which include those of all the least members. */
export interface Renumbering {
  readonly size: number;
  readonly nanoseconds: number;
  /** Its tables take this much, both in a workspace and outside. */
  readonly bytes: number;
  readonly meaning: ArrayBufferView;
  numberOf(rank: number): number;
  rankOf(number: number): number;
  createMaps(workspace: Workspace): { toNumbers: ListMap; toRanks: ListMap };
}

export function renumbered(ranking: Ranking, numbering: Renumbering): Ranking {
  return {
    size: numbering.size,
    nanoseconds: ranking.nanoseconds + numbering.nanoseconds,
    workspaceBytes: ranking.workspaceBytes + numbering.bytes,
    heapBytes: ranking.heapBytes + numbering.bytes,
    meaning: [...ranking.meaning, numbering.meaning],
    rank: (state) => numbering.numberOf(ranking.rank(state)),
    unrank: (number) => ranking.unrank(numbering.rankOf(number)),
    createBatch(workspace): RankingBatch {
      const batch = ranking.createBatch(workspace);
      const { toNumbers, toRanks } = numbering.createMaps(workspace);
      return {
        stateBytes: batch.stateBytes,
        move: batch.move.bind(batch),
        unrank(list, count, states) {
          toRanks(list, count);
          batch.unrank(list, count, states);
        },
        rankClasses(states, count, list, fixers, ties) {
          batch.rankClasses(states, count, list, fixers, ties);
          toNumbers(list, count);
        },
      };
    },
  };
}
