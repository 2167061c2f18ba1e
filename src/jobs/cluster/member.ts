import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { type Job, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { InputError, recordError, SchreierError } from "../../base/errors.js";
import { uniqueTag } from "../../base/files/index.js";
import type { Order, Outcome, TaskSchemas } from "../../engine/index.js";
import { briefly } from "./connection.js";
import {
  type Announcement,
  announcementSchema,
  membersKey,
  ownVersion,
  POLL_MS,
  PREFIX,
  packMessage,
  parseJson,
  SESSION_NAME,
  SESSIONS_KEY,
  sessionKey,
  unpackMessage,
  versionSchema,
} from "./protocol.js";

/** What a worker has opened to do one run's tasks. */
export interface Station {
  /** The run, as this host mounts it. */
  readonly run: string;
  readonly threads: number;
  /** How many tasks it takes from the queue at once. */
  readonly concurrency: number;
  readonly schemas: TaskSchemas;
  /** Whether the coordinator still holds the run's lock. */
  isCurrent(): boolean;
  /** When it resolves, any file of the task is on the disk. */
  execute(order: Order, signal: AbortSignal): Promise<Outcome>;
  close(): Promise<void>;
}

/** Throws a SchreierError that says why, if it cannot. */
export type StationOpener = (announcement: Announcement) => Station | Promise<Station>;

/** A refused run is looked at again after this, in case its directory has been mounted since. */
const RETRY_MS = 2000;

/** Null stands for a task that was given up through no fault of its own. */
async function perform(station: Station, { name, data }: Job, signal: AbortSignal): Promise<Outcome | null> {
  let task: unknown;
  try {
    if (!Object.hasOwn(station.schemas, name)) throw new TypeError();
    task = station.schemas[name].parse(unpackMessage(data));
  } catch {
    return {
      error: recordError(new SchreierError("A worker refuses a task message that is not well formed.")),
    };
  }
  try {
    const outcome = await station.execute({ kind: name, task }, signal);
    // Files are only ever created, so a task that is delivered twice stops here the second time.
    if ("error" in outcome && outcome.error.message.includes("EEXIST"))
      throw new Error("its task was delivered twice");
    return signal.aborted ? null : outcome;
  } catch (error) {
    if (signal.aborted) return null;
    throw error;
  }
}

/** A process that does the tasks of one run after another. */
export class ClusterMember {
  private readonly id = uniqueTag();
  private readonly name = `${hostname()}:${process.pid}`;
  private readonly refused = new Map<string, { cause: string; at: number }>();
  private beat = 0;

  constructor(
    private readonly redis: Redis,
    private readonly open: StationOpener,
    private readonly note: (message: string) => void,
    private readonly signal: AbortSignal,
  ) {}

  /** Returns once the signal has fired. */
  async work(): Promise<void> {
    while (!this.signal.aborted) {
      const sessions = (await this.unlessStopped(this.redis.smembers(SESSIONS_KEY))) ?? [];
      for (const session of this.refused.keys())
        if (!sessions.includes(session)) this.refused.delete(session);
      for (const session of sessions) if (SESSION_NAME.test(session)) await this.consider(session);
      await this.pause();
    }
  }

  private async consider(session: string): Promise<void> {
    const earlier = this.refused.get(session);
    if (earlier && Date.now() - earlier.at < RETRY_MS) return;
    const text = await this.unlessStopped(this.redis.get(sessionKey(session)));
    if (!text) return;
    let station: Station;
    const announcement = parseJson(announcementSchema, text);
    try {
      const version = parseJson(versionSchema, text)?.version;
      if (version && version !== ownVersion())
        throw new InputError(`It is of version ${ownVersion()}, and the coordinator is of ${version}.`);
      if (!announcement) throw new InputError("The run's announcement is not well formed.");
      station = await this.open(announcement);
    } catch (error) {
      if (!(error instanceof SchreierError)) throw error;
      if (earlier?.cause !== error.message) this.note(`This worker refuses a run. ${error.message}`);
      this.refused.set(session, { cause: error.message, at: Date.now() });
      await this.unlessStopped(this.report(session, 4 * RETRY_MS, 0, error.message));
      return;
    }
    await this.serve(session, announcement, station);
    // Its announcement may outlive a coordinator that was killed.
    this.refused.set(session, { cause: "", at: station.isCurrent() ? 0 : Number.POSITIVE_INFINITY });
  }

  private async serve(session: string, { leaseMs }: Announcement, station: Station): Promise<void> {
    const { redis } = this;
    // Its own, since ending a worker in haste ends its connection too.
    const connection = redis.duplicate().on("error", () => {});
    const leaving = new AbortController();
    const worker = new Worker(
      session,
      async (job) => packMessage(await perform(station, job, leaving.signal)),
      {
        connection,
        prefix: PREFIX,
        concurrency: station.concurrency,
        lockDuration: leaseMs,
        lockRenewTime: leaseMs / 4,
        stalledInterval: Math.ceil(leaseMs / 5),
        // A stalled task is then failed when it is next taken, and not run with the same file.
        maxStalledCount: 0,
        runRetryDelay: 10 * POLL_MS,
      },
    ).on("error", () => {});
    this.note(`Working on ${station.run}, with threads: ${station.threads}.`);
    try {
      while (station.isCurrent() && (await this.unlessStopped(redis.exists(sessionKey(session))))) {
        await this.unlessStopped(this.report(session, leaseMs, station.threads));
        await this.pause(Math.min(leaseMs / 5, 5 * POLL_MS));
      }
    } finally {
      leaving.abort();
      await briefly(Promise.all([worker.close(), redis.hdel(membersKey(session), this.id)]));
      await briefly(worker.disconnect());
      connection.disconnect();
      await station.close();
    }
    this.note(`Left ${station.run}.`);
  }

  private report(session: string, lifeMs: number, threads: number, refusal?: string): Promise<unknown> {
    const member = JSON.stringify({ name: this.name, threads, beat: this.beat++, refusal });
    return this.redis
      .multi()
      .hset(membersKey(session), this.id, member)
      .pexpire(membersKey(session), lifeMs)
      .exec();
  }

  /** A command waits for as long as Redis is away, and a signal must not. */
  private unlessStopped<Result>(command: Promise<Result>): Promise<Result | null> {
    const { signal } = this;
    return new Promise((resolve) => {
      const stop = (): void => resolve(null);
      if (signal.aborted) stop();
      signal.addEventListener("abort", stop);
      command.then(resolve, stop).finally(() => signal.removeEventListener("abort", stop));
    });
  }

  private pause(ms: number = POLL_MS): Promise<unknown> {
    return sleep(ms, null, { signal: this.signal }).catch(() => {});
  }
}
