import type { Address } from "../src/base/workspace.js";
import type { Bins } from "./bins.js";

/** An entry set holds the entries of one block while its duplicates are being removed. */
export interface EntrySet {
  /** `drain` leaves its list here. There is room for a whole block. */
  readonly entries: Address;
  /**
   * Adds a list of entries. If `block` is given, the list holds that block's products as `sortByBlock` left
   * them.
   */
  add(entries: Address, count: number, block?: number): void;
  /** The caller must not add a removed entry again before it has emptied the set. */
  remove(entries: Address, count: number): void;
  /**
   * Empties the set into `entries`, and returns its size. The list is sorted unless the entries are packed
   * states.
   */
  drain(): number;
  countAndClear(): number;
  /** Puts one bucket's products in a bin for each block of `[first, end)`. Returns false if the bins overflow. */
  sortByBlock(bins: Bins, products: Address, count: number, first: number, end: number): boolean;
}
