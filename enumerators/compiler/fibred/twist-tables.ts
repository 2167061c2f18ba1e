// This writes the tables by which fibres.kernel.ts maps twists, and the record of its chunk.

import { roundUp } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES } from "../../../src/base/layout/index.js";
import { KiB } from "../../../src/base/units.js";
import { type Address, kernelConstants, type Workspace } from "../../../src/base/workspace.js";
import { type CoreOrbit, type Transform, twistOf } from "../index.js";
import { DIGIT_VALUES, digitsOf, forEachColour } from "../ranked/index.js";
import { type TwistedSlot, type TwistNumbering, withoutTwists } from "./twists.js";

/** The value of a group of digits fits in a byte. */
const GROUP_VALUES = 256;
/** A plane or a list has room for the 16 items that begin at its last state. */
const PLANE_BYTES = CHUNK_ENTRIES + 64;
const LIST_BYTES = 4 * PLANE_BYTES;

interface Kernel {
  readonly LANES: number;
  readonly DIGIT_BYTES: number;
  readonly MOVE_TERM_BYTES: number;
  readonly SYMMETRY_TERM_BYTES: number;
  readonly CHUNK_BYTES: number;
  readonly LISTS: number;
  writeDigit(
    digit: Address,
    radix: number,
    groupRadix: number,
    plane: Address,
    impliedPlane: Address,
    impliedSum: number,
  ): void;
  writeMoveTerm(term: Address, plane: Address, twist: number, orientations: number): void;
  writeSymmetryTerm(
    term: Address,
    source: number,
    baseByte: number,
    kinds: Address,
    tables: Address,
    tableBytes: number,
  ): void;
  writeChunk(
    chunk: Address,
    digits: Address,
    digitCount: number,
    symmetryTerms: Address,
    fibreSize: number,
    lists: Address,
    listBytes: number,
  ): void;
}

/** A digit has a weight within its group. Only the last of a group has a `groupRadix` other than 0. */
interface GroupedDigit extends TwistedSlot {
  readonly weight: number;
  groupRadix: number;
}

/** A symmetry has a table of this size for each slot and each kind of piece. */
function tableBytesOf({ orientations }: CoreOrbit): number {
  return roundUp(orientations, kernelConstants<Kernel>("fibres").LANES);
}

function grouped(digits: readonly TwistedSlot[]): GroupedDigit[] {
  const found: GroupedDigit[] = [];
  let last: GroupedDigit | undefined;
  for (const digit of digits.toReversed()) {
    if (last && last.groupRadix * digit.orientations <= GROUP_VALUES) {
      found.unshift({ ...digit, weight: last.groupRadix, groupRadix: 0 });
      last.groupRadix *= digit.orientations;
    } else {
      last = { ...digit, weight: 1, groupRadix: digit.orientations };
      found.unshift(last);
    }
  }
  return found;
}

export class TwistTables {
  readonly chunk: Address;
  /** These are the terms of each move, and those of the move that changes nothing. */
  readonly moves: readonly Address[];
  readonly identity: Address;
  private readonly kernel: Kernel;
  /** Each of these slots has a plane, and a term in each move. */
  private readonly slots: readonly TwistedSlot[];
  private readonly planes: Address;

  static workspaceBytes({ core, digits, implied }: TwistNumbering): number {
    const tableBytes = Math.max(...core.orbits.map((orbit) => orbit.kinds.length * tableBytesOf(orbit)));
    const perSlot = PLANE_BYTES + 64 * (core.moves.length + 1) + core.symmetries.length * (256 + tableBytes);
    const perMove = 128;
    return (
      perSlot * (digits.length + implied.length + 1) +
      perMove * core.moves.length +
      DIGIT_VALUES * core.orbitOf.length +
      4 * LIST_BYTES +
      4 * KiB
    );
  }

  constructor(
    private readonly twists: TwistNumbering,
    private readonly workspace: Workspace,
  ) {
    const { core, implied, size } = twists;
    const digits = grouped(twists.digits);
    this.kernel = workspace.kernelWithConstants("fibres");
    this.slots = [...digits, ...implied];
    this.planes = workspace.allocate(PLANE_BYTES * (this.slots.length + 1));
    this.moves = core.moves.map(([{ transform }]) => this.writeMove(transform));
    this.identity = this.writeMove(core.symmetries[0]);
    this.chunk = workspace.allocate(this.kernel.CHUNK_BYTES);
    this.kernel.writeChunk(
      this.chunk,
      this.writeDigits(digits),
      digits.length,
      this.writeSymmetries(digits),
      size,
      workspace.allocate(this.kernel.LISTS * LIST_BYTES),
      LIST_BYTES,
    );
  }

  private placeOf(slot: number): number {
    return this.slots.findIndex((twisted) => twisted.slot === slot);
  }

  private planeOf(slot: number): Address {
    return this.planes + PLANE_BYTES * this.placeOf(slot);
  }

  private writeDigits(digits: readonly GroupedDigit[]): Address {
    const { kernel } = this;
    const records = this.workspace.allocate(kernel.DIGIT_BYTES * digits.length);
    const sparePlane = this.planes + PLANE_BYTES * this.slots.length;
    digits.forEach(({ slot, orbit, orientations, groupRadix }, place) => {
      const last = this.twists.implied.find((one) => one.orbit === orbit);
      const impliedPlane = last ? this.planeOf(last.slot) : sparePlane;
      const record = records + kernel.DIGIT_BYTES * place;
      kernel.writeDigit(record, orientations, groupRadix, this.planeOf(slot), impliedPlane, last?.sum ?? 0);
    });
    return records;
  }

  /** A move twists whatever piece it brings to a slot by the same amount, so the first colour shows that. */
  private writeMove({ sources, tables }: Transform): Address {
    const { kernel, slots } = this;
    const terms = this.workspace.allocate(kernel.MOVE_TERM_BYTES * slots.length);
    slots.forEach(({ slot, orientations }, place) => {
      const term = terms + kernel.MOVE_TERM_BYTES * place;
      kernel.writeMoveTerm(term, this.planeOf(sources[slot]), tables[slot][0], orientations);
    });
    return terms;
  }

  private writeSymmetries(digits: readonly GroupedDigit[]): Address {
    const { kernel, workspace } = this;
    const { core } = this.twists;
    const { orbits, orbitOf, symmetries } = core;
    const kindTables = workspace.allocateZeroed(DIGIT_VALUES * orbitOf.length);
    const byteOf: number[] = [];
    forEachColour(digitsOf(withoutTwists(core)), (byte, value, slot, kind) => {
      byteOf[slot] = byte;
      workspace.u8[kindTables + DIGIT_VALUES * slot + value] = kind;
    });
    const terms = workspace.allocate(kernel.SYMMETRY_TERM_BYTES * digits.length * symmetries.length);
    let term = terms;
    for (const { sources, tables } of symmetries) {
      for (const { slot, orbit, weight } of digits) {
        const source = sources[slot];
        const from = orbits[orbitOf[source]];
        const tableBytes = tableBytesOf(from);
        const parts = new Uint8Array(tableBytes * from.kinds.length);
        for (const [colour, kind] of from.kindOf.entries())
          parts[tableBytes * kind + twistOf(from, colour)] =
            weight * twistOf(orbits[orbit], tables[slot][colour]);
        const kinds = kindTables + DIGIT_VALUES * source;
        kernel.writeSymmetryTerm(
          term,
          this.placeOf(source),
          byteOf[source],
          kinds,
          workspace.copyIn(parts),
          tableBytes,
        );
        term += kernel.SYMMETRY_TERM_BYTES;
      }
    }
    return terms;
  }
}
