// Each kind of piece gives its identity to one of three coordinates, and its orientation to one too. The
// outer coordinate names the block; it also says which slots hold the pieces of the other two. A row is then
// how its pieces lie among their slots, and so is a column. A move acts on each of them separately.

import type { Core } from "../index.js";

export const OUTER = 0;
export const ROW = 1;
export const COLUMN = 2;

/** For each orbit and kind, `3 * identity + orientation`, each the number of a coordinate. */
export type Split = readonly (readonly number[])[];

/** What one coordinate sees of a colour. Colours with equal strings look the same to it. */
export interface Sight {
  /** Slots are listed group by group. Null if the coordinate ignores the piece. */
  readonly group: string | null;
  readonly code: string;
}

export function targetsOf(target: number): { identity: number; orientation: number } {
  return { identity: Math.floor(target / 3), orientation: target % 3 };
}

/** Kinds that the outer coordinate does not tell apart. */
export function classOf(core: Core, orbit: number, targets: readonly number[], kind: number): string {
  const { identity, orientation } = targetsOf(targets[kind]);
  if (identity === OUTER) return `kind ${kind}`;
  // Whoever holds the orientation must know how many there are.
  return identity === orientation
    ? `${identity}`
    : `${identity} ${orientation} ${core.orbits[orbit].kinds[kind].modulus}`;
}

export function sightOf(
  core: Core,
  orbit: number,
  targets: readonly number[],
  colour: number,
  coordinate: number,
): Sight {
  const { kinds, kindOf } = core.orbits[orbit];
  const kind = kindOf[colour];
  const { identity, orientation } = targetsOf(targets[kind]);
  const turn = orientation === coordinate ? colour - kinds[kind].first : "";
  const outerClass = classOf(core, orbit, targets, kind);
  if (coordinate === OUTER) return { group: "", code: `${outerClass}/${turn}` };
  if (identity === coordinate) return { group: outerClass, code: `${kind}/${turn}` };
  return { group: orientation === coordinate ? `turns ${kinds[kind].modulus}` : null, code: `${turn}` };
}
