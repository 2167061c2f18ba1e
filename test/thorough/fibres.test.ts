import { expect, test } from "vitest";
import { TwistNumbering } from "../../enumerators/compiler/fibred/twists.js";
import { Compilation } from "../../enumerators/compiler/index.js";
import { openSpace, specify } from "../../enumerators/index.js";
import { CHUNK_ENTRIES, indexSize, numberOfIndex } from "../../src/base/layout/index.js";
import { MiB } from "../../src/base/units.js";
import { Workspace } from "../../src/base/workspace.js";
import { identity } from "../../src/group/index.js";
import { enumerate, plan, verify } from "../../src/index.js";
import { randomIndexing } from "../support/random-indexings.js";
import { PlainPuzzle, writeScratch } from "../support/random-puzzles.js";
import { environmentWith, NO_CACHE } from "../support/random-searches.js";
import { twistedRing, twistedRingFile } from "../support/rings.js";
import {
  columns,
  filesUnder,
  flipBit,
  inline,
  levelDigests,
  manifestOf,
  newRun,
  seeded,
  unreduced,
} from "../support/runs.js";

import { expectSameAsWholeStates } from "../support/whole-states.js";

const CASES = Number(process.env.SCHREIER_RANDOM_PUZZLES ?? 60);
const OPTIONS = { metric: "qtm", symmetry: "full" };
const seen = new Set();

/**
 * Each orbit is a ring, and the puzzle has its moves at every place. Each slot then gets its own idea of an untwisted
 * piece, which makes the symmetries twist each kind differently.
 */
function randomRings(random, { lengths, turns }) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const length = pick(lengths);
  const puzzle = new PlainPuzzle(
    identity(pick([1, 1, 2])).map(() => ({ pieces: length, turns: pick(turns) })),
  );
  const { slots, orbits, unit } = puzzle;
  const twistsBy = (twistOf) => ({
    ...unit,
    turns: slots.map((orbit, slot) => twistOf(orbits[orbit].turns, slot)),
  });
  const rotation = { ...unit, pieces: slots.map((orbit, slot) => orbit * length + ((slot + 1) % length)) };
  const gauge = twistsBy((modulus) => Math.floor(random() * modulus));
  const conjugate = (move, by) => puzzle.compose(puzzle.compose(puzzle.powers(by).at(-1) ?? unit, move), by);
  const cycled = pick([2, 3]);
  const cycle = {
    ...unit,
    pieces: unit.pieces.map((slot) =>
      slot % length < cycled ? slot - (slot % length) + (((slot % length) + 1) % cycled) : slot,
    ),
  };
  const twist = pick([
    twistsBy((modulus, slot) => [1, modulus - 1][slot % length] % modulus || 0),
    twistsBy((modulus, slot) => Number(slot === 0) % modulus),
    twistsBy((modulus) => Math.floor(random() * modulus)),
  ]);
  const isApart = random() < 0.4 && puzzle.powers(twist).length > 0;
  let moves = isApart ? [cycle, twist] : [puzzle.compose(cycle, twist)];
  const isRegauged = random() < 0.5;
  for (let place = 0; place < length; place++) {
    for (const move of moves) {
      const name = `M${String.fromCharCode(97 + puzzle.moves.size)}`;
      puzzle.moves.set(name, isRegauged ? conjugate(move, gauge) : move);
    }
    moves = moves.map((move) => conjugate(move, rotation));
  }
  if (length % 2 === 0 && random() < 0.5)
    puzzle.solved = { ...unit, pieces: slots.map((orbit, slot) => orbit * length + (slot % 2)) };
  return puzzle;
}

/** Draws puzzles until one can have fibres, and `suits` it. */
function randomFibredSpace(random, sizes, suits) {
  for (;;) {
    const puzzle = randomRings(random, sizes);
    const file = writeScratch("rings.tws", puzzle.toTws());
    const spec = specify(file, OPTIONS);
    const indexing = randomIndexing(spec, random() < 0.5 ? "fibres" : "fibres in thresholds", random);
    const space = indexing && openSpace({ ...spec, indexing }, NO_CACHE);
    if (!space || !suits(space)) continue;
    const { core } = new Compilation({ definition: spec.definition }, spec).reduced(indexing);
    const { size, digits, implied } = TwistNumbering.of(core);
    if (size < digits.reduce((count, { orientations }) => count * orientations, 1)) seen.add("a short digit");
    if (new Set(digits.map(({ orientations }) => orientations)).size > 1) seen.add("two radixes");
    if (core.orbits.some(({ orientations }) => orientations === 1)) seen.add("an orbit without twists");
    if (core.orbits.some(({ kinds, pieces }) => kinds.length < pieces)) seen.add("identical pieces");
    seen.add(`${implied.length} sums`);
    const twistsKindsUnalike = core.symmetries.some(({ tables }) => {
      const { kinds, orientations } = core.orbits[0];
      return new Set(kinds.map(({ first }) => tables[0][first] % orientations)).size > 1;
    });
    if (twistsKindsUnalike) seen.add("kinds twisted unalike");
    return { puzzle, file, indexing, space };
  }
}

