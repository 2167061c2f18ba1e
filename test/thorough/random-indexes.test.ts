import { expect, test } from "vitest";
import { openSpace, specify } from "../../enumerators/index.js";
import { InputError } from "../../src/base/errors.js";
import { indexSize, keyOfIndex } from "../../src/base/layout/index.js";
import { enumerate, verify } from "../../src/index.js";
import { randomIndexing } from "../support/random-indexings.js";
import { randomPuzzle, writeScratch } from "../support/random-puzzles.js";
import { environmentWith, NO_CACHE, randomSearch } from "../support/random-searches.js";
import { counts, seeded, unreduced } from "../support/runs.js";

const CASES = Number(process.env.SCHREIER_RANDOM_PUZZLES ?? 30);
const KINDS = [
  "cells",
  "frames",
  "blocks",
  "arrangements",
  "chain",
  "laws",
  "thresholds",
  "laws in blocks",
  "parts",
  "chained",
];
const seen = new Map();
const count = (feature) => seen.set(feature, (seen.get(feature) ?? 0) + 1);

function levelsOf(states) {
  const levels = [];
  for (const { depth } of states.values()) levels[depth] = (levels[depth] ?? 0) + 1;
  return levels;
}

/** Walks the whole space one plain state at a time, and returns the number of classes. */
function checkIndexes({ puzzle, moveNames, layout }, stateCount) {
  const states = new Map(puzzle.starts.map((start) => [String(start), start]));
  const classes = new Map();
  for (const state of states.values()) {
    for (const next of moveNames.map((_, move) => puzzle.apply(state, move)))
      if (next) states.set(String(next), next);
    const { index, size } = puzzle.classifyPlainly(state);
    const found = classes.get(keyOfIndex(index)) ?? { index, size, members: [] };
    classes.set(keyOfIndex(index), found);
    found.members.push(String(state));
  }
  expect(states.size).toBe(stateCount);
  for (const { index, size, members } of classes.values()) {
    // Two classes with one index would have more members than either.
    const isRight = members.length === size && members.includes(String(puzzle.stateAt(index)));
    if (!isRight || index.entry >= layout.blockSize)
      expect.fail(`The index ${keyOfIndex(index)} has ${members}.`);
  }
  return classes.size;
}

/** Returns null if the tables of a forced indexing would be too large. */
function openIfItFits(spec) {
  try {
    const space = openSpace(spec, NO_CACHE);
    return space.layout.bucketCount * space.layout.blocksPerBucket < 20_000 &&
      indexSize(space.layout) < 2 ** 30
      ? space
      : null;
  } catch (error) {
    if (error instanceof InputError && /does not fit/.test(error.message)) return null;
    throw error;
  }
}

const byStickers = (puzzle, random) =>
  puzzle.illegal.length > 0 ? puzzle : puzzle.byStickers(1 + Math.floor(2 * random()));

