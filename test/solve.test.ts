import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import {
  applyMoves,
  interpretPosition,
  mayFollow,
  readPosition,
  SOLVED,
  simplifyMoves,
  spellMoves,
  toFacelets,
} from "../src/cube/index.js";
import { identity } from "../src/group/index.js";
import { InputError, openSolver, solve, solveAll, UnsolvedError } from "../src/index.js";
import { DoubleEndedSearch } from "../src/solve/double-ended.js";
import { defaultWorkers, shareMemory } from "../src/solve/index.js";
import { GiB, MiB } from "../src/units/index.js";
import { schreier, start } from "./support/program.js";
import { flipBit, scratch, seeded } from "./support/runs.js";

const random = seeded(11);

function scramble(length) {
  const moves = [];
  while (moves.length < length) {
    const move = Math.floor(18 * random());
    if (moves.length === 0 || mayFollow(moves.at(-1), move)) moves.push(move);
  }
  return spellMoves(moves);
}

const facelets = (text) => toFacelets(readPosition(text));
const movesOf = (text) => interpretPosition(text).moves;

function expectSolves({ input, solution }) {
  expect(applyMoves(readPosition(input), movesOf(solution))).toEqual(SOLVED);
  expect(spellMoves(simplifyMoves(movesOf(solution)))).toBe(solution);
}

/** A solver that has left double-ended search behind, so that its own tables answer even the nearest position. */
function warmSolver(options) {
  const solver = openSolver({ workers: 2, ...options });
  let warm;
  afterAll(async () => (await solver).close());
  return async (position, goal) => {
    warm ??= (await solver).answer("R U F L D B R' U' F' L' D'", { maxLength: 11 });
    expectSolves(await warm);
    return (await solver).answer(position, goal);
  };
}

const HARD = "D L' D' B2 U2 L F2 D2 R' U' D2 F' L2 F B' L2 D B' R U2 F";
/** They have several optimal solutions, or none that is as long as they are. */
const SPECIAL = [
  "U2 D2 F2 B2 R2 L2",
  "R2 U2 R2 U2 R2 U2",
  "R L U2 R' L' F2",
  "U D R2 L2 U' D'",
  "R2 L2 U2 R2 L2 D2",
  "F",
  "U D2",
];

describe.each([
  ["optimal", "htm"],
  ["optimal", "qtm"],
  ["korf", "htm"],
])("%s in %s", (solver, metric) => {
  const answer = warmSolver({ solver, metric });
  const plain = new DoubleEndedSearch(metric);

  test("lists the solutions that double-ended search does", async () => {
    let compared = 0;
    for (const text of [...SPECIAL, ...identity(10).map((count) => scramble(3 + (count % 5)))]) {
      const { solutions, lowerBound } = plain.solve({ position: readPosition(text), all: true });
      const found = await answer(facelets(text), { all: true });
      expectSolves(found);
      if (solutions.length === 0) expect(found.length).toBeGreaterThanOrEqual(lowerBound);
      else
        expect([found.solutions, found.length, ++compared > 0]).toEqual([
          solutions.map(spellMoves).sort(),
          lowerBound,
          true,
        ]);
    }
    expect(compared).toBeGreaterThan(12);
  });

  test("finds a sequence again, or a shorter one, and proves that none is shorter", async () => {
    const text =
      metric === "qtm" ? "R U F' L D' B R' U2 F D L' B' U R F" : scramble(solver === "korf" ? 12 : 14);
    const found = await answer(facelets(text), { all: true });
    expect(found.solutions).toContain(spellMoves(simplifyMoves(movesOf(`(${text})'`))));
    expect(found.optimal).toBe(true);
    expect(await answer(text, { maxLength: found.length - 1 })).toMatchObject({
      cause: "length",
      atLeast: found.length,
    });
  });

  test("reports a timeout as one", async () => {
    const found = await answer(HARD, { timeout: 0.1 });
    expect([found.cause, found.error]).toEqual(["timeout", expect.stringMatching(/timeout of 0.1 s/)]);
  });
});

