import type { Address } from "../src/base/workspace.js";
import type { Bins } from "./bins.js";

/** The entries of one block, while its duplicates are being removed. */
export interface EntrySet {
  /** Where `drain` leaves its list. It has room for a whole block. */
  readonly entries: Address;
  /** Adds entries or, given their block, products as `sortByBlock` left them. */
  add(entries: Address, count: number, block?: number): void;
  /** What has been removed is not added again before the set is emptied. */
  remove(entries: Address, count: number): void;
  /** Empties the set into `entries`, and returns its size. Indexes come out in increasing order. */
  drain(): number;
  countAndClear(): number;
  /** Puts one bucket's products in a bin for each block of `[first, end)`. Returns false if the bins overflow. */
  sortByBlock(bins: Bins, products: Address, count: number, first: number, end: number): boolean;
}
