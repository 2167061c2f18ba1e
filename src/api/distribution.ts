import type { Manifest } from "../../checkpoints/index.js";
import type { Metric, SymmetryMode } from "../../enumerators/index.js";
import { Call, readRun } from "./environment.js";
import type { CallOptions } from "./options.js";

export interface LevelCount {
  readonly depth: number;
  /** Symmetry classes. */
  readonly count: bigint;
  /** The states in them. */
  readonly unreduced: bigint;
  /** False for a level that look-ahead counted. */
  readonly stored: boolean;
}

export interface Distribution {
  readonly space: string;
  readonly metric: Metric;
  readonly symmetry: SymmetryMode;
  /** Whether the levels hold every state of the space. */
  readonly complete: boolean;
  readonly total: bigint;
  readonly levels: readonly LevelCount[];
}

export function distributionOf(manifest: Manifest, throughDepth = Number.POSITIVE_INFINITY): Distribution {
  const { name, metric, symmetry } = manifest.space;
  const levels = [...manifest.levels, ...manifest.counted]
    .filter(({ depth }) => depth <= throughDepth)
    .map(({ depth, count, unreduced }) => ({
      depth,
      count,
      unreduced,
      stored: depth < manifest.levels.length,
    }));
  return {
    space: name,
    metric,
    symmetry,
    complete: manifest.diameter === levels.length - 1,
    total: levels.reduce((total, { count }) => total + count, 0n),
    levels,
  };
}

/** The whole levels of a run, stored or counted. It works while the run is being written. */
export function distribution(run: string, options: CallOptions = {}): Promise<Distribution> {
  return Call.run(options, (call) => {
    const directory = call.directory(run);
    return readRun(directory, (manifest) => {
      call.spaceOf(directory, manifest);
      directory.checkSizes(manifest);
      return distributionOf(manifest);
    });
  });
}
