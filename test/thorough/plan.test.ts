import { describe, expect, test } from "vitest";
import { parseSize } from "../../src/base/units.js";
import { viewPlan } from "../../src/cli/views.js";
import { enumerate, plan, spaces } from "../../src/index.js";
import { inline, newRun } from "../support/runs.js";
import { SimulatedDisk } from "../support/simulated-disk.js";
import { gridModule, ringPuzzle, savedAs } from "../support/written-puzzles.js";

/** A stack is a number of ten digits, so only one number in 2,756 is a state. */
const SPARSE_PANCAKES = `export default {
  name: "pancakes", size: 1e10, start: 123456789, moves: [..."abcdefghi"],
  apply(state, move) {
    let [rest, flipped] = [state, 0];
    for (let place = 0; place < move + 2; place++) {
      flipped = 10 * flipped + (rest % 10);
      rest = Math.floor(rest / 10);
    }
    return rest * 10 ** (move + 2) + flipped;
  },
};`;

const qtm = { metric: "qtm" };

// The diameters of the tiles are from lightln2/SlidingTilesSolver, and those of the rings and the pancakes from
// CayleyPy's growth tables. A grid's is the distance between opposite corners.
test.each([
  ["hanoi:13", "hanoi:13", {}, 97],
  ["hanoi:13 with symmetry", "hanoi:13", { symmetry: "full" }, 97],
  ["tiles:7x2", "tiles:7x2", {}, 108],
  ["tiles:4x3", "tiles:4x3", {}, 53],
  ["LRX of 12", ringPuzzle(12, 2), qtm, 66],
  ["TopSpin of 12", ringPuzzle(12, 4), qtm, 38],
  ["a grid of 2 dimensions", gridModule(1000, 2), {}, 1998],
  ["a grid of 4 dimensions", gridModule(60, 4), {}, 236],
  ["a module with few states for its size", savedAs("pancakes.mjs", SPARSE_PANCAKES), {}, 11],
])(
  "the plan of %s ends within three levels or a quarter of its diameter",
  async (_, space, options, diameter) => {
    const planned = await plan(space, { run: newRun(), sieve: false, ...options });
    expect(planned.forecasts).toContain("diameter");
    expect(planned.levels.at(-1).depth).toBe(planned.diameter);
    expect(Math.abs(planned.diameter - diameter)).toBeLessThanOrEqual(Math.max(3, diameter / 4));
  },
);

test("a plan says so if the space goes on beyond its forecast", async () => {
  const planned = await plan(gridModule(2 ** 40, 1), { run: newRun() });
  expect([planned.diameter, planned.advice]).toEqual([null, expect.stringMatching(/^The forecast ends at/)]);
  expect(viewPlan(planned).split("\n").length).toBeLessThan(500);
});

/** Plans a search, and runs it within the disk that the plan's document states. */
async function expectPlannedDiskToSuffice(space, options) {
  const disk = new SimulatedDisk();
  const environment = options.environment?.(disk) ?? inline(disk);
  const all = { run: "/run", ...options, environment };
  const planned = await plan(space, all);
  const [, printed] = /^disk +about (\S+),/m.exec(viewPlan(planned));
  expect(parseSize(printed)).toBeGreaterThanOrEqual(planned.diskBytes);
  const result = await enumerate(space, { ...all, disk: planned.diskBytes });
  expect(result.complete || result.levels.length > options.depth).toBe(true);
  // A plan could pass by asking for far too much.
  expect(planned.diskBytes).toBeLessThan(2 ** 21 + 4 * disk.peakBytes);
}

describe("a run that is given the disk of its plan finishes", () => {
  const SMALL = [
    ["square-cosets", 4],
    ["square-subgroup"],
    ["corner-square-cosets"],
    ["cube", 4],
    ["corners", 5],
    ["edges:UR,UF,UL,DB"],
    ["2x2x2"],
    ["kociemba-cosets", 5],
    ["kociemba-cosets:layers", 3],
    ["kociemba-subgroup", 6],
    ["kociemba-subgroup:no-slice", 6],
    ["thistlethwaite:1"],
    ["thistlethwaite:2"],
    ["thistlethwaite:3"],
    ["thistlethwaite:4"],
    ["pancake:4"],
    ["pancake:9"],
    ["burnt-pancake:5"],
    ["reversals:7"],
    ["lrx:7"],
    ["topspin:7"],
    ["tiles:2x2"],
    ["tiles:3x3"],
    ["hanoi:3"],
    ["hanoi:10"],
  ];

  test("for a member of every built-in family", () => {
    const familyOf = (name) => name.split(":")[0];
    expect(new Set(SMALL.map(([name]) => familyOf(name)))).toEqual(
      new Set(spaces().map(({ name }) => familyOf(name))),
    );
  });

  const cases = SMALL.flatMap(([space, depth]) =>
    ["htm", "qtm"].flatMap((metric) =>
      ["none", "full"].map((symmetry) => ({ space, depth, metric, symmetry })),
    ),
  );
  test.each(cases)("$space in $metric, with symmetry $symmetry", ({ space, ...options }) =>
    expectPlannedDiskToSuffice(space, options),
  );

  const ofModules = (disk) => inline(disk, undefined, null);
  test.each([
    ["by ddd alone", "2x2x2", { method: "ddd" }],
    ["by wide", "pancake:9", { method: "wide" }],
    ["by the sieve", "corner-square-cosets", { depth: 6, sieve: true }],
    ["where the sieve is chosen for want of disk", "corner-square-cosets", { disk: "450KiB" }],
    ["where the sieve's lists outgrow their forecast", "corners", { disk: "20MiB" }],
    ["where packs would take more room than they free", "hanoi:11", { tuning: { packRatio: 0.1 } }],
    ["where the growth dwindles only after the known levels", "reversals:11", { sieve: false }],
    ["for the frontier of such a space", "reversals:11", { keep: "frontier" }],
    ["for a frontier that is wider than any forecast", "hanoi:13", { keep: "frontier" }],
    ["for a frontier that is narrower than its forecast", "lrx:11", { keep: "frontier" }],
    ["for a necklace", ringPuzzle(14, 2, 2), qtm],
    ["for a module", gridModule(30, 4), { environment: ofModules }],
  ])("%s", (_, space, options) => expectPlannedDiskToSuffice(space, options));
});

test("a level that was begun by ddd, and has no room for its spills, is finished by pulling", async () => {
  const options = {
    run: "/run",
    sieve: false,
    environment: inline(new SimulatedDisk()),
    tuning: { inMemoryProducts: 1 },
  };
  const disk = Math.floor(0.65 * (await plan("pancake:9", options)).diskBytes);
  await expect(enumerate("pancake:9", { ...options, disk, method: "ddd" })).rejects.toThrow(
    /no room to spill/,
  );
  expect((await enumerate("pancake:9", { ...options, disk })).total).toBe(362_880n);
});
