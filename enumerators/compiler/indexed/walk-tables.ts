// A search by IDA* follows one state at a time through a pattern database. It keeps the state's bucket, row and
// column, and makes a move by one link and two maps. This file lists those for an abstraction that the engine has
// indexed, and says how to find the three numbers from a whole state.

import { MiB } from "../../../src/base/units.js";
import { Workspace } from "../../../src/base/workspace.js";
import type { Definition } from "../../definitions/index.js";
import type { Reductions, Space, SplitIndexing } from "../../space.js";
import { type Abstraction, abstractPattern } from "../abstraction.js";
import { Compilation, type Core, type CoreState } from "../index.js";
import type { IndexTables } from "../index-options.js";
import { tabulatedImage } from "./block-links.js";
import { coordinatesOf, type InnerCoordinate } from "./coordinates.js";
import { FORWARDS, InnerMaps } from "./inner-maps.js";
import type { EntryCoordinateTables, LinkTables } from "./link-tables.js";

/**
 * The slots of a region take its places in turn. The first has the point `first + code`, and each further one
 * lies `stride` points higher.
 */
export interface SlotReading {
  readonly first: number;
  readonly stride: number;
  readonly code: number;
}

/** A value of a coordinate is a set of `width` points. Each slot of a whole state gives at most one of them. */
export interface CoordinateReading {
  /** This has a reading for each slot of the puzzle and each colour, or null where they give no point. */
  readonly slots: readonly (readonly (SlotReading | null)[])[];
  readonly degree: number;
  readonly width: number;
  readonly count: number;
  /** This lists the points of each value, end to end. */
  readonly values: ArrayLike<number>;
}

export interface WalkLink {
  readonly bucket: number;
  /** These are the numbers of the maps. */
  readonly rows: number;
  readonly columns: number;
}

function linkTablesOf({ compiled }: Space): LinkTables {
  return (compiled as IndexTables).links as LinkTables;
}

function mapCount({ images, degree }: EntryCoordinateTables): number {
  return degree === 0 ? 1 : images.length / degree;
}

/** The space must be that of `withWalkableIndex`, for this abstraction of this core. */
export class WalkTables {
  readonly bucketCount: number;
  /** Each map has a u16 for each of its values. */
  readonly shapes: Readonly<Record<"rows" | "columns", { maps: number; values: number }>>;
  private readonly tables: LinkTables;

  constructor(
    private readonly core: Core,
    private readonly abstraction: Abstraction,
    private readonly space: Space,
  ) {
    this.tables = linkTablesOf(space);
    const { bucketCount, rows, columns } = this.tables;
    this.bucketCount = bucketCount;
    this.shapes = {
      rows: { maps: mapCount(rows), values: rows.count },
      columns: { maps: mapCount(columns), values: columns.count },
    };
  }

  /** Returns null if the move is not possible. The space has the inverse moves, so this undoes one of those. */
  link(bucket: number, move: number): WalkLink | null {
    const { targets, actionCount, undoing, tieStart, rows, columns } = this.tables;
    const link = bucket * actionCount + undoing[move];
    if (targets[link] === this.bucketCount) return null;
    return {
      bucket: targets[link],
      rows: rows.imageOfTie[tieStart[link]],
      columns: columns.imageOfTie[tieStart[link]],
    };
  }

  /** Writes all the maps of one coordinate, end to end. */
  writeMaps(coordinate: "rows" | "columns", out: Uint16Array): void {
    const tables = this.tables[coordinate];
    const workspace = new Workspace(InnerMaps.workspaceBytes(tables) + MiB);
    const maps = new InnerMaps(tables, workspace);
    const map = workspace.words(workspace.allocate(4 * tables.count), tables.count);
    for (let number = 0; number < mapCount(tables); number++) {
      maps.write(tabulatedImage(tables, number), FORWARDS, map.byteOffset);
      out.set(map, number * tables.count);
    }
  }

  /** Returns the readings of the bucket, the row and the column. */
  readings(): CoordinateReading[] {
    const { spec } = this.space;
    const indexing = spec.indexing as Reductions & SplitIndexing;
    const compilation = new Compilation({ definition: spec.definition as Definition }, spec);
    const { core: small, stateOf } = compilation.reduced(indexing);
    const { bucket, row, column } = coordinatesOf(small, indexing.split);
    const { core, abstraction, tables } = this;

    // The abstract core has the same slots in the same order, less the orbits in which nothing is told apart.
    const colourCounts = core.orbitOf.map((orbit) => core.orbits[orbit].kindOf.length);
    const filledWith = Array.from({ length: Math.max(...colourCounts) }, (_, colour) => {
      const state = colourCounts.map((count) => Math.min(colour, count - 1));
      return stateOf(compilation.uncheckedState(abstractPattern(core, abstraction, state)) as CoreState);
    });
    const isShown = abstraction.map((looks) =>
      looks.some(({ label, modulus }) => label !== looks[0].label || modulus > 1),
    );
    let shownSlots = 0;
    const smallSlots = core.orbitOf.map((orbit) => (isShown[orbit] ? shownSlots++ : -1));
    if (shownSlots !== small.orbitOf.length) throw new Error("An abstraction has lost a slot.");
    const slotsRead = (
      read: (slot: number, colour: number) => SlotReading | null,
    ): CoordinateReading["slots"] =>
      smallSlots.map((slot, wholeSlot) =>
        filledWith
          .slice(0, colourCounts[wholeSlot])
          .map((state) => (slot < 0 ? null : read(slot, state[slot]))),
      );
    const inner = (coordinate: InnerCoordinate, { degree, width, count, values }: EntryCoordinateTables) => ({
      slots: slotsRead((slot, colour) => coordinate.readingOf(slot, colour)),
      ...{ degree, width, count, values },
    });
    const colours = Math.max(...small.orbits.map(({ kindOf }) => kindOf.length));
    const outer = {
      slots: slotsRead((slot, colour) => ({
        first: slot * colours,
        stride: 0,
        code: bucket.lookalikes[small.orbitOf[slot]][colour][0],
      })),
      degree: shownSlots * colours,
      width: shownSlots,
      count: tables.bucketCount,
      values: Uint32Array.from(tables.buckets, (colour, place) => (place % shownSlots) * colours + colour),
    };
    return [outer, inner(row, tables.rows), inner(column, tables.columns)];
  }
}
