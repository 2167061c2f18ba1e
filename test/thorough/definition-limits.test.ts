import { expect, test } from "vitest";
import { timeSchreier } from "../../bench/measure.js";
import { MiB } from "../../src/base/units.js";
import { distribution, enumerate, plan, query, resume } from "../../src/index.js";
import { EDGE_DEFINITIONS, ringAndSwap, twistingRing } from "../support/edge-definitions.js";
import { schreier, start } from "../support/program.js";
import { writeScratch } from "../support/random-puzzles.js";
import { counts, newRun, scratch, unreduced } from "../support/runs.js";

test.each(EDGE_DEFINITIONS)(
  "%s reaches depth 2, or is refused with the cause",
  async (_, extension, write, flags, outcome) => {
    const file = writeScratch(`edge${extension}`, write());
    const { status, stdout, stderr } = await schreier(
      "enumerate",
      file,
      "--run",
      newRun(),
      "--depth",
      2,
      "--json",
      ...flags,
    );
    if (outcome instanceof RegExp) expect([status, stderr]).toEqual([2, expect.stringMatching(outcome)]);
    else expect(status === 0 ? unreduced(JSON.parse(stdout)) : stderr).toEqual(outcome);
  },
);

test("a shallow search of a huge group keeps to a small memory", async () => {
  const flags = ["--metric", "qtm", "--depth", 3, "--memory", "300MiB", "--run", newRun()];
  const { result, peakMemory } = await timeSchreier([
    "enumerate",
    writeScratch("ring.tws", ringAndSwap(200)),
    ...flags,
  ]);
  expect(counts(result)).toEqual([1, 3, 6, 12]);
  expect(peakMemory).toBeLessThan(300 * MiB);
});

test("the measured peak of a process leaves out the memory of its parent", async () => {
  const ballast = Buffer.alloc(300 * MiB, 1);
  const { peakMemory } = await timeSchreier(["spaces"]);
  expect(peakMemory).toBeGreaterThan(10 * MiB);
  expect(peakMemory).toBeLessThan(ballast.length);
});

test("a long compilation says so, and a signal stops it before any run is made", async () => {
  const run = newRun();
  const { child, says, ended } = start(
    ["enumerate", writeScratch("twists.tws", twistingRing(4, 127)), "--run", run],
    {
      env: { SCHREIER_CACHE: scratch() },
    },
  );
  await says("Compiling twists.tws");
  child.kill("SIGINT");
  expect((await ended).status).toBe(130);
  await expect(distribution(run)).rejects.toThrow(/run/);
});

test("a shallow search does without an index that is slow to build, and says so when it goes deeper", async () => {
  const [file, run, notes] = [writeScratch("twists.tws", twistingRing(4, 127)), newRun(), []];
  const methods = new Set();
  const onEvent = (event) => (event.type === "level" ? methods.add(event.method) : notes.push(event.message));
  await enumerate(file, { run, depth: 1, onEvent });
  expect(counts(await resume(run, { depth: 3, onEvent })).slice(0, 3)).toEqual([1, 508, 888]);
  expect([...methods]).toEqual(["wide"]);
  expect(notes.join()).toMatch(/stores whole states.*new run/);
});

test("an index that does not fit the memory gives way in the first levels", async () => {
  const notes = [];
  const options = {
    symmetry: "full",
    depth: 3,
    workers: 1,
    memory: "300MiB",
    onEvent: ({ message }) => notes.push(message),
  };
  expect(unreduced(await enumerate("edges", { run: newRun(), ...options }))).toEqual([1, 18, 243, 3240]);
  expect(notes.join()).toMatch(/index of edges does not fit the memory/);
});

const necklace = (beads) =>
  writeScratch(
    "necklace.tws",
    ringAndSwap(beads, `S0\n${"1 ".repeat(beads / 2)}${"2 ".repeat(beads / 2)}\n`),
  );

test.each([
  [20, 184_756n],
  [24, 2_704_156n],
])("%i beads of two colours have an index, and all their arrangements are found", async (beads, states) => {
  const [file, options] = [necklace(beads), { run: newRun(), metric: "qtm" }];
  const planned = await plan(file, options);
  expect([planned.states, planned.statesExact, planned.indexSize < 2n * states]).toEqual([
    states,
    true,
    true,
  ]);
  const result = await enumerate(file, options);
  expect([result.total, result.complete]).toEqual([states, true]);
  expect((await query(options.run, result.antipodes[0])).depth).toBe(result.levels.length - 1);
});

test("a ranked space stores the levels of a look-ahead", async () => {
  const [file, options] = [necklace(24), { metric: "qtm", depth: 3 }];
  const ahead = await enumerate(file, { ...options, run: newRun(), lookAhead: 2, method: "blocked" });
  expect(counts(ahead)).toEqual(
    counts(await enumerate(file, { ...options, run: newRun(), depth: 5, method: "wide" })),
  );
});
