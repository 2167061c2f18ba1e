// The operating system keeps a copy of all that is written, in its page cache. That pays for a file that is soon
// read back. For the last level of a search it does not: that level is usually most of the run, and nothing reads it.
// Its copy pushes out the spills, and on a virtual machine a fresh page can cost more than finding the states in it.

import { roundUp } from "../src/base/arithmetic.js";
import { type OutputFile, UNCACHED_UNIT } from "../src/base/files/index.js";
import { MiB } from "../src/base/units.js";
import type { Address, Workspace } from "../src/base/workspace.js";
import { BackgroundWrite } from "./background-write.js";

const BATCH_BYTES = 1 * MiB;

/**
 * This appends to a file past the page cache. Such a write lasts until the disk has the bytes, so it is made in the
 * background, from a buffer of its own.
 */
export class UncachedOutput {
  readonly write = new BackgroundWrite();
  private readonly batch: Address;

  constructor(
    private readonly workspace: Workspace,
    private readonly file: OutputFile,
  ) {
    this.batch = roundUp(workspace.allocate(BATCH_BYTES + UNCACHED_UNIT), UNCACHED_UNIT);
  }

  /** Starts writing some whole units. The caller may change them once the promise resolves. */
  async append(start: Address, bytes: number): Promise<void> {
    for (const end = start + bytes; start < end; start += BATCH_BYTES) {
      const length = Math.min(BATCH_BYTES, end - start);
      await this.write.finished();
      this.workspace.u8.copyWithin(this.batch, start, start + length);
      this.write.track(this.file.appendUncached(this.workspace.bytes(this.batch, length)));
    }
  }
}
