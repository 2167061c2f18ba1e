import { InputError } from "../../src/base/errors.js";
import type { Metric } from "../../src/base/metric.js";
import type { TableCache } from "../../src/base/table-cache.js";
import { suggestionFor } from "../../src/base/text.js";
import { compiledSpace } from "../compiler/compiled-space.js";
import type { ExtendedDefinition } from "../compiler/index.js";
import { Patterns } from "../compiler/patterns.js";
import { type CoordinateScheme, cosetSpace } from "../cosets/index.js";
import { cornerSquareCosets, squareCosets, squareCosetsIn, squareSubgroup } from "../cosets/squares/index.js";
import type { Definition } from "../definitions/index.js";
import { HANOI_MOVES, hanoiSpace, notesOnSequences, STEM_DISCS } from "../graphs/index.js";
import type { Purpose, Space, SpaceSpec, SymmetryMode } from "../space.js";
import {
  chosenEdges,
  cornerLayers,
  cube,
  ignored,
  middleSlice,
  orientationOnly,
  outsideSlice,
  whole,
} from "./cube.js";
import { burntPancakes, pancakes, tiles } from "./pancakes-and-tiles.js";
import { beadRing, reversals } from "./rings-and-reversals.js";

export interface SpaceSummary {
  /** A name with a parameter shows its form, as in `pancake:N`. */
  readonly name: string;
  readonly description: string;
  /** A search uses this mode unless it asks for another. */
  readonly symmetry: SymmetryMode;
  /** A search counts moves in this metric unless it asks for another. */
  readonly metric: Metric;
}

/** A factory opens one space, with whatever moves, starts and symmetry a spec asks for. */
export interface SpaceFactory {
  /** Only a compiled space has this. Without it, a space cannot be searched as wide. */
  readonly definition?: Definition;
  readonly extended?: ExtendedDefinition;
  /** A new search with symmetry puts this in its spec. A stored spec stays as it is, and so keeps its index. */
  readonly stemDiscs?: number;
  open(spec: SpaceSpec, cache: TableCache, purpose?: Purpose): Space;
  /** Says what is skipped or doubtful in the text of a position. It needs no tables. */
  notesOn(text: string): readonly string[];
}

interface BuiltIn extends Omit<SpaceSummary, "symmetry" | "metric"> {
  readonly symmetry?: SymmetryMode;
  readonly metric?: Metric;
  /**
   * A space with a parameter has a pattern, which matches even a faulty name so that the fault can be
   * explained. Its first group is the parameter.
   */
  readonly pattern?: RegExp;
  make(parameter: string): SpaceFactory;
}

const HALF_TURNS = "U2 R2 F2 D2 L2 B2";
const DOMINO_MOVES = "U R2 F2 D L2 B2";
/** A row of 45 pieces has 990 reversals, and a longer one has more than the 1,024 moves that a search may have. */
const MAX_REVERSED_PIECES = 45;

function notesOnPositions({ definition, readPosition }: ExtendedDefinition): SpaceFactory["notesOn"] {
  let patterns: Patterns | undefined;
  return (text) => {
    patterns ??= new Patterns(definition, readPosition);
    return patterns.notesOn(text);
  };
}

export function compiledFactory(extended: ExtendedDefinition): SpaceFactory {
  return {
    definition: extended.definition,
    extended,
    open: (spec, cache, purpose) => compiledSpace(spec, extended, cache, purpose),
    notesOn: notesOnPositions(extended),
  };
}

function cosetFactory(scheme: () => CoordinateScheme, moves?: string): SpaceFactory {
  const extended = cube(whole, whole, moves);
  return {
    notesOn: notesOnPositions(extended),
    open: (spec, cache) => cosetSpace(spec, extended, scheme, cache),
  };
}

