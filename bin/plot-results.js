// Prints the distribution of a finished search as SVG, on a background that suits a light page or a dark one.
// It takes the document that `schreier distribution --json` prints, so the run itself need not be kept:
//
//   node bin/plot-results.js docs/results/square-cosets-htm.json > docs/results/square-cosets-htm.svg
import { readFileSync } from "node:fs";
import { distributionPlot } from "../dist/src/report/plots.js";

/** The labels of the axes touch the edge of the plot, so the background reaches this far beyond it. */
const MARGIN = 12;

function withBackground(svg) {
  const [, width, height] = /viewBox="0 0 (\d+) (\d+)"/.exec(svg).map((side) => Number(side) + 2 * MARGIN);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<rect width="${width}" height="${height}" rx="6" fill="white"/>
<g transform="translate(${MARGIN} ${MARGIN})">${svg}</g>
</svg>`;
}

const { symmetry, levels } = JSON.parse(readFileSync(process.argv[2], "utf8"));
const { svg } = distributionPlot(
  levels.map((level) => ({ ...level, count: BigInt(level.count) })),
  symmetry === "full" ? "classes" : "states",
);
console.log(withBackground(svg));
