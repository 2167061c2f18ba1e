import { expect, test } from "vitest";
import { meanClassSize } from "../../enumerators/compiler/class-size.js";
import { Compilation } from "../../enumerators/compiler/index.js";
import { RankingChooser } from "../../enumerators/compiler/ranked/index.js";
import { openSpace, specify } from "../../enumerators/index.js";
import { sum } from "../../src/base/arithmetic.js";
import { indexSize } from "../../src/base/layout/index.js";
import { identity, WorkLimit } from "../../src/group/index.js";
import { enumerate, plan, resume, verify } from "../../src/index.js";
import { NO_CACHE } from "../support/random-searches.js";
import { beadFile, ringFile, starFile, switchFile } from "../support/rings.js";
import { counts, newRun, seeded, unreduced } from "../support/runs.js";
import { expectSameAsWholeStates } from "../support/whole-states.js";

function slackOf(name, options) {
  const { layout, symmetryCount, size } = openSpace(specify(name, options), NO_CACHE);
  return (indexSize(layout) * symmetryCount) / Number(size);
}

test("a law of parity between the row and the column leaves no gaps under a symmetry", () => {
  expect(slackOf("kociemba-subgroup", { symmetry: "full" })).toBeLessThan(2);
});

test("a ranking of beads has little more than one index for each class, and counts as it does without symmetry", async () => {
  const ring = identity(24);
  const file = beadFile(
    ring.map((place) => Number(place >= 2 && place < 14)),
    [ring.map((place) => (place + 1) % 24), ring.map((place) => (place < 4 ? 3 - place : place))],
  );
  expect(slackOf(file, { metric: "qtm", symmetry: "full" })).toBeLessThan(1.3);
  const search = (symmetry) => enumerate(file, { metric: "qtm", symmetry, run: newRun() });
  const [plain, reduced] = [await search("none"), await search("full")];
  expect(unreduced(reduced)).toEqual(unreduced(plain));
  expect(reduced.total).toBeLessThan(plain.total);
});

// The symmetries of these rings are their rotations and mirrors, which keep no few beads together.
test.each([
  { beads: 13, colours: 13, turned: 2, symmetries: 26 },
  { beads: 13, colours: 13, turned: 4, symmetries: 26 },
  { beads: 16, colours: 16, turned: 2, symmetries: 32 },
  { beads: 46, colours: 2, turned: 2, symmetries: 92 },
  { beads: 24, colours: 3, turned: 2, symmetries: 48 },
])(
  "a ring of $beads beads in $colours colours, with $turned turned over at a time, has at most two indexes for each class",
  ({ symmetries, ...ring }) => {
    const options = { metric: "qtm", symmetry: "full" };
    expect(openSpace(specify(ringFile(ring), options), NO_CACHE).symmetryCount).toBe(symmetries);
    expect(slackOf(ringFile(ring), options)).toBeLessThan(2);
  },
);

test.each([
  { beads: 11, colours: 11, turned: 4, dropsBy: "thresholds" },
  { beads: 18, colours: 3, turned: 2, dropsBy: "thresholds" },
  { beads: 20, colours: 2, turned: 2, dropsBy: "isListed" },
])(
  "a ring of $beads beads in $colours colours counts as it does without symmetry",
  async ({ dropsBy, ...ring }) => {
    const file = ringFile(ring);
    const { spec } = openSpace(specify(file, { metric: "qtm", symmetry: "full" }), NO_CACHE);
    expect(spec.indexing).toHaveProperty(dropsBy);
    const [plain, reduced] = [newRun(), newRun()];
    const expected = unreduced(await enumerate(file, { metric: "qtm", symmetry: "none", run: plain }));
    await enumerate(file, { metric: "qtm", symmetry: "full", run: reduced, depth: 4 });
    expect(unreduced(await resume(reduced, { depth: expected.length }))).toEqual(expected);
    expect((await verify(reduced, { seed: 1 })).problems).toEqual([]);
  },
);

// Turning over four beads is an even permutation, and a shuffle of the slots may be an odd one.
test.each([1, 2, 3, 4, 5, 6])(
  "a ring whose slots are shuffled by seed %i has the index that a run would rebuild",
  (seed) => {
    const random = seeded(seed);
    const keys = identity(11).map(() => random());
    const order = identity(11).sort((a, b) => keys[a] - keys[b]);
    const file = ringFile({ beads: 11, colours: 11, turned: 4, order });
    const chosen = openSpace(specify(file, { metric: "qtm", symmetry: "full" }), NO_CACHE);
    expect(chosen.spec.indexing).toMatchObject({ obeysParity: true, thresholds: expect.any(Array) });
    const { puzzle } = openSpace(chosen.spec, NO_CACHE);
    for (let [state, step] = [puzzle.starts[0], 0]; step < 50; step++) {
      expect(chosen.puzzle.classifyPlainly(state)).toEqual(puzzle.classifyPlainly(state));
      state = puzzle.apply(state, Math.floor(random() * chosen.moveNames.length));
    }
  },
);

