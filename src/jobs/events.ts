// A job tells its caller these things while it works.

export interface JobProgress<Name extends string = string> {
  readonly type: "progress";
  /**
   * The depth being found. For `verify` it is the last stored depth, and for a solver the length being tried.
   */
  readonly depth: number;
  /** What the job is doing, such as "ddd" or "refine". */
  readonly activity: Name;
  readonly fraction: number;
  /** Null until some work has finished, and where the work is not multiplication. */
  readonly productsPerSecond: number | null;
  readonly secondsLeft: number;
}

/** A level is exact and on the disk. */
export interface JobLevel<Name extends string = string> {
  readonly type: "level";
  readonly depth: number;
  readonly count: bigint;
  readonly unreduced: bigint;
  readonly method: Name;
  readonly seconds: number;
}

/** The run directory is locked, and holds the goal. From here on, `resume` can continue it. */
export interface StartEvent {
  readonly type: "start";
  readonly run: string;
}

export interface CheckpointEvent {
  readonly type: "checkpoint";
  /** The last whole stored level. */
  readonly depth: number;
}

export interface NoteEvent {
  readonly type: "note";
  readonly message: string;
}

/** The workers of a cluster have changed. */
export interface WorkersEvent {
  readonly type: "workers";
  /** Each worker is named by its host and the number of its process. */
  readonly names: readonly string[];
  readonly threads: number;
}

export type JobEvent = WorkersEvent | StartEvent | JobProgress | JobLevel | CheckpointEvent | NoteEvent;
export type Emit = (event: JobEvent) => void;
