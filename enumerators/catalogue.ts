// A search names its space in two steps. `specify` turns what the user gave into a `SpaceSpec`, which is
// plain data that a run stores and a worker receives. `openSpace` turns a spec into the `Space`.

import { basename } from "node:path";
import { InputError } from "../src/base/errors.js";
import type { Metric } from "../src/base/metric.js";
import type { TableCache } from "../src/base/table-cache.js";
import { builtIn } from "./built-ins/index.js";
import { type Definition, isDefinitionPath, type Note, readDefinitionFile } from "./definitions/index.js";
import { factoryOf } from "./factory.js";
import type { Graph } from "./graphs/index.js";
import { noteMoves } from "./move-notes.js";
import { maskOrbits, noteOmission, type OrbitList, readOmitted, remainderOf } from "./omission.js";
import { resolvePositions } from "./positions.js";
import type { Purpose, Space, SpaceSpec, SymmetryMode } from "./space.js";

export interface SearchChoices {
  readonly metric?: Metric;
  readonly symmetry?: SymmetryMode;
  /** The search uses only these moves. They are a list, or a text such as "U,R,F2". */
  readonly moves?: string | readonly string[];
  /** If this is true, the search uses the moves exactly as given, with no inverses or powers. */
  readonly directed?: boolean;
  /** The search has one start or several, each of which is a move sequence or the path of a pattern file. */
  readonly start?: string | readonly string[];
  /** The search leaves these orbits out. They are a list, or a text such as "EDGES,CENTERS". */
  readonly omit?: OrbitList;
}

function definitionOf(spec: SpaceSpec): Definition | undefined {
  return spec.isModule ? undefined : factoryOf(spec).definition;
}

/** Checks the orbits that a user wants left out of a space, and returns them as a spec holds them. */
export function omittedOrbitsOf(spec: SpaceSpec, list: OrbitList = []): string[] {
  if (typeof list !== "string" && list.length === 0) return [];
  const definition = definitionOf(spec);
  if (definition) return readOmitted(spec.name, definition, list);
  throw new InputError(
    `--omit does not apply: ${spec.name} is not made of orbits. It is for definition files, and for spaces such as cube.`,
  );
}

function namedSpec(name: string, { metric: wanted, symmetry: mode }: SearchChoices, note?: Note): SpaceSpec {
  const { symmetry, metric, stemDiscs } = builtIn(name);
  if (wanted === "htm" && metric === "qtm")
    note?.(
      `With --metric htm, a shift by any number of places counts 1. The published tables of ${name} use qtm, its default.`,
    );
  return { name, symmetry, metric, ...(stemDiscs && mode === "full" && { stemDiscs }) };
}

/** Reads whatever files the search names, and fills in the defaults. */
export function specify(space: string | Graph, choices: SearchChoices = {}, note?: Note): SpaceSpec {
  const usual = { symmetry: "none", metric: "htm" } as const;
  const origin: SpaceSpec =
    typeof space !== "string"
      ? { name: space.name, isModule: true, ...usual }
      : isDefinitionPath(space)
        ? { name: basename(space), definition: readDefinitionFile(space, note), ...usual }
        : namedSpec(space, choices, note);
  const whole = {
    ...origin,
    metric: choices.metric ?? origin.metric,
    symmetry: choices.symmetry ?? origin.symmetry,
  };
  const omit = omittedOrbitsOf(whole, choices.omit);
  const plain: SpaceSpec = { ...whole, ...(omit.length > 0 && { omit }) };
  const moves =
    typeof choices.moves === "string" ? choices.moves.split(/[\s,]+/).filter(Boolean) : choices.moves;
  if (moves?.length === 0) throw new InputError("--moves names no move.");
  const definition = omit.length > 0 ? definitionOf(whole) : plain.definition;
  const starts = [choices.start ?? []]
    .flat()
    .flatMap((text) => resolvePositions(plain, text, note, typeof space === "string" ? undefined : space))
    .map((start) => (definition && omit.length > 0 ? maskOrbits(definition, omit, start) : start));
  if (note && definition && omit.length > 0) noteOmission(definition, omit, moves, note);
  if (note && plain.definition && !moves) noteMoves(remainderOf(plain.definition, omit), note);
  return {
    ...plain,
    ...(moves && { moves }),
    ...(choices.directed && { directed: true }),
    ...(starts.length > 0 && { starts }),
  };
}

export function openSpace(spec: SpaceSpec, cache: TableCache, graph?: Graph, purpose?: Purpose): Space {
  const factory = factoryOf(spec, graph);
  if (spec.indexing === "wide" && !factory.definition) {
    throw new InputError(
      `${spec.name} has an index of its own, and no packed states for --method wide. Use --method ddd.`,
    );
  }
  return factory.open(spec, cache, purpose);
}
