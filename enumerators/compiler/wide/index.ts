import { sum } from "../../../src/base/arithmetic.js";
import { CHUNK_ENTRIES, type Tally, wideLayout, writeBuckets } from "../../../src/base/layout/index.js";
import type { Address, Workspace } from "../../../src/base/workspace.js";
import type { BlockList, SpaceKernel, Storage } from "../../space.js";
import type { Condition, Core, Transform } from "../index.js";
import type { Packing } from "./packing.js";

export { Packing } from "./packing.js";

interface Kernel {
  multiply(
    states: Address,
    count: number,
    words: number,
    out: Address,
    program: Address,
    slots: number,
    guard: Address,
    illegal: Address,
    illegalCount: number,
  ): number;
  leastImages(
    states: Address,
    count: number,
    words: number,
    out: Address,
    programs: Address,
    programCount: number,
    slots: number,
    ties: Address,
  ): void;
  keepLeast(
    states: Address,
    count: number,
    words: number,
    programs: Address,
    programCount: number,
    slots: number,
    ties: Address,
  ): number;
  weight(): number;
}

type Table = readonly (number | boolean)[];

interface Probe {
  readonly slot: number;
  readonly table: Table;
  /** Of the field that it writes. */
  readonly width: number;
}

const PROBE_BYTES = 16;
/** What an allocation may add to its size. */
const SLACK_BYTES = 128;

class WideKernel implements SpaceKernel {
  private readonly kernel: Kernel;
  private readonly tables = new Map<Table, Address>();
  private readonly moves: { program: Address; guard: Address }[][];
  private readonly illegal: Address;
  private readonly symmetries: Address;
  private readonly ties: Address;
  private readonly products: Address;

  static workspaceBytes({ moves, symmetries, illegal, orbitOf }: Core, { words }: Packing): number {
    const cases = moves.flat();
    const transforms = [...cases.map(({ transform }) => transform), ...symmetries];
    const conditions = [...illegal, ...cases.flatMap(({ when }) => when ?? [])];
    const tables = new Set<Table>([
      ...transforms.flatMap((transform) => transform.tables),
      ...conditions.map(({ colours }) => colours),
    ]);
    const probes = transforms.length * orbitOf.length + conditions.length;
    const lists = 4 * words * CHUNK_ENTRIES + 8 * symmetries.length;
    return (
      PROBE_BYTES * probes +
      sum(tables, ({ length }) => 2 * length + SLACK_BYTES) +
      lists +
      SLACK_BYTES * (2 * cases.length + 8)
    );
  }

  constructor(
    private readonly core: Core,
    private readonly packing: Packing,
    private readonly workspace: Workspace,
  ) {
    const programOf = ({ sources, tables }: Transform): Probe[] =>
      sources.map((source, slot) => ({ slot: source, table: tables[slot], width: packing.widths[slot] }));
    const testOf = ({ slot, colours }: Condition): Probe => ({ slot, table: colours, width: 0 });
    this.kernel = workspace.kernel("wide");
    this.moves = core.moves.map((cases) =>
      cases.map(({ transform, when }) => ({
        program: this.place(programOf(transform)),
        guard: when ? this.place([testOf(when)]) : 0,
      })),
    );
    this.illegal = this.place(core.illegal.map(testOf));
    this.symmetries = this.place(core.symmetries.flatMap(programOf));
    this.ties = workspace.allocate(8 * core.symmetries.length);
    this.products = workspace.allocate(4 * packing.words * CHUNK_ENTRIES);
  }

  multiply({ entries, count }: BlockList, move: number, buckets: Address, out: Address): number {
    const { kernel, core, symmetries, ties } = this;
    const { words } = this.packing;
    const slots = core.orbitOf.length;
    const products = core.symmetries.length > 1 ? this.products : out;
    let found = 0;
    for (const { program, guard } of this.moves[move]) {
      found += kernel.multiply(
        entries,
        count,
        words,
        products + 4 * words * found,
        program,
        slots,
        guard,
        this.illegal,
        core.illegal.length,
      );
    }
    if (products !== out)
      kernel.leastImages(products, found, words, out, symmetries, core.symmetries.length, slots, ties);
    writeBuckets(this.workspace, out, found, words, buckets);
    return found;
  }

  reduce({ entries, count }: BlockList): Tally {
    const { kernel, core, packing } = this;
    if (core.symmetries.length === 1) return { count, unreduced: count };
    const kept = kernel.keepLeast(
      entries,
      count,
      packing.words,
      this.symmetries,
      core.symmetries.length,
      core.orbitOf.length,
      this.ties,
    );
    return { count: kept, unreduced: kernel.weight() };
  }

  private place(probes: readonly Probe[]): Address {
    const { workspace, packing, tables } = this;
    const fields = probes.flatMap(({ slot, table, width }) => {
      if (!tables.has(table)) tables.set(table, workspace.copyIn(Uint16Array.from(table, Number)));
      const offset = packing.offsets[slot];
      return [
        tables.get(table) as Address,
        2 ** packing.widths[slot] - 1,
        offset >> 3,
        (offset & 7) | (width << 8),
      ];
    });
    return workspace.copyIn(Uint32Array.from(fields));
  }
}

/** Exact packed states in place of indexes, for a space too large to have those. */
export function wideStorage(core: Core, packing: Packing): Storage {
  const layout = wideLayout(packing.words);
  const symmetryCount = core.symmetries.length;
  return {
    layout,
    usedBlocks: layout.bucketCount * layout.blocksPerBucket,
    branching: core.moves.length,
    productNanoseconds:
      20 + 1.5 * core.orbitOf.length + (symmetryCount > 1 ? 2 * core.orbitOf.length + 5 * symmetryCount : 0),
    kernelBytes: WideKernel.workspaceBytes(core, packing),
    weightOf: () => (symmetryCount === 1 ? 1 : null),
    createKernel: (workspace) => new WideKernel(core, packing, workspace),
  };
}
