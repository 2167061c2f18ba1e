import { join } from "node:path";
import { RunDirectory } from "../../checkpoints/index.js";
import { BudgetError, InputError } from "../base/errors.js";
import type { Metric } from "../base/metric.js";
import { MAX_WORKSPACE_BYTES } from "../base/workspace.js";
import {
  BESIDE_TAILS_BYTES,
  type Classification,
  classifyPosition,
  countSymmetric as countIn,
  deepestIn,
  emptyLevel,
  minimalTypes,
  rowAt,
  SYMMETRIC_FORMAT,
  type SymmetricRow,
  SymmetricRunner,
  type SymmetricState,
  type SymmetricStudy,
  type TypeCensus,
  takeCensus,
  typeNamed,
} from "../counts/symmetric/index.js";
import { readPosition } from "../cube/index.js";
import type { SolverResources } from "../solve/index.js";
import { BudgetStop, type Distribution, type LevelCount } from "./distribution.js";
import { Call } from "./environment.js";
import { checkOptions, type StudyOptions } from "./options.js";
import { withStudy } from "./studies.js";

export interface SymmetricOptions extends StudyOptions {
  /** One type of symmetry, by its Schoenflies name. By default all symmetric positions are counted. */
  readonly type?: string;
  /** By default it goes on to the end. */
  readonly depth?: number;
  readonly metric?: Metric;
  /** The run directory; by default one under `runs/`, named after the count. */
  readonly run?: string;
}

export interface SymmetricCount extends Distribution {
  readonly type: string | null;
  /** The sums of the columns, as `total` is of `count`. */
  readonly modM: bigint;
  readonly modMInv: bigint;
  readonly levels: readonly (LevelCount & SymmetricRow)[];
}

export interface Census {
  /** All symmetric positions, and their classes. */
  readonly positions: bigint;
  readonly modM: bigint;
  readonly modMInv: bigint;
  readonly types: readonly TypeCensus[];
}

function totalOf<Key extends string>(rows: readonly Record<Key, bigint>[], key: Key): bigint {
  return rows.reduce((total, row) => total + row[key], 0n);
}

/** The symmetry of one position of the cube. */
export function classify(position: string): Classification {
  checkOptions({ position: position ?? 0 });
  return classifyPosition(readPosition(position));
}

/** The types of symmetry, and how many positions have each. */
export function symmetryTypes(): Census {
  const types = takeCensus();
  return {
    positions: totalOf(types, "positions"),
    modM: totalOf(types, "modM"),
    modMInv: totalOf(types, "modMInv"),
    types,
  };
}

function documentOf(state: SymmetricState, lastDepth: number, complete: boolean): SymmetricCount {
  const rows = Array.from({ length: lastDepth + 1 }, (_, level) => rowAt(state, level));
  const levels = rows
    .slice(0, rows.findLastIndex(({ count }) => count > 0n) + 1)
    .map((row) => ({ ...row, unreduced: row.count, stored: false }));
  return {
    space: "symmetric",
    type: state.type,
    metric: state.metric,
    symmetry: "none",
    complete,
    total: totalOf(levels, "count"),
    modM: totalOf(levels, "modM"),
    modMInv: totalOf(levels, "modMInv"),
    levels,
  };
}

/** The symmetric positions by distance. If the run directory holds this same count, it goes on from there. */
export function countSymmetric(options: SymmetricOptions = {}): Promise<SymmetricCount> {
  return Call.run(options, (call) => {
    const { depth, metric = "htm" } = options;
    const type = options.type === undefined ? null : typeNamed(options.type).name;
    const { run = join("runs", ["symmetric", type?.replace(/\W/g, ""), metric].filter(Boolean).join("-")) } =
      options;
    const begin = (found: SymmetricState | null): SymmetricState => {
      if (found && (found.metric !== metric || found.type !== type))
        throw new InputError(
          `${run} holds a count of ${found.type ?? "all types"} in ${found.metric}. Pick another --run.`,
        );
      const names = type ? [type] : minimalTypes().map(({ name }) => name);
      return (
        found ?? {
          metric,
          type,
          subgroups: names.map((name) => ({
            type: name,
            levels: [],
            known: [],
            partial: emptyLevel(),
            stragglers: null,
          })),
        }
      );
    };
    const directory = new RunDirectory(call.environment.fileSystem, run, SYMMETRIC_FORMAT);
    const openRunner = (resources: SolverResources): SymmetricRunner =>
      new SymmetricRunner(resources, directory.buckets);
    const plan = { family: "symmetric" as const, run, directory, metric, begin, openRunner };
    return withStudy(
      call,
      options,
      plan,
      async (study: SymmetricStudy, resources): Promise<SymmetricCount> => {
        const threadBytes =
          Math.min(resources.spareBytes / resources.settings.workers, MAX_WORKSPACE_BYTES) -
          BESIDE_TAILS_BYTES;
        const { manifest } = study;
        const isWhole = await countIn(study, depth, threadBytes).catch((error) => {
          if (!(error instanceof BudgetError)) throw error;
          const known = Math.min(
            depth ?? Number.POSITIVE_INFINITY,
            ...manifest.subgroups.map(({ levels }) => levels.length - 1),
          );
          throw new BudgetStop(
            `Depth ${known + 1} was not finished in the disk allowed.`,
            documentOf(manifest, known, false),
          );
        });
        const deepest = deepestIn(manifest);
        const last = Math.min(depth ?? deepest, deepest);
        return documentOf(manifest, last, isWhole && last === deepest);
      },
    );
  });
}
