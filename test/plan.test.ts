import { expect, test } from "vitest";
import { sum } from "../src/base/arithmetic.js";
import { viewPlan } from "../src/cli/views.js";
import { classesOf } from "../src/engine/planner/class-growth.js";
import { extrapolate } from "../src/engine/planner/growth.js";
import { probeSpace } from "../src/engine/planner/probe.js";
import { plan } from "../src/index.js";
import {
  CORNERS,
  HANOI_10,
  PANCAKE_14,
  POCKET_CUBE,
  TILES_3X2,
  TILES_4X4,
} from "./support/published-puzzles.js";
import { inline, newRun, seeded, spaceOf } from "./support/runs.js";

const planOf = (space, options) => plan(space, { run: newRun(), environment: inline(), ...options });
const total = (levels) => sum(levels, (count) => count);

test("whatever the first levels, a forecast ends, and its levels add up to the size", () => {
  const random = seeded(5);
  for (let trial = 0; trial < 300; trial++) {
    const known = [1 + Math.floor(3 * random())];
    const growth = 1 + 20 * random() ** 4;
    for (let left = 1 + 12 * random(); left > 0; left--)
      known.push(Math.ceil(known.at(-1) * growth * (0.5 + random())));
    const size = Math.ceil(total(known) * 20 ** random());
    const setting = { size, isBipartite: random() < 0.3, slowing: 0.5 + random() };
    for (const isBell of [false, true]) {
      const levels = extrapolate(known, { ...setting, isBell });
      expect(levels.slice(0, known.length)).toEqual(known);
      expect(levels.filter((count) => !(count >= 0))).toEqual([]);
      expect(Math.abs(total(levels) - size), String([size, known])).toBeLessThan(1 + 1e-9 * size);
    }
  }
});

test("a vast bipartite space whose growth dwindles has a forecast for every level", () => {
  const known = [3, 59, 1081, 13_859, 257_725, 2_403_467, 41_410_702, 417_960_564, 3_953_547_980];
  const size = 3.949890740607452e17;
  expect(total(extrapolate(known, { size, isBipartite: true })) / size).toBeCloseTo(1, 9);
});

test.each([
  [POCKET_CUBE, 5],
  [CORNERS, 4],
])("a space that grows fast ends within two levels of its forecast", (levels, knownDepth) => {
  const forecast = extrapolate(levels.slice(0, knownDepth + 1), { size: total(levels) });
  expect(Math.abs(forecast.length - levels.length)).toBeLessThanOrEqual(2);
});

test("a class is forecast to grow as it has so far, and never past a state for each symmetry", () => {
  const levels = [1, 9, 90, 900, 9000];
  const forecast = (counts, symmetries) =>
    classesOf(
      levels,
      counts.map((count, depth) => ({ count, unreduced: levels[depth] })),
      total(levels),
      symmetries,
    );
  expect(forecast([1, 3, 30], 240)).toEqual([1, 3, 30, 300, 3000]);
  expect(forecast([1, 3, 15], 240)).toEqual([1, 3, 15, 75, 375]);
  expect(forecast([1, 3, 15], 12)).toEqual([1, 3, 15, 106, 750]);
});

test.each([4, 6, 9])("a growth that dwindles is foreseen from depth %i, level by level", (knownDepth) => {
  const size = total(PANCAKE_14);
  const forecast = extrapolate(PANCAKE_14.slice(0, knownDepth + 1), { size });
  expect(forecast).toHaveLength(PANCAKE_14.length);
  expect(total(PANCAKE_14.map((count, depth) => Math.abs(count - forecast[depth])))).toBeLessThan(0.1 * size);
  expect(Math.abs(total(forecast) - size)).toBeLessThan(1);
  expect(extrapolate(PANCAKE_14.slice(0, knownDepth + 1), { size }, 11)).toEqual(forecast.slice(0, 12));
});

test.each([1e8, 4.3e19, 1e200])("the ratios of a bell of %d states fall by a constant factor", (size) => {
  const levels = extrapolate([1, 55, 1954], { size, isBell: true });
  const falls = [3, 4, 5, 6].map((depth) => (levels[depth] * levels[depth - 2]) / levels[depth - 1] ** 2);
  expect(falls[0]).toBeLessThan(1);
  for (const fall of falls) expect(fall).toBeCloseTo(falls[0], 6);
  expect(total(levels) / size).toBeCloseTo(1, 9);
});

test("the plan of a large space probes deep enough to see that its growth dwindles", async () => {
  const counts = (await planOf("pancake:12", { sieve: false })).levels.map(({ estimatedCount }) =>
    Number(estimatedCount),
  );
  // The published table is widest at depth 11.
  expect(counts.indexOf(Math.max(...counts)) + 1).toBe(11);
});

test.each([
  ["tiles:4x4", "none", TILES_4X4],
  ["hanoi:10", "full", HANOI_10],
])(
  "the probe of %s finds the published levels, and stops at the depth that is asked",
  (name, symmetry, levels) => {
    const probe = probeSpace(spaceOf(name, { symmetry }), "thorough", levels.length - 1);
    expect([probe.levels.map(({ unreduced }) => unreduced), probe.isWhole]).toEqual([levels, false]);
  },
);

test("the plan of a small space knows every level and the diameter", async () => {
  const planned = await planOf("tiles:3x2");
  expect(planned.levels.map(({ estimatedCount }) => Number(estimatedCount))).toEqual(TILES_3X2.slice(1));
  expect(planned.levels.every(({ countExact }) => countExact)).toBe(true);
  expect([planned.diameter, planned.forecasts.includes("diameter")]).toEqual([21, false]);
  expect(viewPlan(planned)).toMatch(/^diameter +21\n.*\n\nForecasts:\nmemory/m);
});

test("a plan counts the states where the space gives only a bound, if they are few", async () => {
  // These moves use three of the pegs.
  const planned = await planOf("hanoi:5", { moves: "AB,AC,BC" });
  expect(planned).toMatchObject({ states: 3n ** 5n, statesExact: true, diameter: 2 ** 5 - 1 });
});

test("a plan marks the levels and the diameter that it only forecasts", async () => {
  const planned = await planOf("2x2x2");
  const known = planned.levels.filter(({ countExact }) => countExact);
  expect(known.map(({ estimatedCount }) => Number(estimatedCount))).toEqual(
    POCKET_CUBE.slice(1, known.length + 1),
  );
  expect(planned.forecasts).toEqual(["diameter", "storedDepth", "seconds", "memoryBytes", "diskBytes"]);
  const text = viewPlan(planned);
  expect(text).toMatch(/^Forecasts:\ndiameter +about \d+$/m);
  expect(text).toMatch(/^ +3 +\w+ +321 /m);
  expect(text).toMatch(/^ +7 +\w+ +~2\.\d\de\+5 /m);
  expect((await planOf("2x2x2", { depth: 7 })).diameter).toBeNull();
});

test("a search that keeps only its frontier is never planned to need more disk than one that keeps all", async () => {
  const all = await planOf("pancake:12", { sieve: false });
  // Its manifest is longer by one field.
  expect((await planOf("pancake:12", { keep: "frontier" })).diskBytes).toBeLessThan(all.diskBytes + 100);
});
