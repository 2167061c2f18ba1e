import type { DataFile, Reservation, RunWriter } from "../../checkpoints/index.js";
import { now } from "../base/clock.js";
import type { JobContext } from "./context.js";
import type { JobDefinition } from "./definition.js";
import type { TaskQueue } from "./task-queue.js";
import type { InputOf, KindOf, ResultOf } from "./tasks.js";

/** These thresholds change how work is cut up, and never its result. */
export interface JobTuning {
  /** A checkpoint follows the first task that ends this long after the last checkpoint. */
  readonly checkpointSeconds: number;
  /** One task of a sweep should take this long. */
  readonly sweepTaskSeconds: number;
}

const DEFAULT_JOB_TUNING: JobTuning = { checkpointSeconds: 30, sweepTaskSeconds: 4 };

/** This describes a task that may write new files. */
export interface WritingTask<Input, Result> {
  /**
   * Reserves a name and some room for each file. It is called for each attempt, since a lost worker may still
   * write.
   */
  reserve(): Reservation[];
  describe(outputs: Reservation[]): Input;
  /** Returns the files that the task did write. The other reservations are given back. */
  filesOf(result: Result): (DataFile | null | undefined)[];
  /** If this is true, a file is synced only when a checkpoint names it, and it may be gone before that. */
  readonly isShortLived?: boolean;
}

/**
 * This is the coordinator's hold on a locked run. A job changes `manifest` as its tasks finish, and keeps it
 * true whenever it awaits anything. A checkpoint may then come at any such point, and a later process goes on
 * from the last one.
 */
export class ResumableJob<Manifest, Handlers> {
  readonly tuning: JobTuning;
  /** A checkpoint event reports this depth, unless the job's definition reads one from the manifest. */
  finishedDepth = 0;
  private lastCheckpoint = now();

  constructor(
    readonly context: JobContext,
    private readonly definition: Pick<JobDefinition<Manifest>, "depthOf">,
    readonly queue: TaskQueue<Handlers>,
    readonly writer: RunWriter<Manifest>,
  ) {
    this.tuning = context.tuned(DEFAULT_JOB_TUNING);
  }

  get manifest(): Manifest {
    return this.writer.manifest;
  }

  async checkpoint(): Promise<void> {
    const { queue, writer } = this;
    // Work that failed beside this may have left the manifest half changed. A stop by the caller never does.
    if (!this.context.signal?.aborted) queue.signal.throwIfAborted();
    this.lastCheckpoint = now();
    await writer.commit(queue.signal);
    writer.measureDisk();
    queue.emit({ type: "checkpoint", depth: this.definition.depthOf?.(this.manifest) ?? this.finishedDepth });
  }

  /** Commits when it is time to, or when replaced files hold room that is running short. */
  async checkpointIfDue(): Promise<void> {
    const { writer } = this;
    const isLate = now() - this.lastCheckpoint >= this.tuning.checkpointSeconds;
    if (isLate || writer.reclaimableBytes > writer.ledger.free) await this.checkpoint();
  }

  /**
   * Runs a task that writes files. The caller then enters them in the manifest. Any that it leaves out are
   * removed when the job ends.
   */
  async runWriting<Kind extends KindOf<Handlers>>(
    kind: Kind,
    task: WritingTask<InputOf<Handlers, Kind>, ResultOf<Handlers, Kind>>,
  ): Promise<ResultOf<Handlers, Kind>> {
    const { writer } = this;
    let outputs: Reservation[] = [];
    const result = await this.queue.run(kind, () => {
      for (const { file } of outputs) writer.abandon(file);
      outputs = task.reserve();
      return task.describe(outputs);
    });
    const files = task.filesOf(result);
    for (const { file } of outputs) {
      const written = files.find((each) => each?.file === file);
      if (written) writer.adopt(written);
      else writer.discard(file);
      if (!task.isShortLived) await writer.sync(file);
    }
    return result;
  }

  /**
   * Runs a task that writes at most one file, which its result names as `output`. `depth` and `from` go into
   * the file's name.
   */
  runWritingPart<Kind extends KindOf<Handlers>>(
    kind: Kind,
    { depth, from }: { depth: number; from: number },
    describe: (output: Reservation) => InputOf<Handlers, Kind>,
  ): Promise<ResultOf<Handlers, Kind>> {
    const { writer, queue } = this;
    return this.runWriting(kind, {
      reserve: () => [writer.reserve("part", depth, from, writer.ledger.free / queue.lanes)],
      describe: ([output]) => describe(output),
      filesOf: (result) => [(result as { output: DataFile | null }).output],
    });
  }
}
