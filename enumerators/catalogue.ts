import { basename } from "node:path";
import { InputError } from "../src/base/errors.js";
import type { Metric } from "../src/base/metric.js";
import type { TableCache } from "../src/base/table-cache.js";
import { builtIn, compiled, type Maker } from "./built-ins/index.js";
import {
  isDefinitionPath,
  isPositionPath,
  type Position,
  readDefinitionFile,
  readPositionFile,
} from "./definitions/index.js";
import { digest } from "./fingerprint.js";
import { type Graph, moduleSpace } from "./graphs/index.js";
import type { Space, SpaceSpec, SymmetryMode } from "./space.js";

export interface SearchChoices {
  readonly metric?: Metric;
  readonly symmetry?: SymmetryMode;
  /** Use only these moves: a list, or text such as "U,R,F2". */
  readonly moves?: string | readonly string[];
  /** Use the moves exactly as given, with no inverses or powers. */
  readonly directed?: boolean;
  /** One start or several, each a move sequence or the path of a pattern file. */
  readonly start?: string | readonly string[];
}

function makerOf(spec: SpaceSpec, graph?: Graph): Maker {
  if (spec.definition) return compiled({ definition: spec.definition });
  if (!spec.isModule) return builtIn(spec.name);
  if (graph) return { open: () => moduleSpace(spec, graph) };
  throw new InputError(
    `${spec.name} comes from a module, and a run never loads code by itself. Name the module with --module.`,
  );
}

/** What a user gave as a position: its moves, or what its file holds. */
export function resolvePositions(spec: SpaceSpec, text: string): Position[] {
  if (!isPositionPath(text)) return [text];
  const definition = spec.isModule ? undefined : makerOf(spec).blueprint?.definition;
  if (!definition) throw new InputError(`A position of ${spec.name} is a move sequence, not a file.`);
  return readPositionFile(text, definition);
}

/** Reads whatever files the search names, and fills in the defaults. */
export function specify(space: string | Graph, choices: SearchChoices = {}): SpaceSpec {
  const origin =
    typeof space !== "string"
      ? { name: space.name, isModule: true, symmetry: "none" as const }
      : isDefinitionPath(space)
        ? { name: basename(space), definition: readDefinitionFile(space), symmetry: "none" as const }
        : { name: space, symmetry: builtIn(space).symmetry };
  const plain = { ...origin, metric: choices.metric ?? "htm", symmetry: choices.symmetry ?? origin.symmetry };
  const moves =
    typeof choices.moves === "string" ? choices.moves.split(/[\s,]+/).filter(Boolean) : choices.moves;
  if (moves?.length === 0) throw new InputError("--moves names no move.");
  const starts = [choices.start ?? []].flat().flatMap((text) => resolvePositions(plain, text));
  return {
    ...plain,
    ...(moves && { moves }),
    ...(choices.directed && { directed: true }),
    ...(starts.length > 0 && { starts }),
  };
}

/** A name for a run directory, the same for the same command. */
export function runNameOf(spec: SpaceSpec): string {
  const { name, metric, symmetry, moves, directed, starts, indexing } = spec;
  const usual = spec.definition || spec.isModule ? "none" : builtIn(name).symmetry;
  const variant =
    moves || directed || starts ? digest([moves ?? null, directed ?? null, starts ?? null]).slice(0, 8) : "";
  const parts = [
    name.replace(/[^\w.-]+/g, "-"),
    metric,
    symmetry === usual ? "" : `symmetry-${symmetry}`,
    variant,
    indexing === "wide" ? "wide" : "",
  ];
  return parts.filter(Boolean).join("-");
}

export function openSpace(spec: SpaceSpec, cache: TableCache, graph?: Graph): Space {
  const maker = makerOf(spec, graph);
  if (spec.indexing === "wide" && !maker.blueprint) {
    throw new InputError(
      `${spec.name} has an index of its own, and no packed states for --method wide. Use --method ddd.`,
    );
  }
  return maker.open(spec, cache);
}
