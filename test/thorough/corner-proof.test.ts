import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { RunDirectory } from "../../checkpoints/index.js";
import { localFileSystem } from "../../src/base/files/index.js";
import { Cells } from "../../src/bounds/refinement/cells.js";
import { CubeGroup } from "../../src/bounds/refinement/cube-group.js";
import { REFINEMENT_FORMAT } from "../../src/bounds/refinement/manifest.js";
import { SquareSubgroup } from "../../src/bounds/refinement/subgroup.js";
import { unpackWords, WordListWriter } from "../../src/bounds/refinement/word-lists.js";
import { CERTIFICATE_FORMAT, readCertificate } from "../../src/check/certificate.js";
import { readWordLists } from "../../src/check/refinement/words.js";
import { CORNERS, invertMoves, piecesOf } from "../../src/cube/index.js";
import { closure, multiply } from "../../src/group/index.js";
import { check, enumerate, ProofError, refine } from "../../src/index.js";
import { cornerDistances, twistOf } from "../support/corner-distances.js";
import { abortWhen, inline, newRun, scratch } from "../support/runs.js";

const corners = new CubeGroup("corner-square-cosets", "htm");
const squares = closure(corners.halfTurns).map((element) => piecesOf(element, CORNERS));
const run = newRun();
const [whole, chained] = ["whole", "chained"].map((name) => join(scratch(), name));
let trueDistance;
let refinement;

/** Of every element of the coset of a word. */
function distancesIn(word, distanceOf = trueDistance) {
  const position = corners.apply(word);
  const [pieces, twist] = [piecesOf(position, CORNERS), twistOf(position)];
  return squares.map((square) => distanceOf(multiply(square, pieces), twist));
}

const leftIn = (all) => all.map(({ depth, bound, left }) => [depth, bound, left]);
const cosetsIn = ({ levels: [first] }) => Array.from(readWordLists(first), ([word]) => invertMoves(word));

beforeAll(async () => {
  await enumerate("corner-square-cosets", { run, symmetry: "full", environment: inline() });
  const refining = refine(run, { certificate: whole });
  trueDistance = cornerDistances();
  refinement = await refining;
});

