import { randomBytes } from "node:crypto";
import { DamageError } from "../errors.js";
import type { FileSystem } from "./file-system.js";
import { awaitFile, withRetries } from "./retries.js";
import { errorCodeOf, explainSystemError } from "./system-errors.js";

/** Returns a part of a file name that no other task or process will pick. */
export function uniqueTag(): string {
  return randomBytes(6).toString("hex");
}

export interface ReadOptions {
  /** A manifest or another host says that the file exists, so it is waited for if it seems to be missing. */
  readonly isExpected?: boolean;
}

export class InputFile {
  private descriptor: number;

  constructor(
    private readonly fileSystem: FileSystem,
    readonly path: string,
    private readonly options: ReadOptions = {},
  ) {
    try {
      this.descriptor = withRetries(() => this.open());
    } catch (error) {
      throw explainSystemError(error, path);
    }
  }

  /** Reads until `into` is full or the file ends, and returns the number of bytes. */
  readUpTo(into: Uint8Array, position: number): number {
    try {
      // The path may name another file after a retry, so each attempt reads all the bytes anew.
      return withRetries((isRetry) => {
        if (isRetry) this.reopen();
        let done = 0;
        while (done < into.length) {
          const read = this.fileSystem.read(
            this.descriptor,
            done ? into.subarray(done) : into,
            position + done,
          );
          if (read === 0) break;
          done += read;
        }
        return done;
      });
    } catch (error) {
      throw explainSystemError(error, this.path);
    }
  }

  read(into: Uint8Array, position: number): void {
    if (this.readUpTo(into, position) < into.length) throw new DamageError(this.path, "it is cut short");
  }

  close(): void {
    try {
      this.fileSystem.close(this.descriptor);
    } catch (error) {
      // The descriptor is freed all the same, and nothing was written through it.
      if (errorCodeOf(error) !== "ESTALE") throw error;
    }
  }

  private open(): number {
    const { fileSystem, path } = this;
    const attempt = (): number | null => {
      try {
        return fileSystem.open(path, "read");
      } catch (error) {
        if (errorCodeOf(error) === "ENOENT") return null;
        throw error;
      }
    };
    const descriptor = this.options.isExpected ? awaitFile(fileSystem, path, attempt) : attempt();
    if (descriptor === null) throw new DamageError(path, "it is missing");
    return descriptor;
  }

  private reopen(): void {
    const fresh = this.open();
    this.close();
    this.descriptor = fresh;
  }
}

/** This is thrown in place of a write that would take a file past the room reserved for it. */
export class AllowanceExceeded extends Error {}

/** An output file is new, and one task writes it from start to end. It is created with its first byte. */
export class OutputFile {
  /** The file will have this length once all the writes that have begun have ended. */
  bytes = 0;
  private descriptor: number | null = null;
  /** This is null if the file system has refused, and undefined until it is asked. */
  private uncachedDescriptor: number | null | undefined;

  constructor(
    private readonly fileSystem: FileSystem,
    readonly path: string,
    private readonly allowance: number = Number.POSITIVE_INFINITY,
  ) {}

  append(bytes: Uint8Array): void {
    try {
      const [descriptor, position] = this.claim(bytes.length);
      for (let done = 0; done < bytes.length; ) {
        done += this.fileSystem.write(descriptor, bytes.subarray(done), position + done);
      }
    } catch (error) {
      throw explainSystemError(error, this.path);
    }
  }

  /** The caller leaves `bytes` untouched, and the file open, until the promise settles. */
  async appendInBackground(bytes: Uint8Array): Promise<void> {
    try {
      await this.writeInBackground(bytes, ...this.claim(bytes.length));
    } catch (error) {
      throw explainSystemError(error, this.path);
    }
  }

  /**
   * This is like `appendInBackground`, but leaves no copy in the page cache, if the file system allows that. The bytes
   * are whole multiples of `UNCACHED_UNIT`, as are their address and the length of the file so far.
   */
  async appendUncached(bytes: Uint8Array): Promise<void> {
    try {
      const [descriptor, position] = this.claim(bytes.length);
      if (!(await this.writeUncached(bytes, position)))
        await this.writeInBackground(bytes, descriptor, position);
    } catch (error) {
      throw explainSystemError(error, this.path);
    }
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = null;
    try {
      this.closeUncached();
    } finally {
      if (descriptor !== null) this.fileSystem.close(descriptor);
    }
  }

  private async writeInBackground(bytes: Uint8Array, descriptor: number, position: number): Promise<void> {
    for (let done = 0; done < bytes.length; ) {
      done += await this.fileSystem.writeInBackground(descriptor, bytes.subarray(done), position + done);
    }
  }

  /** Returns false if the bytes must be written in the ordinary way. */
  private async writeUncached(bytes: Uint8Array, position: number): Promise<boolean> {
    if (this.uncachedDescriptor === undefined)
      this.uncachedDescriptor = this.fileSystem.openUncached?.(this.path) ?? null;
    if (this.uncachedDescriptor === null) return false;
    try {
      await this.writeInBackground(bytes, this.uncachedDescriptor, position);
      return true;
    } catch (error) {
      // The device wants larger units, or a short write has left part of one.
      if (errorCodeOf(error) !== "EINVAL") throw error;
      this.closeUncached();
      return false;
    }
  }

  private closeUncached(): void {
    const { uncachedDescriptor } = this;
    this.uncachedDescriptor = null;
    if (typeof uncachedDescriptor === "number") this.fileSystem.close(uncachedDescriptor);
  }

  private claim(length: number): [descriptor: number, position: number] {
    if (this.bytes + length > this.allowance) throw new AllowanceExceeded();
    this.descriptor ??= withRetries(() => this.fileSystem.open(this.path, "create"));
    this.bytes += length;
    return [this.descriptor, this.bytes - length];
  }
}

/** If another file is renamed over this one meanwhile, it returns the whole of one of the two. */
export function readWholeFile(fileSystem: FileSystem, path: string, options?: ReadOptions): Buffer {
  const file = new InputFile(fileSystem, path, options);
  try {
    for (let room = (withRetries(() => fileSystem.stat(path))?.bytes ?? 0) + 1; ; room *= 2) {
      const buffer = Buffer.allocUnsafeSlow(room);
      const length = file.readUpTo(buffer, 0);
      if (length < room) return buffer.subarray(0, length);
    }
  } finally {
    file.close();
  }
}

export function writeWholeFile(fileSystem: FileSystem, path: string, bytes: Uint8Array): void {
  const file = new OutputFile(fileSystem, path);
  try {
    file.append(bytes);
  } finally {
    file.close();
  }
}

/** A file system that answers a directory's sync with one of these has no such operation, and needs none. */
const CANNOT_SYNC = ["EINVAL", "ENOTSUP", "EOPNOTSUPP", "ENOSYS"];

/** Makes the names in a folder durable, as far as the file system can. */
export async function syncFolder(fileSystem: FileSystem, path: string): Promise<void> {
  await fileSystem.syncDirectory(path).catch((error) => {
    if (!CANNOT_SYNC.includes(errorCodeOf(error))) throw error;
  });
}
