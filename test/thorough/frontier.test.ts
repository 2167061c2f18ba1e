import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import {
  BudgetStop,
  enumerate,
  extract,
  plan,
  query,
  refine,
  report,
  resume,
  status,
  verify,
} from "../../src/index.js";
import { schreier } from "../support/program.js";
import { environmentWith, randomSearch } from "../support/random-searches.js";
import {
  columns,
  counts,
  filesUnder,
  flipBit,
  inline,
  manifestOf,
  newRun,
  scratch,
  unreduced,
} from "../support/runs.js";
import { SimulatedDisk } from "../support/simulated-disk.js";

const environment = inline();
const keep = "frontier";
const example = (name) => fileURLToPath(new URL(`../../docs/examples/${name}`, import.meta.url));

async function linesOf(run, options) {
  const lines = [];
  for await (const line of extract(run, options)) lines.push(line);
  return lines;
}

/** The states of the last level must be at that depth in a run that has kept every level. */
async function compareWithWhole(space, options, environment) {
  const [whole, run] = [newRun(), newRun()];
  const expected = await enumerate(space, { ...options, environment, run: whole });
  const result = await enumerate(space, { ...options, environment, run, keep });
  const depth = expected.levels.length - 1;
  expect([columns(result), result.complete]).toEqual([columns(expected), expected.complete]);
  expect(result.levels.map(({ stored }) => stored)).toEqual(
    result.levels.map((level) => level.depth >= depth - 1),
  );
  const lines = await linesOf(run, { environment, depth, limit: 5 });
  expect(new Set(lines).size).toBe(Math.min(5, counts(expected)[depth]));
  for (const line of lines) {
    expect((await query(whole, line, { environment })).depth, line).toBe(depth);
    expect((await query(run, line, { environment })).depth, line).toBe(depth);
  }
  expect((await verify(run, { environment, samples: 3, seed: 1 })).problems).toEqual([]);
  return { run, whole, lines };
}

test.each([
  ["tiles:3x3", {}],
  ["hanoi:6", { symmetry: "full" }],
  ["2x2x2", { metric: "qtm", symmetry: "full" }],
  ["cube", { depth: 3, moves: "U,R" }],
  ["cube", { depth: 3 }],
  ["corner-square-cosets", { symmetry: "full" }],
  ["square-subgroup", {}],
  ["square-cosets", { depth: 4 }],
  [example("pyraminx.tws"), {}],
  [example("necklace.tws"), {}],
])(
  "the frontier of %s with %j gives the counts and the last states of a whole run",
  async (space, options) => {
    await compareWithWhole(space, options, environment);
  },
);

test.each(Array.from({ length: 24 }, (_, seed) => seed))("so does that of random puzzle %i", async (seed) => {
  const byStickers = (puzzle) => (puzzle.illegal.length > 0 || seed % 3 ? puzzle : puzzle.byStickers(2));
  const { file, options } = randomSearch(2000 + seed, byStickers);
  const choices = { ...options, directed: false, symmetry: seed % 2 ? "full" : "none" };
  await compareWithWhole(file, seed % 5 ? choices : { ...choices, method: "wide" }, environmentWith());
});

test("query says what it cannot answer, and --exact searches for it", async () => {
  const { run, whole, lines } = await compareWithWhole("tiles:3x2", {}, environment);
  const ask = (position, options) => query(run, position, { environment, ...options });
  expect(await ask("")).toEqual({ depth: 0, path: "", solution: "" });
  expect(await ask(lines[0])).toEqual({
    depth: 21,
    path: null,
    solution: null,
    unanswered: expect.stringMatching(/no path.*before depth 20/),
  });
  expect(await ask("R D L")).toEqual({
    depth: null,
    atLeast: 1,
    atMost: 19,
    unanswered: expect.stringMatching(/not known.*--exact/),
  });
  expect(await ask("R D L", { exact: true })).toEqual(await query(whole, "R D L", { environment }));
  expect((await schreier("query", run, "R D L")).stdout).toMatch(
    /^The depth is not known: --keep frontier has deleted/,
  );
  await expect(linesOf(run, { environment, depth: 5 })).rejects.toThrow(/Depth 5 is needed.*deleted/);
  expect((await report(run, { out: join(scratch(), "report.html") })).out).toMatch(/report.html$/);
});

