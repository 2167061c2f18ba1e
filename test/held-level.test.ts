import { expect, test } from "vitest";
import { localFileSystem } from "../src/base/files/index.js";
import { leastScratchBytes } from "../src/engine/tasks/context.js";
import { heldLevelBytes } from "../src/engine/tasks/held-level.js";
import { enumerate } from "../src/index.js";
import { inline, manifestOf, newRun, spaceOf } from "./support/runs.js";

/** Returns the levels of a search by pulls, and how many times it has read the bytes that it stores. */
async function pullAll(name, options, scratchBytes) {
  let bytesRead = 0;
  const disk = {
    ...localFileSystem,
    read(descriptor, into, position) {
      bytesRead += into.length;
      return localFileSystem.read(descriptor, into, position);
    },
  };
  const run = newRun();
  const environment = inline(disk, scratchBytes);
  const { levels } = await enumerate(name, { ...options, run, method: "blocked", workers: 1, environment });
  const stored = manifestOf(run).levels.flatMap(({ runs }) => runs.map(({ bytes }) => bytes));
  return {
    counts: levels.map(({ count }) => count),
    readings: bytesRead / stored.reduce((a, b) => a + b, 0),
  };
}

test("a pull reads a level that it can hold once, and any other once for each move", async () => {
  const space = spaceOf("corners");
  expect(heldLevelBytes(space, leastScratchBytes(space))).toBe(0);
  const held = await pullAll("corners", { depth: 6 });
  const streamed = await pullAll("corners", { depth: 6 }, leastScratchBytes(space));
  expect(held.counts).toEqual(streamed.counts);
  expect(held.counts.map(Number)).toEqual([1, 18, 243, 2874, 28_000, 205_416, 1_168_516]);
  // Each level is also read twice as a known one.
  expect(held.readings).toBeLessThan(3);
  expect(streamed.readings).toBeGreaterThan(2 * held.readings);
});

test("small blocks are read once too, though they are read ahead a bucket at a time", async () => {
  expect((await pullAll("pancake:10", {})).readings).toBeLessThan(4);
});
