import { Alg } from "cubing/alg";
import { cube3x3x3 } from "cubing/puzzles";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../src/base/errors.js";
import { readLines } from "../src/base/text.js";
import {
  applyMoves,
  arrange,
  CORNERS,
  EDGES,
  interpretPosition,
  MAX_POSITION_LENGTH,
  mayFollow,
  readPosition,
  SOLVED,
  simplifyMoves,
  spellMoves,
  toFacelets,
} from "../src/cube/index.js";
import { identity, multiply } from "../src/group/index.js";

const PLAIN = "F2 L' D";
const FACELETS = "FUUFUUFDDLRRLRRDFFUFFDFFLLLBBBDDUDDURRRLLLBBUBBDBBULRR";
const recoloured = (colours) => FACELETS.replace(/./g, (face) => colours["URFDLB".indexOf(face)]);
const sequences = fc.array(fc.nat(17), { maxLength: 40 });

test.each([
  "F2 L’ D",
  "F2 L′ D",
  "F2L3D1",
  "F2L'D",
  "F2 L- D+",
  "F2' L' D // setup",
  "F2 L3 D1 (3f*)",
  "FFLLLD",
  "\ufeffF2\u00a0L'\tD\r\n",
  "1. F2 L' D",
  "Scramble: F2 L&#39; D",
  "“F2 L' D”",
  "`F2 L' D`",
  "F² L⁻¹ D",
  "Ｆ２ Ｌ' Ｄ",
  "F2 Li D",
  "F'2 L' D (3 HTM)",
  "F2 /* cross */ L' D",
  "(F)*2 L' D",
  FACELETS,
  FACELETS.toLowerCase(),
  FACELETS.replace(/.{9}/g, "$& "),
  recoloured("WRGYOB"),
  recoloured("012345"),
  "DF UR UB FR BL UF DR DB FL DL BR UL DFL URB FDR FRU BDL BLU DBR ULF",
  "   FUU\n   FUU\n   FDD\nRRRUFFLRRBBD\nLLLDFFLRRBBU\nBBULLLDFFLRR\n   BBB\n   DDU\n   DDU",
])("reads %j", (text) => expect(readPosition(text)).toEqual(readPosition(PLAIN)));

test.each([
  ["", "R R'"],
  ["[R, U]", "R U R' U'"],
  ["[F: [R, U]]", "F R U R' U' F'"],
  ["(R U)2", "R U R U"],
  ["y R y'", "B"],
  ["M2 E2 S2", "R2 L2 U2 D2 F2 B2"],
  ["r U r'", "L F L'"],
  ["2R 3Rw' U", "R' L U"],
])("reads %j as %j", (text, plain) => expect(readPosition(text)).toEqual(readPosition(plain)));

test("wide turns, slices and rotations move the pieces as cubing.js has them", async () => {
  const kpuzzle = await cube3x3x3.kpuzzle();
  const turn = fc.tuple(
    fc.constantFrom(..."URFDLBurfdlbMESxyz", "Rw", "Uw", "Fw"),
    fc.constantFrom("", "2", "'"),
  );
  const property = fc.property(fc.array(turn, { maxLength: 12 }), (turns) => {
    const text = turns.map((parts) => parts.join("")).join(" ");
    const undone = new Alg(spellMoves(interpretPosition(text).moves)).invert();
    // The face turns act first, so all that is left is a rotation.
    const pattern = kpuzzle.defaultPattern().applyAlg(undone).applyAlg(text);
    expect(
      pattern.experimentalIsSolved({ ignorePuzzleOrientation: true, ignoreCenterOrientation: true }),
    ).toBe(true);
  });
  fc.assert(property, { seed: 3, numRuns: 150 });
});

test("facelets give back the position, and a simplified sequence is canonical", () => {
  const property = fc.property(sequences, (moves) => {
    const [position, simple] = [applyMoves(SOLVED, moves), simplifyMoves(moves)];
    expect(readPosition(toFacelets(position))).toEqual(position);
    expect(applyMoves(SOLVED, simple)).toEqual(position);
    expect(simple.every((move, place) => place === 0 || mayFollow(simple[place - 1], move))).toBe(true);
  });
  fc.assert(property, { seed: 4 });
});

const spoiled = (orbit, pieces, turns) =>
  toFacelets(multiply(readPosition(PLAIN), arrange(orbit, pieces, turns)));

test.each([
  [spoiled(CORNERS, identity(8), [1]), /twisted corner/],
  [spoiled(EDGES, identity(12), [1]), /flipped edge/],
  [spoiled(EDGES, [1, 0, ...identity(12).slice(2)]), /swapped pieces.*parity/],
  [FACELETS.slice(1), /53 facelets, and 54 are needed/],
  [`U${FACELETS.slice(1)}`, /10 of U, 8 of F/],
  ["F L Q", /unknown move, "Q", stands at column 5/],
  ["F L 2'", /stray amount, "2", stands at column 5/],
  ["[R, U", /bracket.*column 1/i],
  ["(R U)x2", /ambiguous.*repetition.*rotation/],
  ["R-U-F", /ambiguous.*separator.*inverse/],
  [[...FACELETS].join(" "), /ambiguous.*facelets.*moves/],
  ["((R U)999)999", /at most 20,000 moves/],
  [`${"(".repeat(40)}R${")".repeat(40)}`, /32/],
  [" ".repeat(MAX_POSITION_LENGTH + 1), /at most 200,000 characters/],
])("refuses case %#, and names the cause", (text, cause) => {
  expect(() => readPosition(text)).toThrow(InputError);
  expect(() => readPosition(text)).toThrow(cause);
});

test("says which reading custom settled", () => {
  expect(interpretPosition("r u").note).toMatch(/wide turns.*face turns/);
  expect(interpretPosition("R U").note).toBeUndefined();
});

test("any text is read, or refused as bad input", () => {
  const text = fc.string({
    unit: fc.constantFrom(..."URFDLBrwxM123'()[],: -*/#\"\n²"),
    maxLength: 70,
    size: "max",
  });
  const property = fc.property(text, (input) => {
    try {
      expect(readPosition(input).toSorted((a, b) => a - b)).toEqual(SOLVED);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, { seed: 5, numRuns: 1500 });
});

test.each([
  ["UTF-8", Buffer.from("\ufeffR U’\r\nF\rL\n")],
  ["UTF-16", Buffer.from("\ufeffR U’\r\nF\rL\n", "utf16le")],
  ["big-endian UTF-16", Buffer.from("R U’\r\nF\rL", "utf16le").swap16()],
  ["Windows-1252", Buffer.from("R U\x92\r\nF\r\nL\x1a", "latin1")],
])("lines of %s are the same however the bytes arrive", async (_, bytes) => {
  for (const chunks of [[bytes], [...bytes].map((byte) => Buffer.of(byte))]) {
    const lines = [];
    for await (const line of readLines(chunks, 100)) lines.push(line);
    expect(lines.filter(Boolean)).toEqual(["R U’", "F", "L"]);
  }
});
