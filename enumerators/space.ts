// A space is a graph: its vertices are states, and its edges are moves. The state that a move leads to is
// called a product. A space may have a group of symmetries, which permute its states and its moves and keep
// its set of starts. States that a symmetry relates are then equally deep, so a search stores only one of
// each such class: its least member, which is the one with the smallest coordinates.
//
// A space does all its work twice. Its `Multiplier` multiplies whole lists of entries, by table, for the
// search. Its `Puzzle` handles one plain state at a time, for queries and as the independent check on the
// kernel.

import type { Entry, EntryVisitor, Index, Layout, MatrixShape, Tally } from "../src/base/layout/index.js";
import type { Metric } from "../src/base/metric.js";
import type { Range } from "../src/base/ranges.js";
import type { Address, Workspace } from "../src/base/workspace.js";
import type { Definition, Position } from "./definitions/index.js";

export const SYMMETRY_MODES = ["none", "full"] as const;
export type SymmetryMode = (typeof SYMMETRY_MODES)[number];

/** Twins are two kinds of one orbit that are made identical (see compiler/reductions/twins.ts). */
export type Twins = readonly [orbit: number, first: number, second: number];

/** The moves take the slots of a zone to those of another (see compiler/zones.ts). */
export interface Zone {
  /** These are in increasing order. */
  readonly slots: readonly number[];
  /** An inventory has the sum of the zone's twists, modulo this. It is 1 if the inventory leaves them out. */
  readonly modulus: number;
}

export type Zones = readonly Zone[];

/** These say which of the compiler's reductions come before the states are numbered. */
export interface Reductions {
  readonly gathersPieces?: boolean;
  readonly twins?: readonly Twins[];
  /** If this is true, the twins are not listed, and are found from the parities of the moves. */
  readonly usesParity?: boolean;
  /** The slots are put zone by zone, and a ranking of arrangements keeps to the inventories of these. */
  readonly zones?: Zones;
  /** If this is true, the kinds of each orbit are numbered from the rarest on. */
  readonly sortsKinds?: boolean;
  /** The orbits are put in this order. */
  readonly orbitOrder?: readonly number[];
  /** The slots are put in this order, last of all. Each stays in its orbit. */
  readonly slotOrder?: readonly number[];
}

/** See compiler/indexed/split.ts. `framed` lists the inner coordinates that have frames. */
export interface SplitIndexing {
  readonly split: readonly (readonly number[])[];
  readonly framed?: readonly number[];
  /** If this is true, the split has the frames of compiler/indexed/law-frames.ts. `framed` then has both or neither. */
  readonly obeysLaws?: boolean;
  /** If this is true, the split has the frames of compiler/indexed/chained-tables.ts, and no others. */
  readonly isChained?: boolean;
}

/** See compiler/ranked. Its index.ts compares the ways to drop the ranks that no least member has. */
export interface RankedIndexing {
  readonly ranking: "arrangements" | "chain" | "parts";
  /** If this is true, an arrangement that breaks a law of parity has no rank. */
  readonly obeysParity?: boolean;
  readonly thresholds?: readonly (readonly number[])[];
  readonly stemSlots?: number;
  readonly isListed?: boolean;
  /** A chain, of pieces or of parts, has no stems or thresholds, but a list of leads with this many digits. */
  readonly leadDigits?: number;
  /** If this is true, a chain of parts cuts each by the sets of slots that its group keeps apart. */
  readonly cutsParts?: boolean;
  /** If this is true, the ranking leaves out the twists, which are numbered by themselves (see compiler/fibred). */
  readonly hasFibres?: boolean;
}

/**
 * An indexing says how a compiled space numbers its states. A run keeps it, so that the run still opens if a
 * later compiler would choose another.
 */
export type Indexing = "wide" | (Reductions & (SplitIndexing | RankedIndexing));

/** This says what a space is opened for, so that the compiler does no work that is not needed. */
export interface Purpose {
  /** The search goes no deeper than this, and stores every level. By default it may go anywhere. */
  readonly depth?: number;
  /** If this is true, the size is wanted even where the search does not need it. */
  readonly wantsSize?: boolean;
  /** If this is true, the search will sieve or look ahead, which fibres do not allow. */
  readonly wantsBlocks?: boolean;
  /** The compiler may hold this many bytes while it studies a group. */
  readonly spareBytes?: number;
  /** If this is true, the compiler throws a `TooMuchWork` and does not work for more than about a second. */
  readonly mustBeQuick?: boolean;
  /** If this is true, no file has the space's states yet, so they may be stored in the newest way. */
  readonly isNewRun?: boolean;
  /** Another thread has compiled the space already, and this is its `compiled`. */
  readonly compiled?: unknown;
}

