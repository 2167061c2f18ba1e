import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ReadWindows } from "../buckets/read-windows.js";
import { InputFile, localFileSystem } from "../src/base/files/index.js";
import { identity } from "../src/group/index.js";
import { scratch, seeded } from "./support/runs.js";

/** Writes a file of random buckets, and counts the reads of it. */
function bucketFile(seed, bucketCount, mostBytes) {
  const random = seeded(seed);
  let end = 0;
  const buckets = identity(bucketCount).map(() => {
    const from = end;
    end += 1 + Math.floor(random() * mostBytes);
    return { from, to: end };
  });
  const bytes = Buffer.from(new Uint8Array(end).map(() => 256 * random()));
  const path = join(scratch(), "buckets");
  writeFileSync(path, bytes);
  const disk = {
    ...localFileSystem,
    reads: 0,
    read(...request) {
      disk.reads++;
      return localFileSystem.read(...request);
    },
  };
  return { buckets, bytes, end, disk, file: new InputFile(disk, path) };
}

test("the windows on more files than they can keep give the bytes of small buckets, in any order", () => {
  const files = identity(20).map((seed) => bucketFile(seed + 1, 30, 20_000));
  const [windows, random, places] = [new ReadWindows(), seeded(1), files.map(() => 0)];
  for (let step = 0; step < 3000; step++) {
    const number = Math.floor(random() * files.length);
    const { buckets, bytes, end, file } = files[number];
    places[number] = (places[number] + (random() < 0.7 ? 1 : Math.floor(random() * 30))) % 30;
    const { from, to } = buckets[places[number]];
    windows.cover(file, { from, to }, end);
    const found = windows.bytesAt(file, from, to - from);
    if (found || to - from <= 16_384) expect(bytes.subarray(from, to).equals(found)).toBe(true);
  }
  for (const { file } of files) file.close();
});

test("small buckets in order share their reads", () => {
  const { buckets, end, disk, file } = bucketFile(1, 1000, 500);
  const windows = new ReadWindows();
  for (const bucket of buckets) windows.cover(file, bucket, end);
  expect(disk.reads).toBeLessThanOrEqual(2 + Math.ceil(end / 65_000));
  file.close();
});

test("a read that fails leaves nothing in the window", () => {
  const { buckets, end, file } = bucketFile(1, 10, 500);
  const windows = new ReadWindows();
  windows.cover(file, buckets[0], end);
  expect(() => windows.cover(file, buckets[1], end + 1)).toThrow(/cut short/);
  for (const { from, to } of buckets) expect(windows.bytesAt(file, from, to - from)).toBeNull();
  file.close();
});
