import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { LineReader } from "../../src/cli/position-lines.js";
import { MAX_POSITION_LENGTH, readPosition, toFacelets } from "../../src/cube/index.js";
import { enumerate, query } from "../../src/index.js";
import { start } from "../support/program.js";
import { writeScratch } from "../support/random-puzzles.js";
import { counts, newRun } from "../support/runs.js";
import { readerOf, writeGap } from "../support/typed-positions.js";

const GENERATORS = { R: [2, 3, 4, 5, 6, 7, 1], U: [2, 1, 3, 4, 5, 6, 7] };
const GROUP = "R := (1,2,3,4,5,6,7); U := (1,2);";
const READERS = {
  cube: () => readerOf("cube"),
  cosets: () => readerOf("corner-square-cosets"),
  gap: () => readerOf(writeGap(GROUP)),
  mask: () => readerOf(writeGap(GROUP), { start: "0 0 0 1 1 2 2" }),
  tiles: () => readerOf("tiles:3x2"),
  hanoi: () => readerOf("hanoi:3"),
};

const MARKS = [
  ..."()[],.:;*/^-+'\"`_|=<>!?\\“’×²…\t\n ",
  "  ",
  ":=",
  "gap>",
  "Scramble",
  "moves",
  "Comm(",
  "PermList([",
];
const NUMBERS = [
  "0",
  "1",
  "2",
  "3",
  "7",
  "18",
  "49",
  "1.5",
  "18q",
  "(18f*)",
  "(3)",
  "(1,2)",
  "(3,0)",
  "9".repeat(30),
];
const MOVES = ["R", "U", "x", "AB", "3f", "(R U)"];
const textOf = (parts, maxLength) =>
  fc.array(fc.constantFrom(...parts), { maxLength }).map((some) => some.join(""));

/** Returns undefined for bad input. Any other error fails the test. */
function attempt(work) {
  const began = performance.now();
  try {
    return work();
  } catch (error) {
    expect(error, error.stack).toBeInstanceOf(InputError);
    expect(error.message).not.toMatch(/undefined|\bNaN\b|\[object/);
  } finally {
    expect(performance.now() - began).toBeLessThan(5000);
  }
}

test.each(Object.keys(READERS))("any text is a position of %s, or bad input", (name) => {
  const { read } = READERS[name]();
  const outcomes = new Set();
  const texts = fc.oneof(
    textOf([...MARKS, ...NUMBERS, ...MOVES, "#", "//", "/*"], 12),
    fc.string({ unit: "binary" }),
  );
  fc.assert(
    fc.property(texts, (text) => void outcomes.add(attempt(() => read(text)) === undefined)),
    { seed: 21, numRuns: 3000 },
  );
  expect(outcomes.size).toBe(2);
});

test.each(["cube", "gap", "tiles", "hanoi"])(
  "no text is read as the solved state of %s by omission",
  (name) => {
    const { read, puzzle } = READERS[name]();
    // A text has at most one move, and no amount here is a multiple of that move's order.
    const move = { cube: "R", gap: "U", tiles: "R", hanoi: "AB" }[name];
    const debris = textOf(
      [...MARKS.filter((mark) => !/[²^]|Comm/.test(mark)), "(3)", "(18f*)", "(3,0)", " 3 ", "[3]"],
      4,
    );
    const texts = fc.tuple(debris, fc.constantFrom("", move), debris).map((parts) => parts.join(""));
    const property = fc.property(texts, (text) => {
      const state = attempt(() => read(text));
      // Blanks, comments and the identity really are the solved state.
      fc.pre(!/^\s*$|\/\/|\/\*.*\*\/|\(\s*\)/s.test(text));
      expect(state !== undefined && puzzle.isSame(state, puzzle.starts[0])).toBe(false);
    });
    fc.assert(property, { seed: 22, numRuns: 8000 });
  },
);

test("the longest texts end quickly, whatever they repeat", () => {
  const readers = [READERS.cube(), READERS.gap()];
  const units = [
    ...MARKS,
    "1",
    "1 ",
    "1,",
    "(1",
    "R ",
    "/*",
    "/* ",
    "a.scr:",
    "(1,2)*",
    "(R U)9999",
    "((R U)9999)^0",
    "M_",
    '" ',
  ];
  for (const unit of units) {
    const body = unit.repeat(Math.floor((MAX_POSITION_LENGTH - 4) / unit.length));
    for (const [before, after] of [
      ["", ""],
      ["(", "!"],
      ["R", " R"],
      ["(1", "R)"],
    ])
      for (const { read } of readers) attempt(() => read(before + body + after));
  }
});

test("a random word is the permutation that its parts make", () => {
  const times = (first, second) => first.map((image) => second[image - 1]);
  const inverse = (images) => images.map((_, point) => images.indexOf(point + 1) + 1);
  const space = fc.constantFrom("", " ", "\n ");
  const { word } = fc.letrec((tie) => ({
    word: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...Object.entries(GENERATORS)),
      fc
        .tuple(fc.shuffledSubarray([1, 2, 3, 4, 5, 6, 7], { minLength: 2 }), space)
        .map(([cycle, gap]) => [
          `(${gap}${cycle.join(`,${gap}`)})`,
          [1, 2, 3, 4, 5, 6, 7].map((point) =>
            cycle.includes(point) ? cycle[(cycle.indexOf(point) + 1) % cycle.length] : point,
          ),
        ]),
      fc.tuple(tie("word"), tie("word"), space, fc.nat(4)).map(
        ([[a, first], [b, second], gap, form]) =>
          [
            [`${a}${gap}*${gap}${b}`, times(first, second)],
            [`${a}/${gap}(${b})`, times(first, inverse(second))],
            [`(${a})${gap}^${gap}(${b})`, [inverse(second), first, second].reduce(times)],
            [`(${a})^${gap}-2`, inverse(times(first, first))],
            [`Comm(${a},${gap}${b})`, [inverse(first), inverse(second), first, second].reduce(times)],
          ][form],
      ),
    ),
  }));
  const { isSame } = READERS.gap();
  fc.assert(
    fc.property(word, ([text, images]) => isSame(text, inverse(images).join(" "))),
    { seed: 23, numRuns: 2000 },
  );
});

