import { randomBytes } from "node:crypto";
import { BudgetError, DamageError, StorageError } from "../errors.js";
import type { FileSystem } from "./file-system.js";

/** Turns an operating-system error into an expected failure, and leaves any other error as it is. */
export function explainSystemError(error: unknown, path?: string): unknown {
  const failure = error as NodeJS.ErrnoException;
  if (!(error instanceof Error) || !failure.syscall) return error;
  const place = path ?? failure.path ?? "the run directory";
  if (failure.code === "ENOSPC" || failure.code === "EDQUOT") {
    return new BudgetError(`The disk is full at ${place}. Make room, then resume.`);
  }
  const cause = failure.message.split(",")[0];
  return new StorageError(`Cannot ${failure.syscall} ${place} (${cause}).`);
}

/** Returns a part of a file name that no other task or process will pick. */
export function uniqueTag(): string {
  return randomBytes(6).toString("hex");
}

export class InputFile {
  private readonly descriptor: number;

  constructor(
    private readonly fileSystem: FileSystem,
    readonly path: string,
  ) {
    try {
      this.descriptor = fileSystem.open(path, "read");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") throw new DamageError(path, "it is missing");
      throw explainSystemError(error, path);
    }
  }

  /** Reads until `into` is full or the file ends, and returns the number of bytes. */
  readUpTo(into: Uint8Array, position: number): number {
    try {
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
    } catch (error) {
      throw explainSystemError(error, this.path);
    }
  }

  read(into: Uint8Array, position: number): void {
    if (this.readUpTo(into, position) < into.length) throw new DamageError(this.path, "it is cut short");
  }

  close(): void {
    this.fileSystem.close(this.descriptor);
  }
}

/** This is thrown in place of a write that would take a file past the room reserved for it. */
export class AllowanceExceeded extends Error {}

/** An output file is new, and one task writes it from start to end. It is created with its first byte. */
export class OutputFile {
  /** The file will have this length once all the writes that have begun have ended. */
  bytes = 0;
  private descriptor: number | null = null;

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
      const [descriptor, position] = this.claim(bytes.length);
      for (let done = 0; done < bytes.length; ) {
        done += await this.fileSystem.writeInBackground(descriptor, bytes.subarray(done), position + done);
      }
    } catch (error) {
      throw explainSystemError(error, this.path);
    }
  }

  close(): void {
    const { descriptor } = this;
    this.descriptor = null;
    if (descriptor !== null) this.fileSystem.close(descriptor);
  }

  private claim(length: number): [descriptor: number, position: number] {
    if (this.bytes + length > this.allowance) throw new AllowanceExceeded();
    this.descriptor ??= this.fileSystem.open(this.path, "create");
    this.bytes += length;
    return [this.descriptor, this.bytes - length];
  }
}

/** Reads to the end of the file that was opened, even if another is renamed over it meanwhile. */
export function readWholeFile(fileSystem: FileSystem, path: string): Buffer {
  const file = new InputFile(fileSystem, path);
  try {
    for (let room = (fileSystem.stat(path)?.bytes ?? 0) + 1; ; room *= 2) {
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
