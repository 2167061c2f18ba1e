export * from "./data-files.js";
export * from "./disk-ledger.js";
export { findWriter, type Writer } from "./lock.js";
export * from "./manifest.js";
export * from "./run-directory.js";
export * from "./run-writer.js";
