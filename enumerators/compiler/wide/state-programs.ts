// A move or a symmetry is compiled to a program for wide.kernel.ts, which has a look-up for each slot that it changes.

import { sum } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES, type Tally } from "../../../src/base/layout/index.js";
import { type Address, kernelConstants, type Workspace } from "../../../src/base/workspace.js";
import { isIdentity } from "../../../src/group/index.js";
import { keyBytesOf } from "../image-keys.js";
import { type Condition, type Core, conditionsOf, type Transform } from "../index.js";
import { keyTableBytes, keyTablesOf } from "./key-tables.js";
import type { StatePacking } from "./state-packing.js";

/** This applies moves and symmetries to lists of packed states. */
export interface StateArithmetic {
  /** Writes the least image of each product of at most CHUNK_ENTRIES states, and returns how many are possible. */
  multiply(states: Address, count: number, move: number, out: Address): number;
  /** Drops, in place, the states that are not the least of their class. The core must have symmetries. */
  keepLeast(states: Address, count: number): Tally;
}

interface Constants {
  readonly LOOKUP_BYTES: number;
  readonly TIE_BYTES: number;
  readonly SYMMETRIES_BYTES: number;
}

interface Kernel extends Constants {
  writeLookup(
    lookup: Address,
    table: Address,
    readOffset: number,
    readWidth: number,
    writeOffset: number,
    width: number,
  ): void;
  multiply(
    states: Address,
    count: number,
    words: number,
    out: Address,
    program: Address,
    lookups: number,
  ): void;
  filter(
    states: Address,
    count: number,
    words: number,
    out: Address,
    first: Address,
    firstCount: number,
    second: Address,
    secondCount: number,
    keepsPassing: boolean,
  ): number;
  writeSymmetries(
    record: Address,
    programs: Address,
    count: number,
    slots: number,
    keySlots: number,
    keyLookups: Address,
    keyLookupCount: number,
    keyBytes: number,
    keys: Address,
    ties: Address,
  ): void;
  leastImages(states: Address, count: number, words: number, out: Address, symmetries: Address): void;
  keepLeast(states: Address, count: number, words: number, symmetries: Address): number;
  unreducedCount(): number;
}

/** A table gives each colour either a new colour or, in a test, whether the condition holds. */
type ColourTable = readonly (number | boolean)[] | Uint16Array;

/** A look-up reads the colour of `slot`, and finds it in the table. */
interface Lookup {
  readonly slot: number;
  readonly table: ColourTable;
  /** The result is written to this slot. A test writes none. */
  readonly target?: number;
}

interface LookupList {
  readonly start: Address;
  readonly count: number;
}

function lookupsOf({ sources, tables }: Transform): Lookup[] {
  return sources.map((source, slot) => ({ slot: source, table: tables[slot], target: slot }));
}

/** A table that keeps a slot's colour is shared by all the slots and moves that do, so it is tested once. */
function changesOf({ sources, tables }: Transform, keepsColours: Map<ColourTable, boolean>): Lookup[] {
  const changes: Lookup[] = [];
  sources.forEach((source, slot) => {
    const table = tables[slot];
    if (!keepsColours.has(table)) keepsColours.set(table, isIdentity(table));
    if (source !== slot || !keepsColours.get(table)) changes.push({ slot: source, table, target: slot });
  });
  return changes;
}

/** Each allocation in a workspace may take this much more than its size. */
const SLACK_BYTES = 128;

export class StatePrograms implements StateArithmetic {
  private readonly kernel: Kernel;
  private readonly tables = new Map<ColourTable, Address>();
  private readonly moves: { program: LookupList; guard?: LookupList; tears: LookupList[][] }[][];
  private readonly illegal: LookupList;
  private readonly symmetries: Address;
  private readonly products: Address;
  private readonly movable: Address;

  static workspaceBytes(core: Core, { words }: StatePacking): number {
    const { moves, symmetries, illegal, orbitOf } = core;
    const { LOOKUP_BYTES, TIE_BYTES } = kernelConstants<Constants>("wide");
    const cases = moves.flat();
    const transforms = [...cases.map(({ transform }) => transform), ...symmetries];
    const conditions = conditionsOf({ illegal, moves });
    const sides = cases.flatMap(({ tears = [] }) => tears.flat());
    const tables = new Set<ColourTable>(conditions.map(({ colours }) => colours));
    for (const transform of transforms) for (const table of transform.tables) tables.add(table);
    const lookups = (transforms.length + 1) * orbitOf.length + conditions.length;
    const lists = 8 * words * CHUNK_ENTRIES + TIE_BYTES * symmetries.length;
    return (
      LOOKUP_BYTES * lookups +
      sum(tables, ({ length }) => 2 * length + SLACK_BYTES) +
      lists +
      keyTableBytes(core) +
      keyBytesOf(core) +
      SLACK_BYTES * (2 * cases.length + sides.length + orbitOf.length + 12)
    );
  }

