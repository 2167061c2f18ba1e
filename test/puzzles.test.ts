import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { FACE_TURNS, SYMMETRIES } from "../src/cube/index.js";
import { distribution, enumerate, InputError, plan, query, resume, spaces, verify } from "../src/index.js";
import { json } from "./support/program.js";
import * as published from "./support/published-puzzles.js";
import { writeScratch } from "./support/random-puzzles.js";
import { beadFile } from "./support/rings.js";
import { columns, counts, inline, newRun, unreduced } from "./support/runs.js";

const environment = inline();
const example = (name) => fileURLToPath(new URL(`../docs/examples/${name}`, import.meta.url));
const search = (space, options) => enumerate(space, { run: newRun(), environment, ...options });

test.each([
  ["2x2x2", "none", published.POCKET_CUBE],
  ["2x2x2", "full", published.POCKET_CUBE],
  ["corners", "none", published.CORNERS],
  ["cube", "none", published.CUBE],
  ["kociemba-cosets", "full", published.KOCIEMBA_COSETS],
  ["kociemba-subgroup", "full", published.KOCIEMBA_SUBGROUP],
  ["pancake:8", "none", published.PANCAKE_8],
  ["burnt-pancake:5", "none", published.BURNT_PANCAKE_5],
  ["reversals:7", "full", published.REVERSALS_7],
  ["lrx:7", "full", published.LRX_7],
  ["topspin:7", "none", published.TOPSPIN_7],
  ["tiles:3x2", "none", published.TILES_3X2],
  ["tiles:4x4", "full", published.TILES_4X4],
  ["hanoi:10", "none", published.HANOI_10],
  [example("pyraminx.tws"), "full", published.PYRAMINX],
])("%s with symmetry %s gives its published table", async (space, symmetry, table) => {
  expect(unreduced(await search(space, { symmetry, depth: table.length - 1 }))).toEqual(table);
});

test("symmetry classes are the published ones", async () => {
  expect(columns(await search("cube", { symmetry: "full", depth: 5 }))).toEqual([
    published.CUBE_CLASSES,
    published.CUBE,
  ]);
  expect(columns(await search("hanoi:10", { symmetry: "full", depth: 16 }))).toEqual([
    published.HANOI_10_CLASSES,
    published.HANOI_10,
  ]);
});

test.each([
  ["rotations", true],
  ["no rotations", false],
])("a cube given by its facelets with %s has 48 symmetries", async (_, hasRotations) => {
  const block = (name, permutation) => `MoveTransformation ${name}\nF\n${permutation.join(" ")}\nEnd`;
  const moves = FACE_TURNS.filter(({ name }) => name.length === 1).map(({ name, permutation }) =>
    block(name, permutation),
  );
  const rotations = hasRotations ? [block("y", SYMMETRIES[1]), block("x", SYMMETRIES[2])] : [];
  const file = writeScratch(
    "facelets.tws",
    ["Set F 48 1", "Solved", "End", ...moves, ...rotations].join("\n"),
  );
  expect(counts(await search(file, { symmetry: "full", depth: 4 }))).toEqual(
    published.CUBE_CLASSES.slice(0, 5),
  );
});

test.each([
  [1, 7, 2048n],
  [2, 10, 1_082_565n],
  [3, 13, 29_400n],
  [4, 15, 663_552n],
])("Thistlethwaite's stage %i has diameter %i", async (stage, diameter, states) => {
  const { levels, total, complete } = await search(`thistlethwaite:${stage}`);
  expect([levels.length - 1, total, complete]).toEqual([diameter, states, true]);
});

test.each([
  ["cube", {}, 43_252_003_274_489_856_000n, null],
  ["cube", { moves: "U,R" }, 73_483_200n, 6.5],
  ["corners", {}, 88_179_840n, 1.5],
  ["edges:UR,FU,dl", {}, 10_560n, 1.5],
  ["tiles:4x3", {}, 239_500_800n, 3],
  ["pancake:20", {}, 2_432_902_008_176_640_000n, null],
])("plan gives the true size of %s with %j", async (space, options, states, slack) => {
  const found = await plan(space, { run: newRun(), ...options, depth: 3 });
  expect([found.states, found.statesExact]).toEqual([states, true]);
  if (slack === null) expect(found.indexSize).toBeNull();
  else expect(Number(found.indexSize) / Number(states)).toBeLessThan(slack);
});

