// This is the commit protocol. It lets a run lose its process, or its power, at any instant, and still go on
// to the same result.
//
// The manifest alone says what a run holds, and a data file never changes once it is written. So the state of
// a run changes at one instant only: when a new manifest is renamed over the old one. A commit has four
// steps:
//
// 1. Sync each data file that the new manifest adds.
// 2. Write a draft of the manifest and a draft of its copy. Sync them, and the folder of the data files.
// 3. Rename the drafts into place, and sync their folder.
// 4. Remove the files that only the old manifest named.
//
// A crash before the manifest's rename leaves the old manifest, all of whose files are still there. A crash
// after it leaves the new one, all of whose files were synced. Either way there may be files that the
// manifest does not name, and the next writer removes those. The lock is confirmed just before step 3, so a
// writer that has lost it stops before it can undo the work of its successor.
//
// Syncs are slow, so a job commits only at the end of a stage, and otherwise every 30 seconds. Readers take
// no lock: one that finds a file gone reads the manifest again (see `RunDirectory.read`).

import { basename, dirname, join, resolve } from "node:path";
import { sum } from "../src/base/arithmetic.js";
import { BudgetError } from "../src/base/errors.js";
import {
  awaitFile,
  explainSystemError,
  removeFile,
  removeFileInBackground,
  renameOver,
  syncFolder,
  uniqueTag,
  writeWholeFile,
} from "../src/base/files/index.js";
import type { DataFile } from "./data-files.js";
import { DiskLedger, diskLimit } from "./disk-ledger.js";
import { Lock } from "./lock.js";
import type { Manifest } from "./manifest.js";
import type { RunDirectory } from "./run-directory.js";

/** A reservation names a file that a task may write, and the most bytes that it may hold. */
export interface Reservation {
  readonly file: string;
  readonly allowance: number;
}

/**
 * This is the one writer of a run. Callers change `manifest` as tasks finish, and `commit` makes that
 * durable.
 */
export class RunWriter<State = Manifest> {
  readonly ledger = new DiskLedger();
  /** A manifest on the disk names these files, or may name them after a commit that failed. */
  private readonly committed = new Set<string>();
  /** This process has reserved these files, and no commit has named them. */
  private readonly fresh = new Set<string>();
  private readonly unsynced = new Set<string>();
  private readonly abandoned = new Set<string>();
  private lastCommit: Promise<void> = Promise.resolve();
  private committedBytes: Buffer | null = null;