// Few random puzzles have a law of parity, so the indexes that need one get twice as many.
test.each(Array.from({ length: 2 * CASES }, (_, seed) => seed))(
  "every index of random puzzle %i is exact",
  async (seed) => {
    const { file, options, states, random } = randomSearch(
      1000 + seed,
      seed % 3 === 0 ? byStickers : undefined,
    );
    const expected = levelsOf(states);
    for (const [place, kind] of KINDS.entries()) {
      if (seed >= CASES && !kind.startsWith("laws")) continue;
      const choices = { ...options, symmetry: (seed + place) % 3 ? "full" : "none" };
      const indexing = randomIndexing(specify(file, choices), kind, random);
      const space = indexing && openIfItFits({ ...specify(file, choices), indexing });
      if (!space) continue;
      const classes = checkIndexes(space, states.size);
      const environment = environmentWith((spec) => ({ ...spec, indexing }));
      const all = {
        run: "/run",
        ...choices,
        environment,
        method: space.blocks && seed % 2 ? "blocked" : "ddd",
      };
      if (space.blocks) {
        const ahead = await enumerate(file, { ...all, depth: 1, lookAhead: 2 });
        expect(unreduced(ahead), kind).toEqual(expected.slice(0, 4));
      }
      const result = await enumerate(file, all);
      expect([unreduced(result), Number(result.total)], kind).toEqual([expected, classes]);
      if ((seed + place) % 5 === 0)
        expect((await verify("/run", { environment, samples: 2, seed })).problems).toEqual([]);
      if (space.blocks && !space.isDirected) {
        const sieved = await enumerate(file, { ...all, run: "/sieved", depth: 1, sieve: true });
        expect(counts(sieved), kind).toEqual(counts(result));
      }

      if (space.compiled.runs?.length > 2) count(`${kind} with stems`);
      if (indexing.isListed) count(`${kind} with a listing`);
      if (indexing.leadDigits) count(`${space.compiled.span > 1 ? "short" : "whole"} leads of ${kind}`);
      if (space.compiled.chain?.images.length > space.symmetryCount)
        count(`labellings, ${space.symmetryCount > 1 ? "symmetric" : "plain"}`);
      if (space.compiled.links?.chain?.levels[0].digits.length > 1) count("chained blocks");
      if (indexing.obeysParity) count("parity");
      const isTrivial =
        (kind === "thresholds" && indexing.thresholds.length === 0) ||
        (kind.endsWith("blocks") && space.layout.blocksPerBucket === 1) ||
        (kind.startsWith("laws") && space.blocks.rowCount * space.blocks.columnCount === 1);
      if (!isTrivial) count(`${kind}, ${space.symmetryCount > 1 ? "symmetric" : "plain"}`);
      if (indexing.gathersPieces) count("gathered");
      if (indexing.twins?.length > 0) count("twins");
    }
  },
);

test("the random puzzles covered every kind of index, with and without symmetries", () => {
  const features = [
    ...KINDS.flatMap((kind) => [`${kind}, plain`, `${kind}, symmetric`]).filter(
      (feature) => feature !== "thresholds, plain",
    ),
    ...["arrangements", "thresholds"].map((kind) => `${kind} with a listing`),
    "parity",
    "chained blocks",
    "gathered",
    "twins",
    "arrangements with stems",
    "labellings, plain",
    "labellings, symmetric",
    ...["chain", "parts"].flatMap((kind) => [`short leads of ${kind}`, `whole leads of ${kind}`]),
  ];
  expect([...seen.keys()].sort()).toEqual(features.sort());
});

test.each(Array.from({ length: CASES / 2 }, (_, seed) => seed))(
  "glued pieces of random puzzle %i stay together",
  async (seed) => {
    const random = seeded(500 + seed);
    for (;;) {
      const puzzle = Object.assign(randomPuzzle(random), { illegal: [], wild: new Set() });
      puzzle.solved = puzzle.unit;
      const options = { metric: seed % 2 ? "htm" : "qtm", directed: seed % 5 === 0 };
      const loose = puzzle.search(options, 1500);
      puzzle.glued = [0, 1]
        .map(() => puzzle.unit.pieces.filter(() => random() < 0.3))
        .filter((set) => set.length > 1);
      const states = loose && puzzle.search(options, 1500);
      if (!states || states.size < 4 || String(levelsOf(states)) === String(levelsOf(loose))) continue;
      const glued = puzzle.glued.map((set) =>
        set.map((label) => ({
          orbit: puzzle.slots[label],
          label: label - puzzle.slots.indexOf(puzzle.slots[label]),
        })),
      );
      const file = writeScratch("glued.tws", puzzle.toTws());
      for (const choices of [
        { method: "blocked" },
        { method: "ddd", symmetry: "full" },
        { method: "wide", symmetry: "full" },
      ]) {
        const environment = environmentWith((spec) => ({
          ...spec,
          definition: { ...spec.definition, glued },
        }));
        const result = await enumerate(file, { run: "/run", ...options, ...choices, environment });
        expect(unreduced(result)).toEqual(levelsOf(states));
      }
      return;
    }
  },
);
