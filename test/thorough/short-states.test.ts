import { expect, test } from "vitest";
import { openSpace, specify } from "../../enumerators/index.js";
import { identity } from "../../src/group/index.js";
import { enumerate, query, resume, verify } from "../../src/index.js";
import { PlainPuzzle, writeScratch } from "../support/random-puzzles.js";
import { NO_CACHE } from "../support/random-searches.js";
import { twistedRingFile } from "../support/rings.js";
import { counts, inline, seeded, unreduced } from "../support/runs.js";
import { SimulatedDisk } from "../support/simulated-disk.js";

const WIDE = { metric: "qtm", method: "wide", run: "/run" };

/** Unless `mayShorten` is true, a run stores every word of its states, as those of the first release do. */
function environmentOn(disk, mayShorten) {
  return inline(disk, undefined, (spec, _, graph, purpose) =>
    openSpace(spec, NO_CACHE, graph, { ...purpose, isNewRun: mayShorten && purpose?.isNewRun }),
  );
}

const newSpace = (file, options) =>
  openSpace({ ...specify(file, options), indexing: "wide" }, NO_CACHE, undefined, { isNewRun: true });

/** The moves are one cycle of all the pieces, and a random one of three that twists them by `twistSum` in all. */
function randomOrbit({ pieces, turns, twistSum = 0, colours = pieces }, random) {
  const puzzle = new PlainPuzzle([{ pieces, turns }]);
  const places = identity(pieces);
  puzzle.moves.set("A", { ...puzzle.unit, pieces: places.map((place) => (place + 1) % pieces) });
  const cycle = [0, 1 + Math.floor(random() * (pieces - 2)), pieces - 1];
  const move = structuredClone(puzzle.unit);
  for (const [step, slot] of cycle.entries()) move.pieces[slot] = cycle[(step + 1) % 3];
  const twist = (1 + Math.floor(random() * (turns - 1))) % turns;
  [move.turns[0], move.turns[pieces - 1]] = [twist, (turns + twistSum - twist) % turns];
  puzzle.moves.set("B", move);
  puzzle.solved = { ...puzzle.unit, pieces: places.map((place) => place % colours) };
  return puzzle;
}

function plainLevels(puzzle, lastDepth) {
  const moves = ["A", "A'", "B", "B'"].map((name) => puzzle.play(name, puzzle.unit));
  const seen = new Set([puzzle.key(puzzle.solved)]);
  const levels = [[puzzle.solved]];
  while (levels.length <= lastDepth) {
    const products = levels.at(-1).flatMap((state) => moves.map((move) => puzzle.compose(state, move)));
    levels.push(products.filter((state) => !seen.has(puzzle.key(state)) && seen.add(puzzle.key(state))));
  }
  return levels;
}

test.each([
  { pieces: 7, turns: 3, words: 1, isShort: true },
  { pieces: 9, turns: 1, words: 1, isShort: true },
  { pieces: 13, turns: 2, words: 2, isShort: true },
  { pieces: 20, turns: 1, words: 3, isShort: true },
  { pieces: 26, turns: 1, words: 4, isShort: true },
  { pieces: 22, turns: 1, colours: 7, words: 2, isShort: true },
  { pieces: 33, turns: 1, words: 6, isShort: true },
  { pieces: 13, turns: 2, twistSum: 1, words: 3, isShort: false },
  { pieces: 21, turns: 1, words: 4, isShort: false },
])(
  "$pieces pieces with $turns orientations take $words words, and count as a plain search does",
  async (one) => {
    const puzzle = randomOrbit(one, seeded(one.pieces));
    const file = writeScratch("orbit.tws", puzzle.toTws());
    const space = newSpace(file, WIDE);
    expect([space.layout.stateWords, !!space.spec.hasShortStates]).toEqual([one.words, one.isShort]);
    for (let [state, step] = [space.puzzle.starts[0], 0]; step < 100; step++) {
      expect(space.puzzle.stateAt(space.puzzle.indexOf(state))).toEqual(state);
      state = space.puzzle.apply(state, step % 3 ? 0 : 2);
    }
    const environment = environmentOn(new SimulatedDisk(), true);
    const result = await enumerate(file, { ...WIDE, depth: 7, environment });
    expect(counts(result)).toEqual(plainLevels(puzzle, 7).map(({ length }) => length));
    expect((await verify("/run", { environment, samples: 3, seed: 1 })).problems).toEqual([]);
  },
);

test.each([
  ["cube", () => "cube", 5],
  ["a ring of 7", () => twistedRingFile({ pieces: 7, orientations: 3, step: 1, cycled: 3 }), 7],
])("under the symmetries of %s, short states have the classes of whole ones", async (_, nameOf, depth) => {
  const [name, options] = [nameOf(), { ...WIDE, symmetry: "full", depth }];
  expect(newSpace(name, options).spec.hasShortStates).toBe(true);
  const environment = environmentOn(new SimulatedDisk(), true);
  const short = await enumerate(name, { ...options, environment });
  const whole = await enumerate(name, { ...options, environment: environmentOn(new SimulatedDisk(), false) });
  expect([counts(short), unreduced(short)]).toEqual([counts(whole), unreduced(whole)]);
  expect((await verify("/run", { environment, samples: 3, seed: 1 })).problems).toEqual([]);
});

test("a run that began with whole states goes on with them", async () => {
  const disk = new SimulatedDisk();
  await enumerate("cube", { ...WIDE, depth: 2, environment: environmentOn(disk, false) });
  const environment = environmentOn(disk, true);
  expect(counts(await resume("/run", { depth: 3, environment }))).toEqual([1, 12, 114, 1068]);
  expect(counts(await enumerate("cube", { ...WIDE, depth: 4, environment })).at(-1)).toBe(10_011);
  expect(await query("/run", "R U F", { environment })).toMatchObject({ depth: 3 });
});

test("a state that differs from another only in the word that is not stored is refused, and not taken for it", () => {
  const { puzzle } = newSpace("cube", WIDE);
  const [solved] = puzzle.starts;
  expect(() => puzzle.indexOf(solved.with(-1, solved.at(-1) ^ 2))).toThrow(/not in this space/);
  expect(() => puzzle.indexOf(solved.with(-1, solved.at(-1) ^ 1))).toThrow(/not in this space/);
});
