import { expect, test } from "vitest";
import { newManifest, RunDirectory } from "../checkpoints/index.js";
import { localFileSystem } from "../src/base/files/index.js";
import { GiB } from "../src/base/units.js";
import searchJob from "../src/engine/job.js";
import { Planner } from "../src/engine/planner/index.js";
import { pullRecipe } from "../src/engine/recipes.js";
import { DEFAULT_SEARCH_TUNING } from "../src/engine/tuning.js";
import { enumerate, InputError, resume } from "../src/index.js";
import { TaskQueue } from "../src/jobs/index.js";
import { SQUARE_COSETS } from "./support/published.js";

import { contextOf, editManifest, inline, manifestOf, newRun, spaceOf } from "./support/runs.js";

test("every stored level and word length gives the same count", async () => {
  const run = newRun();
  const environment = inline();
  const { levels } = await enumerate("corner-square-cosets", {
    run,
    symmetry: "full",
    depth: 5,
    environment,
  });
  const space = spaceOf("corner-square-cosets", { symmetry: "full" });
  const opened = { run, directory: new RunDirectory(localFileSystem, run), manifest: manifestOf(run) };
  const queue = new TaskQueue(await searchJob.openRunner(contextOf(environment), opened), () => {});
  const buckets = { from: 0, to: space.layout.bucketCount };
  for (const sources of [[4], [3], [2], [3, 3], [3, 2], [2, 2, 2]]) {
    const tally = await queue.run("count", () => ({
      ...pullRecipe(space, manifestOf(run), 5, sources)(buckets),
      buckets,
    }));
    expect(tally, `${sources}`).toEqual({
      count: Number(levels[5].count),
      unreduced: Number(levels[5].unreduced),
    });
  }
});

test("the planner pulls from an older level when the newest would not stay in memory", () => {
  const space = spaceOf("square-cosets");
  const manifest = newManifest(space.spec, space.fingerprint, { depth: 11, lookAhead: 1 });
  const sourcesWith = (pageCacheBytes) =>
    new Planner(
      space,
      () => manifest,
      { cores: 2, scratchBytes: GiB, pageCacheBytes },
      DEFAULT_SEARCH_TUNING,
    ).planCount(12, 11, SQUARE_COSETS).sources;
  expect(sourcesWith(20 * GiB)).toEqual([11]);
  expect(sourcesWith(4 * GiB)).toEqual([10]);
});

test("a look-ahead that needs too many words is refused before anything is written", async () => {
  const run = newRun();
  const refusal = enumerate("square-cosets", { run, depth: 2, lookAhead: 9 });
  await expect(refusal).rejects.toThrow(InputError);
  await expect(refusal).rejects.toThrow(/lower --look-ahead to 5/);
  expect(localFileSystem.stat(run)).toBeNull();
});

test("storing a level checks the count that look-ahead gave for it", async () => {
  const run = newRun();
  const options = { run, depth: 3, lookAhead: 1, environment: inline() };
  await enumerate("corner-square-cosets", options);
  editManifest(run, (manifest) => manifest.counted[0].count++);
  await expect(resume(run, { ...options, depth: 4 })).rejects.toThrow(
    /depth 4 was counted as 3069 and then as 3068/,
  );
});
