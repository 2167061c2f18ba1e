import { expect, test } from "vitest";
import { canHaveFibres } from "../../enumerators/compiler/fibred/index.js";
import { sizeBound, sizeWithinZones } from "../../enumerators/compiler/full-groups.js";
import { Compilation, coloursIn, twisted } from "../../enumerators/compiler/index.js";
import { findReachableSet } from "../../enumerators/compiler/reachable-set.js";
import { findZoning } from "../../enumerators/compiler/zones.js";
import { openSpace, specify } from "../../enumerators/index.js";
import { multinomial } from "../../src/base/arithmetic.js";
import { InputError } from "../../src/base/errors.js";
import { indexSize } from "../../src/base/layout/index.js";
import { identity, WorkLimit } from "../../src/group/index.js";
import { enumerate, verify } from "../../src/index.js";
import { randomIndexing } from "../support/random-indexings.js";
import { PlainPuzzle, writeScratch } from "../support/random-puzzles.js";
import { environmentWith, NO_CACHE } from "../support/random-searches.js";
import { beadFile } from "../support/rings.js";
import { columns, newRun, seeded, unreduced } from "../support/runs.js";
import { expectSameAsWholeStates } from "../support/whole-states.js";
import { randomWreath } from "../support/wreaths.js";

const CASES = Number(process.env.SCHREIER_RANDOM_PUZZLES ?? 40);
const OPTIONS = { metric: "qtm", symmetry: "full" };
const seen = new Set();

/** A turntable of an odd number of beads keeps the even slots of the ring together. */
function topSpinFile(colours, turned = 5) {
  const places = identity(colours.length);
  return beadFile(colours, [
    places.map((place) => (place + 1) % places.length),
    places.map((place) => (place < turned ? turned - 1 - place : place)),
  ]);
}

const runsOf = (beads, colours) => identity(beads).map((place) => Math.floor((place * colours) / beads));

function slackOf({ layout, symmetryCount, size }) {
  return (indexSize(layout) * symmetryCount) / Number(size);
}

function coreOf(spec) {
  return new Compilation({ definition: spec.definition }, spec).reduced({ gathersPieces: true }).core;
}

test.each([
  { beads: 24, colours: 3, size: multinomial([4, 4, 4]) ** 2 },
  { beads: 34, colours: 2, size: 2 * multinomial([8, 9]) ** 2 },
  { beads: 44, colours: 2, size: multinomial([11, 11]) ** 2 },
  { beads: 20, colours: 10, size: 3_628_800 ** 2 },
  { beads: 18, colours: 18, size: 362_880 ** 2 },
])(
  "TopSpin with a turntable of five, on $beads beads in $colours colours, has an exact size and a tight index",
  async ({ beads, colours, size }) => {
    const file = topSpinFile(runsOf(beads, colours));
    const space = openSpace(specify(file, OPTIONS), NO_CACHE);
    expect([space.isSizeExact, Number(space.size)]).toEqual([true, size]);
    expect(slackOf(space)).toBeLessThan(2);
    expect(openSpace(space.spec, NO_CACHE).fingerprint).toBe(space.fingerprint);
    await expectSameAsWholeStates(file, { ...OPTIONS, depth: 14 });
  },
);

test("distinct pieces in zones get a split, with and without symmetry", () => {
  for (const symmetry of ["none", "full"]) {
    const { blocks } = openSpace(specify(topSpinFile(identity(18)), { metric: "qtm", symmetry }), NO_CACHE);
    expect(blocks.rowCount * blocks.columnCount).toBeGreaterThan(2 ** 17);
  }
});

test("a position that mixes the zones is refused, and any order within them is read", () => {
  const colours = runsOf(24, 3);
  const { puzzle } = openSpace(specify(topSpinFile(colours), { metric: "qtm" }), NO_CACHE);
  const swapped = (first, second) => colours.with(first, colours[second]).with(second, colours[first]);
  const positionOf = (beads) => beads.map((colour) => colour + 1).join(" ");
  expect(puzzle.read(positionOf(swapped(0, 22)))).toHaveLength(24);
  expect(() => puzzle.read(positionOf(swapped(0, 23)))).toThrow(/not in this space/);
  expect(() => puzzle.read(positionOf(swapped(0, 23)))).toThrow(InputError);
});

