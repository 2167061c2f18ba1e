import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CubeGroup } from "../../src/bounds/refinement/cube-group.js";
import { SquareSubgroup } from "../../src/bounds/refinement/subgroup.js";
import { FACE_TURNS, SOLVED, SYMMETRIES } from "../../src/cube/index.js";
import { conjugate, multiply } from "../../src/group/index.js";
import { check, enumerate, InputError, ProofError, portrait, refine } from "../../src/index.js";
import { flipBit, inline, newRun, scratch, seeded, spaceOf } from "../support/runs.js";

test("a certificate holds as it was written, and not with a bit flipped or cut short", async () => {
  const [run, certificate, altered] = [newRun(), join(scratch(), "proof"), join(scratch(), "altered")];
  await enumerate("corner-square-cosets", { run, symmetry: "full", environment: inline() });
  const claim = { bound: 12, assumptions: [] };
  await expect(refine(run, { disk: 20 })).rejects.toThrow(/least that can is --disk/);
  expect(await refine(run, { saving: 2, certificate })).toMatchObject({ ...claim, proved: true });
  expect(await check(certificate)).toMatchObject(claim);
  cpSync(certificate, altered);
  flipBit(altered);
  await expect(check(altered)).rejects.toThrow(/rejected: it is altered/);
  writeFileSync(altered, readFileSync(certificate).subarray(0, -1));
  await expect(check(altered)).rejects.toThrow(ProofError);

  rmSync(join(run, "refinement", "checkpoints"), { recursive: true });
  await expect(portrait(run)).rejects.toThrow(/is missing\. Remove .*refinement to start again/);
});

test("multiplication in the subgroup, and of single cosets, agrees with plain permutations", () => {
  const random = seeded(7);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const subgroup = new SquareSubgroup(new CubeGroup("square-cosets", "htm"));
  const space = spaceOf("square-cosets");
  const walker = space.createWalker();
  let [position, indexed] = [SOLVED, walker.home];
  for (let trial = 0; trial < 500; trial++) {
    const [first, second, symmetry] = [pick(subgroup.elements), pick(subgroup.elements), trial % 48];
    const [left, right] = [first, second].map((element) => subgroup.positionOf(element));
    expect(subgroup.positionOf(subgroup.multiply(first, second))).toEqual(multiply(left, right));
    expect(subgroup.positionOf(subgroup.conjugate(first, symmetry))).toEqual(
      conjugate(left, SYMMETRIES[symmetry]),
    );
    // Short walks meet the symmetric cosets.
    if (trial % 10 === 0) [position, indexed] = [SOLVED, walker.home];
    const { name, permutation } = pick(FACE_TURNS);
    [position, indexed] = [
      multiply(position, permutation),
      walker.step(indexed, walker.moveNames.indexOf(name)),
    ];
    expect(indexed).toMatchObject(space.puzzle.classifyPlainly(position).index);
  }
});

test.each([
  ["square-cosets", { depth: 2 }, {}, /too shallow.*schreier resume .* --depth 9/],
  ["square-cosets", { depth: 2 }, { coset: "R" }, /--coset and --bound go together/],
  [
    "square-cosets",
    { depth: 1, moves: "U,R" },
    {},
    /other moves.*schreier enumerate square-cosets --depth 9/,
  ],
  ["corner-square-cosets", { depth: 2 }, {}, /too shallow.*schreier resume/],
  ["pancake:4", {}, {}, /no subgroup.*schreier enumerate square-cosets --depth 9/],
])("a run of %s %o is refused with the command that mends it", async (space, choices, options, cause) => {
  const shallow = newRun();
  await enumerate(space, { ...choices, run: shallow, environment: inline() });
  const error = await refine(shallow, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(cause);
});
