import { expect, test } from "vitest";
import { Compilation } from "../../enumerators/compiler/index.js";
import { assign, COLUMN, OUTER, ROW } from "../../enumerators/compiler/indexed/split.js";
import { Syndromes } from "../../enumerators/compiler/indexed/syndromes.js";
import { openSpace, specify } from "../../enumerators/index.js";
import { indexSize } from "../../src/base/layout/index.js";
import { identity } from "../../src/group/index.js";
import { enumerate, verify } from "../../src/index.js";
import { PlainPuzzle, writeScratch } from "../support/random-puzzles.js";
import { environmentWith, NO_CACHE } from "../support/random-searches.js";
import { beadFile, twistedRingFile } from "../support/rings.js";
import { counts, newRun, seeded, unreduced } from "../support/runs.js";
import { expectSameAsWholeStates } from "../support/whole-states.js";

const CASES = Number(process.env.SCHREIER_RANDOM_PUZZLES ?? 30);

/**
 * Two rings of four pieces, and a dial. Each move swaps two neighbours in one ring and in the other, or in one ring while
 * it turns the dial. The mirror of the rings moves every piece.
 */
function tiedRings() {
  const puzzle = new PlainPuzzle([
    { pieces: 4, turns: 1 },
    { pieces: 4, turns: 1 },
    { pieces: 1, turns: 4 },
  ]);
  const { pieces, turns } = puzzle.unit;
  const swap = (first) => ({ pieces: pieces.with(first, first + 1).with(first + 1, first), turns });
  const dial = { pieces, turns: turns.with(8, 1) };
  const moves = [
    puzzle.compose(swap(0), swap(4)),
    puzzle.compose(swap(2), swap(6)),
    puzzle.compose(swap(1), dial),
    puzzle.compose(swap(5), dial),
  ];
  for (const [place, move] of moves.entries()) puzzle.moves.set("ABCD"[place], move);
  return puzzle;
}

function levelsOf(puzzle, options) {
  const levels = [];
  for (const { depth } of puzzle.search(options, 1e5).values()) levels[depth] = (levels[depth] ?? 0) + 1;
  return levels;
}

test("a law may tie the orders of two orbits to the twist of a third", () => {
  const spec = specify(writeScratch("tied.tws", tiedRings().toTws()), {});
  const { core } = new Compilation({ definition: spec.definition }, spec).reduced({});
  const syndromes = Syndromes.of(core);
  const [start] = core.starts;
  const swapped = (state, first) => state.with(first, state[first + 1]).with(first + 1, state[first]);
  const turned = (state, twists) => state.with(8, twists);
  expect(syndromes.parityLawCount).toBe(1);
  for (const state of [swapped(start, 0), swapped(start, 5), turned(start, 1), turned(start, 3)])
    expect(syndromes.syndromeOf(state)).not.toBe(0);
  for (const state of [swapped(swapped(start, 0), 5), turned(swapped(start, 2), 3), turned(start, 2)])
    expect(syndromes.syndromeOf(state)).toBe(0);
});

test.each(identity(CASES / 2))(
  "split %i of tied rings gives no room to what breaks their law",
  async (seed) => {
    const random = seeded(seed + 1);
    const puzzle = tiedRings();
    const file = writeScratch("tied.tws", puzzle.toTws());
    const options = { metric: "qtm", symmetry: seed % 2 ? "full" : "none" };
    const hasBlocks = seed % 4 > 1;
    const draw = () => {
      const holder = [OUTER, ROW, COLUMN][Math.floor(3 * random())];
      return { holder, isInBlock: hasBlocks && random() < 0.6 };
    };
    // The symmetries exchange the two rings, and the two ends of each.
    const [ends, middles, dial] = [draw(), draw(), draw()];
    if (ends.holder === middles.holder && ends.holder !== OUTER) middles.isInBlock = ends.isInBlock;
    const stored = ({ holder, isInBlock }) =>
      assign({ identity: holder, orientation: holder, isInBlock, cell: 0 });
    const ring = [ends, middles, middles, ends].map(stored);
    const indexing = { split: [ring, ring, [stored(dial)]], obeysLaws: true };

    const expected = levelsOf(puzzle, options);
    const { layout, blocks, symmetryCount, size } = openSpace(
      { ...specify(file, options), indexing },
      NO_CACHE,
    );
    const entries = layout.bucketCount * layout.blocksPerBucket * blocks.rowCount * blocks.columnCount;
    if (options.symmetry === "none") expect(entries).toBe(Number(size));
    else expect(symmetryCount).toBeGreaterThan(1);

    const environment = environmentWith((spec) => ({ ...spec, indexing }));
    const all = { ...options, environment, run: "/run", method: seed % 3 ? "blocked" : "ddd" };
    expect(unreduced(await enumerate(file, { ...all, depth: 1, lookAhead: 2 }))).toEqual(
      expected.slice(0, 4),
    );
    const result = await enumerate(file, all);
    expect(unreduced(result)).toEqual(expected);
    expect((await verify("/run", { environment, samples: 2, seed })).problems).toEqual([]);
    const sieved = await enumerate(file, { ...all, run: "/sieved", depth: 2, sieve: true });
    expect(counts(sieved)).toEqual(counts(result));
  },
);

/** A move of Loopover shifts a row or a column by one place. Both are even permutations if the sides are odd. */
function loopoverFile(height, width) {
  const places = identity(height * width);
  const shifted = (isMoved, step) => places.map((place) => (isMoved(place) ? step(place) : place));
  const rows = identity(height).map((row) =>
    shifted(
      (place) => Math.floor(place / width) === row,
      (place) => row * width + ((place + 1) % width),
    ),
  );
  const columns = identity(width).map((column) =>
    shifted(
      (place) => place % width === column,
      (place) => (place + width) % places.length,
    ),
  );
  return beadFile(places, [...columns, ...rows]);
}

test("the 3x5 Loopover, whose symmetries leave it no twins, has a tight index that counts as whole states do", async () => {
  const file = loopoverFile(3, 5);
  const options = { metric: "qtm", symmetry: "full" };
  const { spec, layout, symmetryCount, size } = openSpace(specify(file, options), NO_CACHE);
  expect(spec.indexing).toMatchObject({ split: expect.any(Array), obeysLaws: true });
  expect(layout.blocksPerBucket).toBeGreaterThan(1);
  expect((indexSize(layout) * symmetryCount) / Number(size)).toBeLessThan(2);
  const search = (method) => enumerate(file, { ...options, method, depth: 7, run: newRun() });
  const [indexed, whole] = [await search("ddd"), await search("wide")];
  expect([counts(indexed), unreduced(indexed)]).toEqual([counts(whole), unreduced(whole)]);
});

test.each([
  { pieces: 10, orientations: 4, symmetry: "none" },
  { pieces: 10, orientations: 4, symmetry: "full" },
  { pieces: 9, orientations: 5, symmetry: "none" },
  { pieces: 8, orientations: 6, symmetry: "none" },
])(
  "$pieces pieces with $orientations orientations and symmetry $symmetry share their sum of twists among the coordinates",
  async ({ pieces, orientations, symmetry }) => {
    const file = twistedRingFile({ pieces, orientations });
    const options = { metric: "qtm", symmetry };
    const { spec, layout, symmetryCount, size } = openSpace(specify(file, options), NO_CACHE);
    expect(spec.indexing).toMatchObject({ obeysLaws: true });
    expect((indexSize(layout) * symmetryCount) / Number(size)).toBeLessThan(2);
    await expectSameAsWholeStates(file, { ...options, depth: 5 });
  },
);
