import { isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { SchreierError } from "../../base/errors.js";
import type { RedisAddress } from "./address.js";
import { PREFIX, QUEUES_KEY } from "./protocol.js";
import {
  cannotUse,
  isReply,
  LOADING,
  lastingFailureOf,
  NEEDS_ONE_SERVER,
  RedisWait,
} from "./redis-errors.js";

const CONNECT_MS = 4000;
const RECONNECT_MS = 250;
const DISCONNECT_MS = 50;
/** Closing waits at most this long, in case Redis has gone. */
const CLOSE_MS = 700;

/** The queue keeps its events in a stream, and Redis has had those since this version. */
const LEAST_MAJOR_VERSION = 5;

export interface Connection {
  readonly redis: Redis;
  readonly wait: RedisWait;
}

/** Every object of BullMQ takes these. `checkServer` does its checks once, where it would warn on each connection. */
export const QUEUE_OPTIONS = { prefix: PREFIX, skipVersionCheck: true };

function explain({ label }: RedisAddress, error: Error): SchreierError {
  const advice = /certificate/i.test(error.message)
    ? `Its certificate is not trusted (${error.message}). NODE_EXTRA_CA_CERTS names an authority of your own.`
    : `Is it running, and is that its address (${error.message || (error as NodeJS.ErrnoException).code})?`;
  return lastingFailureOf(label, error) ?? new SchreierError(`Cannot reach Redis at ${label}. ${advice}`);
}

/** Returns the fields of INFO. There are none for a user who may not ask. */
async function infoOf(redis: Redis): Promise<Record<string, string | undefined>> {
  const text = await redis.info().catch(() => "");
  return Object.fromEntries([...text.matchAll(/^(\w+):([\w.-]*)/gm)].map(([, name, value]) => [name, value]));
}

/** Runs a script that changes nothing. It rejects if this user may not run those of the queue. */
export async function tryScript(redis: Redis): Promise<void> {
  await redis.eval("return redis.call('exists', KEYS[1])", 1, QUEUES_KEY);
}

/** Refuses a server on which the queue can never work, and warns of one that may lose it. */
async function checkServer({ redis, wait }: Connection, note: (message: string) => void): Promise<void> {
  const info = await infoOf(redis);
  const { redis_version: version = "", maxmemory_policy: policy = "noeviction" } = info;
  const mode = info.redis_mode ?? info.server_mode;
  if (mode === "cluster") throw cannotUse(wait.label, `It runs in cluster mode. ${NEEDS_ONE_SERVER}`);
  if (mode === "sentinel") throw cannotUse(wait.label, "It is a sentinel. Give the address of the primary.");
  if (Number.parseInt(version, 10) < LEAST_MAJOR_VERSION)
    throw cannotUse(
      wait.label,
      `Its version, ${version}, is too old. The least that works is ${LEAST_MAJOR_VERSION}.0.`,
    );
  const failure = await tryScript(redis).then(
    () => null,
    (error) => wait.refused(error),
  );
  if (failure) throw failure;
  if (policy !== "noeviction") {
    note(
      `Warning: Redis at ${wait.label} has the eviction policy ${policy}. If its memory fills, it may drop a task, ` +
        "and the run would wait for ever. Set maxmemory-policy to noeviction.",
    );
  }
}

/** A server that says why it is not ready is waited for. One that says nothing soon is an error. */
function firstReady({ redis, wait }: Connection, address: RedisAddress, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const settle = (failure?: unknown): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", stop);
      redis.off("error", onError).off("ready", settle);
      if (failure) reject(failure);
      else resolve();
    };
    const stop = (): void => settle(signal?.reason);
    const onError = (error: Error): void => {
      if (!isReply(error) || wait.refused(error)) settle(explain(address, error));
    };
    const timer = setTimeout(() => wait.isWaiting || onError(new Error("it does not answer")), CONNECT_MS);
    signal?.addEventListener("abort", stop);
    if (signal?.aborted) stop();
    redis.on("error", onError).on("ready", settle);
  });
}

/** The first connection must succeed at once. After that, commands wait for as long as Redis is away. */
export async function connect(
  address: RedisAddress,
  note: (message: string) => void,
  signal?: AbortSignal,
): Promise<Connection> {
  const { host, port, db, username, password, isSecure, label } = address;
  let isSeekingPrimary = false;
  const redis = new Redis({
    host,
    port,
    db,
    username,
    password,
    tls: isSecure ? { servername: isIP(host) ? undefined : host } : undefined,
    connectTimeout: CONNECT_MS,
    // The timer of a disconnection keeps the process alive even if the socket has closed, by default for 2 s.
    disconnectTimeout: DISCONNECT_MS,
    maxRetriesPerRequest: null,
    maxLoadingRetryTime: RECONNECT_MS,
    retryStrategy: () => RECONNECT_MS,
    // A failover moves the address to the new primary, but leaves an open connection with the old one.
    reconnectOnError: ({ message }) => (isSeekingPrimary = /\bREADONLY\b/.test(message)),
  });
  const connection = { redis, wait: new RedisWait(label, note) };
  redis.on("error", () => {});
  redis.on("connect", async () => {
    if ((await infoOf(redis)).loading === "1") connection.wait.waitFor(LOADING);
  });
  try {
    await firstReady(connection, address, signal);
    await checkServer(connection, note);
  } catch (error) {
    redis.disconnect();
    throw error;
  }
  let isAway = false;
  redis.on("reconnecting", () => {
    if (!isAway && !isSeekingPrimary) note(`Redis at ${label} has gone. Waiting for it to come back.`);
    isAway ||= !isSeekingPrimary;
    isSeekingPrimary = false;
  });
  redis.on("ready", () => {
    if (isAway) note("Redis is back.");
    isAway = false;
  });
  return connection;
}

/** Waits a short while for some tidying up, which may fail or never end if Redis is away. */
export async function bestEffort(work: Promise<unknown>): Promise<void> {
  const done = new AbortController();
  await Promise.race([work, sleep(CLOSE_MS, null, { signal: done.signal })]).catch(() => {});
  done.abort();
}