test("a star of swaps, whose symmetries fix most beads, has a tight index and a forecast that fits it", async () => {
  const file = starFile(11);
  const options = { metric: "qtm", symmetry: "full" };
  const { layout, symmetryCount } = openSpace(specify(file, options), NO_CACHE);
  const reduced = await enumerate(file, { ...options, run: newRun() });
  expect(unreduced(reduced)).toEqual(unreduced(await enumerate(file, { metric: "qtm", run: newRun() })));
  const classes = Number(reduced.total);
  expect(symmetryCount).toBe(240);
  expect(indexSize(layout) / classes).toBeLessThan(2);
  const { levels } = await plan(file, { ...options, run: newRun() });
  expect(levels.at(-1).countExact).toBe(false);
  const forecast = sum(levels, ({ estimatedCount }) => Number(estimatedCount));
  expect(Math.abs(Math.log2(forecast / classes))).toBeLessThan(0.5);
});

test("switches, whose states are nearly all symmetric, count as the binomials, in classes of the estimated size", async () => {
  const file = switchFile(16);
  const reduced = await enumerate(file, { symmetry: "full", run: newRun() });
  const binomials = [1];
  for (let on = 1; on <= 16; on++) binomials.push((binomials.at(-1) * (17 - on)) / on);
  expect(unreduced(reduced)).toEqual(binomials);
  const spec = specify(file, { symmetry: "full" });
  const { core } = new Compilation({ definition: spec.definition }, spec).reduced({});
  const classSize = 2 ** 16 / Number(reduced.total);
  expect(classSize).toBeLessThan(core.symmetries.length / 10);
  expect(Math.abs(Math.log2(meanClassSize(core) / classSize))).toBeLessThan(0.3);
});

test("the few switches that the symmetries move go to the bucket, or come first in a ranking and make its stem", () => {
  const spec = specify(switchFile(28), { symmetry: "full" });
  // The 120 symmetries leave the settings of five switches in six classes.
  const classes = 6 * 2 ** 23;
  expect(indexSize(openSpace(spec, NO_CACHE).layout)).toBe(classes);

  const compilation = new Compilation({ definition: spec.definition }, spec);
  const coreWith = (reductions) => compilation.reduced(reductions).core;
  const unordered = { gathersPieces: true, ranking: "arrangements" };
  const chooser = new RankingChooser(
    coreWith,
    unordered,
    2 ** 28,
    2 ** 28 / classes,
    new WorkLimit(Infinity),
  );
  const { indexing, ranking } = chooser.choose((size) => size < 2 * classes);
  expect(indexing).toMatchObject({ orbitOrder: expect.any(Array), stemSlots: expect.any(Number) });
  expect(ranking.size).toBeLessThan(2 * classes);
});

test("swaps between two sets of beads, whose symmetries move only a few, get a tight split that counts right", async () => {
  const places = identity(12);
  const swaps = identity(36).map((pair) => {
    const [first, second] = [pair % 6, 6 + Math.floor(pair / 6)];
    return places.with(first, second).with(second, first);
  });
  const file = beadFile(places, swaps);
  const { spec, layout } = openSpace(specify(file, { symmetry: "full" }), NO_CACHE);
  expect(spec.indexing).toHaveProperty("split");
  const run = newRun();
  const reduced = await enumerate(file, { symmetry: "full", run });
  expect(unreduced(reduced)).toEqual(unreduced(await enumerate(file, { run: newRun() })));
  expect(indexSize(layout) / Number(reduced.total)).toBeLessThan(2);
  expect((await verify(run, { seed: 1 })).problems).toEqual([]);
});

test.each([
  { discs: 9, moves: undefined, symmetries: 6 },
  { discs: 8, moves: "AB,AC,AD,BC", symmetries: 2 },
  { discs: 7, moves: undefined, symmetries: 6 },
])(
  "Hanoi with $discs discs and $symmetries symmetries has a tight index",
  async ({ discs, moves, symmetries }) => {
    const [name, run] = [`hanoi:${discs}`, newRun()];
    const { layout, symmetryCount } = openSpace(specify(name, { moves, symmetry: "full" }), NO_CACHE);
    const reduced = await enumerate(name, { moves, symmetry: "full", run });
    expect(symmetryCount).toBe(symmetries);
    expect(indexSize(layout) / Number(reduced.total)).toBeLessThan(2);
    expect(unreduced(reduced)).toEqual(unreduced(await enumerate(name, { moves, run: newRun() })));
    expect((await verify(run, { seed: 1 })).problems).toEqual([]);
  },
);

