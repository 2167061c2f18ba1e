import type { Entry, EntryVisitor, Index, Layout, MatrixShape, Tally } from "../src/base/layout/index.js";
import type { Metric } from "../src/base/metric.js";
import type { Address, Workspace } from "../src/base/workspace.js";
import type { Definition, Position } from "./definitions/index.js";

export const SYMMETRY_MODES = ["none", "full"] as const;
export type SymmetryMode = (typeof SYMMETRY_MODES)[number];

/** How a compiled space numbers its states. A run keeps it, so that a later compiler may choose another. */
export type Indexing =
  "wide" | { readonly usesParity: boolean; readonly split: readonly (readonly number[])[] };

/** All that is needed to make the same space again, in another thread or next year. */
export interface SpaceSpec {
  readonly name: string;
  readonly metric: Metric;
  readonly symmetry: SymmetryMode;
  /** What a file defined, so that a run does not need the file. */
  readonly definition?: Definition;
  readonly isModule?: boolean;
  readonly moves?: readonly string[];
  readonly directed?: boolean;
  readonly starts?: readonly Position[];
  readonly indexing?: Indexing;
}

/** How the classes of a space are stored and multiplied. A class has the index of its least member. */
export interface Storage {
  readonly layout: Layout;
  /** The number of blocks whose weight is not 0. */
  readonly usedBlocks: number;
  /** For the planner: how many moves are possible in a typical state, and what a product takes. */
  readonly branching: number;
  readonly productNanoseconds: number;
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

/** A graph to enumerate. */
export interface Space<State = unknown> extends Storage {
  readonly spec: SpaceSpec;
  /** Changes whenever the graph or the meaning of an index does. */
  readonly fingerprint: string;
  readonly moveNames: readonly string[];
  readonly inverseNames: readonly string[];
  /** Whether some move's inverse is not a move. */
  readonly isDirected: boolean;
  /** The number of states that the starts reach, not reduced by symmetry; or else a bound on it. */
  readonly size: bigint;
  readonly isSizeExact: boolean;
  readonly symmetryCount: number;
  readonly puzzle: Puzzle<State>;
  /** Only for the cosets of a subgroup. */
  createWalker?(): Walker;
}

/** A coset, as the index of its class and the symmetry that takes it to the class's least member. */
export interface IndexedCoset extends Index {
  readonly frame: number;
}

/** Multiplies one coset at a time, by table, for searches that follow a path. */
export interface Walker {
  /** All that the space has, whichever of them the search uses. */
  readonly moveNames: readonly string[];
  /** The subgroup itself. */
  readonly home: IndexedCoset;
  /** The coset with these coordinates, which need not be the least of its class. */
  at(index: Index): IndexedCoset;
  step(from: IndexedCoset, move: number): IndexedCoset;
}

/** The space one state at a time, for queries, and as the independent check on its kernel. */
export interface Puzzle<State> {
  /** The symmetries permute them. */
  readonly starts: readonly State[];
  /** Throws an InputError if the position is not a state of this space. */
  read(position: Position): State;
  /** Null if the move is not possible. */
  apply(state: State, move: number): State | null;
  /** The state that the move takes to this one, or null. */
  undo(state: State, move: number): State | null;
  isSame(first: State, second: State): boolean;
  indexOf(state: State): Index<Entry>;
  /** The inverse hash. */
  stateAt(index: Index<Entry>): State;
  /** Only for a compiled, indexed space: the state's own coordinates, with no symmetry applied. */
  partsOf?(state: State): Parts;
  /** The index and the size of the state's class, found without any multiplication table. */
  classifyPlainly(state: State): { index: Index<Entry>; size: number };
}

export interface Parts {
  /** Null unless the state's outer value is the one that stands for its class. */
  readonly bucket: number | null;
  readonly row: number;
  readonly column: number;
}

/** The space in batches. Lists are u32, in the workspace that the kernel was made for. */
export interface SpaceKernel {
  /**
   * Multiplies at most CHUNK_ENTRIES entries of one block by one move.
   * Writes the bucket and the offset (or packed state) of each product, and returns how many there are.
   */
  multiply(source: BlockList, move: number, buckets: Address, offsets: Address): number;
  /** Drops, in place, the entries that are not the least of their class, and tallies the others. */
  reduce(list: BlockList): Tally;
  /** Only for a compiled, indexed space: lists, through `out`, the whole classes of at most CHUNK_ENTRIES entries. */
  listOrbits?(list: BlockList, out: Address, visit: EntryVisitor): void;
  /** Only for a space with `blocks`. An inflow is valid until the next one of that length is made. */
  inflow?(bucket: number, wordLength: number): Inflow;
}

export interface BlockList {
  readonly bucket: number;
  readonly block: number;
  readonly entries: Address;
  readonly count: number;
}

/** An entry is `row << columnBits | column`, and a word permutes rows and columns separately. See `columnBitsFor`. */
export interface BlockShape extends MatrixShape {
  /** The words of one length include a shortest one for each element that far from the identity. */
  wordCount(length: number): number;
}

/** How the words of one length lead into one bucket. */
export interface Inflow {
  /** For each word, the bucket that it comes from, or `bucketCount` if there is none. */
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
