import { FACE_TURNS, HALF_TURNS, type Move, QUARTER_TURNS, SYMMETRIES } from "../src/cube/index.js";
import { InputError } from "../src/errors/index.js";
import type { TableCache } from "../src/table-cache/index.js";
import { type CoordinateScheme, coordinateSpace } from "./coordinates/index.js";
import type { Metric, Space, SpaceSpec, SymmetryMode } from "./space.js";
import { cornerSquareCosets, squareCosets, squareSubgroup } from "./squares/index.js";

export interface SpaceSummary {
  readonly name: string;
  readonly description: string;
  /** The default. */
  readonly symmetry: SymmetryMode;
}

interface BuiltIn extends SpaceSummary {
  readonly moves: Record<Metric, readonly Move[]>;
  scheme(): CoordinateScheme;
}

const ALL_TURNS = { htm: FACE_TURNS, qtm: QUARTER_TURNS };

const BUILT_INS: readonly BuiltIn[] = [
  {
    name: "square-cosets",
    description: "The cosets of the square subgroup in Rubik's cube",
    symmetry: "full",
    moves: ALL_TURNS,
    scheme: squareCosets,
  },
  {
    name: "square-subgroup",
    description: "The square subgroup, by its six half turns",
    symmetry: "full",
    // A half turn is its own inverse and has no other power, so the two metrics agree.
    moves: { htm: HALF_TURNS, qtm: HALF_TURNS },
    scheme: squareSubgroup,
  },
  {
    name: "corner-square-cosets",
    description: "The cosets of the square subgroup on the corners alone",
    symmetry: "none",
    moves: ALL_TURNS,
    scheme: cornerSquareCosets,
  },
];

function builtIn(name: string): BuiltIn {
  const found = BUILT_INS.find((space) => space.name === name);
  if (found) return found;
  throw new InputError(
    `Unknown space "${name}". The spaces are ${BUILT_INS.map((space) => space.name).join(", ")}.`,
  );
}

export function listSpaces(): SpaceSummary[] {
  return BUILT_INS.map(({ name, description, symmetry }) => ({ name, description, symmetry }));
}

/** Fills in the defaults. */
export function specify(name: string, choices: { metric?: Metric; symmetry?: SymmetryMode } = {}): SpaceSpec {
  const { symmetry } = builtIn(name);
  return { name, metric: choices.metric ?? "htm", symmetry: choices.symmetry ?? symmetry };
}

export function openSpace(spec: SpaceSpec, cache: TableCache): Space {
  const { moves, scheme } = builtIn(spec.name);
  const symmetries = spec.symmetry === "full" ? SYMMETRIES : SYMMETRIES.slice(0, 1);
  return coordinateSpace(spec, { moves: moves[spec.metric], symmetries, scheme }, cache);
}
