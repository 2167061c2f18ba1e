// The `.tws` and `.scr` formats of twsearch share their syntax. An orbit is called a set. A block opens with
// a keyword and closes with `End`, and lists the pieces and orientations of each set.

import { InputError } from "../../src/base/errors.js";
import { checkLength, checkOrientation } from "./checks.js";
import { Facelets, type OrbitDefinition, type Pattern } from "./definition.js";
import { quoted, type Source } from "./source.js";

export interface Line {
  readonly number: number;
  readonly words: readonly string[];
}

/** This reads the lines of a file that are neither blank nor comments. */
export class Lines {
  readonly lastNumber: number;
  private readonly lines: Line[] = [];
  private place = 0;

  constructor(readonly source: Source) {
    source.text.split("\n").forEach((text, index) => {
      const content = text.replace(/(^|\s)#.*/s, "").trim();
      if (content) this.lines.push({ number: index + 1, words: content.split(/\s+/) });
    });
    this.lastNumber = this.lines.at(-1)?.number ?? 1;
  }

  next(): Line | undefined {
    return this.lines[this.place++];
  }

  /**
   * Returns the lines up to the `End` of the block that `opening` starts. A line that opens another is a
   * fault.
   */
  block(opening: Line, openers: readonly string[]): Line[] {
    const body: Line[] = [];
    for (
      let line = this.next();
      line && !(line.words.length > 1 && openers.includes(line.words[0]));
      line = this.next()
    ) {
      if (line.words.length === 1 && line.words[0] === "End") return body;
      body.push(line);
    }
    throw this.source.fault(opening.number, `This ${opening.words[0]} has no End.`);
  }
}

export function expectWords({ words }: Line, form: string): void {
  if (words.length !== form.split(" ").length) throw new InputError(`Expected "${form}".`);
}

export function readNumber(word: string): number {
  if (!/^\d{1,9}$/.test(word)) throw new InputError(`${quoted(word)} is not a whole number.`);
  return Number(word);
}

/** One set's part of a block is a line of pieces, and perhaps one of orientations. */
export interface SetRows {
  readonly orbit: number;
  readonly pieces: Line;
  readonly orientations?: Line;
}

export function readSets(
  source: Source,
  body: readonly Line[],
  orbits: readonly OrbitDefinition[],
): SetRows[] {
  const sets: { orbit: number; heading: Line; rows: Line[] }[] = [];
  for (const line of body) {
    source.at(line.number, () => {
      const [first] = line.words;
      const current = sets.at(-1);
      if (/^[\d?]/.test(first) || line.words.length > 1) {
        if (!current || current.rows.length === 2)
          throw new InputError("Expected the name of a set, or End.");
        checkLength(orbits[current.orbit], line.words);
        current.rows.push(line);
        return;
      }
      const orbit = orbits.findIndex(({ name }) => name === first);
      if (orbit < 0)
        throw new InputError(
          `There is no set ${quoted(first)}. The sets are ${orbits.map(({ name }) => name).join(", ")}.`,
        );
      if (sets.some((set) => set.orbit === orbit))
        throw new InputError(`The set ${quoted(first)} stands twice in this block.`);
      sets.push({ orbit, heading: line, rows: [] });
    });
  }
  return sets.map(({ orbit, heading, rows: [pieces, orientations] }) => {
    if (!pieces) throw source.fault(heading.number, `No pieces follow ${quoted(heading.words[0])}.`);
    return { orbit, pieces, orientations };
  });
}

/** Pieces count from `first`. A set that is left out has the labels of `defaults`, with orientation 0. */
export function readPattern(
  source: Source,
  sets: readonly SetRows[],
  orbits: readonly OrbitDefinition[],
  first: number,
  defaults?: Pattern,
): Pattern {
  const facelets = new Facelets(orbits);
  const plain = facelets.plainPattern;
  const labels = [...(defaults ?? plain).labels];
  const orientations = [...plain.orientations];
  const moduli = [...plain.moduli];
  for (const { orbit, pieces, orientations: row } of sets) {
    const start = facelets.firstSlot[orbit];
    source.at(pieces.number, () => {
      pieces.words.forEach((word, place) => {
        labels[start + place] = readNumber(word) - first;
        if (labels[start + place] < 0) throw new InputError(`The pieces of this block count from ${first}.`);
      });
    });
    source.at(row?.number ?? pieces.number, () => {
      const moduliByLabel = new Map<number, number>();
      row?.words.forEach((word, place) => {
        const slot = start + place;
        if (word === "?") moduli[slot] = 1;
        else checkOrientation(orbits[orbit], readNumber(word));
        orientations[slot] = word === "?" ? 0 : readNumber(word);
        if ((moduliByLabel.get(labels[slot]) ?? moduli[slot]) !== moduli[slot]) {
          throw new InputError(
            `Identical pieces must all have a "?", or none: see piece ${labels[slot] + first}.`,
          );
        }
        moduliByLabel.set(labels[slot], moduli[slot]);
      });
    });
  }
  return { labels, orientations, moduli };
}
