import { expect, test } from "vitest";
import { Compilation } from "../../enumerators/compiler/index.js";
import { RankingChooser } from "../../enumerators/compiler/ranked/index.js";
import { openSpace, specify } from "../../enumerators/index.js";
import { InputError } from "../../src/base/errors.js";
import { indexOfNumber, indexSize, keyOfIndex, linearLayout } from "../../src/base/layout/index.js";
import { identity, WorkLimit } from "../../src/group/index.js";
import { enumerate, verify } from "../../src/index.js";
import { PlainPuzzle, writeScratch } from "../support/random-puzzles.js";
import { environmentWith, NO_CACHE } from "../support/random-searches.js";
import { columns, seeded, unreduced } from "../support/runs.js";
import { expectSameAsWholeStates } from "../support/whole-states.js";
import { randomWreath } from "../support/wreaths.js";

const OPTIONS = { metric: "qtm", symmetry: "full" };
const PARTS = { ranking: "parts" };

function wreathOf(seed, shape) {
  const puzzle = randomWreath(seeded(7919 * seed + 5), shape);
  return { puzzle, file: writeScratch("wreath.tws", puzzle.toTws()) };
}

test.each([
  { cells: 8, cellSize: 4, turns: 1, colours: 4, sides: 1 },
  { cells: 8, cellSize: 4, turns: 1, colours: 4, sides: 2 },
  { cells: 8, cellSize: 4, turns: 1, colours: 4, sides: 4 },
  { cells: 6, cellSize: 3, turns: 2, colours: 3, sides: 3 },
])(
  "$cells cells of $cellSize pieces in $colours colours, seen from $sides sides, get a tight chain of parts",
  async (shape) => {
    const { file } = wreathOf(1, shape);
    const spec = specify(file, OPTIONS);
    const compilation = new Compilation({ definition: spec.definition }, spec);
    const states = Number(compilation.reachableSet(new WorkLimit()).size);
    const coreWith = (reductions) => compilation.reduced(reductions).core;
    const chooser = new RankingChooser(coreWith, PARTS, states, shape.sides, new WorkLimit());
    const { indexing, ranking } = chooser.choose((size) => size * shape.sides < 1.9 * states);
    const { layout, symmetryCount } = openSpace({ ...spec, indexing }, NO_CACHE);
    expect(symmetryCount).toBe(shape.sides);
    expect(indexSize(layout)).toBe(indexSize(linearLayout(ranking.size)));
    expect((indexSize(layout) * symmetryCount) / states).toBeLessThanOrEqual(2);
    const search = (environment, method) =>
      enumerate(file, { ...OPTIONS, run: "/run", depth: 5, environment, method });
    const environment = environmentWith((wanted) => ({ ...wanted, indexing }));
    expect(columns(await search(environment))).toEqual(columns(await search(environmentWith(), "wide")));
    expect((await verify("/run", { environment, seed: 1 })).problems).toEqual([]);
  },
);

test("a wreath with too many inventories for its zones gets a chain of parts unasked", async () => {
  const { file } = wreathOf(1, { cells: 8, cellSize: 4, turns: 1, colours: 4, sides: 4 });
  const { spec, fingerprint } = openSpace(specify(file, OPTIONS), NO_CACHE);
  expect(spec.indexing.ranking).toBe("parts");
  expect(openSpace(spec, NO_CACHE).fingerprint).toBe(fingerprint);
  await expectSameAsWholeStates(file, { ...OPTIONS, depth: 5 });
});

test.each(identity(12))("small random wreath %i counts by its parts as a plain search does", async (seed) => {
  const cells = 2 + (seed % 2);
  const shape = {
    cells,
    cellSize: 5 - cells,
    turns: 1 + (seed % 3),
    colours: cells,
    sides: seed % 4 < 2 ? cells : 1,
  };
  const { puzzle, file } = wreathOf(20 + seed, shape);
  const expected = [];
  for (const { depth } of puzzle.search(OPTIONS, 1e5).values()) expected[depth] = (expected[depth] ?? 0) + 1;
  for (const cutsParts of [false, true]) {
    const environment = environmentWith((spec) => ({ ...spec, indexing: { ...PARTS, cutsParts } }));
    expect(unreduced(await enumerate(file, { ...OPTIONS, run: "/run", environment }))).toEqual(expected);
  }
});

test.each([1, 2])(
  "twists that are too many for one list are listed cell by cell, with %i symmetries",
  async (sides) => {
    const { file } = wreathOf(2, { cells: 8, cellSize: 2, turns: 3, colours: 1, sides });
    const spec = specify(file, OPTIONS);
    expect(() => openSpace({ ...spec, indexing: PARTS }, NO_CACHE)).toThrow(/does not fit/);
    const indexing = { ...PARTS, cutsParts: true };
    const { layout, size, isSizeExact, symmetryCount } = openSpace({ ...spec, indexing }, NO_CACHE);
    expect([isSizeExact, symmetryCount, indexSize(layout)]).toEqual([
      true,
      sides,
      indexSize(linearLayout(Number(size))),
    ]);
    const search = (environment, method) =>
      enumerate(file, { ...OPTIONS, run: "/run", depth: 7, environment, method });
    const byParts = await search(environmentWith((wanted) => ({ ...wanted, indexing })));
    expect(columns(byParts)).toEqual(columns(await search(environmentWith(), "wide")));
  },
);