test("a run remembers --keep, and may change it", async () => {
  const [run, notes] = [newRun(), []];
  const options = { environment, onEvent: ({ message }) => notes.push(message) };
  await enumerate("pancake:7", { ...options, run, depth: 3 });
  await resume(run, { ...options, keep });
  expect(manifestOf(run).firstKept).toBe(2);
  await resume(run, { ...options, depth: 5 });
  expect([
    manifestOf(run).firstKept,
    (await status(run)).goal.keep,
    filesUnder(join(run, "buckets")).length,
  ]).toEqual([4, keep, 2]);
  await expect(resume(run, { ...options, keep: "all", lookAhead: 1 })).rejects.toThrow(
    /--look-ahead needs the earlier levels/,
  );
  const result = await resume(run, { ...options, keep: "all", depth: 20 });
  expect([counts(result), manifestOf(run).firstKept]).toEqual([
    [1, 6, 30, 149, 543, 1357, 1903, 1016, 35],
    4,
  ]);
  expect(notes.join()).toMatch(/deleted its levels before depth 4/);
});

test.each([
  [{ directed: true, moves: "U,R" }, /is directed.*any earlier level/],
  [{ sieve: true, depth: 3 }, /The sieve needs the earlier levels/],
  [{ lookAhead: 1, depth: 3 }, /--look-ahead needs the earlier levels/],
])("it is refused with %j", async (options, cause) => {
  await expect(enumerate("corners", { environment, run: newRun(), keep, ...options })).rejects.toThrow(cause);
});

test("a refinement, which needs the first levels, is refused", async () => {
  const run = newRun();
  await enumerate("corner-square-cosets", { environment, run, keep, symmetry: "full" });
  await expect(refine(run)).rejects.toThrow(/--keep frontier has deleted/);
});

test("it keeps to a disk that a whole run would pass, and the plan and the refusal say so", async () => {
  const disk = new SimulatedDisk();
  const options = { environment: inline(disk), sieve: false, disk: "8MiB" };
  expect((await plan("hanoi:11", { ...options, run: "/all", disk: "3MiB" })).advice).toMatch(
    /With --keep frontier/,
  );
  const stop = await enumerate("hanoi:11", { ...options, run: "/all", disk: "3MiB" }).catch((error) => error);
  expect([stop instanceof BudgetStop, stop.message]).toEqual([
    true,
    expect.stringMatching(/With --keep frontier/),
  ]);
  const { diskBytes } = await plan("hanoi:11", { ...options, run: "/frontier", keep });
  const own = new SimulatedDisk();
  const result = await enumerate("hanoi:11", {
    environment: inline(own),
    run: "/frontier",
    keep,
    disk: diskBytes,
  });
  expect([result.total, own.peakBytes <= diskBytes]).toEqual([4n ** 11n, true]);
  expect(unreduced(await resume("/all", { ...options, keep, disk: "3MiB" }))).toEqual(unreduced(result));
});

// The frontier of this search takes 13.9 GB, and all its levels are forecast at about 100.
test("a frontier that is forecast to be a little too large is still advised, and its plan expects to fit", async () => {
  const adviceOn = async (options) =>
    (await plan("lrx:14", { environment: inline(new SimulatedDisk()), run: "/run", ...options })).advice ??
    "";
  expect(await adviceOn({ disk: "30GB" })).toMatch(/With --keep frontier, .* all would fit/);
  expect(await adviceOn({ disk: "16GB" })).toMatch(/With --keep frontier, .* all may fit/);
  expect(await adviceOn({ disk: "10GB" })).not.toMatch(/frontier/);
  expect(await adviceOn({ disk: "20GB", keep })).toMatch(/includes a margin.* expected to fit/);
  expect(await adviceOn({ disk: "10GB", keep })).toBe("");
  expect(await adviceOn({ disk: "100GB", keep })).toBe("");
});

test("damage to the frontier cannot be mended, so a repair starts the search again", async () => {
  const run = newRun();
  const expected = await enumerate("pancake:7", { environment, run, keep, depth: 5 });
  flipBit(join(run, "buckets", manifestOf(run).levels[5].runs[0].file), 3);
  expect((await verify(run, { environment, repair: true })).repairs.join()).toMatch(
    /Rolled back to the start/,
  );
  expect(counts(await resume(run, { environment }))).toEqual(counts(expected));
});
