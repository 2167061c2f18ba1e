import { CHUNK_ENTRIES } from "../../src/base/layout/index.js";
import type { Address, Workspace } from "../../src/base/workspace.js";

interface Kernel {
  areEqual(first: Address, second: Address, bytes: number): number;
}

/**
 * A search applies each move in turn to one chunk of entries. A multiplier that must unpack them first keeps a copy of
 * the last chunk here, and so unpacks each only once.
 */
export class LastChunk {
  private readonly kernel: Kernel;
  private readonly copy: Address;
  private bytes = 0;
  private firstIndex = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly entryBytes: number,
  ) {
    this.kernel = workspace.kernel("last-chunk");
    this.copy = workspace.allocate(entryBytes * CHUNK_ENTRIES);
  }

  /**
   * Makes these entries the last chunk, and tells whether that was another before. If an entry means something else in
   * each block, the caller gives the `firstIndex` of theirs.
   */
  changeTo(entries: Address, count: number, firstIndex = 0): boolean {
    const bytes = count * this.entryBytes;
    const isAlike = bytes === this.bytes && firstIndex === this.firstIndex;
    if (isAlike && this.kernel.areEqual(entries, this.copy, bytes)) return false;
    this.workspace.u8.copyWithin(this.copy, entries, entries + bytes);
    this.bytes = bytes;
    this.firstIndex = firstIndex;
    return true;
  }
}