test.each([1, 2, 6, 7, 17, 22])(
  "the index of Hanoi with %i discs gives back the least member of a class",
  (discs) => {
    const { puzzle, layout } = openSpace(specify(`hanoi:${discs}`, { symmetry: "full" }), NO_CACHE);
    const random = seeded(discs);
    for (let sample = 0; sample < 200; sample++) {
      const state = identity(discs).reduce((pegs) => 4 * pegs + Math.floor(4 * random()), 0);
      const index = puzzle.indexOf(state);
      expect(index.bucket).toBeLessThan(layout.bucketCount);
      expect(puzzle.stateAt(index)).toBe(Math.min(...puzzle.membersOf(state)));
    }
  },
);

test("whole states with too many colours for tables of keys count as they do without symmetry", async () => {
  const beads = 150;
  const places = identity(beads);
  const next = (place) => (place + 1) % beads;
  const swaps = places.map((first) => places.with(first, next(first)).with(next(first), first));
  const file = beadFile(
    places,
    swaps,
    `Move x\nP\n${places.map((place) => next(place) + 1).join(" ")}\nEnd\n`,
  );
  const options = { metric: "qtm", method: "wide", depth: 2 };
  const reduced = await enumerate(file, { ...options, symmetry: "full", run: newRun() });
  expect(unreduced(reduced)).toEqual(unreduced(await enumerate(file, { ...options, run: newRun() })));
  // Two swaps lie from 2 to 75 places apart, or overlap in one of two ways.
  expect(counts(reduced)).toEqual([1, 1, 74 + 2]);
});

/** Each layer has twelve sectors. A corner fills two, and the slice must not cut between them. */
function squareOneFile() {
  const FIRST_HALF = 16;
  const sectors = identity(24);
  const turn = (layer) =>
    sectors.map((sector) => (Math.floor(sector / 12) === layer ? 12 * layer + ((sector + 11) % 12) : sector));
  const slice = sectors.map((sector) => {
    if (sector >= 3 && sector < 9) return sector + 11;
    return sector >= 14 && sector < 20 ? sector - 11 : sector;
  });
  const solved = identity(8).flatMap((piece) => [FIRST_HALF, piece, 8 + piece]);
  const rules = [3, 9, 14, 20].map((sector) => `Illegal P ${sector} ${FIRST_HALF + 1}\n`);
  return beadFile(solved, [turn(0), turn(1), slice], rules.join(""));
}

test("the Square-1, whose rules keep its corners and edges apart, has an index that counts as whole states do", async () => {
  const file = squareOneFile();
  expect(openSpace(specify(file, {}), NO_CACHE).size).toBe(3678n * 40320n ** 2n);
  expect(slackOf(file, {})).toBeGreaterThanOrEqual(1);
  expect(slackOf(file, {})).toBeLessThan(2);
  await expectSameAsWholeStates(file, { depth: 8 });
});

test("a split whose true sizes pad badly is transposed", () => {
  // The moves swap neighbours among nine coins. The last swaps the first two and turns both over.
  const faces = identity(18);
  const swaps = identity(8).map((coin) =>
    faces.map((face) => face + (face >> 1 === coin ? 2 : face >> 1 === coin + 1 ? -2 : 0)),
  );
  const file = beadFile(faces, [...swaps, faces.map((face) => (face < 4 ? 3 - face : face))]);
  expect(slackOf(file, { symmetry: "full" })).toBeLessThanOrEqual(2);
});

test.each([
  { beads: 52, colours: 2, depth: 7 },
  { beads: 17, colours: 17, depth: 7 },
])(
  "a ring of $beads beads, whose states are far more than 2^44 though its classes are not, counts as whole states do",
  async ({ depth, ...ring }) => {
    const file = ringFile({ ...ring, turned: 2 });
    const options = { metric: "qtm", symmetry: "full" };
    expect(openSpace(specify(file, options), NO_CACHE).size).toBeGreaterThan(2n ** 48n);
    expect(slackOf(file, options)).toBeGreaterThan(1);
    expect(slackOf(file, options)).toBeLessThan(2);
    await expectSameAsWholeStates(file, { ...options, depth });
  },
);

test("a large space with a small group on one orbit keeps that orbit in its buckets", async () => {
  // Two overlapping cycles of four give six pieces only 120 orders, as they do the corners of two faces of a cube.
  const places = identity(20);
  const turning = (slots) =>
    places.map((place) => (slots.includes(place) ? slots[(slots.indexOf(place) + 1) % slots.length] : place));
  const file = beadFile(places, [[0, 1, 2, 3], [1, 0, 4, 5], places.slice(6), [6, 7]].map(turning));
  const { size, layout } = openSpace(specify(file, { metric: "qtm" }), NO_CACHE);
  expect(size).toBe(120n * 87_178_291_200n);
  expect(layout.blocksPerBucket).toBeGreaterThan(1);
  expect(slackOf(file, { metric: "qtm" })).toBeLessThan(2);
  await expectSameAsWholeStates(file, { metric: "qtm", depth: 6 });
});
