/**
 * A metric says how moves are counted. In `htm` every power of a move counts 1, and in `qtm` only a move and
 * its inverse do.
 */
export const METRICS = ["htm", "qtm"] as const;
export type Metric = (typeof METRICS)[number];