function wholeNumber(text: string | undefined, least: number, most: number, what: string): number {
  if (/^\d+$/.test(text ?? "") && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InputError(`${what} must be from ${least} to ${most}, not "${text ?? ""}".`);
}

const CUBE_SPACES: readonly BuiltIn[] = [
  {
    name: "square-cosets",
    description: "The cosets of the square subgroup in Rubik's cube",
    symmetry: "full",
    make: () => cosetFactory(squareCosets),
  },
  {
    name: "square-subgroup",
    description: "The square subgroup, by its six half turns",
    symmetry: "full",
    make: () => cosetFactory(squareSubgroup, HALF_TURNS),
  },
  {
    name: "corner-square-cosets",
    description: "The cosets of the square subgroup on the corners alone",
    make: () => cosetFactory(cornerSquareCosets),
  },
  { name: "cube", description: "Rubik's cube", make: () => compiledFactory(cube(whole, whole)) },
  { name: "corners", description: "Its corners", make: () => compiledFactory(cube(ignored, whole)) },
  {
    name: "edges:UR,UF,...",
    description: 'Some of its edges; plain "edges" is all of them',
    pattern: /^edges(?::(.*))?$/,
    make: (list) => compiledFactory(cube(list === undefined ? whole : chosenEdges(list), ignored)),
  },
  {
    name: "2x2x2",
    description: "The pocket cube, by U, R and F",
    make: () => compiledFactory(cube(ignored, whole, "U R F")),
  },
  {
    name: "kociemba-cosets",
    description: "Twists, flips and the place of the middle slice",
    make: () => compiledFactory(cube(middleSlice(true), orientationOnly)),
  },
  {
    name: "kociemba-cosets:layers",
    description: "The same, and which corners belong in the U layer",
    make: () => compiledFactory(cube(middleSlice(true), cornerLayers)),
  },
  {
    name: "kociemba-subgroup",
    description: "The subgroup <U, D, R2, L2, F2, B2>, by those moves",
    make: () => compiledFactory(cube(whole, whole, DOMINO_MOVES)),
  },
  {
    name: "kociemba-subgroup:no-slice",
    description: "The same, ignoring the order of the middle slice",
    make: () => compiledFactory(cube(outsideSlice, whole, DOMINO_MOVES)),
  },
  {
    name: "thistlethwaite:1",
    description: "From the whole group to <U, D, R, L, F2, B2>",
    make: () => compiledFactory(cube(orientationOnly, ignored)),
  },
  {
    name: "thistlethwaite:2",
    description: "From there to <U, D, R2, L2, F2, B2>",
    make: () => compiledFactory(cube(middleSlice(false), orientationOnly, "U R F2 D L B2")),
  },
  {
    name: "thistlethwaite:3",
    description: "From there to the square subgroup",
    make: () => cosetFactory(() => squareCosetsIn(DOMINO_MOVES), DOMINO_MOVES),
  },
  {
    name: "thistlethwaite:4",
    description: "From there to the solved cube",
    make: () => cosetFactory(squareSubgroup, HALF_TURNS),
  },
];

const OTHER_SPACES: readonly BuiltIn[] = [
  {
    name: "pancake:N",
    description: "N pancakes, by flipping the top of the stack",
    pattern: /^pancake(?::(.*))?$/,
    make: (count) => compiledFactory(pancakes(wholeNumber(count, 2, 100, "In pancake:N, N"))),
  },
  {
    name: "burnt-pancake:N",
    description: "The same, with a burnt side that each flip turns over",
    pattern: /^burnt-pancake(?::(.*))?$/,
    make: (count) => compiledFactory(burntPancakes(wholeNumber(count, 1, 100, "In burnt-pancake:N, N"))),
  },
  {
    name: "reversals:N",
    description: "A row of N, by reversing any part of it",
    pattern: /^reversals(?::(.*))?$/,
    make: (count) =>
      compiledFactory(reversals(wholeNumber(count, 2, MAX_REVERSED_PIECES, "In reversals:N, N"))),
  },
  {
    name: "lrx:N",
    description: "A ring of N, by single shifts and a swap of two",
    metric: "qtm",
    pattern: /^lrx(?::(.*))?$/,
    make: (count) => compiledFactory(beadRing(wholeNumber(count, 3, 100, "In lrx:N, N"), 2)),
  },
  {
    name: "topspin:N",
    description: "A ring of N, by single shifts and a reversal of four",
    metric: "qtm",
    pattern: /^topspin(?::(.*))?$/,
    make: (count) => compiledFactory(beadRing(wholeNumber(count, 4, 100, "In topspin:N, N"), 4)),
  },
  {
    name: "tiles:WxH",
    description: "Sliding tiles, with the blank starting in a corner",
    pattern: /^tiles(?::(.*))?$/,
    make(shape) {
      const [, width, height] = /^(.*?)[x×](.*)$/i.exec(shape ?? "") ?? ["", shape];
      return compiledFactory(
        tiles(wholeNumber(width, 2, 10, "In tiles:WxH, W"), wholeNumber(height, 2, 10, "In tiles:WxH, H")),
      );
    },
  },
  {
    name: "hanoi:N",
    description: "The Towers of Hanoi, with N discs and four pegs",
    pattern: /^hanoi(?::(.*))?$/,
    make(count) {
      const discs = wholeNumber(count, 1, 22, "In hanoi:N, N");
      return {
        stemDiscs: STEM_DISCS,
        notesOn: notesOnSequences(HANOI_MOVES),
        open: (spec) => hanoiSpace(spec, discs),
      };
    },
  },
];

const BUILT_INS = [...CUBE_SPACES, ...OTHER_SPACES];

function isNamed(space: BuiltIn, name: string): boolean {
  return space.pattern?.test(name) ?? space.name === name;
}

type SearchDefaults = Pick<SpaceSummary, "symmetry" | "metric">;

function defaultsOf({ symmetry = "none", metric = "htm" }: BuiltIn): SearchDefaults {
  return { symmetry, metric };
}

export function listSpaces(): SpaceSummary[] {
  return BUILT_INS.map((space) => ({
    name: space.name,
    description: space.description,
    ...defaultsOf(space),
  }));
}

export function builtIn(name: string): SpaceFactory & SearchDefaults {
  const found = BUILT_INS.find((space) => isNamed(space, name));
  if (found) return { ...found.make(found.pattern?.exec(name)?.[1] as string), ...defaultsOf(found) };
  const parameter = /:.*/.exec(name)?.[0] ?? "";
  const names = BUILT_INS.map((space) => (space.pattern ? space.name.replace(/:.*/, parameter) : space.name));
  throw new InputError(
    `Unknown space "${name}".${suggestionFor(name, names)} Give a .tws, .def, .json or .gap file, or one of ${BUILT_INS.map((space) => space.name).join(", ")}.`,
  );
}

/** Tests whether a built-in space is made from Rubik's cube. */
export function isCubeSpace(name: string): boolean {
  return CUBE_SPACES.some((space) => isNamed(space, name));
}
