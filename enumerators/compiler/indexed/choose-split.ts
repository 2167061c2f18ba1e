// This picks the split (see split.ts) that a model of the costs says is fastest. Large blocks are good, since
// each block has a fixed cost for every move, but a block's bitmap must stay in the cache, and workers need
// several blocks.
//
// The sizes of the coordinates are products over the orbits. So the candidates are listed for one set of
// orbits at a time, and combined by dynamic programming: for each number of rows and of columns, only the
// split with the fewest outer values is kept. A poor choice costs time, and can never change a count.

import { sum } from "../../../src/base/arithmetic.js";
import { blockSizeFor, columnBitsFor, suitsBitMatrix } from "../../../src/base/layout/index.js";
import { orbitOf } from "../../../src/group/index.js";
import { type Core, watchedKinds } from "../index.js";
import { appearanceOf, COLUMN, holdersOf, OUTER, outerClassOf, ROW, type Split } from "./split.js";

/** The maps of rows and columns are u16, so neither may have more values. */
export const MAX_VALUES = 2 ** 16;
/** The bitmap of a block this large, about 650 KiB, stays in the second-level cache. */
const MAX_BLOCK_SIZE = 5.3e6;
export const MAX_BLOCKS = 2 ** 18;
/** Each link between blocks takes a few microseconds to compile. */
const MAX_LINKS = 4e6;
/** An orbit with more slots goes wholly to the outer coordinate. */
const MAX_SLOTS = 255;

/** These are upper bounds on the numbers of values of the three coordinates. */
type Sizes = [outer: number, rows: number, columns: number];

/** A candidate is a split of some of the orbits. It maps each of those to the assignments of its kinds. */
interface Candidate {
  readonly sizes: Sizes;
  readonly assignments: ReadonlyMap<number, readonly number[]>;
}

/** The symmetries exchange the kinds of one class, so those must all go to the same coordinates. */
type KindClass = { orbit: number; kind: number }[];

function multinomial(counts: Iterable<number>): number {
  let ways = 1;
  let placed = 0;
  for (const count of counts) for (let piece = 1; piece <= count; piece++) ways = (ways * ++placed) / piece;
  return Math.round(ways);
}

class SplitChooser {
  private readonly watched: boolean[][];
  /**
   * This tells for each orbit whether every move keeps the sum of its orientations, so that the last is
   * implied.
   */
  private readonly keepsSum: boolean[];
  /** These are the distinct colour tables of the symmetries, with the orbits that each leads from and to. */
  private readonly recolourings: { from: number; to: number; table: readonly number[] }[];

  constructor(private readonly core: Core) {
    const { orbits, orbitOf, symmetries, moves } = core;
    this.watched = watchedKinds(core);
    this.keepsSum = orbits.map(({ firstSlot, pieces, kinds, orientations }) => {
      const twistSum = (tables: readonly (readonly number[])[]): number =>
        sum(tables.slice(firstSlot, firstSlot + pieces), (table) => table[0]);
      return (
        kinds.every(({ modulus }) => modulus === orientations) &&
        moves.flat().every(({ transform }) => twistSum(transform.tables) % orientations === 0)
      );
    });
    const distinct = new Map(
      symmetries
        .slice(1)
        .flatMap(({ sources, tables }) =>
          tables.map(
            (table, slot) => [table, { from: orbitOf[sources[slot]], to: orbitOf[slot], table }] as const,
          ),
        ),
    );
    this.recolourings = [...distinct.values()];
  }

