// A run has one writer at a time. A writer creates an empty file whose name says who it is, and then looks
// for the files of others. Of two that do so at once, at least one sees the other and backs off. The file has
// no content, so no crash can leave it half written.

import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { LockError } from "../src/base/errors.js";
import { uniqueTag } from "../src/base/files/index.js";
import { lifeOf, processTable, UNKNOWN_LIFE } from "./process-identity.js";
import type { RunDirectory } from "./run-directory.js";

/** A lock needs only the folders of a run, whatever its manifest holds. */
type RunFolders = Pick<RunDirectory, "fileSystem" | "path" | "checkpoints" | "entriesOf">;

const HEARTBEAT_MS = 5_000;
/** A writer on another host cannot be looked up, so it counts as dead once it has been silent this long. */
const LAPSE_MS = 60_000;
const ATTEMPTS = 5;
const LOCK_FILE = /^lock\.(\d+)\.(\w+)\.(\w+)\.(\d+)\.\w+\.(.*)$/;

export interface Writer {
  readonly pid: number;
  readonly host: string;
}

interface LockFile extends Writer {
  readonly path: string;
  readonly isLocal: boolean;
  readonly isLive: boolean;
}

/** A copy of a run has another inode, and so leaves the original's lock behind. */
function inodeOf({ fileSystem, checkpoints }: RunFolders): string {
  return fileSystem.stat(checkpoints)?.inode ?? "0";
}

function lockFilesIn(directory: RunFolders): LockFile[] {
  return directory.entriesOf(directory.checkpoints).flatMap((name) => {
    const match = LOCK_FILE.exec(name);
    const path = join(directory.checkpoints, name);
    const facts = match && directory.fileSystem.stat(path);
    if (!match || !facts) return [];
    const [, pid, life, table, inode, host] = match;
    const isLocal = table === processTable();
    const isRunning = isLocal
      ? [life, UNKNOWN_LIFE].includes(lifeOf(Number(pid)) ?? "")
      : Date.now() - facts.modifiedMs < LAPSE_MS;
    return [{ path, pid: Number(pid), host, isLocal, isLive: isRunning && inode === inodeOf(directory) }];
  });
}

export function findWriter(directory: RunFolders): Writer | null {
  const lockFile = lockFilesIn(directory).find(({ isLive }) => isLive);
  return lockFile ? { pid: lockFile.pid, host: lockFile.host } : null;
}

function refusal(directory: RunFolders, { pid, host, isLocal }: LockFile): LockError {
  const advice = isLocal ? "" : ` If it has died, its lock lapses within ${LAPSE_MS / 1000} s.`;
  return new LockError(
    `${directory.path} is being written by process ${pid} on ${host}. Stop it, or wait.${advice}`,
  );
}

export class Lock {
  private readonly heartbeat: NodeJS.Timeout;

  static async acquire(directory: RunFolders): Promise<Lock> {
    const { fileSystem } = directory;
    const host = hostname().replace(/[^\w.-]/g, "_");
    const fields = [process.pid, lifeOf(process.pid), processTable(), inodeOf(directory), uniqueTag(), host];
    const path = join(directory.checkpoints, `lock.${fields.join(".")}`);
    for (let attempt = 1; ; attempt++) {
      const holder = lockFilesIn(directory).find(({ isLive }) => isLive);
      if (holder && attempt >= ATTEMPTS) throw refusal(directory, holder);
      if (!holder) {
        const lock = new Lock(directory, path);
        try {
          fileSystem.close(fileSystem.open(path, "create"));
          const others = lockFilesIn(directory).filter((lockFile) => lockFile.path !== path);
          if (!others.some(({ isLive }) => isLive)) {
            for (const dead of others) fileSystem.remove(dead.path);
            return lock;
          }
        } catch (error) {
          lock.release();
          throw error;
        }
        lock.release();
      }
      // Two that start together both back off, and chance lets one come first.
      await sleep(Math.random() * 40);
    }
  }

  private constructor(
    private readonly directory: RunFolders,
    readonly path: string,
  ) {
    this.heartbeat = setInterval(() => {
      try {
        directory.fileSystem.touch(path);
      } catch {
        // If the lock is gone, the next commit says so.
      }
    }, HEARTBEAT_MS).unref();
  }

  /** A writer that was frozen until its lock lapsed must not commit over its successor. */
  confirm(): void {
    if (this.directory.fileSystem.stat(this.path)) return;
    throw new LockError(
      `This process no longer holds the lock on ${this.directory.path}. It has stopped writing.`,
    );
  }

  release(): void {
    clearInterval(this.heartbeat);
    this.directory.fileSystem.remove(this.path);
  }
}
