import { BlockSet, Encoding, openBucket, Store } from "../../buckets/index.js";
import type { Manifest, RunDirectory } from "../../checkpoints/index.js";
import type { Space } from "../../enumerators/index.js";
import { roundUp } from "../base/arithmetic.js";
import { SchreierError } from "../base/errors.js";
import { CHUNK_ENTRIES, type EntryVisitor, type Layout } from "../base/layout/index.js";
import { type Address, Workspace } from "../base/workspace.js";
import { levelsBetween } from "./recipes.js";
import { fixedWorkspaceBytes } from "./tasks/context.js";

interface Kernel {
  subtract(
    table: Address,
    bits: number,
    bitmap: Address,
    bytes: number,
    amount: number,
    spreads: Address,
  ): void;
  countValues(table: Address, bits: number, bytes: number, top: number, counts: Address): void;
}

/**
 * A flattening says what a table holds for each entry: its depth less `firstDepth`. Nearer entries get 0, and
 * all past `lastDepth` get the next value after that of `lastDepth`. If `lastDepth` is Infinity, the values wrap
 * round: an entry of four bits holds its depth modulo 16.
 */
export interface Flattening {
  readonly bits: 2 | 4;
  readonly firstDepth: number;
  readonly lastDepth: number;
}

export function flatBlockBytes({ blockSize }: Layout, bits: number): number {
  return (roundUp(blockSize, 64) * bits) / 8;
}

/** Moves each bit of a byte to the low end of a field of `bits` bits. */
function spread(byte: number, bits: number): number {
  return byte === 0 ? 0 : (byte & 1) | (spread(byte >> 1, bits) << bits);
}

/**
 * Yields the stored levels as a table for random access, block by block. In a symmetric block every member of
 * a class gets its value, so that a reader need not find the least one. At the end, the values that were
 * given out must add up to the run's distribution.
 */
export function* flattenLevels(
  space: Space,
  directory: RunDirectory,
  manifest: Manifest,
  { bits, firstDepth, lastDepth }: Flattening,
): Generator<Uint8Array> {
  const { layout } = space;
  const [bitmapBytes, blockBytes] = [1, bits].map((width) => flatBlockBytes(layout, width));
  const workspace = new Workspace(fixedWorkspaceBytes(space) + blockBytes);
  const kernel = workspace.kernel<Kernel>("flatten");
  const multiplier = space.createMultiplier(workspace);
  const set = new BlockSet(workspace, layout.blockSize);
  const table = workspace.allocate(blockBytes);
  const images = workspace.allocate(4 * CHUNK_ENTRIES);
  const spreads = workspace.copyIn(new Uint32Array(256).map((_, byte) => spread(byte, bits)));
  const top = Math.min(lastDepth + 1 - firstDepth, 2 ** bits - 1);
  const valueAt = (depth: number): number => Math.max(0, depth - firstDepth) % 2 ** bits;
  const counts = workspace.words(workspace.allocate(4 * top), top);
  const add: EntryVisitor = (entries, count) => set.add(entries, count);

  const unaccounted = new Array<bigint>(top).fill(0n);
  for (const { depth, unreduced } of manifest.levels)
    if (valueAt(depth) < top) unaccounted[valueAt(depth)] += unreduced;
  const levels = levelsBetween(manifest, 0, lastDepth + 1);
  const store = new Store(directory.fileSystem, directory.buckets, layout, workspace);
  try {
    for (let bucket = 0; bucket < layout.bucketCount; bucket++) {
      const stored = levels.map((level) => openBucket(store, level, bucket));
      for (let block = 0; block < layout.blocksPerBucket; block++) {
        const addOrbits = (entries: Address, count: number): number =>
          multiplier.listOrbits?.({ bucket, block, entries, count }, images, add) ?? 1;
        const evenWeight = space.weightOf(bucket, block);
        const isSymmetric = evenWeight === null;
        const weight = evenWeight ?? space.symmetryCount / addOrbits(images, 0);
        workspace.u8.fill(top * spread(2 ** (8 / bits) - 1, bits), table, table + blockBytes);
        stored.forEach((level, depth) => {
          const amount = top - valueAt(depth);
          const bitmap = !isSymmetric && level?.storedAs(Encoding.bits, block)?.code;
          if (bitmap) kernel.subtract(table, bits, bitmap, bitmapBytes, amount, spreads);
          else level?.forEach(block, isSymmetric ? addOrbits : add);
          if (depth < firstDepth) return;
          kernel.subtract(table, bits, set.bitmap, bitmapBytes, amount, spreads);
          set.countAndClear();
        });
        counts.fill(0);
        kernel.countValues(table, bits, blockBytes, top, counts.byteOffset);
        for (const [value, count] of counts.entries()) unaccounted[value] -= BigInt(count * weight);
        yield workspace.bytes(table, blockBytes);
      }
    }
  } finally {
    store.close();
  }
  const wrong = unaccounted.findIndex((count) => count !== 0n);
  if (wrong >= 0)
    throw new SchreierError(
      `The table of ${space.spec.name} differs from its distribution at depth ${firstDepth + wrong}.`,
    );
}