  choose(): Split | null {
    const { core } = this;
    const moveCount = core.moves.length;
    const mostOuter = core.symmetries.length * Math.min(MAX_BLOCKS, MAX_LINKS / moveCount);
    const total = this.sizesOf(
      new Map(core.orbits.map(({ kinds }, orbit) => [orbit, kinds.map(() => 0)])),
    )[0];
    if (total > mostOuter * MAX_BLOCK_SIZE) return null;

    // For each number of rows and of columns, only the candidate with the fewest blocks matters.
    let best: Candidate[] = [{ sizes: [1, 1, 1], assignments: new Map() }];
    for (const kindClasses of this.kindClassesByOrbits()) {
      const candidates = this.candidatesFor(kindClasses);
      const combined = new Map<number, { sizes: Sizes; parts: Candidate[] }>();
      for (const earlier of best) {
        for (const candidate of candidates) {
          const sizes = earlier.sizes.map((size, place) => size * candidate.sizes[place]) as Sizes;
          const key = sizes[ROW] * MAX_VALUES + sizes[COLUMN];
          if (
            fits(sizes) &&
            sizes[OUTER] <= mostOuter &&
            sizes[OUTER] < (combined.get(key)?.sizes[OUTER] ?? Number.POSITIVE_INFINITY)
          ) {
            combined.set(key, { sizes, parts: [earlier, candidate] });
          }
        }
      }
      best = [...combined.values()].map(({ sizes, parts }) => ({
        sizes,
        assignments: new Map(parts.flatMap(({ assignments }) => [...assignments])),
      }));
    }
    const [chosen] = best.sort((a, b) => this.cost(a.sizes) - this.cost(b.sizes));
    return chosen ? core.orbits.map((_, orbit) => chosen.assignments.get(orbit) as number[]) : null;
  }

  /** Estimates the nanoseconds that a typical level takes, leaving out what every split costs alike. */
  private cost([outer, rows, columns]: Sizes): number {
    const moveCount = this.core.moves.length;
    const blocks = Math.max(1, outer / this.core.symmetries.length);
    const products = 0.1 * blocks * rows * columns * moveCount;
    const perBlock = moveCount * (15_000 + 0.4 * (rows + columns)) + 0.1 * blockSizeFor(rows, columns);
    const compiling = 60 * (rows + columns) + 300 * outer * moveCount;
    const isMatrix = suitsBitMatrix({
      rowCount: rows,
      columnCount: columns,
      columnBits: columnBitsFor(columns),
    });
    // Few blocks leave workers idle, long maps fall out of the first-level cache, and dense levels want a matrix.
    const slowdown = 2 / blocks + (rows + columns > 10_000 ? 0.1 : 0) + (isMatrix ? 0 : 0.7);
    return blocks * perBlock + compiling + products * slowdown;
  }

  /** Lists the classes of kinds, separately for each set of orbits that the symmetries exchange. */
  private kindClassesByOrbits(): KindClass[][] {
    const { orbits } = this.core;
    const all = orbits.flatMap(({ kinds }, orbit) => kinds.map((_, kind) => ({ orbit, kind })));
    const firstKind = orbits.map((_, orbit) => all.findIndex((found) => found.orbit === orbit));
    const kindPermutations = this.recolourings.map(({ from, to, table }) =>
      all.map(({ orbit, kind }, place) =>
        orbit === from ? firstKind[to] + orbits[to].kindOf[table[orbits[from].kinds[kind].first]] : place,
      ),
    );
    const left = new Set(all.keys());
    const sets = new Map<number, KindClass[]>();
    for (const start of left) {
      const kindClass = orbitOf(start, kindPermutations)
        .filter((place) => left.delete(place))
        .map((place) => all[place]);
      const firstOrbit = Math.min(...kindClass.map(({ orbit }) => orbit));
      sets.set(firstOrbit, [...(sets.get(firstOrbit) ?? []), kindClass]);
    }
    return [...sets.values()];
  }

