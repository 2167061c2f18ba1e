import { createHash } from "node:crypto";
import { existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { localFileSystem, UNCACHED_UNIT } from "../../src/base/files/index.js";
import { MiB } from "../../src/base/units.js";
import { leastScratchBytes } from "../../src/engine/tasks/context.js";
import { BudgetError, enumerate, resume, verify } from "../../src/index.js";
import { inline, manifestOf, newRun, scratch, spaceOf, withLookup } from "../support/runs.js";
import { systemError } from "../support/simulated-disk.js";

const DEPTH = 5;
const OPTIONS = { depth: DEPTH, workers: 1, tuning: { inMemoryProducts: 0 } };

/** This is the local disk, on which each uncached write goes through `write`, with its number. */
function watchedDisk(write = (_, proceed) => proceed()) {
  const disk = { ...localFileSystem, uncached: new Set(), opened: [], writes: 0, bytes: 0, inFlight: 0 };
  disk.openUncached = (path) => {
    // Where the tests' folder has no such writes, ordinary ones stand in.
    const descriptor = localFileSystem.openUncached(path) ?? openSync(path, "r+");
    disk.opened.push(path);
    disk.uncached.add(descriptor);
    return descriptor;
  };
  disk.close = (descriptor) => {
    if (disk.uncached.delete(descriptor)) expect(disk.inFlight).toBe(0);
    localFileSystem.close(descriptor);
  };
  disk.writeInBackground = async (descriptor, bytes, position) => {
    const proceed = (part = bytes) => localFileSystem.writeInBackground(descriptor, part, position);
    if (!disk.uncached.has(descriptor)) return proceed();
    if ([bytes.byteOffset, bytes.length, position].some((number) => number % UNCACHED_UNIT !== 0))
      throw systemError("EINVAL", "write");
    disk.inFlight++;
    try {
      // The write is late, so that a writer that reuses its buffer too early is caught.
      await new Promise((resolve) => setTimeout(resolve, 5));
      const written = await write(disk.writes++, proceed, bytes);
      disk.bytes += written;
      return written;
    } finally {
      disk.inFlight--;
    }
  };
  return disk;
}

/** A block has its whole states in the order of their arrival, so they are sorted before they are hashed. */
const lastLevelDigest = (run) =>
  withLookup(run, (lookup) => {
    const { blocksPerBucket, stateWords } = lookup.space.layout;
    const states = [];
    for (const bucket of lookup.bucketsAt(DEPTH)) {
      for (let block = 0; block < blocksPerBucket; block++) {
        const words = lookup.entriesOf(DEPTH, bucket, block);
        for (let at = 0; at < words.length; at += stateWords)
          states.push(`${bucket} ${block} ${words.subarray(at, at + stateWords)}`);
      }
    }
    return [states.length, createHash("sha256").update(states.sort().join()).digest("hex")];
  });

let expected = [];
let levelBytes = 0;

beforeAll(async () => {
  const run = newRun();
  const cachedOnly = { ...localFileSystem, openUncached: undefined };
  await enumerate("cube", { run, depth: DEPTH, environment: inline(cachedOnly) });
  expected = lastLevelDigest(run);
  expect(expected[0]).toBe(574_908);
  levelBytes = manifestOf(run).levels[DEPTH].runs.reduce((total, { bytes }) => total + bytes, 0);
});

async function expectWhole(run, disk) {
  expect(lastLevelDigest(run)).toEqual(expected);
  expect((await verify(run, { environment: inline(), samples: 0 })).problems).toEqual([]);
  expect(disk.uncached.size).toBe(0);
}

test.each([
  ["ample", undefined],
  ["the least", leastScratchBytes(spaceOf("cube"))],
])("with %s memory, most of the last level passes the page cache by", async (_, scratchBytes) => {
  const [run, disk] = [newRun(), watchedDisk()];
  await enumerate("cube", { ...OPTIONS, run, environment: inline(disk, scratchBytes) });
  expect(disk.bytes).toBeGreaterThan(levelBytes / 2);
  expect(disk.opened.filter((path) => !path.includes(`d${DEPTH}-`))).toEqual([]);
  await expectWhole(run, disk);
});

test.each(["ddd", "blocked"])("a level that %s reads again stays in the page cache", async (method) => {
  const disk = watchedDisk();
  const options = { ...OPTIONS, method, depth: 8, environment: inline(disk) };
  const counted = await enumerate("corners", { ...options, run: newRun(), lookAhead: 1 });
  expect(disk.opened).toEqual([]);
  const run = newRun();
  const { levels } = await enumerate("corners", { ...options, run });
  expect(disk.bytes).toBeGreaterThan(0);
  expect(levels[8].count).toEqual(counted.levels[8].count);
  expect((await verify(run, { environment: inline() })).problems).toEqual([]);
});

test("of several merges, only the last passes the page cache by", async () => {
  const [run, disk] = [newRun(), watchedDisk()];
  const tuning = { ...OPTIONS.tuning, spillBytes: 5 * MiB };
  await enumerate("cube", { ...OPTIONS, run, tuning, environment: inline(disk) });
  expect(manifestOf(run).levels[DEPTH].merges).toBeGreaterThan(1);
  expect(disk.opened).not.toEqual([]);
  expect(disk.opened.filter((path) => !existsSync(path))).toEqual([]);
  await expectWhole(run, disk);
});

const failing = (code) => Promise.reject(systemError(code, "write"));

test.each([
  ["is refused", (number, proceed) => (number === 1 ? failing("EINVAL") : proceed())],
  ["ends between two units", (_, proceed, bytes) => proceed(bytes.subarray(0, UNCACHED_UNIT))],
  ["ends within a unit", (_, proceed, bytes) => proceed(bytes.subarray(0, UNCACHED_UNIT / 4))],
])("a level is whole if an uncached write %s", async (_, write) => {
  const [run, disk] = [newRun(), watchedDisk(write)];
  await enumerate("cube", { ...OPTIONS, run, environment: inline(disk) });
  expect(disk.writes).toBeGreaterThan(1);
  await expectWhole(run, disk);
});

test.each([0, 1, 2, 3])("a disk that is full at uncached write %i leaves a run to resume", async (at) => {
  const disk = watchedDisk((number, proceed) => (number >= at ? failing("ENOSPC") : proceed()));
  const run = newRun();
  await expect(enumerate("cube", { ...OPTIONS, run, environment: inline(disk) })).rejects.toThrow(
    BudgetError,
  );
  await resume(run, { environment: inline() });
  await expectWhole(run, disk);
});

test("a file that cannot be opened uncached is left to its ordinary descriptor", () => {
  const path = join(scratch(), "file");
  expect(localFileSystem.openUncached(path)).toBeNull();
  expect(existsSync(path)).toBe(false);
});
