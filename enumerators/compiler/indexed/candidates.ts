// A candidate is a way to split one set of orbits. The classes of kinds that no rule watches are sorted by their
// numbers of pieces. The first few go to the row, the next few to the column, and the rest to the outer
// coordinate. The orientations either stay with their pieces or all go to one coordinate. If the symmetries leave only
// a few large classes, that is too coarse, and each class may give its orientations to any coordinate.

import { multinomial, sum } from "../../../src/base/arithmetic.js";
import { blockSizeFor } from "../../../src/base/layout/index.js";
import { type Core, conditionsOf, watchedKinds } from "../index.js";
import { mergeKinds } from "../reductions/index.js";
import type { Families } from "./families.js";
import { MAX_VALUES } from "./inner-tables.js";
import { type KindClass, type Recolouring, recolouringsOf } from "./kind-classes.js";
import { appearanceOf, assign, assignmentOf, COLUMN, OUTER, ROW } from "./split.js";
import { type PartialSplit, type Sizes, SplitSizer } from "./split-sizes.js";

/** A bitmap of this many entries takes 8 MiB, and a list of them all takes 256 MiB of each thread. */
export const MAX_BLOCK_SIZE = 2 ** 26;
/** A bucket's directory numbers its blocks as u16, and an offset within it is below 2^31. */
export const MAX_BLOCKS_PER_BUCKET = 2 ** 16 - 1;
const MAX_BUCKET_SIZE = 2 ** 31;
/** Nine distinct pieces are already too many for one coordinate, unless the group is small. */
const MOST_CLASSES = 8;
/** In a small group, the outer coordinate is tried with up to this many classes. */
const MOST_OUTER_CLASSES = 12;
/** With at most this many classes of oriented pieces, each may choose its own holder of the orientations. */
const MOST_FREELY_TWISTED_CLASSES = 3;

/** A function of this type counts the states of a core. It returns null if that is too much work. */
export type StateCounter = (core: Core) => number | null;

export interface Candidate {
  readonly split: PartialSplit;
  readonly sizes: Sizes;
  readonly points: number;
  /** The bits 1 << ROW and 1 << COLUMN say that those sizes hold only with frames. */
  readonly framed: number;
  /** The same bits say that the links will seldom share their images. */
  readonly unshared: number;
  /**
   * The row and the column have this many kinds that a symmetry exchanges with an earlier one. The outer coordinate cannot
   * see such an exchange, so they tend to make its values symmetric.
   */
  readonly exchanged: number;
  /** If the bucket holds every piece, this may say how many times fewer values it reaches than there are arrangements. */
  readonly shortfall?: number;
}

/** The laws may yet make a block `shrinkage` times smaller. */
export function fits([, rows, columns]: Sizes, shrinkage = 1): boolean {
  const isListable = rows <= MAX_VALUES && columns <= MAX_VALUES;
  return isListable && blockSizeFor(rows, columns) <= shrinkage * MAX_BLOCK_SIZE;
}

export function fitsBucket(sizes: Sizes): boolean {
  const [, rows, columns, blocks] = sizes;
  return (
    fits(sizes) && blocks <= MAX_BLOCKS_PER_BUCKET && blocks * blockSizeFor(rows, columns) < MAX_BUCKET_SIZE
  );
}

/** This names the holder of a class's orientations, or is null if they stay with its pieces. */
type TwistHolders = (kindClass: KindClass) => number | null;

export class CandidateLister {
  private readonly watched: boolean[][];
  private readonly recolourings: Recolouring[];
  private readonly sizer: SplitSizer;

  /** Without `countStates`, the moves are supposed to give every arrangement of each orbit. */
  constructor(
    private readonly core: Core,
    private readonly countStates: StateCounter | null,
    private readonly families: Families | null = null,
    readonly shrinkage = 1,
  ) {
    this.watched = watchedKinds(core);
    this.recolourings = recolouringsOf(core).flat();
    this.sizer = new SplitSizer(core, families);
  }

