import type { RefinementLevel } from "../api/refine.js";
import { formatCount, formatDuration } from "../base/units.js";

const METHOD_NAMES = {
  start: "starting elements",
  projection: "projection",
  intersection: "image intersection",
  solver: "solver",
};

export const REFINEMENT_COLUMNS = ["depth", "cosets", "bound", "elements left", "method", "workers' time"];

/** Returns the rows of a table like Kunkle and Cooperman's Fig. 8, for the terminal and for the page. */
export function refinementRows(levels: readonly RefinementLevel[]): string[][] {
  return levels.flatMap(({ depth, cosets, bound, steps }) =>
    steps.map(({ method, left, seconds }, place) => [
      ...(place === 0 ? [String(depth), formatCount(cosets), String(bound)] : ["", "", ""]),
      formatCount(left),
      METHOD_NAMES[method],
      formatDuration(seconds),
    ]),
  );
}