describe("two-phase", () => {
  const answer = warmSolver({});

  test("solves random positions within the length that is asked for", async () => {
    const positions = identity(12).map(() => facelets(scramble(50)));
    for (const [place, found] of (await Promise.all(positions.map((text) => answer(text)))).entries()) {
      expectSolves(found);
      expect([found.input, found.length <= 20, found.optimal]).toEqual([positions[place], true, false]);
    }
    expect((await answer(HARD, { maxLength: 25 })).length).toBeLessThanOrEqual(25);
  });

  test("gives short scrambles optimal answers, and the solved cube none", async () => {
    expect(await answer("R R'")).toEqual({ input: "R R'", solution: "", length: 0, optimal: true });
    for (const length of [1, 2, 5, 9, 11, 13]) {
      expect(await answer(length < 12 ? facelets(scramble(length)) : scramble(length))).toMatchObject({
        length,
        optimal: true,
      });
    }
    expect(await answer(HARD, { maxLength: 12, timeout: 60 })).toMatchObject({ cause: "length" });
  });

  test("improves until the timeout, and says so", async () => {
    const improved = await answer(HARD, { timeout: 0.2 });
    expectSolves(improved);
    expect(improved).toMatchObject({ optimal: false, timedOut: true });
    const missed = await answer(HARD, { timeout: 0.1, maxLength: 15 });
    expect(missed.cause).toBe("timeout");
    expectSolves({ input: HARD, solution: missed.best });
  });

  test("reaches another position", async () => {
    const [from, to] = [scramble(30), scramble(30)];
    const { solution } = await answer(from, { to, maxLength: 23 });
    expect(readPosition(`${from} ${solution}`)).toEqual(readPosition(to));
  });

  test("counts a half turn as two quarter turns", async () => {
    const found = await solve(HARD, { metric: "qtm" });
    expectSolves(found);
    expect(found.length).toBe(found.solution.replace(/[ ']/g, "").length);
    expect(found.length).toBeLessThanOrEqual(30);
  });
});

test("thistlethwaite takes four stages within their diameters", async () => {
  let answers = 0;
  for await (const found of solveAll(
    identity(15).map(() => scramble(40)),
    { solver: "thistlethwaite", workers: 1 },
  )) {
    expectSolves(found);
    const allowed = [/^/, /^([UDRL]\S?|[FB]2)$/, /^([UD]\S?|[RLFB]2)$/, /^.2$/];
    found.stages.forEach((stage, place) => {
      const moves = stage.split(" ").filter(Boolean);
      expect(moves.length).toBeLessThanOrEqual([7, 10, 13, 15][place]);
      expect(moves.every((move) => allowed[place].test(move))).toBe(true);
    });
    answers++;
  }
  expect(answers).toBe(15);
});

test("a damaged table is rebuilt, with a note", async () => {
  flipBit(join(process.env.SCHREIER_CACHE, "thistlethwaite-1-htm-14.data"));
  const notes = [];
  const onEvent = (event) => notes.push(event.message);
  const { stages } = await solve("R2 U2 F", { solver: "thistlethwaite", workers: 1, onEvent });
  expect(stages[0]).toMatch(/^F'?$/);
  expect(notes.join()).toMatch(/thistlethwaite-1-htm-14.data is damaged.*Rebuilding/);
});

test("the library rejects with the cause", async () => {
  await expect(solve("R Q")).rejects.toThrow(InputError);
  await expect(solve("R U F", { maxLength: 2 })).rejects.toThrow(UnsolvedError);
  await expect(solve("R", { all: true, solver: "two-phase" })).rejects.toThrow(/--all.*optimal/);
  await expect(solve("R", { to: "Q" })).rejects.toThrow(/--to: .*"Q"/);
  await expect(solve("R", { timeout: 0 })).rejects.toThrow(/--timeout must be/);
  await expect(solve("R", { memory: "100MiB" })).rejects.toThrow(/least that works is --memory/);
  await expect(solve(HARD, { solver: "optimal", signal: AbortSignal.timeout(700) })).rejects.toThrow(
    /timeout/,
  );
});

test("the large table is folded to fit the memory", () => {
  expect(
    [16 * GiB, 3 * GiB, 2 * GiB, GiB, 600 * MiB].map((memory) => shareMemory(memory, 2).largeFolds),
  ).toEqual([0, 0, 1, 3, null]);
});

test("a machine with many cores gets as many workers as its memory allows", () => {
  expect([GiB, 64 * GiB].map((memory) => defaultWorkers(memory, 64))).toEqual([4, 64]);
  expect(shareMemory(GiB, 4).builders.workers).toBe(4);
});

describe("the command", () => {
  test("answers a near position with no table", async () => {
    const cache = scratch();
    const args = ["solve", "R", "U", "F", "--solver", "optimal", "--json"];
    const { status, stdout } = await start(args, { env: { SCHREIER_CACHE: cache } }).ended;
    expect([status, JSON.parse(stdout)]).toEqual([
      0,
      { input: "R U F", solution: "F' U' R'", length: 3, optimal: true },
    ]);
    expect(readdirSync(cache)).toEqual([]);
  });

  test("goes on past a bad line of a Windows file, in order", async () => {
    const file = join(scratch(), "cubes.txt");
    writeFileSync(file, `\ufeff# mine\r\n${HARD}\r\n\r\nR Q\r\nR U’\r\n`, "utf16le");
    const { status, stdout, stderr } = await schreier("solve", "--file", file, "--max-length", 24);
    const [solution, ...rest] = stdout.split("\n");
    expectSolves({ input: HARD, solution });
    expect([status, rest]).toEqual([2, [expect.stringMatching(/^error: .*"Q"/), "U R'", ""]]);
    expect(stderr).toMatch(/Solved 2 of 3/);
  });

  test("answers each line of stdin as it comes", async () => {
    const { child, ended } = start(["solve"]);
    child.stdout.once("data", () => child.stdin.end("F\n"));
    child.stdin.write("R\n");
    expect(await ended).toMatchObject({ status: 0, stdout: "R'\nF'\n" });
  });
});
