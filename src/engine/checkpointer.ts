import type { Reservation, RunWriter } from "../../checkpoints/index.js";
import { now } from "../base/clock.js";
import type { TaskQueue } from "./task-queue.js";

/** One process's work on a run of any kind: tasks that each write a file of their own, and commits between them. */
export abstract class Checkpointer<State, Work extends { readonly kind: string }> {
  private lastCheckpoint = now();

  constructor(
    readonly queue: TaskQueue<Work>,
    readonly writer: RunWriter<State>,
    private readonly checkpointSeconds: number,
  ) {}

  get manifest(): State {
    return this.writer.manifest;
  }

  /** For the checkpoint event. */
  protected abstract get lastWholeDepth(): number;

  async checkpoint(): Promise<void> {
    this.lastCheckpoint = now();
    await this.writer.commit(this.queue.signal);
    this.writer.measureDisk();
    this.queue.emit({ type: "checkpoint", depth: this.lastWholeDepth });
  }

  /** Commits when it is time to, or when replaced files hold room that is running short. */
  async checkpointIfDue(): Promise<void> {
    const { writer } = this;
    if (now() - this.lastCheckpoint >= this.checkpointSeconds || writer.reclaimableBytes > writer.ledger.free)
      await this.checkpoint();
  }

  /** Gives each attempt at a task a new file. The caller adopts the last one or discards it. */
  protected async withOutput<Result>(
    reserve: () => Reservation,
    run: (output: () => Reservation) => Promise<Result>,
  ): Promise<{ result: Result; file: string }> {
    let file = "";
    const result = await run(() => {
      if (file) this.writer.abandon(file);
      const output = reserve();
      file = output.file;
      return output;
    });
    return { result, file };
  }
}
