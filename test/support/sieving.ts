import { createHash } from "node:crypto";
import { expect } from "vitest";
import { columns, manifestOf, withLookup } from "./runs.js";

/** For each level that a run stores or lists, a hash of its states. */
export function listedDigests(run, fileSystem) {
  const digestAll = (lookup) =>
    Array.from({ length: lookup.lastDepth + 1 }, (_, depth) => {
      if (!lookup.isListed(depth)) return null;
      const hash = createHash("sha256");
      for (const bucket of lookup.bucketsAt(depth)) {
        for (let block = 0; block < lookup.space.layout.blocksPerBucket; block++) {
          const entries = lookup.entriesOf(depth, bucket, block);
          if (entries.length > 0) hash.update(`${bucket} ${block} `).update(entries);
        }
      }
      return hash.digest("hex");
    });
  return withLookup(run, digestAll, fileSystem);
}

/** A sieved run has the counts of the stored search, and the same states in each level that it lists, the last among them. */
export function expectSameSpace(sieved, stored, where = "") {
  expect([columns(sieved.result), sieved.result.complete], where).toEqual([columns(stored.result), true]);
  const digests = listedDigests(sieved.run, sieved.fileSystem);
  expect(digests.length, where).toBe(stored.digests.length);
  expect(digests, where).toEqual(stored.digests.map((digest, depth) => digests[depth] && digest));
  expect(manifestOf(sieved.run, sieved.fileSystem).sieve, where).toBeUndefined();
}
