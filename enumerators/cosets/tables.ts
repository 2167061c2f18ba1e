import { bisect } from "../../src/base/ranges.js";
import { tabulate } from "../../src/cube/index.js";
import { conjugate, identity, invert, keyOf, multiply, type Permutation } from "../../src/group/index.js";
import type { CoordinateScheme } from "./scheme.js";

/**
 * The moves must include their inverses. The symmetries must be a group that permutes them, with the identity
 * first.
 */
export interface Actions {
  readonly moves: readonly Permutation[];
  readonly symmetries: readonly Permutation[];
}

/**
 * These are the tables of the fast multiplication. A table named `xAfterY` gives what y makes of x, and has
 * that at `y * (the number of x) + x`. Only `bucketAfterMove` and `symmetryAfterMove` differ, and have it at
 * `bucket * (the number of moves) + move`. The cache stores the tables under these names.
 */
export interface MultiplicationTables extends ActionTables, BucketTables {
  readonly sheetCount: number;
  /** The block coordinate has this many values, in all its sheets together. */
  readonly blockValues: number;
  readonly rowCount: number;
  readonly columnCount: number;
  readonly blockAfterMove: Uint16Array;
  readonly blockAfterSymmetry: Uint16Array;
  readonly rowAfterMove: Uint16Array;
  readonly rowAfterSymmetry: Uint16Array;
  /**
   * For each symmetry and block value, this gives the number of the shift that must follow
   * `rowAfterSymmetry`. Few vectors occur as shifts (139 for the square cosets), so `rowAfterShift` tabulates
   * the addition of each.
   */
  readonly shiftOf: Uint16Array;
  readonly rowAfterShift: Uint16Array;
  readonly columnAfterMove: Uint16Array;
  readonly columnAfterSymmetry: Uint16Array;
}

interface ActionTables {
  readonly moveInverse: Uint8Array;
  readonly moveAfterSymmetry: Uint8Array;
  readonly symmetryInverse: Uint8Array;
  readonly symmetryProduct: Uint8Array;
}

interface BucketTables {
  /**
   * These are the least outer values of the classes, in increasing order. A bucket is a place in this list.
   */
  readonly bucketValues: Uint32Array;
  readonly bucketSheet: Uint8Array;
  readonly bucketAfterMove: Uint32Array;
  /** This gives a symmetry that takes the product of a bucket and a move to the least value of its class. */
  readonly symmetryAfterMove: Uint8Array;
  /**
   * This lists the symmetries that fix each bucket's outer value. Those of a bucket begin at its
   * `stabilizerStart`.
   */
  readonly stabilizers: Uint8Array;
  readonly stabilizerStart: Uint32Array;
  /**
   * These three list every outer value in increasing order, with its bucket and a symmetry that takes it
   * there.
   */
  readonly outerValues: Uint32Array;
  readonly outerBucket: Uint32Array;
  readonly outerSymmetry: Uint8Array;
}

function numbering(elements: readonly Permutation[]): (element: Permutation) => number {
  const numbers = new Map(elements.map((element, place) => [keyOf(element), place]));
  return (element) => {
    const place = numbers.get(keyOf(element));
    if (place === undefined) throw new Error("The moves or the symmetries are not closed.");
    return place;
  };
}

function tabulateActions({ moves, symmetries }: Actions): ActionTables {
  const moveNumber = numbering(moves);
  const symmetryNumber = numbering(symmetries);
  return {
    moveInverse: Uint8Array.from(moves, (move) => moveNumber(invert(move))),
    moveAfterSymmetry: Uint8Array.from(
      symmetries.flatMap((by) => moves.map((move) => moveNumber(conjugate(move, by)))),
    ),
    symmetryInverse: Uint8Array.from(symmetries, (symmetry) => symmetryNumber(invert(symmetry))),
    symmetryProduct: Uint8Array.from(
      symmetries.flatMap((a) => symmetries.map((b) => symmetryNumber(multiply(a, b)))),
    ),
  };
}

interface OuterClass {
  readonly value: number;
  readonly stabilizer: number[];
  /** These are the outer values that the moves make of `value`. */
  readonly products: number[];
}