/** A spec holds all that is needed to make the same space again, in another thread or from a stored run. */
export interface SpaceSpec {
  readonly name: string;
  readonly metric: Metric;
  readonly symmetry: SymmetryMode;
  /** The spec keeps what a file defined, so that a run does not need the file. */
  readonly definition?: Definition;
  readonly isModule?: boolean;
  readonly moves?: readonly string[];
  readonly directed?: boolean;
  readonly starts?: readonly Position[];
  /** The search leaves these orbits out. They are in the order of the definition, which stays whole. */
  readonly omit?: readonly string[];
  readonly indexing?: Indexing;
  /** If this is true, a wide space does not store the last word of a state (see compiler/wide/implied-slot.ts). */
  readonly hasShortStates?: boolean;
  /** Hanoi's index has a stem of at most this many discs (see graphs/disc-stems.ts). Without this, it has none. */
  readonly stemDiscs?: number;
}

/**
 * This part of a space says how its classes are stored and multiplied. A class has the index of its least
 * member.
 */
export interface Storage {
  readonly layout: Layout;
  /** This many blocks have a weight other than 0. It serves forecasts, so it may be an estimate. */
  readonly usedBlocks: number;
  /**
   * The planner reads these two: how many moves are possible in a typical state, and how long a product
   * takes.
   */
  readonly branching: number;
  readonly productNanoseconds: number;
  /** A space has this only if each move sends every block into a single block. */
  readonly blocks?: BlockShape;
  /** A space without blocks may have this. */
  readonly fibres?: FibreShape;
  /** `createMultiplier` takes this much of a workspace. */
  readonly multiplierBytes: number;
  /** Each thread that opens the space holds about this much more, outside its workspace. */
  readonly heapBytes?: number;
  /**
   * Returns the number of states that each entry of a block stands for, or 0 if no class has its index there.
   * Returns null if the block is symmetric, which means that a symmetry other than the identity maps it to
   * itself. Only some of its entries are then least members, and their classes differ in size. If those symmetries
   * fix every entry, the block may have a weight all the same.
   */
  weightOf(bucket: number, block: number): number | null;
  createMultiplier(workspace: Workspace): Multiplier;
}

/**
 * A space is a graph to enumerate. `State` is the plain form of its states, which only its `puzzle` looks
 * into.
 */
export interface Space<State = unknown> extends Storage {
  readonly spec: SpaceSpec;
  /** The fingerprint changes whenever the graph or the meaning of an index does. */
  readonly fingerprint: string;
  readonly moveNames: readonly string[];
  readonly inverseNames: readonly string[];
  /** This is true if the inverse of some move is not a move. */
  readonly isDirected: boolean;
  /**
   * The starts reach this many states, not reduced by symmetry. Unless `isSizeExact`, it is only an upper
   * bound.
   */
  readonly size: bigint;
  readonly isSizeExact: boolean;
  readonly symmetryCount: number;
  readonly puzzle: Puzzle<State>;
  /** This is plain data with all that was slow to work out. Only a compiled space has it. */
  readonly compiled?: unknown;
  /** Only the cosets of a subgroup have a walker. */
  createWalker?(): Walker;
}

/**
 * An indexed coset is the index of its class, and a `frame`: the symmetry that takes it to the least member.
 */
export interface IndexedCoset extends Index {
  readonly frame: number;
}

/** A walker multiplies one coset at a time, by table, for searches that follow a path. */
export interface Walker {
  /** These are all the moves that the tables have, even those that the search leaves out. */
  readonly moveNames: readonly string[];
  /** This coset is the subgroup itself. */
  readonly home: IndexedCoset;
  /** Returns the coset with these coordinates, which need not be the least of its class. */
  at(index: Index): IndexedCoset;
  step(from: IndexedCoset, move: number): IndexedCoset;
}

/**
 * A puzzle is the space one state at a time. It serves queries, and is the independent check on the kernel.
 */
