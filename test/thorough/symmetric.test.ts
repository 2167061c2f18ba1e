import { expect, test } from "vitest";
import { MiB } from "../../src/base/units.js";
import { Workspace } from "../../src/base/workspace.js";
import {
  membersPerBucket,
  prefixesFor,
  SHORT_LENGTH,
  ShortMembers,
  SubgroupSearch,
} from "../../src/counts/subgroup-search/index.js";
import { elapsedSeconds, levelSeconds } from "../../src/counts/symmetric/costs.js";
import { typeNamed } from "../../src/counts/symmetric/index.js";
import { subgroupWith } from "../../src/counts/symmetric/subgroups.js";
import {
  applyMoves,
  readPosition,
  SOLVED,
  SYMMETRIES,
  symmetriesOf,
  toFacelets,
} from "../../src/cube/index.js";
import { conjugate, identity, invert, keyOf, multiply } from "../../src/group/index.js";
import { classify, countSymmetric, symmetryTypes } from "../../src/index.js";
import { positionsWithin } from "../support/plain-cube.js";
import { SYMMETRIC_POSITIONS, SYMMETRIC_TYPES } from "../support/published-counts.js";
import { abortWhen, newRun } from "../support/runs.js";
import { byDepth, rowsOf } from "../support/symmetric-rows.js";

const SUPERFLIP = "U R2 F B R B2 R U2 L B2 R U' D' R2 F R' L B2 U2 F2";

test.each([
  [SUPERFLIP, "Oh", 48, true],
  ["U", "C4", 4, true],
  ["U2", "C4v", 8, true],
  ["U D'", "C4h", 8, true],
  ["R U", "C1", 1, true],
  ["R U2 F", "C1", 1, true],
  ["R U F2", "C1", 1, false],
])("%s has the type %s", (moves, type, degree, antisymmetric) => {
  const found = classify(moves);
  expect(found).toMatchObject({ type, degree, antisymmetric });
  const image = conjugate(readPosition(moves), SYMMETRIES[29]);
  expect(classify(toFacelets(image))).toEqual(found);
  expect(classify(toFacelets(invert(image))).representative.modMInv).toBe(found.representative.modMInv);
});

test("the orders of Table 1 and the totals of Table 2 are computed", () => {
  const census = symmetryTypes();
  expect(census).toMatchObject({
    positions: 164_604_041_664n,
    modM: 6_859_192_484n,
    modMInv: 3_445_060_704n,
  });
  expect(census.types.slice(0, 6).map(({ type, order }) => [type, Number(order)])).toEqual([
    ["Ci", 45_864_714_240],
    ["Cs(a)", 18_345_885_696],
    ["Cs(b)", 424_673_280],
    ["C2(a)", 15_288_238_080],
    ["C2(b)", 2_548_039_680],
    ["C3", 3_779_136],
  ]);
});

test.each([
  ["Ci", "htm", 4],
  ["C2v(b)", "htm", 4],
  ["Cs(b)", "qtm", 4],
  ["C2(a)", "qtm", 5],
])("the coset solver finds the members of %s that a plain search does (%s)", (name, metric, length) => {
  const [group] = typeNamed(name).groups;
  const search = new SubgroupSearch(new Workspace(32 * MiB), subgroupWith(group), metric);
  const commutes = (position) =>
    group.every(
      (by) => keyOf(multiply(position, SYMMETRIES[by])) === keyOf(multiply(SYMMETRIES[by], position)),
    );
  const levels = positionsWithin(metric, length).map((level) => level.filter(commutes));
  const [nearer, wanted] = [levels.slice(0, -1).flat(), levels[length]].map(
    (members) => new Set(members.map((member) => search.classOf(member))),
  );
  const found = new Set();
  search.prepare(2);
  for (const prefix of prefixesFor(search.normalizer, metric, length)) {
    search.listWords(length, prefix, (word) => Boolean(found.add(search.classOf(applyMoves(SOLVED, word)))));
  }
  expect(new Set([...found].filter((number) => !nearer.has(number)))).toEqual(wanted);
  const members = new Set(
    [...wanted].flatMap((number) => {
      const member = search.memberAt(number);
      expect(symmetriesOf(member)).toEqual(expect.arrayContaining(group));
      return search.normalizer.flatMap((by) =>
        [member, invert(member)].map((either) => keyOf(conjugate(either, SYMMETRIES[by]))),
      );
    }),
  );
  expect(members).toEqual(new Set(levels[length].map(keyOf)));
  expect([search.classOf(SOLVED) >= 0, search.classOf(readPosition("R U"))]).toEqual([true, -1]);
});

