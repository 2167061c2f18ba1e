import { join } from "node:path";
import type { FileSystem } from "../src/base/files/index.js";
import { InputFile, OutputFile } from "../src/base/files/index.js";
import type { Layout } from "../src/base/layout/index.js";
import type { Range } from "../src/base/ranges.js";
import type { Address, Workspace } from "../src/base/workspace.js";
import { BlockCodec, maxBlockBytes } from "./block-codec.js";
import { type Checksum, checksumIn } from "./checksum.js";
import { ReadWindows } from "./read-windows.js";
import { checksumFailure, decodeRecords, readRecords, type StoredFile } from "./records.js";

/** Several threads share the process's limit on open files, so each keeps at most this many. */
const MAX_OPEN_FILES = 200;

/**
 * A store gives one task the data files of a run, with the codec and the buffers that reading and writing
 * need.
 */
export class Store {
  readonly codec: BlockCodec;
  readonly checksum: Checksum;
  /** This has room for one stored block. */
  readonly blockBuffer: Address;
  private readonly inputs = new Map<string, InputFile>();
  private readonly outputs: OutputFile[] = [];
  private readonly indexes = new Map<string, Uint32Array>();
  private readonly windows = new ReadWindows();

  static workspaceBytes(layout: Layout): number {
    return maxBlockBytes(layout) + 16_384;
  }

  constructor(
    private readonly fileSystem: FileSystem,
    readonly directory: string,
    readonly layout: Layout,
    readonly workspace: Workspace,
  ) {
    this.codec = new BlockCodec(workspace, layout);
    this.checksum = checksumIn(workspace);
    this.blockBuffer = workspace.allocate(maxBlockBytes(layout));
  }

  /** The file stays open only until others push it out, so callers ask again for each read. */
  input(name: string): InputFile {
    let file = this.inputs.get(name);
    if (!file) {
      if (this.inputs.size >= MAX_OPEN_FILES) {
        const [[oldestName, oldest]] = this.inputs;
        this.inputs.delete(oldestName);
        oldest.close();
      }
      file = new InputFile(this.fileSystem, join(this.directory, name), { isExpected: true });
      this.inputs.set(name, file);
    }
    return file;
  }

  output(name: string, allowance: number): OutputFile {
    const file = new OutputFile(this.fileSystem, join(this.directory, name), allowance);
    this.outputs.push(file);
    return file;
  }

  index({ file, bytes, indexBytes, indexChecksum }: StoredFile): Uint32Array {
    let index = this.indexes.get(file);
    if (!index) {
      index = readRecords(this.input(file), bytes - indexBytes, indexBytes, indexChecksum);
      this.indexes.set(file, index);
    }
    return index;
  }

  read(name: string, position: number, into: Address, bytes: number): void {
    const file = this.input(name);
    const held = this.windows.bytesAt(file, position, bytes);
    if (held) this.workspace.u8.set(held, into);
    else file.read(this.workspace.bytes(into, bytes), position);
  }

  /** Reads the directory of `length` bytes that ends a bucket, which has this range of a segment's bytes. */
  readDirectory(segment: StoredFile, bucket: Range, length: number, checksum: number): Uint32Array {
    const [file, position] = [this.input(segment.file), bucket.to - length];
    this.windows.cover(file, bucket, segment.bytes - segment.indexBytes);
    const held = this.windows.bytesAt(file, position, length);
    return held
      ? decodeRecords(held, checksum, file, position)
      : readRecords(file, position, length, checksum);
  }

  /** Checks bytes that were read from `position` of the named file. */
  check(name: string, position: number, address: Address, bytes: number, checksum: number): void {
    if (this.checksum(address, bytes) !== checksum) throw checksumFailure(this.input(name), position);
  }

  close(): void {
    for (const file of [...this.inputs.values(), ...this.outputs.splice(0)]) file.close();
    this.inputs.clear();
  }
}
