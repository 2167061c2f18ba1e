import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { GiB, MiB } from "../src/base/units.js";
import { readPosition } from "../src/cube/index.js";
import { identity } from "../src/group/index.js";
import { InputError, solve, UnsolvedError } from "../src/index.js";
import { builderLimits, foldsWithin, solverMemoryFor } from "../src/solve/resources.js";
import { schreier, start } from "./support/program.js";
import { scratch } from "./support/runs.js";
import { expectSolves, facelets, HARD, scramble, testOptimalSolver, warmSolver } from "./support/solving.js";

describe("optimal", () => testOptimalSolver("optimal", "htm"));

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

const budgetOf = (limits) => solverMemoryFor(limits, undefined, { memory: 64 * GiB, cores: 64 });

test("the large table is folded to fit the memory", () => {
  expect(
    [16 * GiB, 3 * GiB, 2 * GiB, GiB, 600 * MiB].map((memory) =>
      foldsWithin(budgetOf({ memory, workers: 2 }).freeBytes),
    ),
  ).toEqual([0, 0, 1, 3, null]);
});

test("a machine with many cores gets as many workers as its memory allows", () => {
  expect([GiB, 64 * GiB].map((memory) => budgetOf({ memory }).workers)).toEqual([4, 64]);
  expect(builderLimits(budgetOf({ memory: GiB, workers: 4 })).workers).toBe(4);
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
