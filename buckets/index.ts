// This folder stores the level array, which gives the depth of every index, and holds the sets and maps that
// work on one block of it in memory. It knows the layout of a space, and nothing of its moves.
//
//   on disk      segment*.ts, level.ts, stored-bucket.ts, spill.ts, store.ts, records.ts,
//                read-windows.ts, uncached-output.ts, background-write.ts
//   encodings    block-codec.ts, checksum.ts
//   in memory    block-set.ts, state-set.ts, bitmaps.ts, bins.ts
//   dense maps   bit-matrix.ts, gap-mapper.ts
//
// docs/run-format.md specifies the bytes of every file.

export * from "./bins.js";
export * from "./bit-matrix.js";
export * from "./bitmaps.js";
export {
  Encoding,
  expectedBlockBytes,
  isStoredAsBits,
  nibbleBytes,
  storedBitmapBytes,
} from "./block-codec.js";
export * from "./block-set.js";
export type * from "./entry-set.js";
export type { EntrySet } from "./entry-set.js";
export * from "./gap-mapper.js";
export * from "./level.js";
export type { StoredFile } from "./records.js";
export { LEVELS_PER_PACK, type Pack, type Segment } from "./segment.js";
export * from "./segment-set.js";
export * from "./segment-writer.js";
export * from "./spill.js";
export * from "./state-set.js";
export * from "./store.js";
export type { BlockSource, StoredBucket } from "./stored-bucket.js";