test.each(["cube", "cosets"])("a mangled file gives a position of %s, or bad input", (name) => {
  const { read } = READERS[name]();
  const row = (length, first) => Array.from({ length }, (_, place) => place + first);
  const files = {
    "some.scr": `Scramble one\nEDGE\n${row(12, 1).join(" ")}\n${"1 ".repeat(12)}\nCORNER\n${row(8, 1).join(" ")}\nEnd\n`,
    "alg.scr": "ScrambleAlg one\nR U' (F D)2 // comment\nM2\nEnd\n",
    "compact.scr": "CPOS 02468ACEGIKM0369CFIL\n",
    "some.json": JSON.stringify({
      EDGES: { pieces: row(12, 0) },
      CORNERS: { pieces: row(8, 0) },
      CENTERS: { pieces: row(6, 0) },
    }),
  };
  for (const [file, text] of Object.entries(files)) {
    expect(attempt(() => read(writeScratch(file, text)))).toBeDefined();
    const tokens = text.match(/\w+|\W/g);
    const edit = fc.tuple(
      fc.nat(tokens.length - 1),
      fc.constantFrom(...tokens, "", "?", "99", "(", "EDGES", "\0"),
    );
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const mangled = edits.reduce((all, [place, token]) => all.with(place, token), tokens).join("");
      attempt(() => read(writeScratch(file, mangled)));
    });
    fc.assert(property, { seed: 24, numRuns: 500 });
  }
});

test("no line of a batch that holds a move goes unanswered", () => {
  const line = textOf([",", ";", "\t", '"', "R U", "7", " ", "(", "]"], 6);
  const property = fc.property(
    fc.constantFrom("", "id,scramble", "alg;length"),
    fc.array(line),
    (header, lines) => {
      const reader = new LineReader({ note() {} });
      const items = [...[header, ...lines].flatMap((text) => reader.read(text)), ...reader.finish()];
      expect(items).not.toContain("");
      // A quoted cell may join lines.
      if (!lines.join().includes('"'))
        expect(items.length).toBe(lines.filter((text) => /[^\s,;]/.test(text)).length);
    },
  );
  fc.assert(property, { seed: 25, numRuns: 5000 });
});

test("a run answers cycles and rows at their true depths", async () => {
  const [whole, beads] = [newRun(), newRun()];
  const necklace = writeGap("turn := (1,2,3,4,5); swap := (1,2);");
  await enumerate(necklace, { run: whole, metric: "qtm" });
  expect(await query(whole, "(1,2)")).toMatchObject({ depth: 1, path: "swap" });
  expect(await query(whole, "(2,3)")).toMatchObject({ depth: 3, path: "turn' swap turn" });
  expect(counts(await enumerate(necklace, { run: beads, metric: "qtm", start: "0 0 0 1 1" }))).toEqual([
    1, 2, 3, 2, 2,
  ]);
  expect(await query(beads, "1,0,0,0,1")).toMatchObject({ depth: 1, path: "turn" });
});

test("a module's start is read as any other", async () => {
  const graph =
    'export default { name: "ring", size: 4, start: 0, moves: ["a"], apply: (state) => state ^ 1 };';
  const notes = [];
  const onEvent = (event) => event.type === "note" && notes.push(event.message);
  const run = newRun();
  const module = writeScratch("ring.mjs", graph);
  await enumerate(module, { run, start: "7,a", onEvent });
  expect(notes).toContainEqual(expect.stringMatching(/numbers before/));
  expect((await query(run, "a", { module })).depth).toBe(0);
});

test("solve and query answer a table in order, with each note once", async () => {
  const run = newRun();
  await enumerate("corners", { run, depth: 3 });
  const facelets = toFacelets(readPosition("R"));
  const table = writeScratch(
    "table.csv",
    `id,scramble\r\n1,R U F (9f)\r\n2,\r\n3,${facelets}\r\n4,R U F (9f)\r\n`,
  );
  for (const [command, field] of [
    [["solve"], "length"],
    [["query", run], "depth"],
  ]) {
    const { status, stdout } = await start([...command, "--file", table, "--json"]).ended;
    const answers = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect([status, ...answers.map((answer) => answer[field] ?? answer.cause)]).toEqual([
      2,
      3,
      "input",
      1,
      3,
    ]);
    const { stderr } = await start([...command, "--file", table]).ended;
    expect([stderr.match(/from the column "scramble"/g).length, stderr.match(/as a length/g).length]).toEqual(
      [1, 1],
    );
  }
});
