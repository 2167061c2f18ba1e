import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { sum } from "../../base/arithmetic.js";
import { now } from "../../base/clock.js";
import type { JobContext } from "../context.js";
import type { Emit } from "../events.js";
import type { Outcome, Runner, Task } from "../tasks.js";
import { readAddress } from "./address.js";
import { bestEffort, connect } from "./connection.js";
import {
  type Announcement,
  announcementKey,
  ownVersion,
  POLL_MS,
  parseJson,
  QUEUE_NAME,
  QUEUES_KEY,
  type WorkerReport,
  workerReportSchema,
  workersKey,
} from "./protocol.js";
import { RedisQueue, removeQueue } from "./redis-queue.js";

/** Workers that are already waiting join within this time, so the lack of any is not reported before. */
const JOIN_SECONDS = 1.5;
const DEFAULT_LEASE_SECONDS = 15;

/** This runner gives tasks to whatever workers there are. It owns the connection to Redis. */
export class ClusterRunner implements Runner {
  private queue: RedisQueue;
  private readonly reports = new Map<string, WorkerReport & { seen: number }>();
  private readonly closing = new AbortController();
  private readonly started = now();
  private readonly watching: Promise<void>;
  private shown: string | null = null;
  private wasCutOff = false;

  constructor(
    private readonly redis: Redis,
    private readonly announcement: Announcement,
    private readonly emit: Emit,
  ) {
    this.queue = new RedisQueue(redis);
    redis.on("ready", () => {
      this.wasCutOff = true;
    });
    this.watching = this.watch();
  }

  get workers(): number {
    return Math.max(
      1,
      sum(this.live(), ({ threads }) => threads),
    );
  }

  run(task: Task, signal: AbortSignal): Promise<Outcome> {
    return this.queue.run(task, signal);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await bestEffort(this.watching.then(() => this.queue.close()));
    this.redis.disconnect();
    await this.queue.close();
  }

  private live(): WorkerReport[] {
    const lease = this.announcement.leaseMs / 1000;
    return [...this.reports.values()].filter(({ seen, refusal }) => !refusal && now() - seen < lease);
  }

  /** Renews the run's announcement, and reads the workers' reports, until the runner is closed. */
  private async watch(): Promise<void> {
    const { redis, announcement, closing } = this;
    for (let isAnnounced = false; !closing.signal.aborted; ) {
      try {
        if (
          isAnnounced &&
          (this.wasCutOff || !(await redis.pexpire(announcementKey(this.queue.name), announcement.leaseMs)))
        ) {
          // Whatever Redis now holds, be it nothing or an old snapshot, the tasks under way start again.
          const lost = this.queue;
          [this.queue, this.wasCutOff, isAnnounced] = [new RedisQueue(redis), false, false];
          this.reports.clear();
          await lost.close();
        }
        if (!isAnnounced) await this.announce();
        isAnnounced = true;
        await this.readReports();
      } catch (error) {
        if (!closing.signal.aborted) this.show(`Redis refuses a command: ${(error as Error).message}`);
      }
      await sleep(POLL_MS, null, { signal: closing.signal }).catch(() => {});
    }
  }

  private async announce(): Promise<void> {
    const { redis, announcement, queue } = this;
    await redis.set(announcementKey(queue.name), JSON.stringify(announcement), "PX", announcement.leaseMs);
    await redis.sadd(QUEUES_KEY, queue.name);
    for (const other of await redis.smembers(QUEUES_KEY)) {
      if (QUEUE_NAME.test(other) && !(await redis.exists(announcementKey(other))))
        await removeQueue(redis, other);
    }
  }

  private async readReports(): Promise<void> {
    const entries = await this.redis.hgetall(workersKey(this.queue.name));
    for (const id of this.reports.keys()) if (!(id in entries)) this.reports.delete(id);
    for (const [id, text] of Object.entries(entries)) {
      const [report, known] = [parseJson(workerReportSchema, text), this.reports.get(id)];
      if (!report || report.beat === known?.beat) continue;
      this.reports.set(id, { ...report, seen: now() });
      if (report.refusal && report.refusal !== known?.refusal)
        this.emit({ type: "note", message: `Worker ${report.name} refuses: ${report.refusal}` });
    }
    const live = this.live();
    const names = live.map(({ name }) => name).sort();
    if (String(names) === this.shown || (names.length === 0 && now() - this.started < JOIN_SECONDS)) return;
    this.shown = String(names);
    this.emit({ type: "workers", names, threads: sum(live, ({ threads }) => threads) });
  }

  private show(message: string): void {
    if (message !== this.shown) this.emit({ type: "note", message });
    this.shown = message;
  }
}

/** Connects at once, and announces the run only when `start` gives the name of its lock. */
export async function connectCoordinator(
  context: JobContext,
  job: string,
  run: string,
): Promise<{ start(lock: string): Runner; close(): Promise<void> }> {
  const { url = true, leaseSeconds = DEFAULT_LEASE_SECONDS } = context.cluster ?? {};
  const announcement = {
    version: ownVersion(),
    job,
    run: resolve(run),
    leaseMs: Math.round(1000 * leaseSeconds),
  };
  const redis = await connect(readAddress(url), (message) => context.note(message));
  let runner: Runner | undefined;
  return {
    start: (lock) => (runner = new ClusterRunner(redis, { ...announcement, lock }, context.emit)),
    close: async () => (runner ? runner.close() : redis.disconnect()),
  };
}
