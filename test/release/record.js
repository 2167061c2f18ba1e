// Has a built release write the fixtures that the tests of compatibility and of the interface read:
//
//   git archive e833379 | tar -x -C RELEASE && node RELEASE/bin/build.js
//   node test/release/record.js RELEASE [searches] [cache] [counts] [refinements] [sets] [interface]
//
// Use it to add a fixture. If a fixture no longer opens, mend the program: users hold files just like it.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { copyRun, fixture, readManifest, unitsIn } from "./fixtures.js";
import { commandFacts, exportedTypeNames, exportFacts, subcommandsIn, typeFacts } from "./interface.js";
import { CALLS, COMMAND_LINES, documentFacts, eventFacts } from "./interface-samples.js";

const [releasePath, ...chosenGroups] = process.argv.slice(2);
if (!releasePath) throw new Error("Give the folder of a built release.");
const root = resolve(releasePath);
const release = await import(pathToFileURL(join(root, "dist/src/index.js")));

const temporary = mkdtempSync(join(tmpdir(), "schreier-record-"));
process.env.SCHREIER_CACHE = join(temporary, "cache");
const newFolder = () => mkdtempSync(join(temporary, "run-"));

function runRelease(args, { cwd = temporary, env = {} } = {}) {
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8" };
  return spawnSync(process.execPath, [join(root, "bin/schreier.js"), ...args], options);
}

function keep(path, name) {
  rmSync(fixture(name), { recursive: true, force: true });
  cpSync(path, fixture(name), { recursive: true });
  console.error(name);
}

/** Stops a job at the first commit whose manifest is half way. The release commits after every task for this. */
async function stopHalfWay(run, isHalfWay, tuning, start) {
  const controller = new AbortController();
  const job = start({
    workers: 1,
    tuning: { checkpointSeconds: 0, ...tuning },
    signal: controller.signal,
    onEvent: ({ type }) => type === "checkpoint" && isHalfWay(readManifest(run)) && controller.abort(),
  });
  await assert.rejects(job, { name: "AbortError" }, "The job must not finish before it is stopped.");
  assert(isHalfWay(readManifest(run)), "The tasks that were under way took the job too far.");
}

const afterLevel =
  (depth) =>
  ({ levels }) =>
    levels.length === depth + 1;

/** One round is merged, and the next has spills that are not. */
const betweenMerges =
  (depth) =>
  ({ levels, partial }) =>
    levels.length === depth &&
    partial?.runs.length > 0 &&
    partial.spills.length > 0 &&
    !partial.merged.length;

const SMALL_ROUNDS = { inMemoryProducts: 0, spillBytes: 12_288 };

const SEARCHES = {
  ddd: {
    space: "square-cosets",
    options: { depth: 4, method: "ddd" },
    tuning: SMALL_ROUNDS,
    isHalfWay: betweenMerges(4),
  },
  blocked: {
    space: "square-subgroup",
    options: { method: "blocked" },
    tuning: { taskSeconds: 1e-6 },
    // The space has 11 buckets.
    isHalfWay: ({ levels, partial }) =>
      levels.length === 9 && partial?.runs.length > 1 && unitsIn(partial.done) < 8,
  },
  "look-ahead": {
    space: "square-cosets",
    options: { depth: 3, lookAhead: 2 },
    tuning: { taskSeconds: 1e-3 },
    isHalfWay: ({ counting }) => counting?.depth === 5 && counting.count > 0,
  },
  wide: {
    space: "tiles:4x4",
    options: { depth: 7, method: "wide" },
    tuning: SMALL_ROUNDS,
    isHalfWay: betweenMerges(7),
  },
  definition: {
    space: fixture("inputs/pyraminx.tws"),
    options: { depth: 4, symmetry: "full" },
    isHalfWay: afterLevel(2),
  },
  qtm: { space: "cube", options: { depth: 3, metric: "qtm", symmetry: "full" }, isHalfWay: afterLevel(2) },
  "start-and-moves": {
    space: "corners",
    options: { depth: 3, moves: "U,R,F", start: "R U2 F'" },
    isHalfWay: afterLevel(2),
  },
  hanoi: { space: "hanoi:10", options: { depth: 5, symmetry: "full" }, isHalfWay: afterLevel(3) },
  module: { space: fixture("inputs/hypercube.js"), options: { depth: 4 }, isHalfWay: afterLevel(2) },
};

/** Keeps a job as it is when stopped, and again when the release has continued it to its end. */
async function recordJob(name, isHalfWay, tuning, start, run = newFolder()) {
  await stopHalfWay(run, isHalfWay, tuning, (options) => start({ run, ...options }));
  keep(run, `${name}-stopped`);
  await start({ run, workers: 1 });
  keep(run, `${name}-finished`);
}

async function recordSearches() {
  for (const [name, { space, options, tuning, isHalfWay }] of Object.entries(SEARCHES))
    await recordJob(`searches/${name}`, isHalfWay, tuning, (more) =>
      release.enumerate(space, { ...options, ...more }),
    );
}

