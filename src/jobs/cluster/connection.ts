import { isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { SchreierError } from "../../base/errors.js";
import { PASSWORD_VARIABLE, type RedisAddress } from "./address.js";

const CONNECT_MS = 4000;
const RECONNECT_MS = 250;
const DISCONNECT_MS = 50;
/** Closing waits at most this long, in case Redis has gone. */
const CLOSE_MS = 700;

function explain({ label }: RedisAddress, error: Error): SchreierError {
  const advice = /NOAUTH|WRONGPASS/.test(error.message)
    ? `It refused the password. Give it in the URL or in ${PASSWORD_VARIABLE}.`
    : /certificate/i.test(error.message)
      ? `Its certificate is not trusted (${error.message}). NODE_EXTRA_CA_CERTS names an authority of your own.`
      : `Is it running, and is that its address (${error.message || (error as NodeJS.ErrnoException).code})?`;
  return new SchreierError(`Cannot reach Redis at ${label}. ${advice}`);
}

/** The first connection must succeed at once. After that, commands wait for as long as Redis is away. */
export async function connect(address: RedisAddress, note: (message: string) => void): Promise<Redis> {
  const { host, port, db, username, password, isSecure, label } = address;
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
    retryStrategy: () => RECONNECT_MS,
  });
  await new Promise<void>((resolve, reject) => {
    const timer = setTimeout(() => fail(new Error("it does not answer")), CONNECT_MS);
    const fail = (error: Error): void => {
      clearTimeout(timer);
      redis.disconnect();
      reject(explain(address, error));
    };
    redis.on("error", fail).once("ready", () => {
      clearTimeout(timer);
      redis.off("error", fail);
      resolve();
    });
  });
  let isAway = false;
  redis.on("error", () => {});
  redis.on("reconnecting", () => {
    if (!isAway) note(`Redis at ${label} has gone. Waiting for it to come back.`);
    isAway = true;
  });
  redis.on("ready", () => {
    if (isAway) note("Redis is back.");
    isAway = false;
  });
  return redis;
}

/** Waits a short while for some tidying up, which may fail or never end if Redis is away. */
export async function bestEffort(work: Promise<unknown>): Promise<void> {
  const done = new AbortController();
  await Promise.race([work, sleep(CLOSE_MS, null, { signal: done.signal })]).catch(() => {});
  done.abort();
}
