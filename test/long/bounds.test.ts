import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { boundFromSets, check, proveBySets, solveSet } from "../../src/index.js";
import { PUBLISHED_SETS, TRIVIAL_SET } from "../support/published.js";
import { newRun, scratch } from "../support/runs.js";

describe("the set solver", () => {
  test.each([
    ["", 0, TRIVIAL_SET],
    ...Object.entries(PUBLISHED_SETS).map(([moves, levels]) => [moves, 10, levels]),
  ])("gives the published counts of %j", async (moves, first, published) => {
    const { levels } = await solveSet(moves, { maxDepth: first + published.length - 1 });
    expect(levels.slice(first).map(({ count, exact }) => exact && Number(count))).toEqual(published);
  });
});

describe("the set graph", () => {
  const lines = readFileSync("docs/examples/rokicki-sets.txt", "utf8").trim().split("\n");
  function boundFrom(stated) {
    const path = join(scratch(), "sets.txt");
    writeFileSync(path, stated.join("\n"));
    return boundFromSets(path);
  }

  test("reproduces the paper's findings from its bounds", async () => {
    expect(await boundFrom(["18"])).toMatchObject({ everySet: 30 });
    expect(await boundFrom(["18 R' D L2 D' R"])).toMatchObject({ everySet: 29 });
    expect(await boundFrom(["18 B' U F2 U2 F2 U B'", "18 B' U' R2 U R2 B'"])).toMatchObject({ bound: 28 });
    const all = await boundFrom(lines);
    expect([all.bound, all.assumptions.length]).toEqual([27, 25]);
  });

  test("a lower bound reuses the sets of a higher one, and check solves them again", async () => {
    const [run, certificate] = [newRun(), join(scratch(), "proof")];
    const first = await proveBySets({ bound: 30, run });
    const second = await proveBySets({ bound: 29, run, certificate });
    expect(second.sets.slice(0, first.sets.length)).toEqual(first.sets);
    expect(second).toMatchObject({ bound: 29, assumptions: [] });
    expect(await check(certificate)).toMatchObject({
      bound: 29,
      unchecked: [expect.stringMatching(/not solved again/)],
    });
    expect(await check(certificate, { solveAgain: true })).toMatchObject({ bound: 29, unchecked: [] });
  });
});
