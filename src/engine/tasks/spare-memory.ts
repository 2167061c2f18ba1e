import { MiB } from "../../base/units.js";

const SLAB_BYTES = 64 * MiB;

/**
 * A workspace cannot pass 2 GiB, so this is a thread's memory beyond that. Kernels cannot see it, so data is
 * copied in and out. It is kept from one task to the next, since memory that awaits the garbage collector
 * would count against the budget.
 */
export class SpareMemory {
  private readonly slabs: Uint8Array[] = [];

  constructor(private readonly bytes: number) {}

  /** Returns how many pieces of this size fit. */
  static capacity(bytes: number, pieceBytes: number): number {
    return Math.floor(bytes / SLAB_BYTES) * Math.floor(SLAB_BYTES / pieceBytes);
  }

  /** Returns as many of the wanted pieces as fit. They hold whatever the last task left. */
  take(wanted: number, pieceBytes: number): Uint8Array[] {
    const perSlab = Math.floor(SLAB_BYTES / pieceBytes);
    const length = Math.min(wanted, SpareMemory.capacity(this.bytes, pieceBytes));
    return Array.from({ length }, (_, piece) => {
      const [slab, start] = [Math.floor(piece / perSlab), (piece % perSlab) * pieceBytes];
      this.slabs[slab] ??= new Uint8Array(SLAB_BYTES);
      return this.slabs[slab].subarray(start, start + pieceBytes);
    });
  }
}