  /**
   * Lists the candidates for one set of orbits. The classes that no rule watches are sorted by their numbers
   * of pieces. The first few go to the row, the next few to the column, and the rest to the outer coordinate.
   * The orientations either stay with their pieces or all go to one coordinate.
   */
  private candidatesFor(kindClasses: readonly KindClass[]): Candidate[] {
    const { orbits } = this.core;
    const countOf = ([{ orbit, kind }]: KindClass): number => orbits[orbit].kinds[kind].count;
    const free = kindClasses
      .filter(([{ orbit, kind }]) => !this.watched[orbit][kind])
      .sort((a, b) => countOf(a) - countOf(b));
    const isMixed = new Set(free.map(countOf)).size > 1;
    const isOriented = kindClasses.some(([{ orbit }]) => orbits[orbit].orientations > 1);
    const candidates: Candidate[] = [];
    for (const order of isMixed ? [free, free.toReversed()] : [free]) {
      for (const twistsTo of isOriented ? [null, OUTER, ROW, COLUMN] : [null]) {
        const candidateWith = (inRow: number, inColumn: number): Candidate => {
          const assignments = new Map(kindClasses.flat().map(({ orbit }) => [orbit, [] as number[]]));
          for (const kindClass of kindClasses) {
            const place = order.indexOf(kindClass);
            const identity = place < 0 || place >= inRow + inColumn ? OUTER : place < inRow ? ROW : COLUMN;
            for (const { orbit, kind } of kindClass) {
              (assignments.get(orbit) as number[])[kind] =
                3 * identity + (orbits[orbit].kinds[kind].modulus === 1 ? identity : (twistsTo ?? identity));
            }
          }
          return { assignments, sizes: this.sizesOf(assignments) };
        };
        // Nine distinct pieces are already too many for one coordinate.
        for (let inRow = 0; inRow <= Math.min(8, order.length); inRow++) {
          for (let inColumn = 0; inColumn <= Math.min(8, order.length - inRow); inColumn++) {
            const candidate = candidateWith(inRow, inColumn);
            if (fits(candidate.sizes) && this.suitsSymmetries(candidate)) candidates.push(candidate);
          }
        }
      }
    }
    return candidates;
  }

  private sizesOf(allAssignments: Candidate["assignments"]): Sizes {
    const sizes: Sizes = [1, 1, 1];
    for (const [orbit, assignments] of allAssignments) {
      const { kinds, orientations, pieces } = this.core.orbits[orbit];
      const classes = new Map<string, { identity: number; counts: number[] }>();
      kinds.forEach(({ count, modulus }, kind) => {
        const { identity, orientation } = holdersOf(assignments[kind]);
        const name = outerClassOf(this.core, orbit, assignments, kind);
        classes.set(name, { identity, counts: [...(classes.get(name)?.counts ?? []), count] });
        sizes[orientation] *= modulus ** count;
      });
      sizes[OUTER] *= multinomial([...classes.values()].map(({ counts }) => sum(counts, (count) => count)));
      for (const { identity, counts } of classes.values()) sizes[identity] *= multinomial(counts);
      const holders = new Set(assignments.map((assignment) => holdersOf(assignment).orientation));
      if (this.keepsSum[orbit] && holders.size === 1)
        sizes[holdersOf(assignments[0]).orientation] /= orientations;
      if (pieces > MAX_SLOTS && assignments.some((assignment) => assignment !== 0))
        sizes[ROW] = Number.POSITIVE_INFINITY;
    }
    return sizes;
  }

  /**
   * Tests whether the symmetries act on each coordinate by itself, given the outer value. A symmetry may
   * twist each piece by an amount of its own, and then the holder of the orientation must be able to tell the
   * pieces apart.
   */
  private suitsSymmetries({ assignments }: Candidate): boolean {
    if (this.recolourings.length === 0) return true;
    const { core } = this;
    const appearances = new Map(
      [...assignments].map(([orbit, own]) => [
        orbit,
        core.orbits[orbit].kindOf.map((_, colour) =>
          [OUTER, ROW, COLUMN].map((coordinate) => appearanceOf(core, orbit, own, colour, coordinate).code),
        ),
      ]),
    );
    return this.recolourings.every(({ from, to, table }) => {
      const images = new Map<string, string>();
      const after = appearances.get(to) ?? [];
      return (appearances.get(from) ?? []).every((before, colour) =>
        before.every((code, coordinate) => {
          const [key, image] = [`${coordinate}|${before[OUTER]}|${code}`, after[table[colour]][coordinate]];
          return (images.get(key) ?? image) === image && images.set(key, image);
        }),
      );
    });
  }
}

function fits([, rows, columns]: Sizes): boolean {
  return rows <= MAX_VALUES && columns <= MAX_VALUES && blockSizeFor(rows, columns) <= MAX_BLOCK_SIZE;
}

/**
 * Returns the split that should be fastest, or null if the space is too large to index or its starts have
 * different pieces.
 */
export function chooseSplit(core: Core): Split | null {
  return core.isUniform ? new SplitChooser(core).choose() : null;
}
