import { expect } from "vitest";
import { enumerate } from "../../src/index.js";
import { columns, inline, levelDigests, manifestOf } from "./runs.js";
import { SimulatedDisk } from "./simulated-disk.js";

/** A sieved run has the counts of the stored search, and the same states in each level that it lists, the last among them. */
export function expectSameSpace(sieved, stored, where = "") {
  expect([columns(sieved.result), sieved.result.complete], where).toEqual([columns(stored.result), true]);
  const digests = levelDigests(sieved.run, sieved.fileSystem);
  expect(digests.length, where).toBe(stored.digests.length);
  expect(digests, where).toEqual(stored.digests.map((digest, depth) => digests[depth] && digest));
  expect(manifestOf(sieved.run, sieved.fileSystem).sieve, where).toBeUndefined();
}

/** Stores a space whole, and then sieves it with each of the options. Returns the sieved distributions. */
export async function compareWithStored(space, choices, sieves) {
  const search = async (options) => {
    const fileSystem = new SimulatedDisk();
    const result = await enumerate(space, {
      ...choices,
      ...options,
      run: "/run",
      environment: inline(fileSystem),
    });
    return { run: "/run", fileSystem, result };
  };
  const stored = await search({});
  stored.digests = levelDigests(stored.run, stored.fileSystem);
  const results = [];
  for (const [depth, tuning] of sieves) {
    const sieved = await search({ depth, sieve: true, tuning });
    expectSameSpace(sieved, stored, `from depth ${depth}, ${JSON.stringify(tuning)}`);
    results.push(sieved.result);
  }
  return results;
}

export const order = (sieveOrder, sieveWordLength, more = {}) => ({ sieveOrder, sieveWordLength, ...more });
export const waysOf = ({ levels }) => levels.map(({ obtained }) => obtained[0] + obtained[1]).join(" ");