test("the square spaces and Hanoi take moves, directions and starts too", async () => {
  const subgroup = await search("square-subgroup", { moves: "U2,R2,F2", start: ["", "L2 R2 U2 D2 F2 B2"] });
  const sameCube = await search("cube", {
    moves: "U2,R2,F2",
    start: ["", "L2 R2 U2 D2 F2 B2"],
    symmetry: "full",
  });
  expect(columns(subgroup)).toEqual(columns(sameCube));
  expect(subgroup.total).toBeLessThan(sameCube.levels.reduce((sum, level) => sum + level.unreduced, 0n));

  for (const [space, options] of [
    ["corner-square-cosets", { moves: "U,R,F", directed: true, depth: 9 }],
    ["hanoi:4", { moves: "AB,AC,BC", start: "AB AC" }],
    ["hanoi:4", { moves: "AB,AC,BC" }],
  ]) {
    const run = newRun();
    const reduced = await search(space, { ...options, run, symmetry: "full" });
    expect(unreduced(reduced)).toEqual(counts(await search(space, { ...options, method: "ddd" })));
    expect((await verify(run, { environment, samples: 3, seed: 1 })).problems).toEqual([]);
  }
  expect((await search("hanoi:4", { moves: "AB,AC,BC" })).total).toBe(81n);
});

test("a finished run gives antipodes, and refuses a position that it cannot reach", async () => {
  const run = newRun();
  const result = await search("tiles:3x2", { run });
  expect(await distribution(run)).toEqual(result);
  expect((await query(run, result.antipodes[0])).depth).toBe(21);
  expect(await query(run, "1 0 2 3 4 5")).toEqual({ depth: 1, path: "R", solution: "L" });
  await expect(query(run, "0 2 1 3 4 5")).rejects.toThrow(/not in this space/);
  await expect(query(run, "R U")).rejects.toThrow(/move 2, U, is not possible/);
});

test.each([{}, { symmetry: "full" }, { method: "wide" }, { symmetry: "full", method: "wide" }])(
  "moves that only swap identical pieces give a space of one state, with %j",
  async (options) => {
    const [file, run] = [
      beadFile(
        [0, 0, 0, 1, 1, 1],
        [
          [1, 2, 0, 4, 5, 3],
          [1, 0, 2, 4, 3, 5],
        ],
      ),
      newRun(),
    ];
    const result = await search(file, { ...options, run });
    expect([counts(result), result.complete]).toEqual([[1], true]);
    expect((await query(run, "Maa")).depth).toBe(0);
  },
);

test("a position of the wrong parity does not pass for its twin", async () => {
  const run = newRun();
  await search("cube", { run, moves: "U2,R2,F2,L2", depth: 2 });
  const upTo = (count) => Array.from({ length: count }, (_, piece) => piece);
  const swapped = (first, second) => ({
    EDGES: { pieces: upTo(12).with(first, second).with(second, first) },
    CORNERS: { pieces: upTo(8) },
  });
  for (const [first, second] of [
    [0, 2],
    [4, 6],
    [8, 9],
    [10, 11],
    [1, 3],
    [3, 5],
  ]) {
    await expect(
      query(run, writeScratch("odd.json", JSON.stringify(swapped(first, second)))),
    ).rejects.toThrow(/not in this space/);
  }
});

test("a start may label the pieces in its own way", async () => {
  const tracked = (piece) => piece >= 4 && piece < 7;
  const edges = Array.from({ length: 12 }, (_, piece) => piece);
  const pattern = {
    EDGES: {
      pieces: edges.map((piece) => (tracked(piece) ? piece : 0)),
      orientationMod: edges.map((piece) => Number(!tracked(piece))),
    },
    CORNERS: { pieces: Array(8).fill(0), orientationMod: Array(8).fill(1) },
  };
  const run = newRun();
  const result = await search("cube", { run, start: writeScratch("cross.json", JSON.stringify(pattern)) });
  expect(counts(result)).toEqual(counts(await search("edges:DR,DF,DL")));
  expect((await query(run, "U R")).depth).toBe(1);
});

