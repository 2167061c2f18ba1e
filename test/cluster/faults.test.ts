import { readdirSync, symlinkSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { filesOf } from "../../checkpoints/index.js";
import { enumerate, resume, verify } from "../../src/index.js";
import { SQUARE_COSETS } from "../support/published.js";
import { CUBE_POSITIONS, SYMMETRIC_POSITIONS } from "../support/published-counts.js";
import { columns, counts, manifestOf, newRun, scratch } from "../support/runs.js";
import { rowsOf } from "../support/symmetric-rows.js";
import { launch, PASSWORD, startRedis } from "./rig.js";

/** Runs a command through all four faults, each while a task is under way, and returns its result. */
async function throughFaults(run, args) {
  const redis = await startRedis();
  // The workers mount the run at another path.
  const mount = join(scratch(), "mount");
  symlinkSync(run, mount);
  const coordinate = () => launch([...args, "--redis", redis.url, "--lease", 2, "--json"]);
  const first = coordinate();
  await first.says("There are no workers");

  const killed = redis.worker(mount);
  const lost = await redis.freezeAtWork(killed);
  killed.child.kill("SIGKILL");
  const frozen = redis.worker(mount);
  await first.says("A worker died", lost);

  const caught = await redis.freezeAtWork(frozen);
  const steady = redis.worker(mount);
  await first.says("A worker died", caught);
  await first.says(`workers: 1 (${hostname()}:${steady.child.pid})`);
  const joined = first.timesSaid("workers: 2");
  frozen.child.kill("SIGCONT");

  await first.says("workers: 2", joined + 1);
  first.child.kill("SIGKILL");
  const firstLog = await first.ended;
  expect(firstLog.signal).toBe("SIGKILL");
  const second = coordinate();
  await second.says("workers: ");
  await redis.restart();
  const { status, stdout, stderr } = await second.ended;
  expect([status, stderr]).toEqual([0, expect.stringContaining("Redis is back")]);

  const logs = await Promise.all([frozen, steady].map(({ child, ended }) => child.kill("SIGTERM") && ended));
  expect(logs.map((log) => log.status)).toEqual([143, 143]);
  expect(JSON.stringify([firstLog, stderr, logs])).not.toContain(PASSWORD.slice(0, 6));
  expect(await redis.client.keys("schreier:session:*")).toEqual([]);
  return JSON.parse(stdout);
}

// Each job must outlast the faults, which take a few leases.
test.each([
  ["ddd", "square-cosets", 8, ["--depth", 10, "--method", "ddd"], SQUARE_COSETS.slice(0, 11)],
  ["blocked", "square-cosets", 8, ["--depth", 10, "--method", "blocked"], SQUARE_COSETS.slice(0, 11)],
  ["look-ahead", "square-cosets", 9, ["--look-ahead", 1], SQUARE_COSETS.slice(0, 11)],
  ["wide", "cube", 5, ["--depth", 7], CUBE_POSITIONS.htm.slice(0, 8)],
])(
  "%s is exact with a worker killed, one frozen and thawed, the coordinator killed and Redis restarted",
  async (_, space, depth, flags, published) => {
    const run = newRun();
    await enumerate(space, { run, depth });
    expect(counts(await throughFaults(run, ["resume", run, ...flags]))).toEqual(published);
    // It goes on without the cluster too.
    expect(counts(await resume(run))).toEqual(published);
    expect(await verify(run, { samples: 3 })).toMatchObject({ ok: true });
    expect(readdirSync(join(run, "buckets")).sort()).toEqual(
      filesOf(manifestOf(run))
        .map(({ file }) => file)
        .sort(),
    );
  },
);

test("so is the sieve", async () => {
  const [run, stored] = [newRun(), newRun()];
  const options = { moves: "U,R", metric: "qtm" };
  await enumerate("cube", { ...options, run, depth: 8 });
  const sieved = await throughFaults(run, ["resume", run, "--depth", 8, "--sieve", "--memory", "600MiB"]);
  expect(sieved.levels.at(-1).obtained).toBe("sieve");
  expect(columns(sieved)).toEqual(columns(await enumerate("cube", { ...options, run: stored })));
});

test("so is a count of symmetric positions", async () => {
  const run = newRun();
  expect(rowsOf(await throughFaults(run, ["symmetric", "count", "--depth", 12, "--run", run]))).toEqual(
    SYMMETRIC_POSITIONS.htm.slice(0, 13),
  );
});

test("one worker serves a search, its refinement and a count in turn", async () => {
  const redis = await startRedis();
  const folder = scratch();
  redis.worker(folder);
  const run = join(folder, "deep", "corners");
  const json = async (...args) =>
    JSON.parse(
      (await launch([...args, "--redis", "--json"], { env: { SCHREIER_REDIS_URL: redis.url } }).ended).stdout,
    );
  expect(await json("enumerate", "corner-square-cosets", "--run", run)).toMatchObject({ total: "918540" });
  expect(await json("refine", run, "--through-depth", 4, "--saving", 2)).toMatchObject({
    bound: 12,
    proved: true,
  });
  expect(counts(await json("count", "--depth", 6, "--run", join(folder, "count")))).toEqual(
    CUBE_POSITIONS.htm.slice(0, 7),
  );
});