/** Walks the classes of the outer coordinate outwards from the identity. */
function findClasses({ outer }: CoordinateScheme, { moves, symmetries }: Actions, inverse: Uint8Array) {
  const classes: OuterClass[] = [];
  const members = new Map<number, { least: number; symmetry: number }>();
  const conjugatesOf = (value: number): number[] => {
    const state = outer.representative(value);
    return symmetries.map((by) => outer.valueOf(conjugate(state, by)));
  };
  const pending = [outer.valueOf(identity(moves[0].length))];
  for (const found of pending) {
    if (members.has(found)) continue;
    const least = Math.min(...conjugatesOf(found));
    const stabilizer: number[] = [];
    conjugatesOf(least).forEach((value, symmetry) => {
      if (value === least) stabilizer.push(symmetry);
      if (!members.has(value)) members.set(value, { least, symmetry: inverse[symmetry] });
    });
    const state = outer.representative(least);
    const products = moves.map((move) => outer.valueOf(multiply(state, move)));
    classes.push({ value: least, stabilizer, products });
    pending.push(...products.filter((value) => !members.has(value)));
  }
  return {
    classes: classes.sort((a, b) => a.value - b.value),
    members: [...members].sort(([a], [b]) => a - b),
  };
}

export function placeOf(sorted: Uint32Array, value: number): number {
  return bisect(sorted.length, (place) => sorted[place] >= value);
}

function tabulateBuckets(scheme: CoordinateScheme, actions: Actions, inverse: Uint8Array): BucketTables {
  const { classes, members } = findClasses(scheme, actions, inverse);
  const bucketValues = Uint32Array.from(classes, ({ value }) => value);
  const outerValues = Uint32Array.from(members, ([value]) => value);
  const outerBucket = Uint32Array.from(members, ([, { least }]) => placeOf(bucketValues, least));
  const outerSymmetry = Uint8Array.from(members, ([, { symmetry }]) => symmetry);
  const products = Uint32Array.from(
    classes.flatMap((found) => found.products),
    (value) => placeOf(outerValues, value),
  );
  const stabilizerStart = new Uint32Array(classes.length + 1);
  classes.forEach(({ stabilizer }, bucket) => {
    stabilizerStart[bucket + 1] = stabilizerStart[bucket] + stabilizer.length;
  });
  return {
    bucketValues,
    bucketSheet: Uint8Array.from(bucketValues, (value) => scheme.sheetOf(scheme.outer.representative(value))),
    bucketAfterMove: products.map((place) => outerBucket[place]),
    symmetryAfterMove: Uint8Array.from(products, (place) => outerSymmetry[place]),
    stabilizers: Uint8Array.from(classes.flatMap(({ stabilizer }) => stabilizer)),
    stabilizerStart,
    outerValues,
    outerBucket,
    outerSymmetry,
  };
}

/** The representative of a block value has row 0, so the row of its conjugate is exactly the shift. */
function tabulateShifts(
  scheme: CoordinateScheme,
  { symmetries }: Actions,
): Pick<MultiplicationTables, "shiftOf" | "rowAfterShift"> {
  const { size } = scheme.row;
  const vectors = tabulate(scheme.block, conjugate, symmetries, scheme.row);
  const distinct = Uint32Array.from(new Set(vectors)).sort();
  return {
    shiftOf: vectors.map((vector) => placeOf(distinct, vector)),
    rowAfterShift: new Uint16Array(distinct.length * size).map((_, at) =>
      scheme.addRows(distinct[Math.floor(at / size)], at % size),
    ),
  };
}

export function buildTables(scheme: CoordinateScheme, actions: Actions): MultiplicationTables {
  const { moves, symmetries } = actions;
  const actionTables = tabulateActions(actions);
  return {
    ...actionTables,
    ...tabulateBuckets(scheme, actions, actionTables.symmetryInverse),
    ...tabulateShifts(scheme, actions),
    sheetCount: scheme.sheetCount,
    blockValues: scheme.block.size,
    rowCount: scheme.row.size,
    columnCount: scheme.column.size,
    blockAfterMove: tabulate(scheme.block, multiply, moves),
    blockAfterSymmetry: tabulate(scheme.block, conjugate, symmetries),
    rowAfterMove: tabulate(scheme.row, multiply, moves),
    rowAfterSymmetry: tabulate(scheme.row, conjugate, symmetries),
    columnAfterMove: tabulate(scheme.column, multiply, moves),
    columnAfterSymmetry: tabulate(scheme.column, conjugate, symmetries),
  };
}