test("a run needs its file no more, knows it however it is saved, and refuses a changed one", async () => {
  const text = readFileSync(example("pyraminx.tws"), "utf8");
  const [file, run] = [writeScratch("mine.tws", text), newRun()];
  await search(file, { run, depth: 2 });
  writeFileSync(file, `\ufeff# new\r\n${text.replaceAll("\n", "\r\n")}`);
  expect(counts(await search(file, { run, depth: 3 }))).toEqual(published.PYRAMINX.slice(0, 4));
  await expect(search(file, { run, moves: "U,L" })).rejects.toThrow(/another search.*moves U,L/);
  writeFileSync(file, text.replace("1 0 0 0", "2 0 0 0"));
  await expect(search(file, { run })).rejects.toThrow(/definition in mine.tws has changed/);
  rmSync(file);
  expect(counts(await resume(run, { depth: 4 }))).toEqual(published.PYRAMINX.slice(0, 5));
});

test("wide runs on threads within small budgets", async () => {
  const options = {
    run: newRun(),
    depth: 5,
    workers: 2,
    memory: "400MiB",
    disk: "18MiB",
    tuning: { inMemoryProducts: 0 },
  };
  const merges = [];
  const onEvent = (event) => event.type === "checkpoint" && event.depth === 4 && merges.push(event);
  expect(counts(await enumerate("cube", { ...options, onEvent }))).toEqual(published.CUBE);
  expect(merges.length).toBeGreaterThan(2);
});

describe("a space of one's own", () => {
  const module = example("lights-out.js");

  test("runs on the workers, and is loaded only when it is named", async () => {
    const run = newRun();
    const result = await json("enumerate", module, "--run", run, "--depth", 3);
    expect(counts(result)).toEqual([1, 16, 120, 560]);
    expect(counts(await distribution(run))).toEqual(counts(result));
    await expect(resume(run)).rejects.toThrow(/never loads code by itself.*--module/);
    // The presses span a space of dimension 12.
    expect(await resume(run, { module, depth: 20 })).toMatchObject({ total: 4096n, complete: true });
    expect(await json("query", run, "a1 b2 a1", "--module", module)).toEqual({
      depth: 1,
      path: "b2",
      solution: "b2",
    });
  });

  test.each([
    ['{ name: "x", size: 4, start: 9, moves: ["a"], apply: () => 0 }', /must have a start below its size/],
    [
      '{ name: "x", size: 4, start: 0, moves: ["a"], apply: (state) => (state + 1) % 4 }',
      /a does not undo a on state 0/,
    ],
    ['{ name: "x", size: 4, start: 0, moves: ["a"], apply: () => 4 }', /takes 0 to 4, which is neither/],
  ])("is checked: %s", async (text, cause) => {
    await expect(
      enumerate(writeScratch("space.mjs", `export default ${text};`), { run: newRun() }),
    ).rejects.toThrow(cause);
  });
});

test.each([
  ["pancake:1", {}, /N must be from 2 to 100/],
  ["tiles:4", {}, /H must be from 2 to 10/],
  ["edges:UR,UX", {}, /"UX" is not an edge/],
  ["thistlethwaite:5", {}, /Unknown space/],
  ["corners", { moves: "U,Q" }, /In --moves, "Q": An unknown move/],
  ["square-subgroup", { moves: "U" }, /has only the moves U2/],
  ["cube", { method: "blocked" }, /Use --method wide/],
  ["cube", { depth: 2, lookAhead: 1 }, /--look-ahead needs blocks/],
  ["square-cosets", { method: "wide" }, /Use --method ddd/],
])("%s with %j is refused", async (space, options, cause) => {
  const error = await search(space, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(cause);
});

test("every listed space without a parameter can be planned", async () => {
  for (const { name } of spaces().filter(({ name }) => !/:[A-Z]/.test(name))) {
    expect((await plan(name, { run: newRun(), depth: 1, environment })).levels, name).toHaveLength(1);
  }
});
