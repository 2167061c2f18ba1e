import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Call } from "../../src/api/environment.js";
import { LocalSite } from "../../src/api/site.js";
import { SetSolver } from "../../src/bounds/sets/index.js";
import { vertexOf } from "../../src/bounds/sets/vertices.js";
import { readPosition } from "../../src/cube/index.js";
import { invert, keyOf, multiply } from "../../src/group/index.js";
import { boundFromSets, check, proveBySets, solveSet } from "../../src/index.js";
import { positionsWithin } from "../support/plain-cube.js";
import { PUBLISHED_SETS, TRIVIAL_SET } from "../support/published.js";
import { counts, newRun, scratch } from "../support/runs.js";

describe("the set solver", () => {
  /** The positions of a set at each distance, from a plain search of the whole cube. */
  function plainLevels(position, depth) {
    const wanted = JSON.stringify(vertexOf(position));
    return positionsWithin("htm", depth).map((level) =>
      level.filter((member) => JSON.stringify(vertexOf(member)) === wanted),
    );
  }

  test.each([
    ["", { prepassFrom: 1 }],
    ["R", { prepassFrom: 1 }],
    ["R", { usesSymmetry: false }],
    ["F U' R2", { prepassFrom: 1, usesSymmetry: false }],
  ])("agrees with a plain search, position by position, on %j with %o", (moves, switches) =>
    Call.run({}, async (call) => {
      const resources = new LocalSite(call, {}, "htm");
      const solver = new SetSolver(resources);
      try {
        // A position of the set that is far from solved serves as well as a near one.
        const position = multiply(invert(readPosition("U R2 D' F2 U2 L2")), readPosition(moves));
        const plain = plainLevels(position, 5);
        expect(counts(await solver.solve(position, { maxDepth: 5, ...switches }))).toEqual(
          plain.map(({ length }) => length),
        );
        expect(new Set(Array.from(solver.bitmap.positions(true), keyOf))).toEqual(
          new Set(plain.flat().map(keyOf)),
        );
      } finally {
        await resources.close(solver);
      }
    }),
  );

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
