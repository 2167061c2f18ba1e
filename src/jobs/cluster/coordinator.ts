import { EventEmitter, once } from "node:events";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sum } from "../../base/arithmetic.js";
import { now } from "../../base/clock.js";
import { recordError, type SchreierError } from "../../base/errors.js";
import { expectOtherHosts, uniqueTag } from "../../base/files/index.js";
import type { JobContext } from "../context.js";
import type { Emit } from "../events.js";
import type { Outcome, Runner, Task } from "../tasks.js";
import { readAddress } from "./address.js";
import { bestEffort, type Connection, connect, tryScript } from "./connection.js";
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

/** After a refusal, Redis is left in peace for this long. */
const REFUSAL_PAUSE_MS = 500;

/**
 * This runner gives tasks to whatever workers there are. It owns the connection to Redis.
 *
 * Whenever Redis has been away or has refused a write, it may have lost a task or an answer. The runner then
 * drops its queue, and opens a new one once it can. The tasks under way start again, at the cost of no attempt.
 */
export class ClusterRunner implements Runner {
  private queue: RedisQueue | null = null;
  /** These queues were dropped, and Redis may not have been able to remove them. */
  private readonly dropped = new Map<string, Promise<void>>();
  private failure: SchreierError | null = null;
  private refusedAt = Number.NEGATIVE_INFINITY;
  /** This emits "change" when there is a new queue, or a failure. */
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private readonly reports = new Map<string, WorkerReport & { seen: number }>();
  private readonly closing = new AbortController();
  private openedAt = now();
  private readonly watching: Promise<void>;
  private shown: string | null = null;

  constructor(
    private readonly connection: Connection,
    private readonly announcement: Announcement,
    private readonly emit: Emit,
  ) {
    connection.redis.on("ready", () => this.dropQueue());
    this.watching = this.watch();
  }

  get workers(): number {
    return Math.max(
      1,
      sum(this.live(), ({ threads }) => threads),
    );
  }

  async run(task: Task, signal: AbortSignal): Promise<Outcome> {
    while (!this.queue && !this.failure) await once(this.changes, "change", { signal });
    return this.queue?.run(task, signal) ?? { error: recordError(this.failure) };
  }

  async close(): Promise<void> {
    this.closing.abort();
    await bestEffort(this.watching);
    this.dropQueue();
    await Promise.all(this.dropped.values());
    this.connection.redis.disconnect();
  }

  private live(): WorkerReport[] {
    const lease = this.announcement.leaseMs / 1000;
    return [...this.reports.values()].filter(({ seen, refusal }) => !refusal && now() - seen < lease);
  }

  /** Renews the run's announcement, and reads the workers' reports, until the runner is closed. */
  private async watch(): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted && !this.failure) {
      try {
        if (this.queue && !(await this.announce(this.queue.name, "XX"))) this.dropQueue();
        if (!this.queue && 1000 * (now() - this.refusedAt) > REFUSAL_PAUSE_MS) await this.openQueue();
        if (this.queue) await this.readReports(this.queue);
        // Workers leave if they lose a permission. With its tasks queued, this runner would never need it again.
        if (this.queue && this.live().length === 0) await tryScript(this.connection.redis);
      } catch (error) {
        this.onRefusal(error);
      }
      await sleep(POLL_MS, null, { signal }).catch(() => {});
    }
  }

  /**
   * Writes the announcement, only if it is there (XX) or only if it is not (NX), and returns whether it did. A
   * full server would still renew a key by PEXPIRE, so this is also the test that it takes writes.
   */
  private async announce(name: string, condition: "XX" | "NX"): Promise<boolean> {
    const { announcement, connection } = this;
    const fields = [
      announcementKey(name),
      JSON.stringify(announcement),
      "PX",
      announcement.leaseMs,
      condition,
    ];
    const reply = await connection.redis.call("set", fields);
    connection.wait.accepted();
    return reply !== null;
  }

  private async openQueue(): Promise<void> {
    const [{ redis }, name] = [this.connection, uniqueTag()];
    await this.announce(name, "NX");
    await redis.sadd(QUEUES_KEY, name);
    if (this.closing.signal.aborted) return removeQueue(redis, name);
    const queue = new RedisQueue(redis, name, (error) => queue === this.queue && this.onRefusal(error));
    [this.queue, this.openedAt] = [queue, now()];
    this.changes.emit("change");
    for (const other of await redis.smembers(QUEUES_KEY)) {
      const isLeftOver = this.dropped.has(other) || !(await redis.exists(announcementKey(other)));
      if (QUEUE_NAME.test(other) && isLeftOver) await removeQueue(redis, other);
    }
  }

  private dropQueue(): void {
    if (this.queue) this.dropped.set(this.queue.name, this.queue.close());
    this.queue = null;
    this.reports.clear();
  }

  private onRefusal(error: unknown): void {
    if (this.closing.signal.aborted) return;
    this.refusedAt = now();
    this.failure ??= this.connection.wait.refused(error);
    this.dropQueue();
    this.changes.emit("change");
  }

  private async readReports(queue: RedisQueue): Promise<void> {
    const entries = await this.connection.redis.hgetall(workersKey(queue.name));
    if (queue !== this.queue) return;
    for (const id of this.reports.keys()) if (!(id in entries)) this.reports.delete(id);
    for (const [id, text] of Object.entries(entries)) {
      const [report, known] = [parseJson(workerReportSchema, text), this.reports.get(id)];
      if (!report || report.beat === known?.beat) continue;
      if (report.wasRefused) return this.dropQueue();
      this.reports.set(id, { ...report, seen: now() });
      if (report.refusal && report.refusal !== known?.refusal)
        this.emit({ type: "note", message: `Worker ${report.name} refuses: ${report.refusal}` });
    }
    const live = this.live();
    const names = live.map(({ name }) => name).sort();
    if (String(names) === this.shown || (names.length === 0 && now() - this.openedAt < JOIN_SECONDS)) return;
    this.shown = String(names);
    this.emit({ type: "workers", names, threads: sum(live, ({ threads }) => threads) });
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
  const connection = await connect(readAddress(url), (message) => context.note(message), context.signal);
  expectOtherHosts();
  let runner: Runner | undefined;
  return {
    start: (lock) => (runner = new ClusterRunner(connection, { ...announcement, lock }, context.emit)),
    close: async () => (runner ? runner.close() : connection.redis.disconnect()),
  };
}
