import type { Index, Layout, Tally } from "../buckets/index.js";
import type { Address, Workspace } from "../src/wasm/index.js";

export const METRICS = ["htm", "qtm"] as const;
export const SYMMETRY_MODES = ["none", "full"] as const;
export type Metric = (typeof METRICS)[number];
export type SymmetryMode = (typeof SYMMETRY_MODES)[number];

/** All that is needed to make the same space again, in another thread or next year. */
export interface SpaceSpec {
  readonly name: string;
  readonly metric: Metric;
  readonly symmetry: SymmetryMode;
}

/**
 * A graph to enumerate: a perfect hash of its symmetry classes, and fast multiplication on the hashes.
 * A class has the index of its least member. Every move's inverse is a move too.
 */
export interface Space<State = unknown> {
  readonly spec: SpaceSpec;
  /** Changes whenever the graph or the meaning of an index does. */
  readonly fingerprint: string;
  readonly layout: Layout;
  readonly moveNames: readonly string[];
  /** The number of states, not reduced by symmetry. */
  readonly size: bigint;
  readonly symmetryCount: number;
  /** The number of blocks whose weight is not 0. */
  readonly usedBlocks: number;
  readonly start: Index;
  readonly puzzle: Puzzle<State>;
  /** Present if each move sends every block into one block. */
  readonly blocks?: BlockShape;
  /** How much of a workspace `createKernel` takes. */
  readonly kernelBytes: number;
  /**
   * The number of states that each entry of a block stands for: 0 if no class has an index there,
   * and null if the block is symmetric, so that entries differ and only some are least members.
   */
  weightOf(bucket: number, block: number): number | null;
  createKernel(workspace: Workspace): SpaceKernel;
}

/** The space one state at a time, for queries, and as the independent check on its kernel. */
export interface Puzzle<State> {
  readonly start: State;
  /** Throws an InputError if the text is not a state of this space. */
  read(text: string): State;
  apply(state: State, move: number): State;
  inverseOf(move: number): number;
  indexOf(state: State): Index;
  /** The inverse hash. */
  stateAt(index: Index): State;
  /** The index and the size of the state's class, found without any multiplication table. */
  classifyPlainly(state: State): { index: Index; size: number };
}

/** The space in batches. Lists are u32, in the workspace that the kernel was made for. */
export interface SpaceKernel {
  /**
   * Multiplies at most CHUNK_ENTRIES entries of one block by one move.
   * Writes the bucket and the offset of each product, and returns how many there are.
   */
  multiply(source: BlockList, move: number, buckets: Address, offsets: Address): number;
  /** Drops, in place, the entries that are not the least of their class, and tallies the others. */
  reduce(list: BlockList): Tally;
  /** Only for a space with `blocks`. An inflow is valid until the next one of that length is made. */
  inflow?(bucket: number, wordLength: number): Inflow;
}

export interface BlockList {
  readonly bucket: number;
  readonly block: number;
  readonly entries: Address;
  readonly count: number;
}

/** An entry is `row << columnBits | column`, and a word acts on rows and on columns separately. */
export interface BlockShape {
  readonly rowCount: number;
  readonly columnCount: number;
  /** 0, or at least 3. */
  readonly columnBits: number;
  /** The words of one length include a shortest one for each element that far from the identity. */
  wordCount(length: number): number;
}

/** How the words of one length lead into one bucket. */
export interface Inflow {
  /** For each word, the bucket that it comes from. */
  readonly sourceBuckets: Uint32Array;
  /** The result is overwritten by the next call. */
  link(word: number, block: number): Link;
  /** Writes, as u32, the target row of each source row. Equal keys give equal maps, in every bucket. */
  writeRowMap(key: number, out: Address): void;
  writeColumnMap(key: number, out: Address): void;
}

/** A symmetric source block holds only least members, so it takes one pair of maps for each symmetry. */
export interface Link {
  readonly sourceBlock: number;
  readonly mapCount: number;
  readonly rowKeys: Float64Array;
  readonly columnKeys: Float64Array;
}
