import { sum } from "../../../src/base/arithmetic.js";
import { blockSizeFor, columnBitsFor, suitsBitMatrix } from "../../../src/base/layout/index.js";
import { orbitOf } from "../../../src/group/index.js";
import { type Core, watchedKinds } from "../index.js";
import { COLUMN, classOf, OUTER, ROW, type Split, sightOf, targetsOf } from "./split.js";

export const MAX_VALUES = 2 ** 16;
/** Its bitmap stays in the second-level cache. */
const MAX_BLOCK_SIZE = 5.3e6;
export const MAX_BLOCKS = 2 ** 18;
/** Each takes a few microseconds to compile. */
const MAX_LINKS = 4e6;
const MAX_SLOTS = 255;

/** The numbers of values of the three coordinates, at most. */
type Sizes = [outer: number, rows: number, columns: number];

interface Option {
  readonly sizes: Sizes;
  readonly targets: ReadonlyMap<number, readonly number[]>;
}

/** Kinds that symmetries exchange, and so must go to the same coordinates. */
type Atom = { orbit: number; kind: number }[];

function multinomial(counts: Iterable<number>): number {
  let ways = 1;
  let placed = 0;
  for (const count of counts) for (let piece = 1; piece <= count; piece++) ways = (ways * ++placed) / piece;
  return Math.round(ways);
}

class Chooser {
  private readonly watched: boolean[][];
  private readonly keepsSum: boolean[];
  /** The distinct colour tables of the symmetries. */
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