test("Table 2 comes out the same when it is stopped, continued and extended, in several rounds", async () => {
  const options = { run: newRun(), tuning: { spillBytes: 1000, sweepTaskSeconds: 0.001 } };
  const stop = abortWhen((event) => event.type === "progress" && event.depth === 6 && event.fraction > 0);
  await expect(countSymmetric({ ...options, depth: 7, ...stop })).rejects.toThrow(/abort/);
  expect(rowsOf(await countSymmetric({ ...options, depth: 8 }))).toEqual(SYMMETRIC_POSITIONS.htm.slice(0, 9));
  expect(await countSymmetric({ ...options, depth: 3 })).toMatchObject({
    complete: false,
    total: 382n,
    levels: identity(4).map((depth) => ({ depth })),
  });
  await expect(countSymmetric({ ...options, metric: "qtm" })).rejects.toThrow(
    /holds a count of all types in htm/,
  );
});

test("Table 3 comes out, to a depth at which both heads and tails that begin with a short member are left out", async () => {
  expect(rowsOf(await countSymmetric({ depth: 12, metric: "qtm", run: newRun() }))).toEqual(
    SYMMETRIC_POSITIONS.qtm.slice(0, 13),
  );
});

test.each([
  ["C2(a)", "htm", 7, 3],
  ["Cs(a)", "qtm", 10, 5],
  ["C2v(a1)", "htm", 8, 4],
])("the prepass of %s makes up for the sequences that are left out (%s)", (name, metric, depth, tail) => {
  const subgroup = subgroupWith(typeNamed(name).groups[0]);
  const workspace = new Workspace(64 * MiB);
  const search = new SubgroupSearch(workspace, subgroup, metric);
  const [offset, shortMembers] = [workspace.allocate(4), new ShortMembers(subgroup.generators, metric)];
  const collecting = (found) => (buckets, offsets, count) => {
    for (let at = 0; at < count; at++)
      found.add(workspace.u32[buckets / 4 + at] * membersPerBucket() + workspace.u32[offsets / 4 + at]);
    return true;
  };
  const classesAt = (length, skipped) => {
    const found = new Set();
    search.prepare(Math.min(tail, Math.floor(length / 2)), skipped);
    for (const prefix of prefixesFor(search.normalizer, metric, length))
      search.listClasses(length, prefix, collecting(found));
    return found;
  };
  const [whole, found] = [classesAt(depth), classesAt(depth, shortMembers)];
  const missed = [...whole].filter((number) => !found.has(number));
  workspace.u32[offset / 4] = 0;
  const nearer = new Set();
  for (let length = depth - 1; length >= depth - SHORT_LENGTH[metric]; length--) {
    const level = classesAt(length);
    search.forget();
    for (const number of level) {
      nearer.add(number);
      search.listProducts(number, offset, 1, shortMembers.ofLength(depth - length), collecting(found));
    }
  }
  expect(missed.length).toBeGreaterThan(0);
  expect(missed.filter((number) => !found.has(number) && !nearer.has(number))).toEqual([]);
});

test.each([
  ["C2h(a)", "C_2h_(a)"],
  ["Th", "th"],
])("one type, %s, has its own columns", async (type, spelling) => {
  const result = await countSymmetric({ type: spelling, depth: 9, run: newRun() });
  expect(byDepth(result)).toEqual(
    Object.fromEntries(Object.entries(SYMMETRIC_TYPES[type]).filter(([depth]) => Number(depth) <= 9)),
  );
});

test("an unknown type gets the list of known ones", async () => {
  await expect(countSymmetric({ type: "D3e" })).rejects.toThrow(
    /Unknown type "D3e"\. Did you mean D3.*Ci, Cs\(a\).*Oh\./,
  );
});

test("a count that its disk stops has the levels that it has finished", async () => {
  const run = newRun();
  await countSymmetric({ depth: 4, run });
  const { distribution } = await countSymmetric({ depth: 11, run, disk: "1MiB" }).catch((stop) => stop);
  expect(rowsOf(distribution)).toEqual(SYMMETRIC_POSITIONS.htm.slice(0, 5));
});

test("a forecast continues the last growth of its parity, and takes the pace from the products that were made", () => {
  const plain = { metric: "qtm", normalizerOrder: 16, degree: 2, keyOrder: 1, workers: 2, tailBytes: 2e9 };
  const shapeAt = (pace) => ({
    ...plain,
    efforts: [2e3, 3e5, 9e4, 4e6].map((products, place) => ({
      length: 13 + place,
      products,
      seconds: pace * levelSeconds(plain, 13 + place, products),
    })),
  });
  expect(levelSeconds(shapeAt(1), 17)).toBeCloseTo(levelSeconds(plain, 17, 9e4 * 45));
  const unmeasured = elapsedSeconds([{ ...plain, efforts: [] }], 100);
  expect(elapsedSeconds([shapeAt(3)], 100)).toBeCloseTo(3 * unmeasured);
});
