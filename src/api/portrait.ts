import { isCubeSpace, type Space } from "../../enumerators/index.js";
import { InputError } from "../base/errors.js";
import { refinedLevelsOf } from "../bounds/refinement/index.js";
import type { RefinementLevel } from "../bounds/refinement/table.js";
import { readPosition, toFacelets } from "../cube/index.js";
import { type DrawnGraph, graphOf, LevelLookup } from "../engine/index.js";
import { sequencesAt } from "../engine/lookup/sequences.js";
import { callOnRun } from "./call.js";
import type { CallOptions } from "./options.js";
import { type Status, statusOf } from "./status.js";

export type { DrawnGraph };

export interface DeepPosition {
  readonly moves: string;
  /** Where the puzzle is the cube: its 54 facelets, with "-" for those of a kind of piece that the space ignores. */
  readonly facelets?: string;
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

/** All that `report` shows of a run, for plots of your own. */
export function portrait(run: string, options: CallOptions = {}): Promise<Portrait> {
  return callOnRun(run, options, ({ context, directory, loader }) => {
    return directory.read((manifest) => {
      const lookup = new LevelLookup(loader.ofRun(directory, manifest), directory, manifest);
      try {
        const [deepest, graph] = [deepestOf(lookup), graphOf(lookup, manifest)];
        return {
          status: statusOf(lookup.space, directory, manifest),
          refinement: refinedLevelsOf(context, run, manifest),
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