describe("on the corners", () => {
  test("the whole chain proves 11, with no assumptions and nothing taken from the run", async () => {
    expect(refinement).toMatchObject({ bound: 11, assumptions: [], proved: true });
    expect(await check(whole)).toMatchObject({ bound: 11, assumptions: [], unchecked: [] });
  });

  test("every claim holds of the true distances, and no lower bound would", () => {
    const { subgroup, chains } = readCertificate(whole);
    for (const word of unpackWords(subgroup))
      expect(trueDistance(piecesOf(corners.apply(word), CORNERS), 0)).toBe(word.length);
    expect(refinement.subgroupDiameter).toBe(Math.max(...distancesIn([])));
    const farthest = chains.map((chain) =>
      cosetsIn(chain).reduce((most, word) => Math.max(most, ...distancesIn(word)), 0),
    );
    expect(refinement.levels.filter(({ depth, bound }) => farthest[depth] > bound)).toEqual([]);
    expect([farthest.length, Math.max(...farthest)]).toEqual([11, 11]);
  });

  test("in quarter turns too, the checker agrees, and no position beyond its bound is passed over", async () => {
    const [quarters, certificate] = [newRun(), join(scratch(), "proof")];
    await enumerate("corner-square-cosets", {
      run: quarters,
      metric: "qtm",
      symmetry: "full",
      environment: inline(),
    });
    const refining = refine(quarters, { throughDepth: 5, saving: 4, timeout: 0.05, certificate });
    const distanceOf = cornerDistances("qtm");
    const { levels, ...result } = await refining;
    expect(result).toMatchObject({
      metric: "qtm",
      subgroupDiameter: Math.max(...distancesIn([], distanceOf)),
      bound: 17,
    });
    const verdict = await check(certificate);
    expect(verdict).toMatchObject({ metric: "qtm", bound: 17, assumptions: [], unchecked: [] });
    expect(leftIn(verdict.levels)).toEqual(leftIn(levels));

    // After the projected chain, each level has a chain of its own, which lists its cosets.
    const [projected, ...listed] = readCertificate(certificate).chains;
    expect([projected.levels.length, listed.length]).toEqual([4, 14]);
    const distances = listed.map((chain) => cosetsIn(chain).flatMap((word) => distancesIn(word, distanceOf)));
    const beyond = levels.map(
      ({ depth, bound }) => distances[depth].filter((distance) => distance > bound).length,
    );
    expect(levels.filter(({ left }, place) => left < beyond[place])).toEqual([]);
    expect(beyond[0]).toBeGreaterThan(0);
  });

  test("projection loses no element that lies beyond its bound, even when it is stopped and continued", async () => {
    const options = { throughDepth: 5, saving: 3, certificate: chained, timeout: 0.05 };
    const stop = abortWhen((event) => event.type === "progress" && event.depth === 4 && event.fraction > 0);
    await expect(refine(run, { ...options, ...stop })).rejects.toThrow(/abort/);
    const { levels } = await refine(run, options);
    const directory = new RunDirectory(localFileSystem, join(run, "refinement"), REFINEMENT_FORMAT);
    const chain = directory.requireManifest().chains.find((each) => each.levels.length > 1);
    const subgroup = new SquareSubgroup(corners);
    const listed = readCertificate(whole).chains;
    for (const { depth, bound, parts } of chain.levels) {
      const bad = cosetsIn(listed[depth])
        .flatMap((word) => distancesIn(word))
        .filter((distance) => distance > bound).length;
      const cells = new Cells(directory.buckets, parts, depth);
      const kept = Array.from({ length: cells.length }, (_, place) => {
        const position = corners.apply(cells.wordAt(place));
        return Array.from(cells.elementsAt(place), (element) =>
          multiply(subgroup.positionOf(element), position),
        );
      }).flat();
      expect(
        kept.filter((position) => trueDistance(piecesOf(position, CORNERS), twistOf(position)) > bound),
      ).toHaveLength(bad);
      expect(levels[depth - 2].left).toBe(BigInt(kept.length));
      expect(bad).toBeGreaterThan(0);
    }
    const checked = await check(chained);
    expect(checked.levels.map(({ left }) => left)).toEqual(levels.map(({ left }) => left));
  });

  test.each([
    { intersection: false, solver: false },
    { projection: false, throughDepth: 3 },
  ])("the checker leaves the same elements as a refinement with %o", async (methods) => {
    const certificate = join(scratch(), "proof");
    const { levels } = await refine(run, { throughDepth: 6, saving: 2, certificate, ...methods });
    expect(leftIn((await check(certificate)).levels)).toEqual(leftIn(levels));
    expect(levels[0].depth).toBe(methods.projection === false ? 3 : 2);
  });

  test("a saving that cannot be had is not proved, and the bound that is given is true", async () => {
    expect(await refine(run, { saving: 4 })).toMatchObject({
      proved: false,
      bound: 11,
      problem: expect.stringMatching(/needs more than 10/),
    });
  });

  test.each([
    [{ intersection: false }, ["start", "solver"]],
    [{ solver: false }, ["start", "intersection"]],
  ])("one coset, with %o", async (methods, used) => {
    const word = [3, 0, 6, 3, 2, 7];
    const most = Math.max(...distancesIn(word));
    const certificate = join(scratch(), "proof");
    const options = { coset: "R U F R U' F2", certificate, workers: 1, ...methods };
    const proved = await refine(run, { ...options, bound: most });
    expect(proved).toMatchObject({ proved: true, bound: most, assumptions: [] });
    expect(proved.levels[0].steps.map(({ method }) => method)).toEqual(used);
    expect(await refine(run, { ...options, bound: most - 1 })).toMatchObject({ proved: false, bound: 10 });
    expect(await check(certificate)).toMatchObject({ bound: 10, coset: "R U F R U' F2" });
  });

  function editWords(chunks, edit) {
    const writer = new WordListWriter();
    for (const list of edit([...readWordLists(chunks)])) {
      for (const word of list) writer.add(word);
      writer.endList();
    }
    chunks.splice(0, chunks.length, writer.finish());
  }

  const deepest = (certificate) => certificate.chains.at(-1);
  test.each([
    ["a lower claim", whole, (proof) => proof.bound--, /claims the bound 10, and proves 11/],
    ["a lower level", whole, (proof) => deepest(proof).bound--, /claims the bound 11, and proves 12/],
    ["a level less", whole, (proof) => proof.chains.pop() && proof.cosets.pop(), /do not add up/],
    [
      "a coset less",
      whole,
      (proof) => editWords(deepest(proof).levels[0], (lists) => lists.slice(1)),
      /not those at depth 10/,
    ],
    [
      "a word less",
      whole,
      (proof) => editWords(deepest(proof).levels[0], (lists) => lists.with(0, lists[0].slice(0, -1))),
      /proves 12/,
    ],
    [
      "another move",
      whole,
      (proof) => editWords(deepest(proof).levels[0], (lists) => lists.with(0, [...lists[0], [0]])),
      /does not lead/,
    ],
    [
      "a smaller subgroup",
      whole,
      (proof) => {
        const chunks = [proof.subgroup];
        editWords(chunks, ([words]) => [words.slice(0, -1)]);
        proof.subgroup = chunks[0];
      },
      /have no word/,
    ],
    [
      "a child less",
      chained,
      (proof) => editWords(proof.chains[0].levels[1], (lists) => lists.slice(0, -1)),
      /end too soon/,
    ],
    [
      "an empty level",
      whole,
      (proof) => {
        const chunks = [proof.subgroup];
        editWords(chunks, () => []);
        proof.chains.push({ depth: 10, bound: 0, levels: [chunks] });
      },
      /not those at depth 10/,
    ],
    [
      "the last two levels as one",
      whole,
      (proof) => proof.chains.pop() && proof.cosets.push(proof.cosets.pop() + proof.cosets.pop()),
      /deeper than 9/,
    ],
    ["a level of no cosets", whole, (proof) => proof.cosets.push(0n), /no cosets at depth 11/],
    [
      "no levels",
      whole,
      (proof) => Object.assign(proof, { cosets: [], chains: [] }),
      /first level is not the subgroup/,
    ],
    ["a claim beyond its levels", whole, (proof) => deepest(proof).depth++, /claim about depth 11/],
    [
      "a claim about one coset too",
      whole,
      (proof) => proof.chains.push({ ...deepest(proof), depth: null }),
      /mixes a claim/,
    ],
    [
      "a coset in the wrong level",
      whole,
      (proof) => proof.cosets.splice(7, 2, proof.cosets[7] + 1n, proof.cosets[8] - 1n),
      /miscounts the cosets at depth 7/,
    ],
    [
      "a field of its own",
      whole,
      (proof) => Object.assign(proof, { checked: true }),
      /altered, or no certificate/,
    ],
    ["an assumption", whole, (proof) => proof.assumptions.push("None"), /other assumptions/],
  ])("a certificate that is sealed again with %s is rejected", async (_, path, edit, cause) => {
    const certificate = readCertificate(path);
    edit(certificate);
    const altered = join(scratch(), "altered");
    writeFileSync(altered, CERTIFICATE_FORMAT.encode(certificate));
    const error = await check(altered).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ProofError);
    expect(error.message).toMatch(cause);
  });
});
