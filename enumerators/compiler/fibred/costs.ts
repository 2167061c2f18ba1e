import type { TwistNumbering } from "./twists.js";

/** It takes about this long to map the twists of one state by one tie. */
export const TWISTING_NANOSECONDS = 0.8;
/** Each digit of a fibre takes this long to prepare for that. */
const DIGIT_NANOSECONDS = 2;

/** Returns how long a move takes for each fibre, beside its work on the states. */
export function nanosecondsPerFibre({ digits }: TwistNumbering, baseNanoseconds: number): number {
  return baseNanoseconds + DIGIT_NANOSECONDS * digits.length;
}
