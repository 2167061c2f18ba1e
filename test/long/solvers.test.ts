import { expect, test } from "vitest";
import { timeSchreier } from "../../bench/measure.js";
import { parseSize } from "../../src/base/units.js";
import { openSolver } from "../../src/index.js";

const SUPERFLIP = "U R2 F B R B2 R U2 L B2 R U' D' R2 F R' L B2 U2 F2";

test.each([
  ["htm", "R U2 F' L D2 B R' U F2 D' L2 B' U R2 F D"],
  ["qtm", "R U2 F' L D B R' U F2 D' L B' U R2 F D"],
])(
  "in %s the large table, whole or folded, gives the solutions that the small one does",
  async (metric, position) => {
    // A search that is far from done makes the large table, and is stopped once that is in use.
    const stop = new AbortController();
    let isBuilding = false;
    const onEvent = (event) => {
      isBuilding ||= /layers/.test(event.message ?? "");
      if (isBuilding && event.activity === "solve") stop.abort();
    };
    const solver = await openSolver({ solver: "optimal", metric, signal: stop.signal, onEvent });
    await expect(solver.answer(SUPERFLIP).finally(() => solver.close())).rejects.toThrow(/abort/);

    const answers = [];
    for (const [memory, atLeast] of [
      ["600MiB", "0"],
      ["1.3GiB", "600MiB"],
      ["3.5GiB", "2GiB"],
    ]) {
      const flags = ["--all", "--metric", metric, "--workers", 2, "--memory", memory];
      const { result, peakMemory } = await timeSchreier(["solve", position, ...flags]);
      expect(peakMemory).toBeLessThanOrEqual(parseSize(memory));
      expect(peakMemory).toBeGreaterThan(parseSize(atLeast));
      answers.push(result[0].solutions);
    }
    expect(answers[0].length).toBeGreaterThan(0);
    expect(answers).toEqual([answers[0], answers[0], answers[0]]);
  },
);
