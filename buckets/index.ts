export * from "./bins.js";
export * from "./bit-matrix.js";
export {
  CHUNK_ENTRIES,
  Encoding,
  type EntryVisitor,
  expectedBlockBytes,
  nibbleBytes,
} from "./block-codec.js";
export * from "./block-set.js";
export type * from "./entry-set.js";
export * from "./file-system.js";
export * from "./files.js";
export * from "./gap-mapper.js";
export * from "./layout.js";
export * from "./level.js";
export * from "./ranges.js";
export type { StoredFile } from "./records.js";
export * from "./sealed-file.js";
export { LEVELS_PER_PACK, type Pack, type Segment, type Tally } from "./segment.js";
export * from "./segment-writer.js";
export * from "./spill.js";
export * from "./state-set.js";
export * from "./store.js";
export type { StoredBucket } from "./stored-bucket.js";
