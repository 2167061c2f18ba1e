import { roundUp } from "../src/units/index.js";
import type { Address, Workspace } from "../src/wasm/index.js";

interface Kernel {
  restart(): void;
  buildCompactions(table: Address): void;
  encodeGaps8(entries: Address, count: number, out: Address, scratch: Address): number;
  encodeGaps16(entries: Address, count: number, out: Address): number;
  encodeBits(entries: Address, count: number, out: Address, bytes: number): void;
  paintNibbles(entries: Address, count: number, nibbles: Address, nibble: number): void;
  decodeGaps8(code: Address, bytes: number, out: Address, compactions: Address): number;
  decodeGaps16(code: Address, bytes: number, out: Address): number;
  decodeBits(code: Address, bytes: number, out: Address): number;
  decodeNibbles(code: Address, bytes: number, out: Address, nibble: number): number;
}

/** How a block is stored. The numbers are part of the run format. */
export const Encoding = { list: 0, gaps16: 1, gaps8: 2, bits: 3, nibbles: 4 } as const;
export type Encoding = (typeof Encoding)[keyof typeof Encoding];

/** Receives part of a sorted list of u32 entries. The list is valid during the call only. */
export type EntryVisitor = (entries: Address, count: number) => void;

/** The most entries that a visitor gets at once: few enough to stay in the first-level cache. */
export const CHUNK_ENTRIES = 2048;

/** By encoding, the most bytes that decode to at most one chunk. */
const CHUNK_BYTES = [
  CHUNK_ENTRIES * 4,
  CHUNK_ENTRIES * 2,
  CHUNK_ENTRIES,
  CHUNK_ENTRIES / 8,
  CHUNK_ENTRIES / 2,
];

export function nibbleBytes(blockSize: number): number {
  return roundUp(blockSize, 32) / 2;
}

function bitmapBytes(blockSize: number): number {
  return roundUp(blockSize, 64) / 8;
}

/** The encoding whose worst case is shortest. No choice is longer than the bitmap and a vector. */
function chooseEncoding(count: number, blockSize: number): Encoding {
  const list = 4 * count;
  const gaps16 = 2 * (count + blockSize / 0xffff) + 8;
  const gaps8 = count + blockSize / 0xff + 8;
  const least = Math.min(list, gaps16, gaps8, bitmapBytes(blockSize));
  if (least === list) return Encoding.list;
  if (least === gaps16) return Encoding.gaps16;
  return least === gaps8 ? Encoding.gaps8 : Encoding.bits;
}

/** The stored size of a block of `count` entries spread at random. */
export function expectedBlockBytes(count: number, blockSize: number): number {
  const unitsPerEntry = (skip: number): number => 1 / -Math.expm1((-skip * count) / blockSize);
  switch (chooseEncoding(count, blockSize)) {
    case Encoding.list:
      return 4 * count;
    case Encoding.gaps16:
      return 2 * count * unitsPerEntry(0xffff) + 8;
    case Encoding.gaps8:
      return count * unitsPerEntry(0xff) + 8;
    default:
      return bitmapBytes(blockSize);
  }
}

export class BlockCodec {
  /** No stored block is longer. */
  readonly maxBytes: number;
  private readonly kernel: Kernel;
  private readonly compactions: Address;
  private readonly chunk: Address;

  constructor(
    private readonly workspace: Workspace,
    private readonly blockSize: number,
  ) {
    this.maxBytes = nibbleBytes(blockSize) + 64;
    this.kernel = workspace.kernel("block-codec");
    this.compactions = workspace.allocate(256 * 16);
    this.chunk = workspace.allocate(CHUNK_ENTRIES * 4);
    this.kernel.buildCompactions(this.compactions);
  }

  /** Stores a non-empty sorted list at `out`, which has room for `maxBytes`. */
  encode(entries: Address, count: number, out: Address): { encoding: Encoding; bytes: number } {
    const encoding = chooseEncoding(count, this.blockSize);
    switch (encoding) {
      case Encoding.list:
        this.workspace.u8.copyWithin(out, entries, entries + 4 * count);
        return { encoding, bytes: 4 * count };
      case Encoding.gaps16:
        return { encoding, bytes: this.kernel.encodeGaps16(entries, count, out) };
      case Encoding.gaps8:
        return { encoding, bytes: this.kernel.encodeGaps8(entries, count, out, this.chunk) };
      default:
        this.kernel.encodeBits(entries, count, out, bitmapBytes(this.blockSize));
        return { encoding, bytes: bitmapBytes(this.blockSize) };
    }
  }

  paintNibbles(entries: Address, count: number, nibbles: Address, nibble: number): void {
    this.kernel.paintNibbles(entries, count, nibbles, nibble);
  }

  /** Lists a stored block; of nibbles, the entries that hold `nibble`. The visitor must not decode. */
  decode(encoding: Encoding, code: Address, bytes: number, nibble: number, visit: EntryVisitor): void {
    const step = CHUNK_BYTES[encoding];
    this.kernel.restart();
    for (let at = code, end = code + bytes; at < end; at += step) {
      const count = this.decodeChunk(encoding, at, Math.min(step, end - at), nibble);
      if (count > 0) visit(this.chunk, count);
    }
  }

  private decodeChunk(encoding: Encoding, code: Address, bytes: number, nibble: number): number {
    switch (encoding) {
      case Encoding.list:
        this.workspace.u8.copyWithin(this.chunk, code, code + bytes);
        return bytes / 4;
      case Encoding.gaps16:
        return this.kernel.decodeGaps16(code, bytes, this.chunk);
      case Encoding.gaps8:
        return this.kernel.decodeGaps8(code, bytes, this.chunk, this.compactions);
      case Encoding.bits:
        return this.kernel.decodeBits(code, bytes, this.chunk);
      case Encoding.nibbles:
        return this.kernel.decodeNibbles(code, bytes, this.chunk, nibble);
    }
  }
}
