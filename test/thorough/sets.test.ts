import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { SetGraph, SetSolver } from "../../src/bounds/sets/index.js";
import { SETS_FORMAT } from "../../src/bounds/sets/manifest.js";
import { vertexOf } from "../../src/bounds/sets/vertices.js";
import { CERTIFICATE_FORMAT } from "../../src/check/certificate.js";
import { checkCertificate } from "../../src/check/index.js";
import { PlainSetGraph } from "../../src/check/sets/plain-graph.js";
import { ThreeAxes } from "../../src/check/sets/three-axes.js";
import { VertexBounds } from "../../src/check/sets/vertex-bounds.js";
import { applyMoves, interpretPosition, readPosition, SOLVED, UPRIGHT } from "../../src/cube/index.js";
import { conjugate, identity, invert, keyOf, multiply } from "../../src/group/index.js";
import { check, planSets, proveBySets, solveSet } from "../../src/index.js";
import { fixture } from "../release/fixtures.js";
import { positionsWithin } from "../support/plain-cube.js";
import { schreier } from "../support/program.js";
import { PUBLISHED_SETS, TRIVIAL_SET } from "../support/published.js";
import { contextOf, counts, newRun, scratch, seeded } from "../support/runs.js";

test("the set solver counts the first levels of the subgroup, and gives no bound when it stops early", async () => {
  const result = await solveSet("", { maxDepth: 5 });
  expect(result).toMatchObject({ bound: null, exact: false });
  expect(result.levels.map((level) => [Number(level.count), level.exact])).toEqual(
    TRIVIAL_SET.slice(0, 6).map((size) => [size, true]),
  );
  await expect(solveSet("", { memory: "2GiB" })).rejects.toThrow(/too little for .* of the set solver/);
  await expect(proveBySets({ bound: 19, run: newRun() })).rejects.toThrow(/20 or more/);
});

test.each([
  ["", 0, TRIVIAL_SET.slice(0, 9)],
  ...Object.entries(PUBLISHED_SETS).map(([moves, levels]) => [moves, 10, levels.slice(0, 3)]),
])(
  "the search of %j gives the published counts where it is longer than a tail",
  async (moves, first, published) => {
    const solver = new SetSolver(contextOf(), true);
    onTestFinished(() => solver.close());
    // The last level follows a prepass, and so leaves out the sequences that end in the subgroup's own moves.
    const goal = { maxDepth: first + published.length - 1, prepassFrom: published.at(-2) };
    expect(counts(await solver.solve(readPosition(moves), goal)).slice(first)).toEqual(published);
  },
);

describe("the set solver, against a plain search of the whole cube", () => {
  const DEPTH = 5;
  const levels = positionsWithin("htm", DEPTH);
  let solver;
  afterAll(() => solver.close());

  // The prepass starts once `prepassFrom` positions are known, so with 1 it makes every level after the first.
  test.each([
    ["", { prepassFrom: 1 }],
    ["R", { prepassFrom: 1 }],
    ["R", { usesSymmetry: false }],
    ["R", { prepassFrom: 100, pulls: true }],
    ["F U' R2", { prepassFrom: 1, usesSymmetry: false }],
  ])("agrees position by position on %j with %o", async (moves, switches) => {
    solver ??= new SetSolver(contextOf());
    // A position of the set that is far from solved serves as well as a near one.
    const position = multiply(invert(readPosition("U R2 D' F2 U2 L2")), readPosition(moves));
    const wanted = JSON.stringify(vertexOf(position));
    const plain = levels.map((level) =>
      level.filter((member) => JSON.stringify(vertexOf(member)) === wanted),
    );
    expect(counts(await solver.solve(position, { maxDepth: DEPTH, ...switches }))).toEqual(
      plain.map(({ length }) => length),
    );
    expect(new Set(Array.from(solver.bitmap.positions(true), keyOf))).toEqual(
      new Set(plain.flat().map(keyOf)),
    );
  });
});

function certificateOf(bound, sets) {
  const path = join(scratch(), "proof");
  const bounded = sets.map(([moves, most]) => ({
    word: Uint8Array.from(interpretPosition(moves).moves),
    bound: most,
  }));
  writeFileSync(path, CERTIFICATE_FORMAT.encode({ kind: "sets", bound, assumptions: [], sets: bounded }));
  return path;
}

