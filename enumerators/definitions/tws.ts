import { InputError } from "../../src/base/errors.js";
import { identity, type Permutation } from "../../src/group/index.js";
import { addOrbit, checkOrientation, checkPermutation } from "./checks.js";
import {
  type Definition,
  Facelets,
  type OrbitDefinition,
  type Pattern,
  type Placement,
} from "./definition.js";
import { isRotationName, MoveList } from "./move-list.js";
import { quoted, type Source } from "./source.js";
import {
  expectWords,
  type Line,
  Lines,
  readNumber,
  readPattern,
  readSets,
  type SetRows,
} from "./tws-blocks.js";

const KEYWORDS = [
  "Name",
  "Set",
  "Solved",
  "StartState",
  "Move",
  "MoveTransformation",
  "MoveAlias",
  "MoveSequence",
  "Illegal",
];

/**
 * `Move` counts pieces from 1, and gives each twist at the slot that the piece leaves.
 * `MoveTransformation` counts from 0, and gives it at the slot that the piece arrives in.
 */
function readMove(
  source: Source,
  sets: readonly SetRows[],
  orbits: readonly OrbitDefinition[],
  isLegacy: boolean,
): Permutation {
  const facelets = new Facelets(orbits);
  const sources = identity(facelets.slotCount);
  const twists = sources.map(() => 0);
  const first = isLegacy ? 1 : 0;
  for (const { orbit, pieces, orientations } of sets) {
    const start = facelets.firstSlot[orbit];
    const from = source.at(pieces.number, () => pieces.words.map(readNumber));
    source.at(pieces.number, () => checkPermutation(from, first));
    source.at(orientations?.number ?? pieces.number, () => {
      from.forEach((piece, place) => {
        sources[start + place] = start + piece - first;
        twists[start + place] = readNumber(orientations?.words[isLegacy ? piece - first : place] ?? "0");
        checkOrientation(orbits[orbit], twists[start + place]);
      });
    });
  }
  return facelets.permutation(sources, twists);
}

/** Pieces count from 1 here, whichever block gave the solved state. */
function readIllegal({ words }: Line, orbits: readonly OrbitDefinition[]): Placement[] {
  if (words.length < 4) throw new InputError('Expected "Illegal SET POSITION PIECE...".');
  const orbit = orbits.findIndex(({ name }) => name === words[1]);
  if (orbit < 0) throw new InputError(`There is no set ${quoted(words[1])}.`);
  const [position, ...pieces] = words.slice(2).map(readNumber);
  if (position < 1 || position > orbits[orbit].pieces) {
    throw new InputError(
      `${quoted(words[1])} has the positions 1 to ${orbits[orbit].pieces}, not ${position}.`,
    );
  }
  if (pieces.includes(0)) throw new InputError("The pieces of Illegal count from 1.");
  const slot = new Facelets(orbits).firstSlot[orbit] + position - 1;
  return [...new Set(pieces)].map((piece) => ({ slot, label: piece - 1 }));
}

/** Reads the format of twsearch, which grew from that of ksolve. */
export function readTws(source: Source): Definition {
  const lines = new Lines(source);
  const orbits: OrbitDefinition[] = [];
  const moves = new MoveList(source);
  const illegal: Placement[][] = [];
  let solved: Pattern | undefined;

  const read = (line: Line): void => {
    const [keyword, name, ...rest] = line.words;
    if (!KEYWORDS.includes(keyword))
      throw new InputError(`${quoted(keyword)} is not one of ${KEYWORDS.join(", ")}.`);
    const isHeader = KEYWORDS.indexOf(keyword) <= KEYWORDS.indexOf("StartState");
    if (isHeader && solved) throw new InputError(`${keyword} cannot follow the solved state.`);
    if (!isHeader && !solved) throw new InputError(`${keyword} must follow the Solved block.`);
    const sets = (): SetRows[] => readSets(source, lines.block(line, KEYWORDS), orbits);
    const role = isRotationName(name ?? "") ? "rotation" : keyword === "MoveAlias" ? "alias" : "move";

    if (keyword === "Set") {
      expectWords(line, "Set NAME PIECES ORIENTATIONS");
      if (/^[\d?]|^End$/.test(name)) throw new InputError(`${quoted(name)} cannot be a set's name.`);
      addOrbit(orbits, { name, pieces: readNumber(rest[0]), orientations: readNumber(rest[1]) });
    } else if (keyword === "Solved" || keyword === "StartState") {
      expectWords(line, keyword);
      if (orbits.length === 0) throw new InputError(`No Set comes before ${keyword}.`);
      solved = readPattern(source, sets(), orbits, keyword === "Solved" ? 1 : 0);
    } else if (keyword === "Move" || keyword === "MoveTransformation") {
      expectWords(line, `${keyword} NAME`);
      moves.add(name, readMove(source, sets(), orbits, keyword === "Move"), role, line.number);
    } else if (keyword === "MoveAlias" || keyword === "MoveSequence") {
      if (rest.length === 0) throw new InputError(`Expected "${keyword} NAME MOVES".`);
      moves.addDerived({ name, sequence: rest.join(" "), role, line: line.number });
    } else if (keyword === "Illegal") {
      illegal.push(readIllegal(line, orbits));
    }
  };
  for (let line = lines.next(); line; line = lines.next()) source.at(line.number, read.bind(null, line));

  if (!solved) throw source.fault(lines.lastNumber, "The puzzle has no Solved block.");
  return {
    orbits,
    solved,
    moves: moves.finish(new Facelets(orbits), lines.lastNumber),
    illegal: illegal.flat(),
  };
}
