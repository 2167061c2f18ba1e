import { execSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { filesOf } from "../../checkpoints/index.js";
import { lifeOf, processTable } from "../../checkpoints/process-identity.js";
import { enumerate, extract, LockError, resume, status, verify } from "../../src/index.js";
import { localEnvironment } from "../../src/jobs/index.js";
import { ThreadPool } from "../../src/jobs/threads/pool.js";
import { json, schreier, start } from "../support/program.js";
import { SQUARE_COSETS } from "../support/published.js";

import { counts, inline, manifestOf, newRun, scratch, seeded } from "../support/runs.js";

test("threads that are stopped while they load do not take the process with them", async () => {
  const jobUrl = new URL("../../dist/src/engine/tasks/thread.js", import.meta.url).href;
  const random = seeded(1);
  for (let round = 0; round < 150; round++) {
    const pool = new ThreadPool(4, { jobUrl, settings: {} });
    await pool.warmUp();
    await sleep(40 + 160 * random());
    await expect(pool.close()).resolves.toBeUndefined();
  }
});

describe("SIGKILL at random times", () => {
  test.each([
    ["ddd", ["--depth", 7, "--method", "ddd", "--memory", "400MiB", "--disk", "8.5MiB"], 7],
    ["blocked and look-ahead", ["--depth", 5, "--look-ahead", 1, "--method", "blocked"], 6],
  ])("never changes the result of %s", async (_, flags, depth) => {
    const args = ["enumerate", "square-cosets", "--run", newRun(), ...flags];
    const random = seeded(depth);
    let kills = 0;
    for (let round = 0; round < 4; round++) {
      const { child, ended } = start(args);
      await Promise.race([ended, sleep(150 + random() * 300 * (round + 1))]);
      child.kill("SIGKILL");
      const { signal, status: exit, stderr } = await ended;
      if (signal) kills++;
      else expect(exit, stderr).toBe(0);
    }
    expect(kills).toBeGreaterThan(1);
    expect(counts(await json(...args))).toEqual(SQUARE_COSETS.slice(0, depth + 1));
    expect((await verify(args[3], { seed: 1, samples: 3 })).problems).toEqual([]);
  });
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s stops a run, which prints a command that resumes it", async (signal, exit) => {
  const run = join(scratch(), "it's a run");
  const { child, ended, says } = start([
    "enumerate",
    "square-cosets",
    "--run",
    run,
    "--depth",
    7,
    "--workers",
    2,
  ]);
  await says("depth 2:");
  child.kill(signal);
  const stopped = await ended;
  expect([stopped.status, stopped.stdout]).toEqual([exit, ""]);
  const command = stopped.stderr.trim().split("\n").at(-1);
  expect(command).toMatch(/resume .* --workers 2$/);
  const printed = execSync(`${command} --json`, { cwd: process.env.SCHREIER_TEST_ROOT, stdio: "pipe" });
  expect(counts(JSON.parse(printed))).toEqual(SQUARE_COSETS.slice(0, 8));
});

describe("one writer", () => {
  test("refuses a second, lets readers in, and is taken over when it dies", async () => {
    const run = newRun();
    const writer = start(["enumerate", "square-cosets", "--run", run, "--depth", 10]);
    await writer.says("depth 5:");
    writer.child.kill("SIGSTOP");
    try {
      for (const args of [
        ["resume", run],
        ["verify", run, "--repair"],
      ]) {
        const second = await schreier(...args);
        expect(second.status).toBe(1);
        expect(second.stderr).toContain(`process ${writer.child.pid} on ${hostname()}`);
      }
      expect(await json("status", run)).toMatchObject({
        state: "running",
        writer: { pid: writer.child.pid },
      });
      expect(counts(await json("distribution", run)).slice(0, 6)).toEqual(SQUARE_COSETS.slice(0, 6));
      expect((await json("query", run, "R U")).depth).toBe(2);

      const copy = newRun();
      cpSync(run, copy, { recursive: true });
      expect(counts(await resume(copy, { depth: 6 }))).toEqual(SQUARE_COSETS.slice(0, 7));
    } finally {
      writer.child.kill("SIGKILL");
    }
    await writer.ended;
    expect((await status(run)).state).toBe("stopped");
    expect(counts(await resume(run, { depth: 6 }))).toEqual(SQUARE_COSETS.slice(0, 7));
    expect(readdirSync(join(run, "checkpoints")).sort()).toEqual([
      "manifest.copy.msgpack",
      "manifest.msgpack",
    ]);
  });

  const options = { environment: inline(), depth: 2 };
  const lockFile = (run, pid, life, table) =>
    join(
      run,
      "checkpoints",
      `lock.${pid}.${life}.${table}.${statSync(join(run, "checkpoints"), { bigint: true }).ino}.abc.node17`,
    );

  test("on another host holds the run until its heartbeat lapses", async () => {
    const run = newRun();
    await enumerate("corner-square-cosets", { ...options, run });
    const lock = lockFile(run, 4242, "ab", "elsewhere");
    writeFileSync(lock, "");
    await expect(resume(run, options)).rejects.toThrow(/process 4242 on node17.*lapses/);
    utimesSync(lock, new Date(Date.now() - 61_000), new Date(Date.now() - 61_000));
    expect(counts(await resume(run, options))).toHaveLength(3);
  });

  test.each([
    ["on another host that numbers inodes its own way", () => "4242.ab.elsewhere.1"],
    [
      "whose number a living process has, where nothing tells the two apart",
      (inode) => `1.0.${processTable()}.${inode}`,
    ],
  ])("%s does the same", async (_, fieldsOf) => {
    const run = newRun();
    await enumerate("corner-square-cosets", { ...options, run });
    const checkpoints = join(run, "checkpoints");
    const lock = join(
      checkpoints,
      `lock.${fieldsOf(statSync(checkpoints, { bigint: true }).ino)}.abc.node17`,
    );
    writeFileSync(lock, "");
    await expect(resume(run, options)).rejects.toThrow(/on node17.*lapses/);
    utimesSync(lock, new Date(Date.now() - 61_000), new Date(Date.now() - 61_000));
    expect(counts(await resume(run, options))).toHaveLength(3);
  });

  test.each([
    ["whose clock is an hour behind", "4242.ab.elsewhere.1", 3_600_000],
    ["on a second mount of this host", `${process.pid}.${lifeOf(process.pid)}.${processTable()}.1`, 0],
  ])("%s is known by its heartbeat", async (_, fields, behindMs) => {
    const run = newRun();
    await enumerate("corner-square-cosets", { ...options, run });
    const lock = join(run, "checkpoints", `lock.${fields}.abc.node17`);
    const beat = () => utimesSync(lock, new Date(), new Date(Date.now() - behindMs));
    writeFileSync(lock, "");
    beat();
    const heart = setInterval(beat, 1000);
    await expect(resume(run, options).finally(() => clearInterval(heart))).rejects.toThrow(LockError);
    expect(counts(await resume(run, options))).toHaveLength(3);
  });

  test("that loses its lock commits nothing more", async () => {
    const run = newRun();
    const steal = (event) => {
      if (event.type !== "level" || event.depth !== 1) return;
      rmSync(
        join(
          run,
          "checkpoints",
          readdirSync(join(run, "checkpoints")).find((name) => name.startsWith("lock.")),
        ),
      );
    };
    await expect(enumerate("corner-square-cosets", { ...options, run, onEvent: steal })).rejects.toThrow(
      LockError,
    );
    expect(manifestOf(run).levels).toHaveLength(2);
  });

  test("may pack the files that a reader is listing", async () => {
    const run = newRun();
    await enumerate("corner-square-cosets", {
      ...options,
      run,
      depth: 4,
      method: "blocked",
      tuning: { taskSeconds: 1e-9 },
    });
    const lines = [];
    for await (const line of extract(run, { depth: 4 })) {
      if (lines.push(line) === 1) await resume(run, { ...options, depth: 99, tuning: { packRatio: 0.1 } });
    }
    expect(manifestOf(run).levels[4].runs).toEqual([]);
    expect([lines.length, new Set(lines).size]).toEqual([3068, 3068]);
  });
});

describe("a worker that dies", () => {
  function search(run, deaths, notes = []) {
    const tickets = scratch();
    for (const [place, kind] of deaths.entries()) writeFileSync(join(tickets, `${kind}-${place}`), "");
    const worker = new URL("../support/dying-worker.js", import.meta.url);
    const startThreads = (jobUrl, _, settings) => new ThreadPool(1, { jobUrl, settings, tickets }, worker);
    return enumerate("corner-square-cosets", {
      run,
      depth: 3,
      lookAhead: 1,
      method: "ddd",
      tuning: { inMemoryProducts: 0 },
      environment: { ...localEnvironment, startThreads },
      onEvent: (event) => event.type === "note" && notes.push(event.message),
    });
  }

  test("has its task run again, and leaves no file behind", async () => {
    const [run, notes] = [newRun(), []];
    expect(counts(await search(run, ["generate", "merge", "merge", "count"], notes))).toEqual([
      1, 6, 63, 468, 3068,
    ]);
    expect(notes.filter((note) => note.includes("worker died"))).toHaveLength(4);
    expect(readdirSync(join(run, "buckets")).sort()).toEqual(
      filesOf(manifestOf(run))
        .map(({ file }) => file)
        .sort(),
    );
  });

  test("every time ends the run, resumably", async () => {
    const run = newRun();
    await expect(search(run, Array(20).fill("merge"))).rejects.toThrow(/lost its worker 3 times/);
    expect(counts(await resume(run))).toEqual([1, 6, 63, 468, 3068]);
  });
});
