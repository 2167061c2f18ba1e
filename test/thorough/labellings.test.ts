import { expect, test } from "vitest";
import { Compilation, transformed } from "../../enumerators/compiler/index.js";
import { labelledReachableSet } from "../../enumerators/compiler/piece-chain.js";
import { openSpace, specify } from "../../enumerators/index.js";
import { sum } from "../../src/base/arithmetic.js";
import { indexSize } from "../../src/base/layout/index.js";
import { identity, WorkLimit } from "../../src/group/index.js";
import { enumerate, query, verify } from "../../src/index.js";
import { linearGroupFile } from "../support/linear-groups.js";
import { environmentWith, NO_CACHE, randomSearch } from "../support/random-searches.js";
import { beadFile } from "../support/rings.js";
import { columns, newRun, seeded } from "../support/runs.js";
import { expectSameAsWholeStates } from "../support/whole-states.js";

function coreOf(file, options) {
  const spec = specify(file, options);
  return new Compilation({ definition: spec.definition }, spec).reduced({}).core;
}

function plainStates({ starts, moves }) {
  const states = new Map(starts.map((start) => [String(start), start]));
  for (const state of states.values())
    for (const next of moves.map(([{ transform }]) => transformed(state, transform)))
      states.set(String(next), next);
  return states;
}

test.each(identity(12))("the labellings of random colouring %i give its states, and no others", (seed) => {
  const random = seeded(seed + 1);
  const group = seed % 2 ? { dimension: 4, prime: 2 } : { dimension: 3, prime: 3 };
  const colourOf = () => Math.floor(random() * (2 + (seed % 3)));
  const core = coreOf(linearGroupFile({ ...group, pairs: "ring", colourOf }), {});
  const states = plainStates(core);
  const { size, contains } = labelledReachableSet(core, new WorkLimit());
  expect(Number(size)).toBe(states.size);
  const shuffles = identity(300).map(() =>
    core.starts[0]
      .map((colour) => ({ colour, key: random() }))
      .sort((a, b) => a.key - b.key)
      .map(({ colour }) => colour),
  );
  const tried = [...shuffles, ...[...states.values()].slice(-100)];
  expect(tried.map(contains)).toEqual(tried.map((state) => states.has(String(state))));
});

test("the labellings count the states of random puzzles, with twists and several starts", () => {
  let counted = 0;
  for (const seed of identity(150)) {
    const { file, options, states } = randomSearch(7000 + seed);
    const found = labelledReachableSet(coreOf(file, options), new WorkLimit());
    if (!found) continue;
    expect(Number(found.size), `seed ${seed}`).toBe(states.size);
    counted++;
  }
  expect(counted).toBeGreaterThan(40);
});

const weightOf = (vector) => sum(vector, (value) => Number(value > 0));

test.each([
  { colours: "weights", pairs: "all", colourOf: weightOf },
  { colours: "basis vectors", pairs: "all", colourOf: (vector) => weightOf(vector) === 1 },
  {
    colours: "colours that the symmetries exchange",
    pairs: "ring",
    colourOf: (vector) => (weightOf(vector) === 1 ? vector.indexOf(1) % 2 : -1),
  },
])(
  "a chain of $colours counts as whole states do, with leads of every length",
  async ({ colours: _, ...group }) => {
    const file = linearGroupFile({ dimension: 4, prime: 2, ...group });
    for (const symmetry of ["none", "full"]) {
      const options = { metric: "qtm", symmetry, run: "/run" };
      const whole = await enumerate(file, { ...options, method: "wide", environment: environmentWith() });
      for (const leadDigits of identity(5)) {
        const indexing = { ranking: "chain", leadDigits };
        const { compiled, symmetryCount } = openSpace({ ...specify(file, options), indexing }, NO_CACHE);
        expect(compiled.chain.images.length).toBeGreaterThan(symmetryCount);
        expect(symmetryCount > 1).toBe(symmetry === "full");
        const environment = environmentWith((spec) => ({ ...spec, indexing }));
        expect(columns(await enumerate(file, { ...options, environment }))).toEqual(columns(whole));
        expect((await verify("/run", { environment, seed: 1 })).problems).toEqual([]);
      }
    }
  },
);

/** M24 permutes the projective line mod 23. Two fractional maps and one more generate it. */
function mathieuFile(colourCount) {
  const points = identity(24);
  const power = (base, exponent) => identity(exponent).reduce((product) => (product * base) % 23, 1);
  const shift = points.map((x) => (x === 23 ? x : (x + 1) % 23));
  const inversion = points.map((x) => (x === 23 ? 0 : x === 0 ? 23 : 23 - power(x, 21)));
  // Squares go to a ninth of their cube, and the others to nine times it.
  const cubing = points.map((x) => (x === 23 ? x : (power(x, 3) * (power(x, 11) === 1 ? 18 : 9)) % 23));
  const colours = points.map((x) => Math.floor((x * colourCount) / 24));
  return beadFile(colours, [shift, inversion, cubing]);
}

test.each([3, 4, 12])(
  "M24 on beads of %i colours has an exact size and a tight index",
  async (colourCount) => {
    const file = mathieuFile(colourCount);
    const { size, isSizeExact, layout } = openSpace(specify(file, { metric: "qtm" }), NO_CACHE);
    expect([size, isSizeExact]).toEqual([24n * 23n * 22n * 21n * 20n * 48n, true]);
    expect(indexSize(layout) / Number(size)).toBeLessThan(2);
    await expectSameAsWholeStates(file, { metric: "qtm", depth: 8 });
  },
);

test("a query of a coloured M24 finds a path, and refuses an arrangement that the group cannot give", async () => {
  const [file, run] = [mathieuFile(4), newRun()];
  await enumerate(file, { metric: "qtm", depth: 5, method: "ddd", run });
  expect(await query(run, "Maa Mac Mab")).toMatchObject({ depth: 3 });
  const swapped = identity(24)
    .map((x) => 1 + Math.floor(x / 6))
    .with(0, 4)
    .with(23, 1);
  await expect(query(run, `P ${swapped.join(" ")}`)).rejects.toThrow(/not in this space/);
});

test("a few beads under all the orders of a large orbit get no chain, which would take minutes to build", () => {
  const places = identity(450);
  const moves = [places.map((place) => (place + 1) % 450), places.with(0, 1).with(1, 0)];
  const file = beadFile(
    places.map((place) => Number(place < 3)),
    moves,
  );
  const { spec, size } = openSpace(specify(file, { metric: "qtm" }), NO_CACHE, undefined, {
    mustBeQuick: true,
  });
  expect([spec.indexing.ranking, size]).toEqual(["arrangements", (450n * 449n * 448n) / 6n]);
});
