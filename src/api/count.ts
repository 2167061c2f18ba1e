import { join } from "node:path";
import { RunDirectory } from "../../checkpoints/index.js";
import { InputError } from "../base/errors.js";
import type { Metric } from "../base/metric.js";
import {
  COUNT_FORMAT,
  type CountHandlers,
  type CountState,
  countPositions,
  countRunner,
  DEEPEST_COUNT,
} from "../counts/positions/index.js";
import { countCanonicalSequences } from "../cube/index.js";
import type { Study } from "../engine/index.js";
import type { Distribution, LevelCount } from "./distribution.js";
import { Call } from "./environment.js";
import { checkOptions, type StudyOptions } from "./options.js";
import { withStudy } from "./studies.js";

export interface CountOptions extends StudyOptions {
  readonly depth: number;
  readonly metric?: Metric;
  /** The run directory; by default one under `runs/`, named after the count. */
  readonly run?: string;
}

export interface PositionCount extends Distribution {
  /** `sequences` is the number of canonical sequences of that length. */
  readonly levels: readonly (LevelCount & { readonly sequences: bigint })[];
}

/** The number of positions of the whole cube at each depth, by cosets and with no list of them. */
export function count(options: CountOptions): Promise<PositionCount> {
  return Call.run(options, (call) => {
    const { depth, metric = "htm", run = join("runs", `count-${metric}-${depth}`) } = options;
    checkOptions({ depth: depth ?? "" });
    if (depth > DEEPEST_COUNT[metric])
      throw new InputError(
        `--depth can be at most ${DEEPEST_COUNT[metric]} in ${metric}: beyond it a coset outgrows the memory.`,
      );
    const begin = (found: CountState | null): CountState => {
      if (found && (found.metric !== metric || found.depth !== depth))
        throw new InputError(
          `${run} holds a count to depth ${found.depth} in ${found.metric}. Pick another --run.`,
        );
      return found ?? { metric, depth, done: [], counts: new Array<bigint>(depth + 1).fill(0n) };
    };
    const directory = new RunDirectory(call.environment.fileSystem, run, COUNT_FORMAT);
    const plan = { family: "count" as const, run, directory, metric, begin, openRunner: countRunner };
    return withStudy(
      call,
      options,
      plan,
      async (study: Study<CountState, CountHandlers>): Promise<PositionCount> => {
        await countPositions(study);
        const { counts } = study.manifest;
        return {
          space: "cube",
          metric,
          symmetry: "none",
          complete: false,
          total: counts.reduce((total, positions) => total + positions),
          levels: counts.map((positions, level) => ({
            depth: level,
            count: positions,
            unreduced: positions,
            stored: false,
            sequences: countCanonicalSequences(metric, level),
          })),
        };
      },
    );
  });
}
