import { DamageError } from "../src/base/errors.js";
import { crc32, type InputFile } from "../src/base/files/index.js";

/** Every data file of a run ends in an index, whose checksum the manifest holds. */
export interface StoredFile {
  readonly file: string;
  readonly bytes: number;
  readonly indexBytes: number;
  readonly indexChecksum: number;
}

// Indexes and directories are records of little-endian u32, which is every supported platform's own order.
const WORD = 2 ** 32;

export function splitU64(value: number): [low: number, high: number] {
  return [value % WORD, Math.floor(value / WORD)];
}

export function readU64(words: Uint32Array, at: number): number {
  return words[at] + words[at + 1] * WORD;
}

export function encodeRecords(words: readonly number[]): { bytes: Uint8Array; checksum: number } {
  const bytes = new Uint8Array(Uint32Array.from(words).buffer);
  return { bytes, checksum: crc32(bytes) };
}

/** Checks the bytes that were read from `position` of a file, and copies them. */
export function decodeRecords(
  bytes: Uint8Array,
  checksum: number,
  file: InputFile,
  position: number,
): Uint32Array {
  checkRecords(bytes, checksum, file, position);
  const words = new Uint32Array(bytes.length / 4);
  // V8 keeps a short typed array on its heap, and to ask for its buffer forces a copy that is slower than this loop.
  for (let word = 0, at = 0; word < words.length; word++, at += 4)
    words[word] = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
  return words;
}

export function readRecords(
  file: InputFile,
  position: number,
  length: number,
  checksum: number,
): Uint32Array {
  const bytes = new Uint8Array(length);
  file.read(bytes, position);
  checkRecords(bytes, checksum, file, position);
  return new Uint32Array(bytes.buffer);
}

function checkRecords(bytes: Uint8Array, checksum: number, file: InputFile, position: number): void {
  if (crc32(bytes) !== checksum) throw checksumFailure(file, position);
}

export function checksumFailure(file: InputFile, position: number): DamageError {
  return new DamageError(file.path, `the data at byte ${position} fails its checksum`);
}