  candidatesFor(kindClasses: readonly KindClass[]): Candidate[] {
    const { orbits } = this.core;
    const countOf = ({ members: [{ orbit, kind }] }: KindClass): number => orbits[orbit].kinds[kind].count;
    const familyOf = ({ members: [{ orbit, kind }] }: KindClass): number =>
      this.families?.familyOf[orbit][kind] ?? 0;
    const free = kindClasses
      .filter(({ members: [{ orbit, kind }] }) => !this.watched[orbit][kind])
      .sort((a, b) => familyOf(a) - familyOf(b) || countOf(a) - countOf(b));
    const isMixed = new Set(free.map((one) => `${countOf(one)} ${one.members.length}`)).size > 1;
    const twistChoices = twistChoicesFor(this.core, kindClasses);
    const cuts = free.flatMap((kindClass) => kindClass.cuts.map((cells) => ({ kindClass, cells })));
    const arrangements = new ArrangementCounter(this.core, kindClasses, this.countStates);
    // The row and the column should each stay within one family, so the column may take the last classes.
    const shares = sharesOf(free.length, arrangements.shortfall > 2).flatMap(([inRow, inColumn]) => {
      const firsts = new Set([inRow, ...(this.families ? [free.length - inColumn] : [])]);
      return [...firsts].map((firstInColumn) => ({ inRow, inColumn, firstInColumn }));
    });

    const candidates: Candidate[] = [];
    for (const order of ordersOf(free, isMixed)) {
      const places = new Map(order.map((kindClass, place) => [kindClass, place]));
      for (const twistsTo of twistChoices) {
        for (const { inRow, inColumn, firstInColumn } of shares) {
          for (const cut of [null, ...cuts]) {
            const holderOf = (kindClass: KindClass): number => {
              const place = places.get(kindClass) ?? Number.POSITIVE_INFINITY;
              if (place < inRow) return ROW;
              return place >= firstInColumn && place < firstInColumn + inColumn ? COLUMN : OUTER;
            };
            if (cut && holderOf(cut.kindClass) === OUTER) continue;
            const split = this.splitWith(kindClasses, holderOf, twistsTo, cut);
            const plain = {
              split,
              ...this.sizer.measure(split),
              framed: 0,
              unshared: cut ? 1 << holderOf(cut.kindClass) : 0,
              exchanged: exchangedIn(split, kindClasses),
            };
            const holder = inRow > 0 === inColumn > 0 ? null : inRow > 0 ? ROW : COLUMN;
            const all =
              inRow + inColumn === 0
                ? [arrangements.inBucket(plain)]
                : [plain, ...(holder ? arrangements.withFrames(plain, holder) : [])];
            const found = all.filter(({ sizes }) => fits(sizes, this.shrinkage));
            if (found.length > 0 && this.suitsSymmetries(split)) candidates.push(...found);
          }
        }
      }
    }
    return candidates;
  }

  private splitWith(
    kindClasses: readonly KindClass[],
    holderOf: (kindClass: KindClass) => number,
    twistsTo: TwistHolders,
    cut: { kindClass: KindClass; cells: readonly number[] } | null,
  ): PartialSplit {
    const split = new Map<number, number[]>();
    for (const kindClass of kindClasses) {
      const identity = holderOf(kindClass);
      kindClass.members.forEach(({ orbit, kind }, member) => {
        const { kinds } = this.core.orbits[orbit];
        const assignments = split.get(orbit) ?? kinds.map(() => 0);
        split.set(orbit, assignments);
        const orientation = kinds[kind].modulus === 1 ? identity : (twistsTo(kindClass) ?? identity);
        const cell = cut?.kindClass === kindClass ? 1 + cut.cells[member] : 0;
        assignments[kind] = assign({ identity, orientation, isInBlock: false, cell });
      });
    }
    return split;
  }

  /**
   * Tests whether the symmetries act on each coordinate by itself, given the outer value. A symmetry may
   * twist each piece by an amount of its own, and then the holder of the orientation must be able to tell the
   * pieces apart.
   */
  private suitsSymmetries(split: PartialSplit): boolean {
    if (this.recolourings.length === 0) return true;
    const { core } = this;
    // A colour is named by the first that looks the same: to the outer coordinate, and to it and one other.
    const names = new Map(
      [...split].map(([orbit, own]) => [
        orbit,
        [OUTER, ROW, COLUMN].map((coordinate) => {
          const firsts = new Map<string, number>();
          return core.orbits[orbit].kindOf.map((_, colour) => {
            const key = String(
              [OUTER, coordinate].map((one) => appearanceOf(core, orbit, own, colour, one).code),
            );
            return firsts.get(key) ?? firsts.set(key, colour).get(key) ?? colour;
          });
        }),
      ]),
    );
    return this.recolourings.every(({ from, to, table }) =>
      (names.get(from) ?? []).every((before, coordinate) => {
        const after = names.get(to)?.[coordinate] ?? [];
        return before.every((first, colour) => after[table[colour]] === after[table[first]]);
      }),
    );
  }
}

function twistChoicesFor({ orbits, symmetries }: Core, kindClasses: readonly KindClass[]): TwistHolders[] {
  const oriented = kindClasses.filter(
    ({ members: [{ orbit, kind }] }) => orbits[orbit].kinds[kind].modulus > 1,
  );
  if (oriented.length === 0) return [() => null];
  const holders = [OUTER, ROW, COLUMN];
  if (symmetries.length === 1 || oriented.length > MOST_FREELY_TWISTED_CLASSES)
    return [null, ...holders].map((holder) => () => holder);
  const choices = oriented.reduce<number[][]>(
    (earlier) => earlier.flatMap((some) => holders.map((holder) => [...some, holder])),
    [[]],
  );
  return [() => null, ...choices.map((some) => (kindClass: KindClass) => some[oriented.indexOf(kindClass)])];
}