test("every rank of a chain of parts is a state of its own, and an arrangement out of reach has none", () => {
  const { file } = wreathOf(1, { cells: 4, cellSize: 3, turns: 1, colours: 3, sides: 1 });
  const { puzzle, layout, size } = openSpace(
    { ...specify(file, { metric: "qtm" }), indexing: PARTS },
    NO_CACHE,
  );
  expect(size).toBeGreaterThan(500);
  const states = identity(Number(size)).map((rank) => puzzle.stateAt(indexOfNumber(layout, rank)));
  expect(states.map((state) => keyOfIndex(puzzle.indexOf(state)))).toEqual(
    states.map((_, rank) => keyOfIndex(indexOfNumber(layout, rank))),
  );
  const reached = new Set(states.map(String));
  const [start] = puzzle.starts;
  const swaps = identity(12).flatMap((first) =>
    identity(first).map((second) => start.with(first, start[second]).with(second, start[first])),
  );
  const strays = swaps.filter((state) => !reached.has(String(state)));
  expect(strays.length).toBeGreaterThan(0);
  for (const stray of strays) expect(() => puzzle.indexOf(stray)).toThrow(InputError);
});

test("a chain of parts takes an orbit of 64 stickers, and none of more", async () => {
  const wreathWith = (cells) => wreathOf(2, { cells, cellSize: 8, turns: 1, colours: 1, sides: 1 }).puzzle;
  const fileOf = (puzzle) => {
    // Two identical pieces lie in the first cell, and a third kind in the last slot of the orbit.
    const { pieces } = puzzle.orbits[0];
    puzzle.solved.pieces = puzzle.solved.pieces.map((label, slot) =>
      slot < 2 ? 1 : slot === pieces - 1 ? 2 : label,
    );
    return writeScratch("wide-orbit.tws", puzzle.toTws());
  };
  const file = fileOf(wreathWith(8));
  const search = (environment, method) =>
    enumerate(file, { metric: "qtm", run: "/run", depth: 9, environment, method });
  const byParts = await search(environmentWith((spec) => ({ ...spec, indexing: PARTS })));
  expect(columns(byParts)).toEqual(columns(await search(environmentWith(), "wide")));
  const larger = { ...specify(fileOf(wreathWith(9)), { metric: "qtm" }), indexing: PARTS };
  expect(() => openSpace(larger, NO_CACHE)).toThrow(/does not fit its definition/);
});

test("an orbit that has no digit of its own is still right when a symmetry exchanges it with another", async () => {
  // Each pair of slots is an orbit. Three of them settle the fourth, and the rotation takes each to the next.
  const puzzle = new PlainPuzzle([{ pieces: 8, turns: 1 }]);
  const moveBy = (pieces) => ({ ...puzzle.unit, pieces });
  for (const [pair, name] of [..."ABCD"].entries()) {
    const isSwapped = (slot) => [pair, (pair + 1) % 4].includes(slot >> 1);
    puzzle.moves.set(name, moveBy(identity(8).map((slot) => slot ^ Number(isSwapped(slot)))));
  }
  puzzle.moves.set("x", moveBy(identity(8).map((slot) => (slot + 2) % 8)));
  const file = writeScratch("pairs.tws", puzzle.toTws());
  const environment = environmentWith((spec) => ({ ...spec, indexing: PARTS }));
  const result = await enumerate(file, { ...OPTIONS, run: "/run", environment });
  expect(columns(result)).toEqual([
    [1, 1, 2],
    [1, 4, 3],
  ]);
});

test("a run opens with too little memory to count its states", () => {
  // The twist of a piece follows from how far it has come, so the ring is no free zone, and its lists are long.
  const puzzle = new PlainPuzzle([{ pieces: 18, turns: 3 }]);
  const { pieces, turns } = puzzle.unit;
  puzzle.moves.set("L", { pieces: pieces.map((slot) => (slot + 1) % 18), turns });
  puzzle.moves.set("X", { pieces: pieces.with(0, 1).with(1, 0), turns: turns.with(0, 1).with(1, 2) });
  puzzle.solved = { pieces: pieces.map((slot) => Number(slot >= 9)), turns };
  const spec = { ...specify(writeScratch("ring.tws", puzzle.toTws()), OPTIONS), indexing: PARTS };
  const [roomy, tight] = [undefined, 1].map((spareBytes) =>
    openSpace(spec, NO_CACHE, undefined, { spareBytes }),
  );
  expect([roomy.isSizeExact, tight.isSizeExact]).toEqual([true, false]);
  expect(tight.fingerprint).toBe(roomy.fingerprint);
});
