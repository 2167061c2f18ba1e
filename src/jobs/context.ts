import { setImmediate as nextTurn } from "node:timers/promises";
import { TableCache } from "../base/table-cache.js";
import type { Environment } from "./environment.js";
import type { Emit } from "./events.js";
import type { Runner } from "./tasks.js";

/** What the caller allows a job. Sizes are in bytes, and whatever is left out follows from the machine. */
export interface Limits {
  readonly workers?: number;
  /** A cap on the resident memory of the process. */
  readonly memory?: number;
  /** The part of that memory which the coordinator holds for work of its own. */
  readonly heldBytes?: number;
  /** A cap on the size of the run directory. */
  readonly disk?: number;
}

export interface ContextSettings {
  readonly environment: Environment;
  readonly limits: Limits;
  /** Present if tasks go to a cluster. A `url` of true stands for the one in the environment. */
  readonly cluster?: { readonly url: string | true; readonly leaseSeconds?: number };
  /** The URL of a module of the user's own. It comes from the caller, and never from a run or a task. */
  readonly module?: string;
  readonly emit: Emit;
  readonly signal?: AbortSignal;
  /** Thresholds that tests set in place of a job's defaults. */
  readonly tuning?: object;
}

/** All that a job takes from its caller, other than what to compute. */
export class JobContext {
  readonly environment: Environment;
  readonly limits: Limits;
  readonly cluster: ContextSettings["cluster"];
  readonly module: string | undefined;
  readonly emit: Emit;
  readonly signal: AbortSignal | undefined;
  readonly cache = new TableCache((message) => this.note(message));

  constructor(private readonly settings: ContextSettings) {
    ({ environment: this.environment, limits: this.limits, cluster: this.cluster } = settings);
    ({ module: this.module, emit: this.emit, signal: this.signal } = settings);
  }

  with(changes: Partial<ContextSettings>): JobContext {
    return new JobContext({ ...this.settings, ...changes });
  }

  tuned<Thresholds extends object>(defaults: Thresholds): Thresholds {
    return { ...defaults, ...this.settings.tuning };
  }

  note(message: string): void {
    this.emit({ type: "note", message });
  }

  /** Long work in the coordinator calls this now and then, so that a signal is noticed. */
  async pause(): Promise<void> {
    await nextTurn();
    this.signal?.throwIfAborted();
  }

  /** `jobUrl` names a module whose default export is a `ThreadDefinition` that takes these settings. */
  startThreads<Settings>(jobUrl: string | URL, workers: number, settings: Settings): Runner {
    return this.environment.startThreads(String(jobUrl), workers, settings);
  }
}