test.each(identity(CASES))("the fibres of random rings %i count as a plain search does", async (seed) => {
  const sizes = { lengths: [3, 4, 5], turns: [1, 2, 2, 3, 4, 5] };
  const { puzzle, file, indexing } = randomFibredSpace(
    seeded(7919 * seed + 1),
    sizes,
    ({ size }) => size < 20_000,
  );
  const expected = [];
  for (const { depth } of puzzle.search(OPTIONS, 20_000).values())
    expected[depth] = (expected[depth] ?? 0) + 1;
  const whole = await enumerate(file, {
    ...OPTIONS,
    run: "/run",
    method: "wide",
    environment: environmentWith(),
  });
  expect(unreduced(whole)).toEqual(expected);
  for (const method of ["ddd", "blocked"]) {
    const environment = environmentWith((spec) => ({ ...spec, indexing }));
    const result = await enumerate(file, { ...OPTIONS, run: "/run", method, environment });
    expect(columns(result), method).toEqual(columns(whole));
    expect((await verify("/run", { environment, samples: 2, seed })).problems).toEqual([]);
  }
});

test.each(identity(CASES / 2))(
  "the kernel of large random rings %i agrees with their plain states",
  (seed) => {
    const random = seeded(104_729 * seed + 1);
    const sizes = { lengths: [5, 6, 7, 8], turns: [1, 2, 3, 6, 7, 11, 15, 16, 17, 33] };
    const { space } = randomFibredSpace(random, sizes, ({ size }) => size > 1e6 && size < 2 ** 44);
    const { puzzle, layout, moveNames } = space;
    const workspace = new Workspace(space.multiplierBytes + MiB);
    const multiplier = space.createMultiplier(workspace);
    let state = puzzle.starts[0];
    for (let step = 0; step < 200; step++)
      state = puzzle.apply(state, Math.floor(random() * moveNames.length));
    const { bucket, block, entry } = puzzle.indexOf(state);
    const entries = identity(100).map((place) => Math.max(0, entry - 7 * (99 - place)));
    const list = {
      bucket,
      block,
      entries: workspace.copyIn(Uint32Array.from(entries)),
      count: entries.length,
    };
    const [buckets, offsets] = [0, 0].map(() => workspace.allocate(4 * CHUNK_ENTRIES));
    const products = moveNames.flatMap((_, move) => {
      const plain = entries.map((one) =>
        numberOfIndex(
          layout,
          puzzle.indexOf(puzzle.apply(puzzle.stateAt({ bucket, block, entry: one }), move)),
        ),
      );
      expect(multiplier.multiply(list, move, buckets, offsets)).toBe(entries.length);
      const found = entries.map((_, place) =>
        numberOfIndex(layout, {
          bucket: workspace.u32[buckets / 4 + place],
          block: 0,
          entry: workspace.u32[offsets / 4 + place],
        }),
      );
      expect(found).toEqual(plain);
      return plain;
    });

    // The window begins or ends at a product, and so cuts its fibre.
    const edge = products[Math.floor(random() * products.length)];
    const [from, to] = seed % 2 ? [edge, edge + 2 ** 20] : [Math.max(0, edge - 2 ** 20), edge];
    const guarded = workspace.allocateZeroed(2 ** 18);
    multiplier.markProducts(list, { from, to, bitmap: guarded + 2 ** 16 });
    const marked = [...workspace.bytes(guarded, 2 ** 18).entries()]
      .filter(([, byte]) => byte > 0)
      .flatMap(([at, byte]) =>
        identity(8).flatMap((bit) => (byte & (1 << bit) ? from + 8 * at + bit - 2 ** 19 : [])),
      );
    expect(marked).toEqual(
      [...new Set(products)].filter((one) => one >= from && one < to).sort((a, b) => a - b),
    );

    const classes = entries
      .map((one) => ({ one, ...puzzle.classifyPlainly(puzzle.stateAt({ bucket, block, entry: one })) }))
      .filter(
        ({ one, index }) =>
          numberOfIndex(layout, index) === numberOfIndex(layout, { bucket, block, entry: one }),
      );
    expect(multiplier.reduce(list)).toEqual({
      count: classes.length,
      unreduced: classes.reduce((total, { size }) => total + size, 0),
    });
    if (space.fibres.size > 2 ** 24) seen.add("a vast fibre");
  },
);

test("the random rings covered every kind of fibre", () => {
  expect([...seen].sort()).toEqual([
    "0 sums",
    "1 sums",
    "2 sums",
    "a short digit",
    "a vast fibre",
    "an orbit without twists",
    "identical pieces",
    "kinds twisted unalike",
    "two radixes",
  ]);
});

const ringFile = (pieces, orientations) => twistedRingFile({ pieces, orientations, step: 1, cycled: 3 });

