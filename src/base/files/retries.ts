// Some failures of a file system pass by themselves, and must not end a run of days:
//
// - Windows refuses to replace or remove a file while a reader, such as a virus scanner, holds it open.
// - On NFS, a file that another host has just renamed over gives ESTALE until it is opened again.
// - On a shared mount, a file that another host has just made may seem missing until a cache expires.
//
// The operations here try again for a while. They block their thread meanwhile, so each gives up well before
// the run's lock would lapse.

import { dirname } from "node:path";
import type { FileSystem } from "./file-system.js";
import { errorCodeOf } from "./system-errors.js";

const PASSING_ERRORS = ["EPERM", "EBUSY", "ESTALE", ...(process.platform === "win32" ? ["EACCES"] : [])];
const PASSING_ERROR_MS = 15_000;
const MISSING_FILE_MS = { shared: 30_000, local: 100 };
const LONGEST_PAUSE_MS = 500;

/** Returns the pauses between the attempts of a retry, and waits out each before it yields. */
function* pausesWithin(patienceMs: number): Generator<void> {
  const [deadline, cell] = [performance.now() + patienceMs, new Int32Array(new SharedArrayBuffer(4))];
  for (let pause = 1; performance.now() < deadline; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    Atomics.wait(cell, 0, 0, pause);
    yield;
  }
}

/** Repeats an operation for as long as it fails in a way that may pass. It is told whether it has failed before. */
export function withRetries<Result>(operation: (isRetry: boolean) => Result): Result {
  for (let pauses: Generator<void> | undefined; ; ) {
    try {
      return operation(pauses !== undefined);
    } catch (error) {
      pauses ??= pausesWithin(PASSING_ERROR_MS);
      if (!PASSING_ERRORS.includes(errorCodeOf(error)) || pauses.next().done) throw error;
    }
  }
}

export function renameOver(fileSystem: FileSystem, from: string, to: string): void {
  withRetries(() => fileSystem.rename(from, to));
}

export function removeFile(fileSystem: FileSystem, path: string): void {
  withRetries(() => fileSystem.remove(path));
}

export async function removeFileInBackground(fileSystem: FileSystem, path: string): Promise<void> {
  try {
    await fileSystem.removeInBackground(path);
  } catch (error) {
    if (!PASSING_ERRORS.includes(errorCodeOf(error))) throw error;
    removeFile(fileSystem, path);
  }
}

let isInCluster = false;

/** Says that other hosts write this thread's runs, whatever their mounts look like. */
export function expectOtherHosts(): void {
  isInCluster = true;
}

export function expectsOtherHosts(): boolean {
  return isInCluster;
}

/** A damaged run may lack thousands of files, so after one wait in vain its folder gets no other for a while. */
let lastWaitInVain = { folder: "", quietUntil: 0 };

/** `look` uses a file that ought to be there, and returns null if it is not. It is repeated for a while. */
export function awaitFile<Found>(
  fileSystem: FileSystem,
  path: string,
  look: () => Found | null,
): Found | null {
  const atOnce = withRetries(look);
  if (atOnce !== null) return atOnce;
  const folder = dirname(path);
  if (!withRetries(() => fileSystem.stat(folder))?.isDirectory) return null;
  if (folder === lastWaitInVain.folder && performance.now() < lastWaitInVain.quietUntil) return null;
  const isShared = isInCluster || fileSystem.isShared(folder);
  const patienceMs = isShared ? MISSING_FILE_MS.shared : MISSING_FILE_MS.local;
  for (const _ of pausesWithin(patienceMs)) {
    // Listing a folder makes an NFS client ask the server whether it has changed.
    withRetries(() => fileSystem.list(folder));
    const found = withRetries(look);
    if (found !== null) return found;
  }
  lastWaitInVain = { folder, quietUntil: performance.now() + MISSING_FILE_MS.shared };
  return null;
}
