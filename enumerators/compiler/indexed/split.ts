// A split divides a state into three coordinates, so that a move becomes a few look-ups in small tables. Each
// kind of piece gives its identity to one of them, and its orientation to one, which may be another. That
// coordinate is called the holder of the identity or of the orientation.
//
// The outer coordinate names the block. Besides what it holds, it says which slots have the pieces of the
// row, and which have those of the column. The row then says how its own pieces lie among their slots, and so
// does the column. For example, the pocket cube under U, R and F has seven corners that move. The outer
// coordinate may hold the place of one (7 values), the column all the twists (729), and the row the order of
// the other six (720). That makes 3,674,160 indexes, one for each state.
//
// Within one block, every piece of the row lies in a known set of slots, and a move takes that set to another
// known set. So what a move does to the row depends on the block and never on the column, and the other way
// round. A move therefore sends a whole block into one block, and permutes its rows and its columns
// separately. This holds for any split in which the outer coordinate holds the pieces that the rules watch,
// and which the symmetries respect. choose-split.ts picks among those splits only for speed.
//
// Two refinements serve large spaces:
//
// - The pieces of a row may fall into cells. The outer coordinate then says which slots each cell has, and the
//   row only how the pieces lie within their cells. The cube's symmetries take any edge to any other, so no
//   edge can be set apart. But they keep the three slices of four edges, which as cells give 34,650 outer
//   values and 24^3 rows.
// - The outer coordinate may be cut in two. The bucket sees some kinds of pieces only as "the rest", and the
//   block says how those lie among their slots. Only the buckets are then tabulated.

import type { Core } from "../index.js";

export const OUTER = 0;
export const ROW = 1;
export const COLUMN = 2;
/** These are the two parts of the outer coordinate. */
export const BLOCK = 3;
export const BUCKET = 4;

/** A split has an assignment for each orbit and kind. Runs store each as the number that `assign` gives. */
export type Split = readonly (readonly number[])[];

export interface KindAssignment {
  /** These are the holders: OUTER, ROW or COLUMN. */
  readonly identity: number;
  readonly orientation: number;
  /** If this is true, the block holds what the outer coordinate sees of the kind. Otherwise the bucket does. */
  readonly isInBlock: boolean;
  readonly cell: number;
}

export function assign({ identity, orientation, isInBlock, cell }: KindAssignment): number {
  return orientation + 3 * identity + 9 * Number(isInBlock) + 18 * cell;
}

export function assignmentOf(stored: number): KindAssignment {
  return {
    identity: Math.floor(stored / 3) % 3,
    orientation: stored % 3,
    isInBlock: stored % 18 >= 9,
    cell: Math.floor(stored / 18),
  };
}

/** Returns the holder that takes the place of this one when the row and the column change places. */
export function transposedHolder(holder: number): number {
  return holder === OUTER ? OUTER : ROW + COLUMN - holder;
}

export function transposedSplit(split: Split): Split {
  return split.map((assignments) =>
    assignments
      .map(assignmentOf)
      .map(({ identity, orientation, ...rest }) =>
        assign({ identity: transposedHolder(identity), orientation: transposedHolder(orientation), ...rest }),
      ),
  );
}

export function hasBlockLevel(split: Split): boolean {
  return split.flat().some((stored) => assignmentOf(stored).isInBlock);
}

/** An appearance is what one coordinate sees of a colour. Colours with equal codes look the same to it. */
export interface Appearance {
  /**
   * An inner coordinate treats the slots of each region as one list, and ignores those whose region is null.
   */
  readonly region: string | null;
  readonly code: string;
}

/** Returns a name that is equal for the kinds of an orbit that the outer coordinate does not tell apart. */
export function outerClassOf(
  core: Core,
  orbit: number,
  assignments: readonly number[],
  kind: number,
): string {
  const { identity, orientation, cell } = assignmentOf(assignments[kind]);
  if (identity === OUTER) return `kind ${kind}`;
  // If another coordinate holds the orientation, it needs the modulus of the piece in each slot, so the class
  // shows that.
  return identity === orientation
    ? `${identity} ${cell}`
    : `${identity} ${cell} ${orientation} ${core.orbits[orbit].kinds[kind].modulus}`;
}

export function appearanceOf(
  core: Core,
  orbit: number,
  assignments: readonly number[],
  colour: number,
  coordinate: number,
): Appearance {
  const { kinds, kindOf } = core.orbits[orbit];
  const kind = kindOf[colour];
  const { identity, orientation, isInBlock } = assignmentOf(assignments[kind]);
  const isOuter = coordinate !== ROW && coordinate !== COLUMN;
  const twist = orientation === (isOuter ? OUTER : coordinate) ? colour - kinds[kind].first : "";
  const outerClass = outerClassOf(core, orbit, assignments, kind);
  if (coordinate === BUCKET && isInBlock) return { region: "", code: "the rest" };
  if (isOuter)
    return { region: coordinate === BLOCK && !isInBlock ? null : "", code: `${outerClass}/${twist}` };
  if (identity === coordinate) return { region: outerClass, code: `${kind}/${twist}` };
  return { region: orientation === coordinate ? `twists ${kinds[kind].modulus}` : null, code: `${twist}` };
}
