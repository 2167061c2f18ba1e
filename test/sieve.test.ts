import { describe, expect, test } from "vitest";
import { enumerate } from "../src/index.js";
import { inline, newRun } from "./support/runs.js";
import { expectSameSpace, listedDigests } from "./support/sieving.js";

const environment = inline();

describe.each([
  ["corner-square-cosets", { symmetry: "full" }, "striking"],
  ["corner-square-cosets", { symmetry: "none" }, "striking"],
  ["corner-square-cosets", { symmetry: "full", metric: "qtm" }, "one-sided"],
  ["corner-square-cosets", { symmetry: "none", metric: "qtm", moves: "U,R" }, "one-sided"],
  ["square-subgroup", {}, "striking"],
])("the sieve on %s %j", (space, choices, order) => {
  test("agrees with the stored search from every depth, in each order", async () => {
    const run = newRun();
    const result = await enumerate(space, { ...choices, run, environment });
    const stored = { result, digests: listedDigests(run) };
    for (let depth = 0; depth < result.levels.length; depth++) {
      const tuning = {
        sieveOrder: depth % 4 === 3 ? "direct" : order,
        sieveWordLength: (depth + 1) % 3,
        sieveGroupBlocks: [Number.POSITIVE_INFINITY, 20, 3][(depth >> 1) % 3],
      };
      const sieved = { run: newRun() };
      sieved.result = await enumerate(space, {
        ...choices,
        ...sieved,
        depth,
        sieve: true,
        tuning,
        environment,
      });
      expectSameSpace(sieved, stored, `from depth ${depth}`);
    }
  });
});
