import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { readTurns } from "../src/base/move-syntax.js";
import { suggestionFor } from "../src/base/text.js";
import { formatLevels, formatTable } from "../src/cli/table.js";
import { clearCache, enumerate, listCache } from "../src/index.js";
import { schreier } from "./support/program.js";
import { newRun, scratch } from "./support/runs.js";

afterEach(() => vi.unstubAllEnvs());

describe("a table", () => {
  const header = ["depth", "count", "unreduced"];
  const rows = [
    ["0", "1", "1"],
    ["13", "781,415,318,341", "37,507,716,439,631"],
  ];
  const levels = [{ count: 1n }, { count: 781_415_318_341n }];

  function pretendTerminal(columns) {
    const before = { isTTY: process.stdout.isTTY, columns: process.stdout.columns };
    Object.assign(process.stdout, { isTTY: true, columns });
    onTestFinished(() => void Object.assign(process.stdout, before));
    vi.stubEnv("TERM", "xterm");
  }

  test("is aligned beside its histogram, in colour unless NO_COLOR is set", () => {
    pretendTerminal(80);
    vi.stubEnv("NO_COLOR", "");
    expect(formatLevels(header, rows, levels)).toContain("\u001b[");
    vi.stubEnv("NO_COLOR", "1");
    expect(formatLevels(header, rows, levels).split("\n")).toEqual([
      "depth            count           unreduced  log scale",
      "    0                1                   1  █▎",
      "   13  781,415,318,341  37,507,716,439,631  ████████████████",
    ]);
  });

  test("is split for a narrow terminal, and no figure is cut", () => {
    pretendTerminal(26);
    vi.stubEnv("NO_COLOR", "1");
    expect(formatTable(header, rows).split("\n")).toEqual([
      "depth            count",
      "    0                1",
      "   13  781,415,318,341",
      "",
      "depth           unreduced",
      "    0                   1",
      "   13  37,507,716,439,631",
    ]);
  });
});

test("a mistyped command gets a suggestion", async () => {
  expect(await schreier("symmetric", "clasify")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Did you mean classify?"),
  });
});

test("so do an unfinished name and a mistyped move", () => {
  expect(suggestionFor("square-cosets", ["pocket", "square-cosets-htm"])).toBe(
    " Did you mean square-cosets-htm?",
  );
  expect(suggestionFor("sq", ["square-cosets-htm"])).toBe("");
  expect(() => readTurns("flip twsit", ["flip", "twist"])).toThrow("Did you mean twist?");
});

test("the cache lists and clears its tables, and leaves other files alone", async () => {
  const directory = scratch();
  vi.stubEnv("SCHREIER_CACHE", directory);
  writeFileSync(join(directory, "periodic.table"), "H He Li");
  for (const space of ["square-subgroup", "corner-square-cosets"])
    await enumerate(space, { depth: 1, run: newRun(), workers: 1 });
  const [first, second, ...others] = listCache().tables;
  expect([first.name, second.name, others]).toEqual([
    expect.stringMatching(/^corner-square-cosets/),
    expect.stringMatching(/^square-subgroup/),
    [],
  ]);
  expect(() => clearCache([first.name.slice(1)])).toThrow(`Did you mean ${first.name}?`);
  expect(clearCache([first.name]).bytes).toBe(first.bytes);
  expect(clearCache().tables).toEqual([second]);
  expect(readdirSync(directory)).toEqual(["periodic.table"]);
});