function recordCache() {
  const cache = newFolder();
  const args = ["enumerate", fixture("inputs/pyraminx.tws"), "--depth", "1"];
  assert.equal(runRelease(args, { env: { SCHREIER_CACHE: cache } }).status, 0);
  keep(cache, "cache");
}

async function recordCounts() {
  await recordJob(
    "counts/positions",
    // There are 654 cosets.
    ({ done }) => unitsIn(done) > 100 && unitsIn(done) < 500,
    { studyTaskSeconds: 1e-6 },
    (options) => release.count({ depth: 6, ...options }),
  );

  // Tasks this small are slow, so the earlier levels are counted without them.
  const symmetric = newFolder();
  await release.countSymmetric({ depth: 5, run: symmetric });
  await recordJob(
    "counts/symmetric",
    ({ subgroups: [{ partial }] }) => partial.spills.length > 0 && partial.marked.length === 0,
    { studyTaskSeconds: 1e-6 },
    (options) => release.countSymmetric({ depth: 6, ...options }),
    symmetric,
  );

  // The members of so small a subgroup go to the solvers, and those beyond the depth stay unsolved.
  const run = newFolder();
  await release.countSymmetric({ type: "Th", depth: 7, run, workers: 1 });
  keep(run, "counts/stragglers");
}

async function recordRefinements() {
  const certificate = join(temporary, "certificate");
  const certify = async (run, name, options) => {
    await release.refine(run, { ...options, certificate });
    keep(certificate, `certificates/${name}`);
  };
  const corners = newFolder();
  await release.enumerate("corner-square-cosets", { run: corners, symmetry: "full" });
  keep(corners, "refinements/corners");
  const copyOfCorners = () => copyRun("refinements/corners", newFolder());

  const whole = copyOfCorners();
  await certify(whole, "corners", {});
  keep(join(whole, "refinement"), "refinements/whole-finished");
  await certify(copyOfCorners(), "coset", { coset: "R U F R U' F2", bound: 10 });

  const projected = copyOfCorners();
  const refinement = join(projected, "refinement");
  const chain = { throughDepth: 5, saving: 2 };
  const isInMidChain = ({ chains }) => {
    const level = chains[0]?.levels.find(({ depth }) => depth === 4);
    return level?.parts.length > 0 && unitsIn(level.parts) < level.units;
  };
  await stopHalfWay(refinement, isInMidChain, { studyTaskSeconds: 1e-3 }, (options) =>
    release.refine(projected, { ...chain, ...options }),
  );
  keep(refinement, "refinements/chain-stopped");
  await certify(projected, "projected", chain);

  const squares = newFolder();
  await release.enumerate("square-cosets", { run: squares, depth: 6 });
  // The first levels get so little time that they leave elements, and the proof then rests on projection.
  const methods = { saving: 1, solver: false };
  await release.refine(squares, { ...methods, throughDepth: 3, timeout: 1e-5 });
  await certify(squares, "square-cosets", { ...methods, throughDepth: 4 });
}

/** The bound 29 takes four sets. Only the last is left unsolved, since a test has to solve what is left. */
async function recordSets() {
  const certificate = join(temporary, "certificate");
  await recordJob(
    "sets/proof",
    ({ solved, plan }) => solved.length > 0 && plan.sets.length === 1,
    {},
    (options) => release.proveBySets({ ...options, bound: 29, certificate, workers: undefined }),
  );
  keep(certificate, "certificates/sets");
}

function describeCommands(words = []) {
  const help = runRelease([...words, "--help"]).stdout;
  return Object.assign(
    { [["schreier", ...words].join(" ")]: commandFacts(help) },
    ...subcommandsIn(help).map((name) => describeCommands([...words, name])),
  );
}

async function describeEach(named, factsOf) {
  const described = {};
  for (const name of Object.keys(named)) described[name] = await factsOf(name);
  return described;
}

async function recordInterface() {
  const described = {
    exports: await describeEach(release, (name) => exportFacts(release[name])),
    types: typeFacts(root, exportedTypeNames(root).sort(), newFolder()),
    commands: describeCommands(),
    documents: await describeEach(COMMAND_LINES, (name) => documentFacts(name, runRelease, newFolder())),
    events: await describeEach(CALLS, (name) => eventFacts(name, release, newFolder())),
  };
  for (const [name, facts] of Object.values(described).flatMap(Object.entries))
    assert(facts.length > 0, `Nothing is known of ${name}, so its test could not fail.`);
  const path = join(temporary, "interface.json");
  writeFileSync(path, `${JSON.stringify(described, null, 1)}\n`);
  keep(path, "interface.json");
}

/** The interface comes last, since some of its commands read the other fixtures. */
const GROUPS = {
  searches: recordSearches,
  cache: recordCache,
  counts: recordCounts,
  refinements: recordRefinements,
  sets: recordSets,
  interface: recordInterface,
};

try {
  for (const name of chosenGroups) assert(name in GROUPS, `There is no group of fixtures named ${name}.`);
  for (const [name, record] of Object.entries(GROUPS))
    if (chosenGroups.length === 0 || chosenGroups.includes(name)) await record();
} finally {
  rmSync(temporary, { recursive: true, force: true });
}
