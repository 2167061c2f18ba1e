import {
  Bins,
  BlockSet,
  type BlockSource,
  Encoding,
  type EntrySet,
  MAX_EXTENT_BYTES,
  type Segment,
  SegmentWriter,
  StateSet,
  Store,
  type StoredBucket,
} from "../../../buckets/index.js";
import type { Reservation } from "../../../checkpoints/index.js";
import type { BlockList, BlockShape, Inflow, Multiplier, Space } from "../../../enumerators/index.js";
import { AllowanceExceeded } from "../../base/files/index.js";
import { CHUNK_ENTRIES, entryBytes, type Layout } from "../../base/layout/index.js";
import type { Range } from "../../base/ranges.js";
import { MiB } from "../../base/units.js";
import type { Workspace } from "../../base/workspace.js";
import type { HeldLevel } from "./held-level.js";
import type { SpareMemory } from "./spare-memory.js";

/** A task works with these. It may allocate freely, since the workspace is reset when it ends. */
export interface TaskContext {
  readonly space: Space;
  readonly multiplier: Multiplier;
  readonly workspace: Workspace;
  readonly store: Store;
  /** The set is empty at the start of a task, which must leave it empty. */
  readonly set: EntrySet;
  readonly spare: SpareMemory;
  readonly held: HeldLevel;
}

/**
 * Returns the shape and the set of a space with blocks. Only such a space is given the tasks that call this.
 */
export function blockToolsOf({ space, set }: TaskContext): { shape: BlockShape; set: BlockSet } {
  if (!space.blocks || !(set instanceof BlockSet))
    throw new Error(`${space.spec.name} has no block structure.`);
  return { shape: space.blocks, set };
}

export function inflowOf(multiplier: Multiplier, bucket: number, wordLength: number): Inflow {
  if (!multiplier.inflow) throw new Error("A space with blocks must give its multiplier an inflow.");
  return multiplier.inflow(bucket, wordLength);
}

export function createSet(workspace: Workspace, layout: Layout): EntrySet {
  return layout.stateWords ? new StateSet(workspace, layout) : new BlockSet(workspace, layout.blockSize);
}

/** Returns the part of a workspace that every task takes. The rest is scratch. */
export function fixedWorkspaceBytes({ layout, multiplierBytes }: Space): number {
  const buffers = Store.workspaceBytes(layout) + SegmentWriter.workspaceBytes(layout);
  return (
    multiplierBytes +
    (layout.stateWords ? StateSet.workspaceBytes(layout) : BlockSet.workspaceBytes(layout.blockSize)) +
    buffers +
    MiB
  );
}

export function leastScratchBytes({ layout }: Space): number {
  const values = MAX_EXTENT_BYTES / entryBytes(layout) + CHUNK_ENTRIES;
  // A pull holds a block's transpose, which the first figure covers unless the block is very large.
  const largeBlockBytes = layout.stateWords ? 0 : 3 * Math.max(0, layout.blockSize / 8 - MiB);
  return (
    4 * MiB +
    largeBlockBytes +
    4 * Bins.bytesFor(layout.bucketCount + layout.blocksPerBucket, values, entryBytes(layout))
  );
}

/** A segment task writes one range of buckets to one file, or to two, whole or not at all. */
export interface SegmentTask {
  readonly buckets: Range;
  readonly output: Reservation;
  /** The second file is for entries that will be kept for another length of time than those of the first. */
  readonly secondOutput?: Reservation;
  /**
   * This is true if the search will not read the output again. The task should then call its writer's `flushCold`
   * whenever that says `isColdAndFull`.
   */
  readonly isCold?: boolean;
}

export interface Written {
  readonly fits: true;
  readonly segment: Segment | null;
  readonly secondSegment?: Segment | null;
}

export type SegmentResult<Extra = unknown> = (Written & Extra) | { readonly fits: false };

/**
 * Opens a task's files, has `fill` write them, and says whether they fit their allowances. A task with one
 * output gets the same writer twice.
 */
export async function writeSegment(
  { store }: TaskContext,
  { buckets, output, secondOutput, isCold }: SegmentTask,
  fill: (writer: SegmentWriter, secondWriter: SegmentWriter) => void | Promise<void>,
): Promise<SegmentResult> {
  const writer = new SegmentWriter(store, output.file, buckets, output.allowance, isCold);
  const secondWriter =
    secondOutput && new SegmentWriter(store, secondOutput.file, buckets, secondOutput.allowance);
  try {
    await fill(writer, secondWriter ?? writer);
    return {
      fits: true,
      segment: await writer.finish(),
      ...(secondWriter && { secondSegment: await secondWriter.finish() }),
    };
  } catch (error) {
    if (error instanceof AllowanceExceeded) return { fits: false };
    throw error;
  } finally {
    await writer.settle();
  }
}

/** Yields each bucket of a range, and then frees what the caller has allocated for it. */
export function* eachBucket({ workspace }: TaskContext, { from, to }: Range): Generator<number> {
  for (let bucket = from; bucket < to; bucket++) {
    const release = workspace.mark();
    yield bucket;
    release();
  }
}

/** Adds the least members of a sorted list to the segment, as one block. */
export function storeList({ multiplier }: TaskContext, writer: SegmentWriter, list: BlockList): void {
  const { count, unreduced } = multiplier.reduce(list);
  writer.addBlock(list.bucket, list.block, list.entries, count, unreduced);
}

/** Moves the set into the segment, as one block. */
export function storeSet(context: TaskContext, writer: SegmentWriter, bucket: number, block: number): void {
  const { set } = context;
  storeList(context, writer, { bucket, block, entries: set.entries, count: set.drain() });
}

export function removeKnown(
  { set }: TaskContext,
  known: readonly (BlockSource | null | undefined)[],
  block: number,
): void {
  for (const stored of known) {
    const bitmap = stored?.storedAs(Encoding.bits, block)?.code;
    if (bitmap && set instanceof BlockSet) set.removeBits(bitmap);
    else stored?.forEach(block, (entries, count) => set.remove(entries, count));
  }
}

/**
 * Returns a whole stored block as one list. It lies in the buffer that the set drains to, until that is next
 * used. The list begins with the first `kept` entries that are there already.
 */
export function loadBlock(
  { set, workspace, space }: TaskContext,
  stored: StoredBucket,
  bucket: number,
  block: number,
  kept = 0,
): BlockList {
  const width = entryBytes(space.layout);
  let count = kept;
  stored.forEach(block, (entries, size) => {
    workspace.u8.copyWithin(set.entries + width * count, entries, entries + width * size);
    count += size;
  });
  return { bucket, block, entries: set.entries, count };
}