/** A move turns the ring, and another swaps two pieces that lie `step` apart and may twist them. */
function steppedRing(random, { pieces, step, turns, colours }) {
  const puzzle = new PlainPuzzle([{ pieces, turns }]);
  const { unit } = puzzle;
  const twists = () =>
    unit.turns.map((_, slot) => (slot % step || slot > 2 * step ? 0 : Math.floor(random() * turns)));
  puzzle.moves.set("L", { ...unit, pieces: unit.pieces.map((slot) => (slot + 1) % pieces) });
  puzzle.moves.set("X", { pieces: unit.pieces.with(0, step).with(step, 0), turns: twists() });
  const labels = unit.pieces.map(() => Math.floor(random() ** 1.5 * colours));
  const used = [...new Set(labels)];
  puzzle.solved = { ...unit, pieces: labels.map((label) => used.indexOf(label)) };
  return puzzle;
}

/** Returns the share of some random arrangements that the test of membership accepts. */
function reachableShareOf(core, random) {
  const { contains, size } = findReachableSet(core, new WorkLimit());
  const draws = Math.min(200_000, 200 * Math.ceil(Number(sizeBound(core) / size)));
  let accepted = 0;
  for (let draw = 0; draw < draws; draw++) {
    const state = core.orbits.flatMap((orbit) =>
      coloursIn(orbit, core.starts[0])
        .map((colour) => [random(), twisted(orbit, colour, Math.floor(random() * orbit.orientations))])
        .sort(([a], [b]) => a - b)
        .map(([, colour]) => colour),
    );
    accepted += Number(contains(state));
  }
  return accepted / draws;
}

// These have too many arrangements, or too many twists, for a list, so their free zones are counted by a formula.
test.each([
  { pieces: 24, step: 3, turns: 1, colours: 2 },
  { pieces: 22, step: 2, turns: 1, colours: 2 },
  { pieces: 24, step: 12, turns: 1, colours: 2 },
  { pieces: 16, step: 2, turns: 2, colours: 1 },
  { pieces: 16, step: 4, turns: 2, colours: 1 },
  { pieces: 12, step: 3, turns: 3, colours: 1 },
  { pieces: 12, step: 1, turns: 3, colours: 1 },
])(
  "a ring of $pieces pieces with swaps $step apart has the size that a search finds, and accepts that share of all positions",
  async (ring) => {
    for (const seed of [1, 2, 3]) {
      const file = writeScratch("stepped.tws", steppedRing(seeded(7919 * seed), ring).toTws());
      const { size, isSizeExact } = openSpace(specify(file, { metric: "qtm" }), NO_CACHE);
      // Whole states take no heed of the size, unless they reach it.
      const environment = environmentWith();
      const whole = await enumerate(file, { metric: "qtm", method: "wide", run: "/run", environment });
      expect([isSizeExact, whole.total]).toEqual([true, size]);
      expect(columns(await enumerate(file, { metric: "qtm", run: newRun() }))).toEqual(columns(whole));
      const core = coreOf(specify(file, { metric: "qtm" }));
      expect(
        Math.abs(Math.log2((reachableShareOf(core, seeded(seed)) * Number(sizeBound(core))) / Number(size))),
      ).toBeLessThan(0.5);
    }
  },
);

test.each([
  { hidden: [0], size: 12 * 3 ** 10 },
  { hidden: [0, 1], size: 6 * 6 * 2 * 3 ** 10 },
])(
  "a zone keeps its sum of twists though another has a piece that hides its own",
  async ({ hidden, size }) => {
    const puzzle = new PlainPuzzle([{ pieces: 12, turns: 3 }]);
    const { pieces, turns } = puzzle.unit;
    puzzle.moves.set("L", { pieces: pieces.map((slot) => (slot + 1) % 12), turns });
    puzzle.moves.set("X", { pieces: pieces.with(0, 2).with(2, 0), turns });
    puzzle.moves.set("T", { pieces, turns: turns.with(0, 1).with(2, 2) });
    puzzle.solved = { pieces: pieces.map((slot) => (hidden.includes(slot) ? 1 + slot : 0)), turns };
    puzzle.wild = new Set(hidden.map((slot) => 1 + slot));
    const file = writeScratch("hidden.tws", puzzle.toTws());
    expect(openSpace(specify(file, { metric: "qtm" }), NO_CACHE).size).toBe(BigInt(size));
    expect((await enumerate(file, { metric: "qtm", run: newRun() })).total).toBe(BigInt(size));
  },
);

