import { expect, test } from "vitest";
import { assign, COLUMN, OUTER, ROW } from "../../enumerators/compiler/indexed/split.js";
import { openSpace, specify } from "../../enumerators/index.js";
import { InputError } from "../../src/base/errors.js";
import { indexSize, keyOfIndex } from "../../src/base/layout/index.js";
import { identity } from "../../src/group/index.js";
import { enumerate } from "../../src/index.js";
import { PlainPuzzle, writeScratch } from "../support/random-puzzles.js";
import { environmentWith, NO_CACHE } from "../support/random-searches.js";
import { counts, seeded, unreduced } from "../support/runs.js";
import { expectSameAsWholeStates } from "../support/whole-states.js";
import { randomWreath } from "../support/wreaths.js";

const OPTIONS = { metric: "qtm", symmetry: "full" };

/**
 * Three sets of four pieces each get all even orders. Those fall into three cosets of the double swaps, and a law keeps
 * all three sets in the same coset.
 */
function tiedTetrads() {
  const puzzle = new PlainPuzzle(identity(3).map(() => ({ pieces: 4, turns: 1 })));
  const [still, doubleSwap, cycle] = [identity(4), [1, 0, 3, 2], [1, 2, 0, 3]];
  const moves = [
    [cycle, cycle, cycle],
    [doubleSwap, still, still],
    [still, doubleSwap, still],
    [still, still, doubleSwap],
  ];
  for (const [place, parts] of moves.entries()) {
    const pieces = parts.flatMap((part, orbit) => part.map((slot) => 4 * orbit + slot));
    puzzle.moves.set("ABCD"[place], { ...puzzle.unit, pieces });
  }
  return puzzle;
}

const held = (holder, isInBlock = false) =>
  assign({ identity: holder, orientation: holder, isInBlock, cell: 0 });
const tetrad = (holder, isInBlock) => identity(4).map(() => held(holder, isInBlock));

test.each([
  { third: tetrad(OUTER), buckets: 12, blocks: 1 },
  { third: tetrad(OUTER, true), buckets: 1, blocks: 12 },
  { third: [held(OUTER), ...tetrad(OUTER, true).slice(1)], buckets: 4, blocks: 3 },
  { third: tetrad(COLUMN), buckets: 1, blocks: 3 },
])(
  "a law modulo 3 leaves no gaps in $buckets buckets of $blocks blocks",
  async ({ third, buckets, blocks }) => {
    const puzzle = tiedTetrads();
    const file = writeScratch("tetrads.tws", puzzle.toTws());
    const indexing = { split: [tetrad(ROW), tetrad(COLUMN), third], isChained: true };
    const space = openSpace({ ...specify(file, { metric: "qtm" }), indexing }, NO_CACHE);
    const { rowCount, columnCount, columnBits } = space.blocks;
    expect(space.layout).toMatchObject({ bucketCount: buckets, blocksPerBucket: blocks });
    expect([buckets * blocks * rowCount * columnCount, space.size]).toEqual([192, 192n]);

    const indexes = identity(192).map((number) => {
      const [block, entry] = [Math.floor(number / rowCount / columnCount), number % (rowCount * columnCount)];
      return {
        bucket: Math.floor(block / blocks),
        block: block % blocks,
        entry: (Math.floor(entry / columnCount) << columnBits) | (entry % columnCount),
      };
    });
    const there = indexes.map((index) => space.puzzle.indexOf(space.puzzle.stateAt(index)));
    expect(there.map(keyOfIndex)).toEqual(indexes.map(keyOfIndex));
    const [start] = space.puzzle.starts;
    expect(() => space.puzzle.indexOf([start[1], start[2], start[0], ...start.slice(3)])).toThrow(InputError);

    const expected = [];
    for (const { depth } of puzzle.search({ metric: "qtm" }, 200).values())
      expected[depth] = (expected[depth] ?? 0) + 1;
    const options = { metric: "qtm", run: "/run" };
    const searchBy = (more) =>
      enumerate(file, {
        ...options,
        ...more,
        environment: environmentWith((spec) => ({ ...spec, indexing })),
      });
    for (const method of ["ddd", "blocked"]) expect(unreduced(await searchBy({ method }))).toEqual(expected);
    expect(counts(await searchBy({ depth: 1, sieve: true }))).toEqual(expected);
  },
);

test("starts that no moves join get no chained split, and are counted all the same", async () => {
  const file = writeScratch("tetrads.tws", tiedTetrads().toTws());
  const apart = "O0 2 3 1 4; O1 1 2 3 4; O2 1 2 3 4";
  const options = { metric: "qtm", start: ["A A A", apart] };
  for (const third of [tetrad(OUTER), tetrad(COLUMN)]) {
    const indexing = { split: [tetrad(ROW), tetrad(COLUMN), third], isChained: true };
    expect(() => openSpace({ ...specify(file, options), indexing }, NO_CACHE)).toThrow(/does not fit/);
  }
  expect((await enumerate(file, { ...options, run: "/run", environment: environmentWith() })).total).toBe(
    384n,
  );
});

const WREATHS = [
  { cells: 8, cellSize: 3, turns: 1, colours: 2, sides: 1 },
  { cells: 3, cellSize: 6, turns: 2, colours: 2, sides: 1 },
  { cells: 6, cellSize: 4, turns: 2, colours: 2, sides: 1 },
  { cells: 4, cellSize: 4, turns: 2, colours: 6, sides: 2 },
  { cells: 3, cellSize: 10, turns: 1, colours: 2, sides: 1 },
];
let chainedWreaths = 0;

test.each(WREATHS.flatMap((shape) => [1, 2, 3].map((seed) => ({ ...shape, seed }))))(
  "$cells cells of $cellSize pieces, drawn by seed $seed, have at most two indexes a class",
  async ({ seed, ...shape }) => {
    const file = writeScratch("wreath.tws", randomWreath(seeded(7919 * seed + 5), shape).toTws());
    const { spec, layout, size, symmetryCount, fingerprint } = openSpace(specify(file, OPTIONS), NO_CACHE);
    expect((indexSize(layout) * symmetryCount) / Number(size)).toBeLessThanOrEqual(2);
    if (!spec.indexing.isChained) return;
    chainedWreaths++;
    expect(openSpace(spec, NO_CACHE).fingerprint).toBe(fingerprint);
    await expectSameAsWholeStates(file, { ...OPTIONS, depth: 7 });
  },
);

test("some of those wreaths got a chained split", () => {
  expect(chainedWreaths).toBeGreaterThan(1);
});