    // For each size of row and column, only the fewest blocks matter.
    let best: Option[] = [{ sizes: [1, 1, 1], targets: new Map() }];
    for (const atoms of this.families()) {
      const options = this.optionsFor(atoms);
      const combined = new Map<number, { sizes: Sizes; parts: Option[] }>();
      for (const earlier of best) {
        for (const option of options) {
          const sizes = earlier.sizes.map((size, place) => size * option.sizes[place]) as Sizes;
          const key = sizes[ROW] * MAX_VALUES + sizes[COLUMN];
          if (
            fits(sizes) &&
            sizes[OUTER] <= mostOuter &&
            sizes[OUTER] < (combined.get(key)?.sizes[OUTER] ?? Number.POSITIVE_INFINITY)
          ) {
            combined.set(key, { sizes, parts: [earlier, option] });
          }
        }
      }
      best = [...combined.values()].map(({ sizes, parts }) => ({
        sizes,
        targets: new Map(parts.flatMap(({ targets }) => [...targets])),
      }));
    }
    const [chosen] = best.sort((a, b) => this.cost(a.sizes) - this.cost(b.sizes));
    return chosen ? core.orbits.map((_, orbit) => chosen.targets.get(orbit) as number[]) : null;
  }

  /** Nanoseconds for a typical level, leaving out what every split costs alike. */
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

  /** The atoms of each set of orbits that symmetries exchange. */
  private families(): Atom[][] {
    const { orbits } = this.core;
    const all = orbits.flatMap(({ kinds }, orbit) => kinds.map((_, kind) => ({ orbit, kind })));
    const firstKind = orbits.map((_, orbit) => all.findIndex((found) => found.orbit === orbit));
    const links = this.recolourings.map(({ from, to, table }) =>
      all.map(({ orbit, kind }, place) =>
        orbit === from ? firstKind[to] + orbits[to].kindOf[table[orbits[from].kinds[kind].first]] : place,
      ),
    );
    const left = new Set(all.keys());
    const families = new Map<number, Atom[]>();
    for (const start of left) {
      const atom = orbitOf(start, links)
        .filter((place) => left.delete(place))
        .map((place) => all[place]);
      const family = Math.min(...atom.map(({ orbit }) => orbit));
      families.set(family, [...(families.get(family) ?? []), atom]);
    }
    return [...families.values()];
  }

  /** The first few free atoms go to the row, and the next few to the column. */
  private optionsFor(atoms: readonly Atom[]): Option[] {
    const { orbits } = this.core;
    const countOf = ([{ orbit, kind }]: Atom): number => orbits[orbit].kinds[kind].count;
    const free = atoms
      .filter(([{ orbit, kind }]) => !this.watched[orbit][kind])
      .sort((a, b) => countOf(a) - countOf(b));
    const isMixed = new Set(free.map(countOf)).size > 1;
    const isOriented = atoms.some(([{ orbit }]) => orbits[orbit].orientations > 1);
    const options: Option[] = [];
    for (const order of isMixed ? [free, free.toReversed()] : [free]) {
      for (const turnsTo of isOriented ? [null, OUTER, ROW, COLUMN] : [null]) {
        const optionWith = (inRow: number, inColumn: number): Option => {
          const targets = new Map(atoms.flat().map(({ orbit }) => [orbit, [] as number[]]));
          for (const atom of atoms) {
            const place = order.indexOf(atom);
            const identity = place < 0 || place >= inRow + inColumn ? OUTER : place < inRow ? ROW : COLUMN;
            for (const { orbit, kind } of atom) {
              (targets.get(orbit) as number[])[kind] =
                3 * identity + (orbits[orbit].kinds[kind].modulus === 1 ? identity : (turnsTo ?? identity));
            }
          }
          return { targets, sizes: this.sizesOf(targets) };
        };
        // Nine distinct pieces are already too many for one coordinate.
        for (let inRow = 0; inRow <= Math.min(8, order.length); inRow++) {
          for (let inColumn = 0; inColumn <= Math.min(8, order.length - inRow); inColumn++) {
            const option = optionWith(inRow, inColumn);
            if (fits(option.sizes) && this.suitsSymmetries(option)) options.push(option);
          }
        }
      }
    }
    return options;
  }

  private sizesOf(allTargets: Option["targets"]): Sizes {
    const sizes: Sizes = [1, 1, 1];
    for (const [orbit, targets] of allTargets) {
      const { kinds, orientations, pieces } = this.core.orbits[orbit];
      const classes = new Map<string, { identity: number; counts: number[] }>();
      kinds.forEach(({ count, modulus }, kind) => {
        const { identity, orientation } = targetsOf(targets[kind]);
        const name = classOf(this.core, orbit, targets, kind);
        classes.set(name, { identity, counts: [...(classes.get(name)?.counts ?? []), count] });
        sizes[orientation] *= modulus ** count;
      });
      sizes[OUTER] *= multinomial([...classes.values()].map(({ counts }) => sum(counts, (count) => count)));
      for (const { identity, counts } of classes.values()) sizes[identity] *= multinomial(counts);
      const holders = new Set(targets.map((target) => targetsOf(target).orientation));
      if (this.keepsSum[orbit] && holders.size === 1)
        sizes[targetsOf(targets[0]).orientation] /= orientations;
      if (pieces > MAX_SLOTS && targets.some((target) => target !== 0)) sizes[ROW] = Number.POSITIVE_INFINITY;
    }
    return sizes;
  }

  /** A symmetry may twist each piece by its own amount. Whoever holds the orientation must then know the piece. */
  private suitsSymmetries({ targets }: Option): boolean {
    if (this.recolourings.length === 0) return true;
    const { core } = this;
    const sights = new Map(
      [...targets].map(([orbit, own]) => [
        orbit,
        core.orbits[orbit].kindOf.map((_, colour) =>
          [OUTER, ROW, COLUMN].map((coordinate) => sightOf(core, orbit, own, colour, coordinate).code),
        ),
      ]),
    );
    return this.recolourings.every(({ from, to, table }) => {
      const images = new Map<string, string>();
      const after = sights.get(to) ?? [];
      return (sights.get(from) ?? []).every((before, colour) =>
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

/** The split that should be fastest, or null if the space is too large to index. */
export function chooseSplit(core: Core): Split | null {
  return core.isUniform ? new Chooser(core).choose() : null;
}
