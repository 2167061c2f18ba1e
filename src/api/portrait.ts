import { knownLevelsOf, type Manifest } from "../../checkpoints/index.js";
import { isCubeSpace, type Space } from "../../enumerators/index.js";
import { InputError } from "../base/errors.js";
import { keyOfIndex } from "../base/layout/index.js";
import { isWhole } from "../bounds/refinement/index.js";
import { readPosition, toFacelets } from "../cube/index.js";
import { LevelLookup } from "../engine/index.js";
import { Call } from "./environment.js";
import type { CallOptions } from "./options.js";
import { sequencesAt } from "./paths.js";
import { refinementDirectory } from "./refine.js";
import { type RefinementLevel, tableOf } from "./refinement-levels.js";
import { type Status, statusOf } from "./status.js";
import { findState } from "./studies.js";

export interface DeepPosition {
  readonly moves: string;
  /** Where the puzzle is the cube: its 54 facelets, with "-" for those of a kind of piece that the space ignores. */
  readonly facelets?: string;
}

/** The classes are numbered level by level. */
export interface DrawnGraph {
  readonly depths: readonly number[];
  /** For each class, the others that a move leads to. */
  readonly neighbours: readonly (readonly number[])[];
}

export interface Portrait {
  readonly status: Status;
  readonly refinement: readonly RefinementLevel[];
  /** Of the last level that is stored, or that the sieve has listed. */
  readonly deepest: readonly DeepPosition[];
  readonly deepestDepth: number;
  /** Only for a small space that is stored whole. */
  readonly graph: DrawnGraph | null;
}

const DEEPEST_SHOWN = 6;
const MOST_DRAWN = { classes: 25_000, products: 400_000 };

/** Null if the space is not the cube. A definition file is, if it has the cube's pieces and face turns. */
function faceletsSeenBy({ spec, moveNames }: Space): RegExp | null {
  const { name, definition, starts = [] } = spec;
  const shapes = definition?.orbits.map(({ pieces, orientations }) => `${pieces}x${orientations}`) ?? [];
  const isCube = definition
    ? shapes.includes("8x3") &&
      shapes.includes("12x2") &&
      shapes.length <= 3 &&
      moveNames.every((move) => /^[URFDLB]['2]?$/.test(move))
    : !spec.isModule && isCubeSpace(name);
  if (!isCube || starts.some((start) => typeof start !== "string")) return null;
  // By a facelet's place on its face.
  return definition
    ? /\d/
    : /^(corner|2x2x2)/.test(name)
      ? /[02468]/
      : name.startsWith("edges")
        ? /[13457]/
        : /\d/;
}

function deepestOf(lookup: LevelLookup): DeepPosition[] {
  const seen = faceletsSeenBy(lookup.space);
  const positions: DeepPosition[] = [];
  for (const moves of lookup.lastDepth > 0 ? sequencesAt(lookup, lookup.lastDepth) : []) {
    let facelets: string | undefined;
    try {
      if (seen)
        facelets = toFacelets(readPosition(moves)).replace(/./g, (face, place) =>
          seen.test(String(place % 9)) ? face : "-",
        );
    } catch (error) {
      // A start may be written in a file's own moves.
      if (!(error instanceof InputError)) throw error;
    }
    if (positions.push({ moves, facelets }) === DEEPEST_SHOWN) break;
  }
  return positions;
}

function graphOf(lookup: LevelLookup, { levels, diameter }: Manifest): DrawnGraph | null {
  const { puzzle, moveNames } = lookup.space;
  const count = Number(levels.reduce((total, level) => total + level.count, 0n));
  if (
    diameter !== levels.length - 1 ||
    count > MOST_DRAWN.classes ||
    count * moveNames.length > MOST_DRAWN.products
  )
    return null;
  const classes = levels.flatMap(({ depth }) =>
    Array.from(lookup.indexesAt(depth), (index) => ({ depth, index })),
  );
  const numbers = new Map(classes.map(({ index }, number) => [keyOfIndex(index), number]));
  const neighbours = classes.map(({ index }, number) => {
    const state = puzzle.stateAt(index);
    const products = moveNames
      .map((_, move) => puzzle.apply(state, move))
      .filter((product) => product !== null);
    return [
      ...new Set(products.map((product) => numbers.get(keyOfIndex(puzzle.indexOf(product))) as number)),
    ].filter((other) => other !== number);
  });
  return { depths: classes.map(({ depth }) => depth), neighbours };
}

/** All that `report` shows of a run, for plots of your own. */
export function portrait(run: string, options: CallOptions = {}): Promise<Portrait> {
  return Call.run(options, (call) => {
    const directory = call.directory(run);
    return directory.read((manifest) => {
      const state = findState(refinementDirectory(call, run));
      const whole =
        state?.fingerprint === manifest.fingerprint ? state.chains.filter(({ coset }) => !coset) : [];
      const latest = state?.latest.flatMap((key) => whole.filter((chain) => chain.key === key)) ?? [];
      const chains = (latest.length > 0 ? latest : whole).map((chain) => ({
        ...chain,
        levels: chain.levels.filter(
          (level) => isWhole(level) && level.depth < knownLevelsOf(manifest).length,
        ),
      }));
      const lookup = new LevelLookup(call.spaceOf(directory, manifest), directory, manifest);
      try {
        const [deepest, graph] = [deepestOf(lookup), graphOf(lookup, manifest)];
        return {
          status: statusOf(lookup.space, directory, manifest),
          refinement: tableOf(chains, manifest),
          deepest,
          deepestDepth: lookup.lastDepth,
          graph,
        };
      } finally {
        lookup.close();
      }
    });
  });
}