  constructor(
    private readonly core: Core,
    private readonly packing: StatePacking,
    private readonly workspace: Workspace,
  ) {
    const testsOf = (conditions: readonly Condition[]): LookupList =>
      this.writeLookups(conditions.map(({ slot, colours }) => ({ slot, table: colours })));
    const keepsColours = new Map<ColourTable, boolean>();
    this.kernel = workspace.kernelWithConstants("wide");
    this.moves = core.moves.map((cases) =>
      cases.map(({ transform, when, tears = [] }) => ({
        program: this.writeLookups(changesOf(transform, keepsColours)),
        guard: when && testsOf([when]),
        tears: tears.map((tear) => tear.map(testsOf)),
      })),
    );
    this.illegal = testsOf(core.illegal);
    this.symmetries = core.symmetries.length > 1 ? this.writeSymmetries() : 0;
    this.products = workspace.allocate(4 * packing.words * CHUNK_ENTRIES);
    this.movable = workspace.allocate(4 * packing.words * CHUNK_ENTRIES);
  }

  multiply(entries: Address, count: number, move: number, out: Address): number {
    const { kernel, core, symmetries } = this;
    const { words } = this.packing;
    const products = core.symmetries.length > 1 ? this.products : out;
    let found = 0;
    for (const { program, guard, tears } of this.moves[move]) {
      let [states, left] = [entries, count];
      if (guard) [states, left] = [this.movable, this.filter(states, left, this.movable, [guard], true)];
      for (const tear of tears)
        [states, left] = [this.movable, this.filter(states, left, this.movable, tear, false)];
      const next = products + 4 * words * found;
      kernel.multiply(states, left, words, next, program.start, program.count);
      found += this.illegal.count > 0 ? this.filter(next, left, next, [this.illegal], false) : left;
    }
    if (products !== out) kernel.leastImages(products, found, words, out, symmetries);
    return found;
  }

  keepLeast(entries: Address, count: number): Tally {
    const { kernel, packing } = this;
    const kept = kernel.keepLeast(entries, count, packing.words, this.symmetries);
    return { count: kept, unreduced: kernel.unreducedCount() };
  }

  private writeSymmetries(): Address {
    const { core, kernel, workspace } = this;
    const { symmetries, orbitOf } = core;
    const { keySlots, lookups } = keyTablesOf(core);
    const keyBytes = keyBytesOf(core);
    const record = workspace.allocate(kernel.SYMMETRIES_BYTES);
    kernel.writeSymmetries(
      record,
      this.writeLookups(symmetries.flatMap(lookupsOf)).start,
      symmetries.length,
      orbitOf.length,
      keySlots,
      this.writeLookups(lookups).start,
      lookups.length,
      keyBytes,
      workspace.allocate(keyBytes),
      workspace.allocate(kernel.TIE_BYTES * symmetries.length),
    );
    return record;
  }

  /** A state passes if it passes a test of each of the one or two lists. */
  private filter(
    states: Address,
    count: number,
    out: Address,
    [first, second = first]: LookupList[],
    keepsPassing: boolean,
  ): number {
    return this.kernel.filter(
      states,
      count,
      this.packing.words,
      out,
      first.start,
      first.count,
      second.start,
      second.count,
      keepsPassing,
    );
  }

  /** Copies look-ups to the workspace, end to end. Those that have the same table share one copy of it. */
  private writeLookups(lookups: readonly Lookup[]): LookupList {
    const { kernel, workspace, packing, tables } = this;
    for (const { table } of lookups)
      if (!tables.has(table))
        tables.set(table, workspace.copyIn(Uint16Array.from(table as ArrayLike<number | boolean>, Number)));
    const start = workspace.allocate(kernel.LOOKUP_BYTES * lookups.length);
    lookups.forEach(({ slot, table, target }, place) => {
      const at = start + kernel.LOOKUP_BYTES * place;
      kernel.writeLookup(
        at,
        tables.get(table) as Address,
        packing.offsets[slot],
        packing.widths[slot],
        packing.offsets[target ?? slot],
        target === undefined ? 0 : packing.widths[target],
      );
    });
    return { start, count: lookups.length };
  }
}