/** Lists the orders in which the row and then the column take the classes. */
function ordersOf(free: readonly KindClass[], isMixed: boolean): (readonly KindClass[])[] {
  if (!isMixed) return [free];
  // If the symmetries leave some pieces in place, then those may fill the row and the column.
  const byMembers = free.toSorted((a, b) => a.members.length - b.members.length);
  const isWorthTrying =
    byMembers[0].members.length === 1 && byMembers.some((kindClass, place) => kindClass !== free[place]);
  return [free, free.toReversed(), ...(isWorthTrying ? [byMembers] : [])];
}

function exchangedIn(split: PartialSplit, kindClasses: readonly KindClass[]): number {
  return sum(kindClasses, ({ members: [{ orbit, kind }, ...others] }) => {
    const { identity, orientation } = assignmentOf((split.get(orbit) as number[])[kind]);
    return identity === OUTER && orientation === OUTER ? 0 : others.length;
  });
}

/** Lists how many classes the row and the column may take. */
function sharesOf(classCount: number, isSmallGroup: boolean): [inRow: number, inColumn: number][] {
  const shares: [number, number][] = [];
  for (let inRow = 0; inRow <= Math.min(MOST_CLASSES, classCount); inRow++) {
    for (let inColumn = 0; inColumn <= Math.min(MOST_CLASSES, classCount - inRow); inColumn++)
      shares.push([inRow, inColumn]);
  }
  const least = Math.max(MOST_CLASSES + 1, classCount - MOST_OUTER_CLASSES);
  for (let inner = least; isSmallGroup && inner <= classCount; inner++) shares.push([inner, 0], [0, inner]);
  return shares;
}

/** This counts the orders that the moves can give to the pieces of one set of orbits, whatever their twists. */
class ArrangementCounter {
  /** There are this many times more arrangements than the moves can give. */
  readonly shortfall: number;
  private readonly orbits: Set<number>;
  private readonly counts = new Map<string, { supposed: number; reached: number | null }>();
  private readonly whole: { supposed: number; reached: number | null };

  constructor(
    private readonly core: Core,
    kindClasses: readonly KindClass[],
    private readonly countStates: StateCounter | null,
  ) {
    this.orbits = new Set(kindClasses.flatMap(({ members }) => members.map(({ orbit }) => orbit)));
    this.whole = this.count((_, kind) => kind);
    this.shortfall = this.whole.reached === null ? 1 : this.whole.supposed / this.whole.reached;
  }

  /** Only the buckets that the moves reach are numbered. The caller allows for a law of parity in another way. */
  inBucket(candidate: Candidate): Candidate {
    const { shortfall } = this;
    if (shortfall <= 2 || !Number.isFinite(shortfall)) return candidate;
    const [outer, ...inner] = candidate.sizes;
    return { ...candidate, sizes: [outer / shortfall, ...inner], shortfall };
  }

  /** Returns the candidate as it is with frames, if those make it smaller. `holder` has all its inner pieces. */
  withFrames(candidate: Candidate, holder: number): Candidate[] {
    const { split, points } = candidate;
    if (this.shortfall < 1.5 || points > MAX_VALUES) return [];
    // A law of parity leaves the outer coordinate all its values. Any other law may not.
    let outerShortfall = 1;
    if (this.shortfall > 2) {
      const { supposed, reached } = this.count((orbit, kind) => {
        const assignments = split.get(orbit) as number[];
        const { identity, cell } = assignmentOf(assignments[kind]);
        return identity === OUTER
          ? kind
          : assignments.findIndex(
              (other) => assignmentOf(other).identity === identity && assignmentOf(other).cell === cell,
            );
      });
      if (reached === null) return [];
      outerShortfall = supposed / reached;
    }
    const sizes: Sizes = [...candidate.sizes];
    sizes[OUTER] /= outerShortfall;
    sizes[holder] = Math.max(1, Math.round((sizes[holder] * outerShortfall) / this.shortfall));
    return Number.isFinite(sizes[OUTER])
      ? [{ ...candidate, sizes, framed: 1 << holder, unshared: 1 << holder }]
      : [];
  }

  /** Counts the arrangements that are left when each kind is made identical to its leader. */
  private count(leaderOf: (orbit: number, kind: number) => number): {
    supposed: number;
    reached: number | null;
  } {
    const { core, countStates } = this;
    if (!countStates || conditionsOf(core).length > 0) return { supposed: 1, reached: null };
    const leaders = core.orbits.map(({ kinds }, orbit) =>
      kinds.map((_, kind) => (this.orbits.has(orbit) ? leaderOf(orbit, kind) : 0)),
    );
    const key = JSON.stringify(leaders);
    if (!this.counts.has(key)) {
      const merged = mergeKinds({ ...core, symmetries: core.symmetries.slice(0, 1) }, leaders, true).core;
      const supposed = merged.orbits.reduce(
        (product, { kinds }) => product * multinomial(kinds.map(({ count }) => count)),
        1,
      );
      this.counts.set(key, { supposed, reached: supposed <= 2 ? supposed : countStates(merged) });
    }
    return this.counts.get(key) as { supposed: number; reached: number | null };
  }
}
