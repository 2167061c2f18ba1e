import { once } from "node:events";
import { existsSync } from "node:fs";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { until } from "../support/program.js";
import { SQUARE_COSETS } from "../support/published.js";
import { counts, newRun, scratch } from "../support/runs.js";
import { freePort, launch, PASSWORD, startRedis } from "./rig.js";

const DEPTH = 9;

async function listen(onConnection) {
  const server = createServer((socket) => onConnection(socket.on("error", () => {}))).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** Starts a search, and one worker for it. */
function startSearch(url) {
  const run = newRun();
  launch(["worker", "--redis", url, "--run", run, "--workers", 1]);
  return launch([
    "enumerate",
    "square-cosets",
    "--depth",
    DEPTH,
    "--run",
    run,
    "--redis",
    url,
    "--lease",
    3,
    "--json",
  ]);
}

async function expectExact({ ended }, cause) {
  const { status, stdout, stderr } = await ended;
  expect([status, stderr]).toEqual([0, expect.stringMatching(cause)]);
  expect(stderr).not.toMatch(/worker died|^\s+at /m);
  expect(counts(JSON.parse(stdout))).toEqual(SQUARE_COSETS.slice(0, DEPTH + 1));
}

/** Makes Redis take a few seconds to load its data. */
async function slowLoading({ client }) {
  await client.mset(Array.from({ length: 400 }, (_, key) => [`ballast${key}`, `${key} `.repeat(20)]).flat());
  await client.save();
}

describe("a run waits, and says why,", () => {
  test.each([
    ["its memory is full", "maxmemory", 1],
    ["it has too few replicas", "min-replicas-to-write", 1],
  ])("while Redis refuses writes because %s", async (cause, setting, value) => {
    const redis = await startRedis();
    const search = startSearch(redis.url);
    await search.says("depth 7");
    await redis.client.config("SET", setting, value);
    await sleep(5000);
    expect(search.timesSaid(cause)).toBe(1);
    await redis.client.config("SET", setting, 0);
    await expectExact(search, /accepts writes again/);
    expect(await redis.client.keys("schreier:session:*")).toEqual([]);
  });

  test("through a failover, after which the address leads to the new primary", async () => {
    const [old, next] = [await startRedis(), await startRedis()];
    for (const { client } of [old, next])
      await client.config("SET", "masterauth", PASSWORD, "repl-diskless-sync-delay", 0);
    await next.client.replicaof("127.0.0.1", old.port);
    await until(async () => (await next.client.info()).includes("master_link_status:up"));
    // Like a name in the DNS, this decides only where new connections go.
    let primary = old;
    const port = await listen((socket) =>
      socket.pipe(connect(primary.port, "127.0.0.1").on("error", () => socket.destroy())).pipe(socket),
    );
    const search = startSearch(old.url.replace(old.port, port));
    await search.says("depth 7");
    await next.client.replicaof("NO", "ONE");
    await old.client.replicaof("127.0.0.1", next.port);
    await search.says("it is a replica");
    await sleep(2000);
    primary = next;
    await expectExact(search, /accepts writes again/);
    expect(search.timesSaid("has gone")).toBeLessThanOrEqual(1);
  });

  test("while Redis is loading, at the start and after a restart", async () => {
    const slow = [
      "--key-load-delay",
      "15000",
      "--loading-process-events-interval-bytes",
      "1024",
      "--rdbcompression",
      "no",
    ];
    const folder = scratch();
    const redis = await startRedis((port) => ["--port", port, "--dir", folder, ...slow]);
    await slowLoading(redis);
    await redis.restart("Loading RDB");
    const search = startSearch(redis.url);
    await search.says("still loading");
    await search.says("depth 7");
    await search.says("accepts writes again");
    await redis.restart();
    await expectExact(search, /still loading.*has gone.*still loading.*is back/s);
  });
});

describe("what cannot mend itself is an error that names the cause:", () => {
  async function expectRefused(url, cause) {
    const run = newRun();
    for (const command of [["enumerate", "pancake:5", "--run", run], ["worker"]])
      expect(await launch([...command, "--redis", url]).ended).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(cause),
      });
    expect(existsSync(run)).toBe(false);
  }

  async function userOf({ client, port }, ...rules) {
    await client.acl("SETUSER", "guest", "on", ">open", ...rules);
    return `redis://guest:open@127.0.0.1:${port}`;
  }

  test("a user who may not run scripts, or use our keys", async () => {
    const redis = await startRedis();
    await expectRefused(
      await userOf(redis, "~*", "+@all", "-@scripting"),
      /^error: .*may not run scripts.*\n$/,
    );
    await expectRefused(
      await userOf(redis, "resetkeys", "~other:*", "+@all"),
      /^error: .*lacks a permission.*\n$/,
    );
  });

  test("a permission that is lost in the middle of a run, which works with those that the advice names", async () => {
    const redis = await startRedis();
    const search = startSearch(await userOf(redis, "~schreier:*", "+@all", "-@dangerous", "+info"));
    await search.says("depth 7");
    await redis.client.acl("SETUSER", "guest", "-@scripting");
    expect(await search.ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/may not run scripts/),
    });
  });

  test("a permission that is lost while a run only waits for workers", async () => {
    const redis = await startRedis();
    const url = await userOf(redis, "~*", "+@all");
    const search = launch([
      "enumerate",
      "square-cosets",
      "--depth",
      DEPTH,
      "--run",
      newRun(),
      "--redis",
      url,
    ]);
    await search.says("There are no workers");
    await redis.client.acl("SETUSER", "guest", "-@scripting");
    expect(await search.ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/may not run scripts/),
    });
  });

  test("a server in cluster mode", async () => {
    const bus = String(await freePort());
    const redis = await startRedis((port) => [
      "--port",
      port,
      "--cluster-enabled",
      "yes",
      "--cluster-port",
      bus,
    ]);
    for (const url of [redis.url, `${redis.url}/3`])
      await expectRefused(url, /^error: .*not in cluster mode.*\n$/);
  });

  test("a version that is too old", async () => {
    const info = "redis_version:4.0.14\r\nredis_mode:standalone\r\nloading:0\r\n";
    const replies = { hello: "-ERR unknown command 'hello'\r\n", info: `$${info.length}\r\n${info}\r\n` };
    const port = await listen((socket) =>
      socket.on("data", (data) => {
        for (const [, name] of String(data).matchAll(/\*\d+\r\n\$\d+\r\n(\w+)/g))
          socket.write(replies[name.toLowerCase()] ?? "+OK\r\n");
      }),
    );
    await expectRefused(`redis://127.0.0.1:${port}`, /^error: .*version, 4.0.14, is too old.*\n$/);
  });
});

test("an eviction policy that may drop tasks gets one warning on each side", async () => {
  const redis = await startRedis((port) => [
    "--port",
    port,
    "--maxmemory",
    "1gb",
    "--maxmemory-policy",
    "allkeys-lru",
  ]);
  const run = newRun();
  const worker = redis.worker(run);
  const search = launch(["enumerate", "pancake:5", "--run", run, "--redis", redis.url]);
  expect((await search.ended).status).toBe(0);
  expect([search, worker].map(({ timesSaid }) => timesSaid("allkeys-lru"))).toEqual([1, 1]);
});