  /**
   * Takes the lock, and only then asks `load` for the manifest, which another writer may just have changed.
   */
  static async open<State>(
    directory: RunDirectory<State>,
    diskCap: number | undefined,
    load: () => State,
  ): Promise<RunWriter<State>> {
    const { fileSystem } = directory;
    fileSystem.makeDirectory(directory.checkpoints);
    fileSystem.makeDirectory(directory.buckets);
    const lock = await Lock.acquire(directory);
    try {
      if (!directory.stat(directory.manifestPath)) await syncAncestors(directory);
      const writer = new RunWriter(directory, load(), lock, diskCap);
      await writer.recover();
      return writer;
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  private constructor(
    readonly directory: RunDirectory<State>,
    public manifest: State,
    private readonly lock: Lock,
    private readonly diskCap: number | undefined,
  ) {}

  /** The file of this name is in `checkpoints/` for as long as this process is the writer. */
  get lockName(): string {
    return basename(this.lock.path);
  }

  private get files(): readonly DataFile[] {
    return this.directory.format.filesOf(this.manifest);
  }

  /** The next commit gives back this much room, since the manifest has dropped the files that take it. */
  get reclaimableBytes(): number {
    return sum(this.dropped(this.namedFiles()), (file) => this.ledger.chargeOf(file));
  }

  /** This is true if the manifest differs from the one that was last committed. */
  get hasChanges(): boolean {
    return !this.committedBytes?.equals(this.directory.format.encode(this.manifest));
  }

  /** This is true if a commit would first have to wait for data to reach the disk. */
  get hasUnsyncedData(): boolean {
    return this.files.some(({ file }) => this.unsynced.has(file));
  }

  /** Other programs use the disk too, so the limit follows its free space. */
  measureDisk(): void {
    const { fileSystem, path } = this.directory;
    this.ledger.limit = diskLimit(this.diskCap, this.ledger.used, fileSystem.freeBytes(path));
  }

  reserve(kind: "run" | "pack" | "spill" | "part", depth: number, from: number, bytes: number): Reservation {
    const file = `d${depth}-b${from}-${uniqueTag()}.${kind}`;
    const allowance = Math.floor(Math.min(bytes, this.ledger.free));
    // With no room even for an empty file, the task can succeed only by writing nothing.
    if (allowance > 0) this.ledger.reserve(file, allowance);
    this.fresh.add(file);
    return { file, allowance };
  }

  /** Ends a reservation, with the file that the task wrote. */
  adopt({ file, bytes }: DataFile): void {
    this.ledger.charge(file, bytes);
    this.unsynced.add(file);
  }

  /** Gives up a file at once if no manifest on the disk names it. Otherwise the next commit removes it. */
  discard(file: string): void {
    if (!this.committed.has(file)) this.remove(file);
  }

  /** Discards large files side by side, since the system takes about half a second to free each gigabyte. */
  async discardAll(files: readonly string[]): Promise<void> {
    const { fileSystem, buckets } = this.directory;
    const removals = files
      .filter((file) => !this.committed.has(file))
      .map(async (file) => {
        await removeFileInBackground(fileSystem, join(buckets, file));
        this.forget(file);
      });
    await Promise.allSettled(removals);
    await Promise.all(removals);
  }

  async sync(file: string): Promise<void> {
    if (!this.unsynced.has(file)) return;
    const { fileSystem, buckets } = this.directory;
    const path = join(buckets, file);
    try {
      // In a cluster, another host has only just made the file.
      awaitFile(fileSystem, path, () => fileSystem.stat(path));
      await fileSystem.syncFile(path);
    } catch (error) {
      throw explainSystemError(error, path);
    }
    this.unsynced.delete(file);
  }

  /**
   * Commits the manifest, once any earlier commit has ended. After one failure every later commit fails too,
   * since a second sync may report success although the data is lost.
   */
  commit(signal?: AbortSignal): Promise<void> {
    this.lastCommit = this.lastCommit.then(() => this.write(signal));
    return this.lastCommit;
  }

  /** Gives up the file of a lost task. Its worker may yet wake and write it, so each commit looks again. */
  abandon(file: string): void {
    this.discard(file);
    this.abandoned.add(file);
  }

  /** Removes what no commit has named. No task may still be running. */
  async close(): Promise<void> {
    await this.lastCommit.catch(() => {});
    try {
      for (const file of [...this.fresh, ...this.abandoned]) this.remove(file);
    } finally {
      this.lock.release();
    }
  }

  private async recover(): Promise<void> {
    for (const { file, bytes } of this.files) this.ledger.charge(file, bytes);
    for (const file of this.directory.dataFiles()) this.committed.add(file);
    try {
      // A crash may have left the two manifests apart, or their renaming not yet durable.
      await this.commit();
    } catch (error) {
      // On a full disk, the leftovers of the crash are the room that the commit needs.
      if (this.dropped(this.namedFiles()).length === 0 || !(explainSystemError(error) instanceof BudgetError))
        throw error;
      await syncFolder(this.directory.fileSystem, this.directory.checkpoints);
      for (const file of this.dropped(this.namedFiles())) this.remove(file);
      this.lastCommit = Promise.resolve();
      await this.commit();
    }
    this.measureDisk();
  }

  private async write(signal?: AbortSignal): Promise<void> {
    const { fileSystem, buckets, checkpoints, manifestPath, copyPath } = this.directory;
    // Tasks go on finishing while this waits for the disk, so it works from a snapshot.
    const bytes = this.directory.format.encode(this.manifest);
    const named = this.namedFiles();
    const added = [...named].filter((file) => !this.committed.has(file));
    this.ledger.measureManifest(bytes.length, named.size);
    for (const file of added) this.committed.add(file);
    for (const file of added) {
      signal?.throwIfAborted();
      await this.sync(file);
    }

    const paths = [manifestPath, copyPath];
    this.lock.confirm();
    for (const path of paths) {
      removeFile(fileSystem, `${path}.draft`);
      writeWholeFile(fileSystem, `${path}.draft`, bytes);
    }
    await Promise.all([
      ...paths.map((path) => fileSystem.syncFile(`${path}.draft`)),
      added.length > 0 && syncFolder(fileSystem, buckets),
    ]);
    this.lock.confirm();
    for (const file of added) this.fresh.delete(file);
    for (const path of paths) renameOver(fileSystem, `${path}.draft`, path);
    await syncFolder(fileSystem, checkpoints);
    this.committedBytes = bytes;
    for (const file of [...this.dropped(named), ...this.abandoned]) this.remove(file);
  }

  private namedFiles(): Set<string> {
    return new Set(this.files.map(({ file }) => file));
  }

  private dropped(named: Set<string>): string[] {
    return [...this.committed].filter((file) => !named.has(file));
  }

  private remove(file: string): void {
    removeFile(this.directory.fileSystem, join(this.directory.buckets, file));
    this.forget(file);
  }

  private forget(file: string): void {
    this.ledger.refund(file);
    for (const files of [this.committed, this.fresh, this.unsynced]) files.delete(file);
  }
}

/**
 * Syncs the run's folder and all above it. Any of them may be new, made by this process or by one that
 * crashed.
 */
async function syncAncestors({ fileSystem, path }: Pick<RunDirectory, "fileSystem" | "path">): Promise<void> {
  for (let folder = resolve(path), last = ""; folder !== last; [last, folder] = [folder, dirname(folder)]) {
    await syncFolder(fileSystem, folder).catch((error: NodeJS.ErrnoException) => {
      // A directory that cannot be synced at all is not one that a run has made.
      if (!["EACCES", "EPERM", "EROFS"].includes(error.code ?? "")) throw error;
    });
  }
}

/** Returns the run directory if it exists, or else the nearest directory above it that does. */
export function existingAncestor(directory: RunDirectory): string {
  let folder = resolve(directory.path);
  while (!directory.stat(folder) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}
