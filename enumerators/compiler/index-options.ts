// An option is an index that has been built. Its price weighs the time of a search against the room that it takes.

import type { Indexing } from "../space.js";
import type { Core } from "./index.js";
import { type LinkTables, MAX_SLACK, SLACK_PENALTY } from "./indexed/index.js";
import type { RankingTables } from "./ranked/index.js";

/** A search must be at least this much quicker before that counts for anything. */
export const LEAST_SAVING_NANOSECONDS = 2e8;
/** An index with at most this much room is mostly padding, whatever is done. */
const TINY_INDEX = 2 ** 20;
/** An index that is this many times as slow as another is no better than whole states, however tight it is. */
const LAST_RESORT_PENALTY = 25;

/** The cache stores this record, with the names of its fields. */
export interface IndexTables extends RankingTables {
  readonly indexing: Indexing;
  readonly links?: LinkTables;
}

export interface IndexOption {
  readonly tables: IndexTables;
  /** The index has room for at most this many times the classes. */
  readonly slack: number;
  readonly nanoseconds: number;
}

export class IndexPrices {
  /** The core has `states` states, and about `classSize` in a class. */
  constructor(
    readonly core: Core,
    readonly states: number,
    readonly classSize: number,
  ) {}

  get productCount(): number {
    return (this.states / this.classSize) * this.core.moves.length;
  }

  slackOf(room: number): number {
    return (room * this.classSize) / this.states;
  }

  /**
   * An index with too much room is a last resort. But a symmetry should not slow a search either, so under one a loose
   * index only has to be several times as fast.
   */
  priceOf({ slack, nanoseconds }: Omit<IndexOption, "tables">): number {
    if (slack <= MAX_SLACK) return nanoseconds;
    const excess = slack / MAX_SLACK;
    if ((slack * this.states) / this.classSize <= TINY_INDEX) return nanoseconds * SLACK_PENALTY * excess;
    const penalty = this.core.symmetries.length > 1 ? SLACK_PENALTY : LAST_RESORT_PENALTY;
    return (nanoseconds + LEAST_SAVING_NANOSECONDS) * penalty * excess;
  }
}