test("900 distinct pieces in 300 zones, whose inventories are very long, can be searched", async () => {
  const cycle = identity(900).map((point) => point + 1);
  const file = writeScratch("zones.gap", `G := Group((${cycle}), (1,301));\n`);
  expect((await enumerate(file, { metric: "qtm", depth: 3, run: newRun() })).total).toBe(22n);
});

/** Draws puzzles until one has zones, and few enough states for a plain search. */
function randomZonedPuzzle(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const wantsFibres = random() < 0.25;
  for (;;) {
    const [cells, cellSize, turns, colours] = [
      pick([2, 3, 4]),
      pick([2, 3, 4]),
      pick([1, 1, 2]),
      pick([2, 3, 4]),
    ];
    const puzzle =
      random() < 0.6
        ? randomWreath(random, { cells, cellSize, turns, colours, sides: pick([1, cells]) })
        : steppedRing(random, { pieces: cells * cellSize, step: cells, turns, colours });
    if ([...puzzle.moves.values()].some((move) => puzzle.powers(move).length === 0)) continue;
    const file = writeScratch("zoned.tws", puzzle.toTws());
    const core = coreOf(specify(file, OPTIONS));
    const zoning = findZoning(core);
    const suits = zoning && zoning.size < 1e6 && (!wantsFibres || canHaveFibres(core));
    const states = suits && puzzle.search(OPTIONS, 10_000);
    if (states) return { file, core, zoning, states };
  }
}

test.each(identity(CASES))("every ranking within the zones of random puzzle %i is exact", async (seed) => {
  const random = seeded(104_729 * seed + 3);
  const { file, core, zoning, states } = randomZonedPuzzle(random);
  const expected = [];
  for (const { depth } of states.values()) expected[depth] = (expected[depth] ?? 0) + 1;
  expect(sizeWithinZones(core)).toBeGreaterThanOrEqual(states.size);
  if (zoning.zones.some(({ modulus }) => modulus > 1)) seen.add("sums of twists");
  if (zoning.zones.some(({ slots }) => slots.length === 1)) seen.add("single slots");

  const spec = specify(file, OPTIONS);
  const search = (environment, method) => enumerate(file, { ...OPTIONS, run: "/run", environment, method });
  const whole = await search(environmentWith(), "wide");
  expect(unreduced(whole)).toEqual(expected);
  for (const kind of ["arrangements", "thresholds", "fibres", "chained"]) {
    const indexing = randomIndexing(spec, kind, random, kind === "chained" ? {} : { zones: zoning.zones });
    if (!indexing) continue;
    const environment = environmentWith((wanted) => ({ ...wanted, indexing }));
    expect(columns(await search(environment, kind === "chained" ? "blocked" : "ddd")), kind).toEqual(
      columns(whole),
    );
    expect((await verify("/run", { environment, samples: 2, seed })).problems).toEqual([]);
    const rectangles = openSpace({ ...spec, indexing }, NO_CACHE).compiled.links?.chain.levels[1];
    if (rectangles?.digits.includes(1))
      seen.add(`rectangles, ${core.symmetries.length > 1 ? "symmetric" : "plain"}`);
    seen.add(indexing.stemSlots ? "stems" : indexing.isListed ? "a listing" : kind);
  }
});

test("the random puzzles covered every way to rank within zones", () => {
  const ways = ["arrangements", "thresholds", "fibres", "chained", "stems", "a listing"];
  expect([...seen].sort()).toEqual(
    [...ways, "sums of twists", "single slots", "rectangles, plain", "rectangles, symmetric"].sort(),
  );
});
