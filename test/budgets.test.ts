import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { diskLimit } from "../checkpoints/index.js";
import { GiB, KiB, MiB } from "../src/base/units.js";
import { searchMemoryFor } from "../src/engine/memory.js";
import { BudgetStop, enumerate, InputError, plan, resume } from "../src/index.js";
import { SQUARE_COSETS } from "./support/published.js";

import { counts, inline, manifestOf, newRun, spaceOf } from "./support/runs.js";
import { SimulatedDisk } from "./support/simulated-disk.js";

const RUN = "/run";
const corners = (disk, options) =>
  enumerate("corner-square-cosets", { run: RUN, environment: inline(disk), sieve: false, ...options });
const whole = await corners(new SimulatedDisk());

describe("the disk budget", () => {
  test.each(["ddd", "blocked"])(
    "holds after every write of %s, and the counts are the same or stop short",
    async (method) => {
      const outcomes = new Set();
      for (const budget of [256 * KiB, 450 * KiB, MiB, 3 * MiB]) {
        const disk = new SimulatedDisk();
        const result = await corners(disk, {
          method,
          disk: budget,
          tuning: { inMemoryProducts: 1000 },
        }).catch((error) => error);
        expect(disk.peakBytes).toBeLessThanOrEqual(budget);
        outcomes.add(result instanceof BudgetStop);
        if (result instanceof BudgetStop) {
          expect(result.distribution.levels).toEqual(
            whole.levels.slice(0, result.distribution.levels.length),
          );
          expect(await resume(RUN, { environment: inline(disk) })).toEqual(whole);
        } else {
          expect(result).toEqual(whole);
          if (method === "ddd") expect(manifestOf(RUN, disk).levels[9].merges).toBeGreaterThan(5);
        }
      }
      expect([...outcomes]).toEqual([true, false]);
    },
  );

  test("with no depth, the run says what it needs, goes as deep as fits, and looks ahead from there", async () => {
    const run = newRun();
    const events = [];
    const options = { run, disk: "700KiB", lookAhead: 1, onEvent: (event) => events.push(event) };
    const stop = await enumerate("square-cosets", options).catch((error) => error);
    expect(events.find(({ type }) => type === "note").message).toMatch(
      /whole search needs about \d+GiB of disk.*700KiB.*stop after depth/,
    );
    expect(stop).toBeInstanceOf(BudgetStop);
    expect(counts(stop.distribution)).toEqual(SQUARE_COSETS.slice(0, 7));
    expect(stop.distribution.levels[6].stored).toBe(false);
  });

  test("by default leaves part of the disk free", async () => {
    const disk = new SimulatedDisk();
    disk.capacity = 500 * KiB;
    await expect(corners(disk)).rejects.toThrow(BudgetStop);
    expect(disk.peakBytes).toBeLessThan(0.8 * disk.capacity);
    expect(diskLimit(undefined, 0, 100 * GiB)).toBe(90 * GiB);
    expect(diskLimit(500 * GiB, GiB, 100 * GiB)).toBeLessThan(101 * GiB);
  });

  test("a disk that fills unannounced stops the run cleanly, and room lets it finish", async () => {
    const disk = new SimulatedDisk();
    Object.assign(disk, { capacity: 150 * KiB, claimedFree: GiB });
    for (let attempt = 0; attempt < 2; attempt++) {
      const stop = await corners(disk).catch((error) => error);
      expect(stop.message).toMatch(/disk is full/);
      expect(stop.distribution.levels).toEqual(whole.levels.slice(0, 7));
    }
    disk.capacity = GiB;
    expect(await corners(disk)).toEqual(whole);
  });
});

describe("a budget that cannot work", () => {
  test.each([
    ["memory", "20MiB"],
    ["disk", "1KiB"],
  ])("of %s is refused with the least that would", async (name, size) => {
    const run = newRun();
    const options = { run, depth: 4, workers: 2 };
    const refusal = await enumerate("square-cosets", { ...options, [name]: size }).catch((error) => error);
    expect(refusal).toBeInstanceOf(InputError);
    expect(existsSync(run)).toBe(false);
    const [, least] = new RegExp(`least that .* --${name} (\\w+)`).exec(refusal.message);
    expect(counts(await enumerate("square-cosets", { ...options, [name]: least }))).toEqual(
      SQUARE_COSETS.slice(0, 5),
    );
  });
});

test("the default memory keeps within a container, with fewer workers if need be", async () => {
  const space = spaceOf("square-cosets");
  for (const container of [350 * MiB, GiB, 64 * GiB]) {
    const { baseBytes, workers, scratchBytes } = searchMemoryFor(space, {}, { memory: container, cores: 2 });
    expect(baseBytes + workers * scratchBytes).toBeLessThanOrEqual(0.75 * container);
  }
  expect(searchMemoryFor(space, {}, { memory: 350 * MiB, cores: 2 }).workers).toBe(1);
  expect(() => searchMemoryFor(space, {}, { memory: 100 * MiB, cores: 2 })).toThrow(
    /This machine's memory, 100MiB, is too little/,
  );
  expect(
    (await plan("square-cosets", { run: newRun(), depth: 10, memory: "1GiB" })).memoryBytes,
  ).toBeLessThanOrEqual(GiB);
});
