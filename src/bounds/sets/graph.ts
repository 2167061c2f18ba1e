// Section 8. A move takes a set to a set, and changes its distance by at most one.

import { sum } from "../../base/arithmetic.js";
import { MiB } from "../../base/units.js";
import { type Address, Workspace } from "../../base/workspace.js";
import { axisSymmetries, flips, twists } from "../../cube/index.js";
import { conjugate, type Permutation } from "../../group/index.js";
import type { JobContext } from "../../jobs/index.js";
import { GRAPH_REVISION, type GraphTables, tabulateGraph } from "./graph-tables.js";
import { positionOf, type Vertex, vertexOf } from "./vertices.js";

type Kernel = Readonly<Record<Uppercase<string>, number>> & {
  spread(
    from: Address,
    to: Address,
    firstRow: number,
    links: Address,
    linksEnd: Address,
    list: Address,
  ): void;
  clear(set: Address): void;
  absorb(known: Address, fresh: Address): void;
  intersect(set: Address, other: Address): void;
  count(set: Address, other: Address, mask: number, firstRow: number, rows: number): number;
  find(set: Address, mask: number, firstWord: number): number;
};

/** A set of vertices, by its address. */
export type VertexSet = Address;

export interface SolvedSet {
  readonly position: Permutation;
  readonly bound: number;
}

const VERTEX_SETS = 6;
const VERTEX_SET_BYTES = 25 * MiB;
export const GRAPH_BYTES = VERTEX_SETS * VERTEX_SET_BYTES + 16 * MiB;
const CLASS_ENTRIES = twists.size * flips.size;
/** No set lies further from the subgroup. */
const LONGEST_WAY = 12;

/** The sets, reduced by the 16 symmetries that keep the subgroup. */
export class SetGraph {
  readonly tables: GraphTables;
  readonly kernel: Kernel;
  private readonly workspace = new Workspace(GRAPH_BYTES);
  private readonly links: Address[];
  private readonly list: Address;
  private readonly symmetries = axisSymmetries();
  private readonly fronts: VertexSet[];

  constructor(private readonly context: Pick<JobContext, "cache" | "pause">) {
    this.tables = context.cache.load("set-graph", GRAPH_REVISION, tabulateGraph);
    this.kernel = this.workspace.kernelWithConstants("graph");
    this.links = this.tables.classes.map(({ links }) => this.workspace.copyIn(links));
    this.list = this.workspace.allocate(2 * flips.size);
    this.fronts = [this.newVertexSet(), this.newVertexSet()];
  }

  get vertexCount(): number {
    return sum(this.tables.classes, ({ vertices }) => vertices);
  }

  /** Empty. There is room for four. */
  newVertexSet(): VertexSet {
    return this.workspace.allocate(this.kernel.USED + this.kernel.ROWS);
  }

  has(target: VertexSet, position: Permutation): boolean {
    const [entry] = this.entriesOf(position);
    return ((this.workspace.u8[target + (entry >> 3)] >> (entry & 7)) & 1) === 1;
  }

  copy(from: VertexSet, to: VertexSet): void {
    this.workspace.u8.copyWithin(to, from, from + this.kernel.USED + this.kernel.ROWS);
  }

  fillClass(target: VertexSet, place: number): void {
    const { u8 } = this.workspace;
    u8.fill(255, target + (place * CLASS_ENTRIES) / 8, target + ((place + 1) * CLASS_ENTRIES) / 8);
    u8.fill(
      1,
      target + this.kernel.USED + place * twists.size,
      target + this.kernel.USED + (place + 1) * twists.size,
    );
  }

  /** About the number of vertices of one set that another lacks: a symmetric vertex counts for less than one. */
  countOutside(target: VertexSet, other: VertexSet): number {
    return sum(
      this.tables.classes.entries(),
      ([place, { ties }]) => this.kernel.count(target, other, -1, place * twists.size, twists.size) / ties,
    );
  }

  /** The first vertex from a place on, given as a share of the whole, that `target` has, or that it lacks. */
  find(target: VertexSet, isInside: boolean, share: number): Vertex | null {
    const entry = this.kernel.find(target, isInside ? 0 : -1, Math.floor((share * this.kernel.USED) / 8));
    if (entry < 0) return null;
    const row = Math.floor(entry / flips.size);
    return {
      slice: this.tables.classes[Math.floor(row / twists.size)].slice,
      twist: row % twists.size,
      flip: entry % flips.size,
    };
  }

  /** Makes `target` the vertices that these sets bring within a bound. `reached` sees it after each lower bound too. */
  async propagate(
    target: VertexSet,
    sets: readonly SolvedSet[],
    bound: number,
    reached: (bound: number) => boolean = () => false,
  ): Promise<void> {
    const { kernel, workspace } = this;
    let [front, next] = this.fronts;
    for (const set of [target, front]) kernel.clear(set);
    const least = sets.reduce((lowest, set) => Math.min(lowest, set.bound), bound + 1);
    for (let level = least; level <= bound; level++) {
      kernel.clear(next);
      for (const [place, { links }] of this.tables.classes.entries()) {
        kernel.spread(
          front,
          next,
          place * twists.size,
          this.links[place],
          this.links[place] + links.length,
          this.list,
        );
        if (level > least + 6) await this.context.pause();
      }
      for (const entry of sets.flatMap((set) => (set.bound === level ? this.entriesOf(set.position) : []))) {
        workspace.u8[next + (entry >> 3)] |= 1 << (entry & 7);
        workspace.u8[next + kernel.USED + Math.floor(entry / flips.size)] = 1;
      }
      kernel.absorb(target, next);
      [front, next] = [next, front];
      if (reached(level)) break;
    }
    await this.context.pause();
  }

  ball(target: VertexSet, centre: Vertex, radius: number): Promise<void> {
    return this.propagate(target, [{ position: positionOf(centre), bound: 0 }], radius);
  }

  /**
   * What the sets prove of the whole cube. A position may be solved with any of its three axes upright, so a bound
   * holds once each possible triple of slices has one whose sets all meet it. `everySet` is the bound without that.
   */
  async boundFrom(
    target: VertexSet,
    sets: readonly SolvedSet[],
    wantsEverySet = false,
  ): Promise<{ bound: number; everySet?: number }> {
    const { classes, triples } = this.tables;
    const found: { bound: number; everySet?: number } = { bound: Number.POSITIVE_INFINITY };
    const most =
      sets.reduce((lowest, set) => Math.min(lowest, set.bound), Number.POSITIVE_INFINITY) + 2 * LONGEST_WAY;
    await this.propagate(target, sets, most, (level) => {
      const isFull = classes.map(
        (_, place) =>
          this.kernel.count(target, target, 0, place * twists.size, twists.size) === CLASS_ENTRIES,
      );
      if (triples.every((triple) => triple.some((place) => isFull[place])))
        found.bound = Math.min(found.bound, level);
      if (wantsEverySet && !isFull.includes(false)) found.everySet = level;
      return wantsEverySet ? found.everySet !== undefined : found.bound === level;
    });
    return found;
  }

  /** All the places at which a position's set stands. */
  private entriesOf(position: Permutation): number[] {
    return this.symmetries.flatMap((by) => {
      const { slice, twist, flip } = vertexOf(conjugate(position, by));
      const place = this.tables.classes.findIndex((leader) => leader.slice === slice);
      return place < 0 ? [] : [place * CLASS_ENTRIES + twist * flips.size + flip];
    });
  }
}