test.each([
  [7, 7],
  [9, 5],
  [10, 5],
  [11, 2],
  [12, 3],
])("a ring of %i pieces with %i orientations has fibres, and a tight index", (pieces, orientations) => {
  const { fibres, layout, symmetryCount, size } = openSpace(
    specify(ringFile(pieces, orientations), OPTIONS),
    NO_CACHE,
  );
  expect(fibres.size).toBe(orientations ** (pieces - 1));
  expect((indexSize(layout) * symmetryCount) / Number(size)).toBeLessThan(2);
});

test("a fibre may have 2^28 states of 16 orientations, and fewer of more orientations", async () => {
  const fibresOf = (file) => openSpace(specify(file, OPTIONS), NO_CACHE).fibres;
  // Each move twists only one piece, so all seven have a digit.
  const puzzle = twistedRing({ pieces: 7, orientations: 16, step: 1, cycled: 3 });
  for (const move of puzzle.moves.values()) move.turns = move.turns.map((turn) => Number(turn === 1));
  const file = writeScratch("free-twists.tws", puzzle.toTws());
  expect(fibresOf(file).size).toBe(2 ** 28);
  expect([ringFile(7, 24), ringFile(9, 13)].map(fibresOf)).toEqual([undefined, undefined]);
  await expectSameAsWholeStates(file, { ...OPTIONS, depth: 4 });
});

test.each([
  { pieces: 7, turns: 23, digits: 6 },
  { pieces: 4, turns: 127, digits: 3 },
  { pieces: 5, turns: 32, digits: 4 },
])(
  "the fibres of $pieces pieces with $turns orientations count as whole states do",
  async ({ pieces, turns, digits }) => {
    const file = ringFile(pieces, turns);
    const indexing = { ranking: "arrangements", hasFibres: true };
    expect(openSpace({ ...specify(file, OPTIONS), indexing }, NO_CACHE).fibres.size).toBe(turns ** digits);
    const search = (environment, method) =>
      enumerate(file, { ...OPTIONS, run: "/run", depth: 5, environment, method });
    const whole = await search(environmentWith(), "wide");
    for (const method of ["ddd", "blocked"])
      expect(
        columns(
          await search(
            environmentWith((spec) => ({ ...spec, indexing })),
            method,
          ),
        ),
      ).toEqual(columns(whole));
  },
);

test("a thread with little memory pushes into several windows, and stores what ddd does", async () => {
  const [file, spilled, pushed] = [ringFile(8, 5), newRun(), newRun()];
  await enumerate(file, { ...OPTIONS, depth: 7, method: "ddd", run: spilled });
  const environment = inline(undefined, 4 * MiB);
  await enumerate(file, { ...OPTIONS, depth: 7, method: "blocked", run: pushed, workers: 1, environment });
  const { levels, space } = manifestOf(pushed);
  expect(levels[7]).toMatchObject({ method: "blocked", runs: [{ from: 0 }] });
  expect(indexSize(openSpace(space, NO_CACHE).layout) / 8).toBeGreaterThan(3 * 4 * MiB);
  expect(levelDigests(pushed)).toEqual(levelDigests(spilled));
});

test("the large levels of fibres are pushed, and a damaged one is found again", async () => {
  const [file, run] = [ringFile(7, 7), newRun()];
  const result = await enumerate(file, { ...OPTIONS, run, tuning: { packRatio: Number.POSITIVE_INFINITY } });
  expect(unreduced(result)).toEqual(unreduced(await enumerate(file, { metric: "qtm", run: newRun() })));
  const { method, runs } = manifestOf(run).levels[10];
  expect(method).toBe("blocked");
  const digests = levelDigests(run);
  flipBit(filesUnder(run).find((path) => path.endsWith(runs[0].file)));
  expect(await verify(run, { repair: true, seed: 1 })).toMatchObject({
    ok: true,
    depth: result.levels.length - 1,
  });
  expect(levelDigests(run)).toEqual(digests);
});

test("a whole search whose fibres may not fit the disk gets a split, and finishes by the sieve", async () => {
  const search = (options) => enumerate("corners", { symmetry: "full", run: newRun(), ...options });
  const run = newRun();
  const [roomy, tight] = [await search({ run }), await search({ disk: "900KB" })];
  expect(manifestOf(run).space.indexing.hasFibres).toBe(true);
  expect(tight.levels.map(({ obtained }) => obtained)).toContain("sieve");
  expect(columns(tight)).toEqual(columns(roomy));
});

test("a search that will sieve or look ahead gets a split if there is one, and otherwise stores its fibres", async () => {
  const methodsOf = async (file, options) =>
    (await plan(file, { ...OPTIONS, run: newRun(), depth: 6, ...options })).levels.map(
      ({ method }) => method,
    );
  expect(openSpace(specify(ringFile(7, 6), OPTIONS), NO_CACHE).fibres).toBeDefined();
  expect(await methodsOf(ringFile(7, 6), { sieve: true })).toContain("sieve");
  expect(await methodsOf(ringFile(7, 6), { lookAhead: 1 })).toContain("look-ahead");
  expect((await methodsOf(ringFile(11, 2), { lookAhead: 6 })).at(-1)).toBe("blocked");
  await expect(methodsOf(ringFile(11, 2), { sieve: true })).rejects.toThrow(/has no blocks/);
});
