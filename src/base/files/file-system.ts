import * as fs from "node:fs";
import { open } from "node:fs/promises";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { KiB } from "../units.js";
import { freeBytesAt, isSharedMount } from "./mounts.js";

export interface FileFacts {
  readonly bytes: number;
  readonly isDirectory: boolean;
  readonly modifiedMs: number;
  readonly inode: string;
}

/**
 * All of a search's file operations go through this interface, so that tests can put a failing disk in its
 * place. Each method is a single system call's worth of work, with the system's semantics: reads and writes
 * may be short, and nothing is durable until it is synced.
 */
export interface FileSystem {
  /** "create" makes a new file and fails if there is one. */
  open(path: string, mode: "read" | "create"): number;
  /**
   * Opens a file again, for writes that pass the page cache by. It returns null where those are slow or impossible.
   * Such a write may fail with EINVAL, even if it has whole units.
   */
  openUncached?(path: string): number | null;
  close(descriptor: number): void;
  read(descriptor: number, into: Uint8Array, position: number): number;
  write(descriptor: number, bytes: Uint8Array, position: number): number;
  writeInBackground(descriptor: number, bytes: Uint8Array, position: number): Promise<number>;
  syncFile(path: string): Promise<void>;
  syncDirectory(path: string): Promise<void>;
  rename(from: string, to: string): void;
  /** Succeeds if the file is already gone. */
  remove(path: string): void;
  removeInBackground(path: string): Promise<void>;
  touch(path: string): void;
  makeDirectory(path: string): void;
  list(path: string): string[];
  stat(path: string): FileFacts | null;
  freeBytes(path: string): number;
  /** Tests whether other hosts may write to this folder too. */
  isShared(folder: string): boolean;
}

/** The length, the position and the address of an uncached write are multiples of this. No page is larger. */
export const UNCACHED_UNIT = 64 * KiB;

const writeAsync = promisify(fs.write);

async function sync(path: string, flags: string): Promise<void> {
  const handle = await open(path, flags);
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

function openUncached(path: string): number | null {
  const { O_WRONLY, O_DIRECT } = fs.constants;
  // Over a network, each such write would wait for the server.
  if (!O_DIRECT || isSharedMount(dirname(path))) return null;
  try {
    return fs.openSync(path, O_WRONLY | O_DIRECT);
  } catch {
    // The file's ordinary descriptor will do, and reports whatever is really wrong.
    return null;
  }
}

export const localFileSystem: FileSystem = {
  open: (path, mode) => fs.openSync(path, mode === "read" ? "r" : "wx"),
  openUncached,
  close: (descriptor) => fs.closeSync(descriptor),
  read: (descriptor, into, position) => fs.readSync(descriptor, into, 0, into.length, position),
  write: (descriptor, bytes, position) => fs.writeSync(descriptor, bytes, 0, bytes.length, position),
  writeInBackground: async (descriptor, bytes, position) =>
    (await writeAsync(descriptor, bytes, 0, bytes.length, position)).bytesWritten,
  syncFile: (path) => sync(path, "r+"),
  // Windows cannot open a directory, and journals its entries by itself.
  syncDirectory: (path) => (process.platform === "win32" ? Promise.resolve() : sync(path, "r")),
  rename: (from, to) => fs.renameSync(from, to),
  remove: (path) => fs.rmSync(path, { force: true }),
  removeInBackground: (path) => fs.promises.rm(path, { force: true }),
  touch: (path) => fs.utimesSync(path, new Date(), new Date()),
  makeDirectory: (path) => void fs.mkdirSync(path, { recursive: true }),
  list: (path) => fs.readdirSync(path),
  stat(path) {
    const facts = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!facts) return null;
    return {
      bytes: Number(facts.size),
      isDirectory: facts.isDirectory(),
      modifiedMs: Number(facts.mtimeMs),
      inode: facts.ino.toString(),
    };
  },
  freeBytes: freeBytesAt,
  isShared: isSharedMount,
};