describe("the checker's own set graph", () => {
  let plain;
  beforeAll(() => {
    plain = new PlainSetGraph();
  });

  test("misses no position that lacks a bound on all three axes, and takes one axis as enough", async () => {
    const [axes, random] = [new ThreeAxes(plain), seeded(7)];
    const isCoveredWithout = (positions) => {
      const vertices = positions.flatMap((position) => plain.verticesOf(position));
      const open = new Uint16Array(plain.rows.length);
      for (const { row } of vertices) open[row]++;
      const isOpen = (row, column) =>
        vertices.some((vertex) => vertex.row === row && vertex.column === column);
      return axes.coverEveryPosition({ open, isOpen }, async () => {});
    };
    for (let trial = 0; trial < 600; trial++) {
      const length = trial < 100 ? trial % 8 : 40;
      const position = applyMoves(
        SOLVED,
        identity(length).map(() => Math.floor(18 * random())),
      );
      const onAxes = UPRIGHT.map((by) => conjugate(position, by));
      expect(await isCoveredWithout(onAxes), `trial ${trial}`).toBe(false);
      if (length === 40)
        expect(await isCoveredWithout(onAxes.toSpliced(trial % 3, 1)), `trial ${trial}`).toBe(true);
    }
  });

  test("gives each vertex the bound that the prover's kernel gives it", async () => {
    const sets = [
      ["", 19],
      ["R' D L2 D' R", 18],
      ["B' L F L2 D B2 R B L' U2", 20],
    ].map(([moves, bound]) => ({ position: readPosition(moves), bound }));
    expect([plain.rows.length, plain.columnCount]).toEqual([64_430, 2187]);
    const [bounds, graph, random] = [new VertexBounds(plain), new SetGraph(contextOf()), seeded(5)];
    const vertices = graph.newVertexSet();
    const trials = identity(600).map((trial) =>
      applyMoves(
        sets[trial % 3].position,
        identity(trial % 7).map(() => Math.floor(18 * random())),
      ),
    );
    for (let bound = 18; bound <= 22; bound++) {
      for (const set of sets) if (set.bound === bound) bounds.give(set.position, bound);
      await graph.propagate(vertices, sets, bound);
      const within = trials.map((position) => graph.has(vertices, position));
      expect(trials.map((position) => bounds.boundOf(position) !== null)).toEqual(within);
      expect(new Set(within).size).toBe(2);
      await bounds.spread(bound, async () => {});
    }
  });

  test("finds the paper's 28 from two sets, and so rejects a claim of 27", async () => {
    const sets = [
      ["B' U F2 U2 F2 U B'", 18],
      ["B' U' R2 U R2 B'", 18],
    ];
    await expect(check(certificateOf(27, sets))).rejects.toThrow(/claims the bound 27, and proves 28/);
  });

  test.each([
    [12, 0, /the cube has 43,252,003,274,489,856,000 positions, and 12 moves reach at most/],
    [18, 6, /the set of "" has 19,508,428,800 positions, and 6 moves reach at most/],
  ])("rejects the bound %i from one set within %i, by counting", (bound, most, cause) =>
    expect(check(certificateOf(bound, [["", most]]))).rejects.toThrow(cause),
  );
});

test("a whole proof by sets holds, and holds when its sets are solved again", async () => {
  const certificate = join(scratch(), "proof");
  const proof = await proveBySets({ bound: 31, run: newRun(), certificate });
  expect(proof).toMatchObject({ assumptions: [], sets: [{ bound: expect.any(Number) }] });
  expect(proof.bound).toBeLessThanOrEqual(31);
  const notes = [];
  const onEvent = (event) => event.type === "note" && notes.push(event.message);
  expect(await check(certificate, { solveAgain: true, onEvent })).toMatchObject({
    bound: proof.bound,
    sets: proof.sets,
    unchecked: [],
  });
  expect(notes).toContain(`Set 1 of 1 lies within ${proof.sets[0].bound} moves.`);
});

test("a plan forecasts by the mean time of the run's sets, without the first", async () => {
  const run = newRun();
  const solved = [100, 2, 4, 9].map((seconds, move) => ({ word: Uint8Array.of(move), bound: 25, seconds }));
  mkdirSync(join(run, "checkpoints"), { recursive: true });
  writeFileSync(join(run, "checkpoints", "manifest.msgpack"), SETS_FORMAT.encode({ solved, plan: null }));
  const plan = await planSets({ bound: 31, run });
  expect(plan.needed).toBeGreaterThan(0);
  expect(plan).toMatchObject({ solved: 4, isTimed: true, seconds: 5 * plan.needed });
});

test("the certificate in the manual proves 26, and a sample of its sets holds when it is solved again", async () => {
  const { sets, ...verdict } = await check("docs/results/sets-26.proof", { solveAgain: 2 });
  expect(verdict).toMatchObject({
    kind: "sets",
    scope: "cube",
    bound: 26,
    assumptions: [],
    solvedAgain: 2,
    unchecked: [expect.stringMatching(`^The ${sets.length - 2} other sets`)],
  });
});

test("a set that the solver does not bear out is rejected, and one that is not solved again is named as unchecked", async () => {
  const path = certificateOf(29, [["R' D L2 D' R", 18]]);
  const solving = { sample: (places) => places, isWithin: async () => false };
  await expect(checkCertificate(path, async () => {}, solving)).rejects.toThrow(
    /"R' D L2 D' R" is not solved in 18 moves/,
  );
  expect(await check(path)).toMatchObject({
    bound: 29,
    unchecked: [expect.stringMatching(/not solved again/)],
  });
});

test("a seeded sample of the sets is solved again, and the others stay unchecked", async () => {
  const path = certificateOf(
    40,
    ["R", "F", "R F", "F R", "R U F", "F U R"].map((moves) => [moves, 20]),
  );
  const isWithin = vi.spyOn(SetSolver.prototype, "isWithin").mockResolvedValue(true);
  onTestFinished(() => isWithin.mockRestore());
  const sampleOf = async (options) => {
    isWithin.mockClear();
    const { bound, solvedAgain, unchecked } = await check(path, options);
    const solved = [...new Set(isWithin.mock.calls.map(([position]) => keyOf(position)))];
    expect([bound, solved.length]).toEqual([40, solvedAgain]);
    return { solved, unchecked };
  };
  const two = await sampleOf({ solveAgain: 2 });
  expect(two).toMatchObject({
    solved: { length: 2 },
    unchecked: [expect.stringMatching(/^The 4 other sets/)],
  });
  expect((await sampleOf({ solveAgain: 2, seed: 2 })).solved).not.toEqual(two.solved);
  expect(await sampleOf({ solveAgain: 9 })).toMatchObject({ solved: { length: 6 }, unchecked: [] });
});

test("--solve-again takes a number, or stands before the file with none", async () => {
  const path = fixture("certificates/coset");
  for (const args of [
    ["--solve-again", path],
    ["--solve-again", 3, path],
    [path, "--solve-again=3"],
  ])
    expect(await schreier("check", ...args)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/no effect/),
    });
  expect(await schreier("check", path, "--solve-again", "few")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--solve-again must be/),
  });
  expect(await schreier("check")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/missing required argument/),
  });
});
