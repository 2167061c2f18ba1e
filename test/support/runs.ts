import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { RunDirectory, SEARCH_FORMAT } from "../../checkpoints/index.js";
import { openSpace, specify } from "../../enumerators/index.js";
import { localFileSystem } from "../../src/base/files/index.js";
import { TableCache } from "../../src/base/table-cache.js";
import { LevelLookup } from "../../src/engine/index.js";
import searchJob from "../../src/engine/job.js";
import { InlineRunner, JobContext, localEnvironment } from "../../src/jobs/index.js";

export function scratch() {
  return mkdtempSync(join(process.env.SCHREIER_TEST_ROOT, "case-"));
}

export function newRun() {
  return join(scratch(), "run");
}

const spaces = new Map();

export function spaceOf(name, choices = {}) {
  return open(specify(name, choices), null, null, { isNewRun: true });
}

const keyOf = (spec) => JSON.stringify(Object.entries(spec).sort());

function open(spec, _cache, _graph, { isNewRun } = {}) {
  const key = keyOf({ ...spec, ...(isNewRun && { isNewRun }) });
  if (!spaces.has(key)) {
    const space = openSpace(spec, new TableCache(), undefined, { isNewRun });
    spaces.set(key, space).set(keyOf(space.spec), space);
  }
  return spaces.get(key);
}

/** Runs a search's tasks in this thread, on any file system. By default each space is opened once for all tests. */
export function inline(fileSystem = localFileSystem, scratchBytes = undefined, openSpace = open) {
  return {
    fileSystem,
    openSpace,
    startThreads(_, __, settings) {
      const own = { ...settings, scratchBytes: scratchBytes ?? settings.scratchBytes };
      return new InlineRunner(() => searchJob.openThread(own, this));
    },
  };
}

/** For a test that reaches below the library's calls. */
export const contextOf = (environment = localEnvironment) =>
  new JobContext({ environment, limits: {}, emit() {} });

export const counts = ({ levels }) => levels.map(({ count }) => Number(count));
export const unreduced = ({ levels }) => levels.map((level) => Number(level.unreduced));
export const columns = (distribution) => [counts(distribution), unreduced(distribution)];

export function manifestOf(run, fileSystem = localFileSystem) {
  return new RunDirectory(fileSystem, run).requireManifest();
}

/** Changes a manifest and seals it again, as a fault in the program, not in the disk, would. */
export function editManifest(run, edit) {
  const directory = new RunDirectory(localFileSystem, run);
  const manifest = directory.requireManifest();
  edit(manifest);
  for (const path of [directory.manifestPath, directory.copyPath])
    writeFileSync(path, SEARCH_FORMAT.encode(manifest));
}

export function withLookup(run, use, fileSystem = localFileSystem) {
  const manifest = manifestOf(run, fileSystem);
  const space = open(manifest.space);
  const lookup = new LevelLookup(space, new RunDirectory(fileSystem, run), manifest);
  try {
    return use(lookup);
  } finally {
    lookup.close();
  }
}

/** A hash of every state of each level, whatever its encoding. It is null for a level that the sieve only counted. */
export function levelDigests(run, fileSystem = localFileSystem) {
  const digestOf = (lookup, depth) => {
    const hash = createHash("sha256");
    for (const bucket of lookup.bucketsAt(depth)) {
      for (let block = 0; block < lookup.space.layout.blocksPerBucket; block++) {
        const entries = lookup.entriesOf(depth, bucket, block);
        if (entries.length > 0) hash.update(`${bucket} ${block} `).update(entries);
      }
    }
    return hash.digest("hex");
  };
  const digestAll = (lookup) =>
    Array.from({ length: lookup.lastDepth + 1 }, (_, depth) =>
      lookup.isListed(depth) ? digestOf(lookup, depth) : null,
    );
  return withLookup(run, digestAll, fileSystem);
}

export function filesUnder(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
    .sort();
}

export function snapshot(folder) {
  return filesUnder(folder).map((path) => [
    path,
    createHash("sha256").update(readFileSync(path)).digest("hex"),
  ]);
}

export function flipBit(path, place) {
  const bytes = readFileSync(path);
  bytes[place ?? bytes.length >> 1] ^= 4;
  writeFileSync(path, bytes);
}

/** Options that abort a search at the first event that `isTime` picks. */
export function abortWhen(isTime) {
  const controller = new AbortController();
  return { signal: controller.signal, onEvent: (event) => isTime(event) && controller.abort() };
}

/** Numbers in [0, 1) that depend on the seed alone. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}
