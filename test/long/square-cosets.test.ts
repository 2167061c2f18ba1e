import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { timeSchreier } from "../../bench/measure.js";
import { parseSize } from "../../src/base/units.js";
import { enumerate, verify } from "../../src/index.js";
import { SQUARE_COSETS } from "../support/published.js";

import { columns, counts, levelDigests, newRun, unreduced } from "../support/runs.js";

test("ddd, blocked and look-ahead agree through depth 9", async () => {
  const [first, second] = [newRun(), newRun()];
  const merged = await enumerate("square-cosets", { run: first, depth: 9, method: "ddd" });
  const pulled = await enumerate("square-cosets", { run: second, depth: 7, lookAhead: 2, method: "blocked" });
  expect(counts(merged)).toEqual(SQUARE_COSETS.slice(0, 10));
  expect(columns(pulled)).toEqual(columns(merged));
  await enumerate("square-cosets", { run: second, depth: 9, method: "blocked" });
  expect(levelDigests(second)).toEqual(levelDigests(first));
  expect((await verify(first)).problems).toEqual([]);
});

test("the unreduced counts are those of a search without symmetry", async () => {
  const reduced = await enumerate("square-cosets", { run: newRun(), depth: 6 });
  const plain = await enumerate("square-cosets", { run: newRun(), depth: 6, symmetry: "none" });
  expect(counts(plain)).toEqual(unreduced(reduced));
});

test.each(["ddd", "blocked"])("%s keeps to the least memory that it asks for", async (method) => {
  const run = newRun();
  const refusal = await enumerate("square-cosets", { run, workers: 2, memory: 0 }).catch((error) => error);
  const [, least] = /least that works is --memory (\w+)/.exec(refusal.message);
  const flags = ["--depth", 10, "--method", method, "--workers", 2, "--memory", least];
  const { result, peakMemory } = await timeSchreier(["enumerate", "square-cosets", "--run", run, ...flags]);
  rmSync(run, { recursive: true });
  expect(counts(result)).toEqual(SQUARE_COSETS.slice(0, 11));
  expect(peakMemory).toBeLessThanOrEqual(parseSize(least));
});