export interface Puzzle<State> {
  /** Every symmetry takes a start to a start. */
  readonly starts: readonly State[];
  /** Throws an InputError if the position is not a state of this space. */
  read(position: Position): State;
  /** Writes a state as a position that `read` takes, with no sequence of moves. */
  spell(state: State): string;
  /** Returns null if the move is not possible. */
  apply(state: State, move: number): State | null;
  /** Returns the state that the move takes to this one, or null if there is none. */
  undo(state: State, move: number): State | null;
  isSame(first: State, second: State): boolean;
  indexOf(state: State): Index<Entry>;
  /** Returns the least member of the class that has this index. */
  stateAt(index: Index<Entry>): State;
  /**
   * Returns the state's own coordinates, with no symmetry applied. Only a compiled, indexed space has this.
   */
  stateCoordinatesOf?(state: State): StateCoordinates;
  /**
   * Finds the index and the size of the state's class by applying every symmetry, with no multiplication
   * table.
   */
  classifyPlainly(state: State): { index: Index<Entry>; size: number };
}

/** These are the three coordinates of one state of a compiled, indexed space. */
export interface StateCoordinates {
  /**
   * This is null unless the state's outer value is the least of its class, since only that one has a bucket.
   */
  readonly bucket: number | null;
  readonly row: number;
  readonly column: number;
}

/**
 * A space's kernel works on batches of entries. Its lists are u32, and lie in the workspace that it was made
 * for.
 */
export interface Multiplier {
  /**
   * Multiplies at most CHUNK_ENTRIES entries of one block by one move. For each product it writes the bucket
   * and the offset (or the packed state) of its class. Returns how many there are, since a move may not
   * always be possible.
   */
  multiply(source: BlockList, move: number, buckets: Address, offsets: Address): number;
  /**
   * Multiplies as many entries by every move, and marks the classes of the products that lie in a window. Only a space
   * with `fibres` has this.
   */
  markProducts?(source: BlockList, window: IndexWindow): void;
  /** Drops, in place, the entries that are not the least of their class, and tallies the others. */
  reduce(list: BlockList): Tally;
  /**
   * Lists all the images of at most CHUNK_ENTRIES entries that lie in their own block. It writes them to
   * `out`, and visits that once for each way in which a symmetry maps the block to itself. Returns the number of
   * such symmetries. Only a compiled, indexed space has this.
   */
  listOrbits?(list: BlockList, out: Address, visit: EntryVisitor): number;
  /**
   * Only a space with `blocks` has this. An inflow is valid until the next one of that length is asked for.
   */
  inflow?(bucket: number, wordLength: number): Inflow;
}

/** A window is a range of indexes, which are numbered through all buckets, and a bitmap with a bit for each. */
export interface IndexWindow extends Range {
  readonly bitmap: Address;
}

/** A block list is a list of entries that all lie in one block. */
export interface BlockList {
  readonly bucket: number;
  readonly block: number;
  readonly entries: Address;
  readonly count: number;
}

/**
 * The blocks of this shape are matrices. An entry is `row << columnBits | column`, and a word, which is a
 * sequence of moves, permutes the rows and the columns separately.
 */
export interface BlockShape extends MatrixShape {
  /**
   * Counts the words of one length that an inflow follows. They are numbered from 0, and include a shortest
   * word for each element that is so far from the identity.
   */
  wordCount(length: number): number;
  /** If links seldom share their maps, a typical link takes this long to make its own. */
  readonly mapNanoseconds?: number;
  /** If these are given, the keys of the maps for single moves are less than them. */
  readonly keyCounts?: { readonly rows: number; readonly columns: number };
}

/** A fibre is `size` consecutive indexes, which each move sends into a single fibre. */
export interface FibreShape {
  readonly size: number;
  /** The first product of a fibre takes the space's `productNanoseconds`, and each of the others only this long. */
  readonly stateNanoseconds: number;
}

/**
 * An inflow says where the states of one bucket come from, by each word of one length. With it a search can
 * pull a whole block from the few blocks that lead to it, and need not sort any products.
 */
export interface Inflow {
  /** Each word comes from the bucket that is listed here, or from none if that is `bucketCount`. */
  readonly sourceBuckets: Uint32Array;
  /**
   * Finds the block from which a word leads into a block of this bucket. The next call overwrites the result.
   */
  link(word: number, block: number): BlockLink;
  /** Writes, as u32, the target row of each source row. Equal keys give equal maps, in every bucket. */
  writeRowMap(key: number, out: Address): void;
  writeColumnMap(key: number, out: Address): void;
}

/**
 * A link names a source block, and the maps that take its entries into the target block. A symmetric source
 * holds only the least members of its classes, so it needs a pair of maps for each symmetry that fixes it.
 * The first `mapCount` keys of each list name those maps.
 */
export interface BlockLink {
  readonly sourceBlock: number;
  readonly mapCount: number;
  readonly rowKeys: Float64Array;
  readonly columnKeys: Float64Array;
}
