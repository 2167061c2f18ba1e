import type { Manifest, MethodName } from "../../checkpoints/index.js";

/** How a level was found. */
export type Activity = MethodName | "look-ahead" | "sieve";

export function methodOfCounted({ obtained }: Manifest["counted"][number]): Activity {
  return obtained ? "sieve" : "look-ahead";
}

export interface ProgressEvent {
  readonly type: "progress";
  /** The level being found; for a check, the last one; for a solver, the length being tried. */
  readonly depth: number;
  readonly activity:
    | Activity
    | "pack"
    | "verify"
    | "solve"
    | "subgroup"
    | "refine"
    | "check"
    | "prepass"
    | "search"
    | "choose"
    | "sets"
    | "count"
    | "symmetric"
    | "stragglers";
  readonly fraction: number;
  /** Null until some work has finished, and where the work is not multiplication. */
  readonly productsPerSecond: number | null;
  readonly secondsLeft: number;
}

/** A level is exact and on the disk. */
export interface LevelEvent {
  readonly type: "level";
  readonly depth: number;
  readonly count: bigint;
  readonly unreduced: bigint;
  readonly method: Activity;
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
  /** Each as its host and process. */
  readonly names: readonly string[];
  readonly threads: number;
}

export type SearchEvent =
  WorkersEvent | StartEvent | ProgressEvent | LevelEvent | CheckpointEvent | NoteEvent;
