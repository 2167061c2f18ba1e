import { setTimeout as sleep } from "node:timers/promises";
import { Queue, QueueEvents } from "bullmq";
import type { Redis } from "ioredis";
import { sum } from "../../base/arithmetic.js";
import { now } from "../../base/clock.js";
import { uniqueTag } from "../../base/files/index.js";
import { Interruption, type Order, type Outcome, type Runner, type SearchEvent } from "../../engine/index.js";
import { briefly } from "./connection.js";
import {
  type Announcement,
  type Member,
  memberSchema,
  membersKey,
  POLL_MS,
  PREFIX,
  packMessage,
  parseJson,
  SESSION_NAME,
  SESSIONS_KEY,
  sessionKey,
  unpackMessage,
} from "./protocol.js";

/** Workers that are already waiting join within this. */
const JOIN_SECONDS = 1.5;

interface Pending {
  resolve(outcome: Outcome): void;
  reject(error: unknown): void;
}

async function removeSession(redis: Redis, name: string): Promise<void> {
  await redis.del(sessionKey(name), membersKey(name));
  const queue = new Queue(name, { connection: redis, prefix: PREFIX }).on("error", () => {});
  await queue.obliterate({ force: true }).finally(() => queue.close());
  await redis.srem(SESSIONS_KEY, name);
}

/** One queue. A task's id is used once, and only the first word on it counts. */
class Session {
  readonly name = uniqueTag();
  private readonly queue: Queue;
  private readonly events: QueueEvents;
  private readonly pending = new Map<string, Pending>();
  private submitted = 0;

  constructor(private readonly redis: Redis) {
    const options = { connection: redis, prefix: PREFIX };
    this.queue = new Queue(this.name, options).on("error", () => {});
    this.events = new QueueEvents(this.name, { ...options, lastEventId: "0" }).on("error", () => {});
    this.events.on("completed", ({ jobId, returnvalue }) => {
      const pending = this.pending.get(jobId);
      try {
        const outcome = unpackMessage(returnvalue) as Outcome | null;
        if (outcome) pending?.resolve(outcome);
        else pending?.reject(new Interruption());
      } catch {
        pending?.reject(new Error("its answer is unreadable"));
      }
    });
    this.events.on("failed", ({ jobId, failedReason }) =>
      this.pending.get(jobId)?.reject(new Error(failedReason)),
    );
    this.events.on("stalled", ({ jobId }) =>
      this.pending.get(jobId)?.reject(new Error("it has fallen silent")),
    );
  }

  async run({ kind, task }: Order, signal: AbortSignal): Promise<Outcome> {
    const jobId = `task-${this.submitted++}`;
    const abort = (): void => this.pending.get(jobId)?.reject(signal.reason);
    signal.addEventListener("abort", abort);
    try {
      return await new Promise<Outcome>((resolve, reject) => {
        this.pending.set(jobId, { resolve, reject });
        // BullMQ never tries a task again: a new attempt needs a new file, which only the coordinator can give.
        this.queue
          .add(kind, packMessage(task), { jobId, attempts: 1, removeOnComplete: true, removeOnFail: true })
          .catch(reject);
      });
    } finally {
      signal.removeEventListener("abort", abort);
      this.pending.delete(jobId);
    }
  }

  async close(): Promise<void> {
    for (const { reject } of this.pending.values()) reject(new Interruption());
    await Promise.all(
      [this.events.close(), this.queue.close(), removeSession(this.redis, this.name)].map(briefly),
    );
  }
}

/** Runs tasks on whatever workers there are. It owns the connection. */
export class ClusterRunner<Work extends Order> implements Runner<Work> {
  private session: Session;
  private readonly members = new Map<string, Member & { seen: number }>();
  private readonly closing = new AbortController();
  private readonly started = now();
  private readonly watching: Promise<void>;
  private shown: string | null = null;
  private wasCutOff = false;

  constructor(
    private readonly redis: Redis,
    private readonly announcement: Announcement,
    private readonly emit: (event: SearchEvent) => void,
  ) {
    this.session = new Session(redis);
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

  run(job: Work, signal: AbortSignal): Promise<Outcome> {
    return this.session.run(job, signal);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await briefly(this.watching.then(() => this.session.close()));
    this.redis.disconnect();
    await this.session.close();
  }

  private live(): Member[] {
    const lease = this.announcement.leaseMs / 1000;
    return [...this.members.values()].filter(({ seen, refusal }) => !refusal && now() - seen < lease);
  }

  private async watch(): Promise<void> {
    const { redis, announcement, closing } = this;
    for (let isAnnounced = false; !closing.signal.aborted; ) {
      try {
        if (
          isAnnounced &&
          (this.wasCutOff || !(await redis.pexpire(sessionKey(this.session.name), announcement.leaseMs)))
        ) {
          // Whatever Redis now holds, be it nothing or an old snapshot, the tasks under way start again.
          const lost = this.session;
          [this.session, this.wasCutOff, isAnnounced] = [new Session(redis), false, false];
          this.members.clear();
          await lost.close();
        }
        if (!isAnnounced) await this.announce();
        isAnnounced = true;
        await this.readMembers();
      } catch (error) {
        if (!closing.signal.aborted) this.show(`Redis refuses a command: ${(error as Error).message}`);
      }
      await sleep(POLL_MS, null, { signal: closing.signal }).catch(() => {});
    }
  }

  private async announce(): Promise<void> {
    const { redis, announcement, session } = this;
    await redis.set(sessionKey(session.name), JSON.stringify(announcement), "PX", announcement.leaseMs);
    await redis.sadd(SESSIONS_KEY, session.name);
    for (const other of await redis.smembers(SESSIONS_KEY)) {
      if (SESSION_NAME.test(other) && !(await redis.exists(sessionKey(other))))
        await removeSession(redis, other);
    }
  }

  private async readMembers(): Promise<void> {
    const entries = await this.redis.hgetall(membersKey(this.session.name));
    for (const id of this.members.keys()) if (!(id in entries)) this.members.delete(id);
    for (const [id, text] of Object.entries(entries)) {
      const [member, known] = [parseJson(memberSchema, text), this.members.get(id)];
      if (!member || member.beat === known?.beat) continue;
      this.members.set(id, { ...member, seen: now() });
      if (member.refusal && member.refusal !== known?.refusal)
        this.emit({ type: "note", message: `Worker ${member.name} refuses: ${member.refusal}` });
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
