import { InputError } from "../base/errors.js";
import type { Metric } from "../base/metric.js";
import { TableCache } from "../base/table-cache.js";
import {
  defaultWorkers,
  PruningTableCache,
  type SolverResources,
  type SolverSettings,
  shareMemory,
} from "../solve/index.js";
import { enumerateSpec } from "./enumerate.js";
import type { Call } from "./environment.js";
import { machineCores } from "./machine.js";
import type { CallOptions, ResourceOptions } from "./options.js";
import { memoryLimitOf } from "./resources.js";

/** This machine's threads, memory and tables, for the length of one call. */
export class LocalSite implements SolverResources {
  readonly settings: SolverSettings;
  readonly tableCache: PruningTableCache;
  readonly builders: SolverResources["builders"];
  readonly largeFolds: number | null;
  readonly spareBytes: number;
  private readonly closing = new AbortController();

  constructor(call: Call, options: ResourceOptions & Pick<CallOptions, "signal">, metric: Metric) {
    const memory = memoryLimitOf(options);
    const workers = options.workers ?? defaultWorkers(memory, machineCores());
    ({
      builders: this.builders,
      largeFolds: this.largeFolds,
      spareBytes: this.spareBytes,
    } = shareMemory(memory, workers));
    const signal = AbortSignal.any([this.closing.signal, ...(options.signal ? [options.signal] : [])]);
    const note = (message: string): void => call.note(message);
    this.settings = { metric, workers, emit: call.emit, signal };
    this.tableCache = new PruningTableCache({
      cache: new TableCache(note),
      signal,
      note,
      open: (spec) => call.space(spec),
      enumerate: (spec, depth, run) =>
        enumerateSpec(spec, {
          ...this.builders,
          depth,
          run,
          signal,
          onEvent: (event) => event.type === "progress" && call.emit(event),
        }),
    });
  }

  /** Ends the work of what was opened on it. */
  async close(user?: { close(): Promise<void> }): Promise<void> {
    this.closing.abort(new InputError("The solver is closed."));
    await user?.close();
    this.tableCache.close();
  }
}
