import { expect, test } from "vitest";
import { Compilation } from "../../enumerators/compiler/index.js";
import { CandidateLister } from "../../enumerators/compiler/indexed/candidates.js";
import { kindClassesByOrbits } from "../../enumerators/compiler/indexed/kind-classes.js";
import { assignmentOf } from "../../enumerators/compiler/indexed/split.js";
import { openSpace, specify } from "../../enumerators/index.js";
import { indexSize } from "../../src/base/layout/index.js";
import { MapCache } from "../../src/engine/tasks/map-cache.js";
import { enumerate, plan, verify } from "../../src/index.js";
import { environmentWith, NO_CACHE } from "../support/random-searches.js";
import { twistedRing, twistedRingFile } from "../support/rings.js";
import { columns, inline, unreduced } from "../support/runs.js";
import { SimulatedDisk } from "../support/simulated-disk.js";
import { expectSameAsWholeStates } from "../support/whole-states.js";

const OPTIONS = { metric: "qtm", symmetry: "full" };

test("each split in which two classes give their twists to different coordinates agrees with a plain search", async () => {
  const ring = { pieces: 6, orientations: 3, cycled: 5 };
  const expected = [];
  for (const { depth } of twistedRing(ring).search(OPTIONS, 1e6).values())
    expected[depth] = (expected[depth] ?? 0) + 1;
  const file = twistedRingFile(ring);
  const spec = specify(file, OPTIONS);
  const { core } = new Compilation({ definition: spec.definition }, spec).reduced({});
  const [kindClasses] = kindClassesByOrbits(core);
  expect(kindClasses).toHaveLength(2);
  const splits = new Map(
    new CandidateLister(core, null)
      .candidatesFor(kindClasses)
      .map(({ split }) => [`${split.get(0)}`, split.get(0)]),
  );
  const mixed = [...splits.values()].filter((split) => {
    const [even, odd] = split.map(assignmentOf);
    const isApart = [even, odd].some(({ identity, orientation }) => identity !== orientation);
    return isApart && even.orientation !== odd.orientation;
  });
  expect(mixed.length).toBeGreaterThan(20);
  for (const [seed, split] of mixed.entries()) {
    const environment = environmentWith((own) => ({ ...own, indexing: { split: [split] } }));
    const method = seed % 3 ? "blocked" : "ddd";
    const result = await enumerate(file, { ...OPTIONS, environment, run: "/run", method });
    expect(unreduced(result), `${split}`).toEqual(expected);
    expect((await verify("/run", { environment, samples: 2, seed })).problems).toEqual([]);
  }
});

test.each([
  { pieces: 8, orientations: 5 },
  { pieces: 8, orientations: 6 },
  { pieces: 10, orientations: 4 },
])("the symmetries of $pieces pieces with $orientations orientations leave large blocks", async (ring) => {
  const file = twistedRingFile(ring);
  const { layout, symmetryCount, size } = openSpace(specify(file, OPTIONS), NO_CACHE);
  expect(symmetryCount).toBe(ring.pieces);
  expect(layout.blockSize).toBeGreaterThan(300_000);
  expect((indexSize(layout) * symmetryCount) / Number(size)).toBeLessThan(2);
  await expectSameAsWholeStates(file, { ...OPTIONS, depth: 5 }, "blocked");
});

test.each([
  { pieces: 7, orientations: 5, step: 1, cycled: 4, coordinate: "rows" },
  { pieces: 7, orientations: 8, step: 1, cycled: 3, coordinate: "columns" },
])(
  "the rotations of $pieces pieces with $orientations orientations leave only $coordinate, whose maps the pulls share",
  async ({ coordinate, ...ring }) => {
    const file = twistedRingFile(ring);
    const { blocks, spec } = openSpace(specify(file, OPTIONS), NO_CACHE, undefined, { wantsBlocks: true });
    expect(MapCache.sharedMapsOf(blocks)).toMatchObject({ coordinate });
    const search = (method, environment) =>
      enumerate(file, { ...OPTIONS, depth: 6, run: "/run", method, environment });
    const pulled = await search(
      "blocked",
      environmentWith(() => spec),
    );
    expect(columns(pulled)).toEqual(columns(await search("wide", environmentWith())));
  },
);

/** The rotations of 13 beads leave neither a split nor fibres, and the search without them takes about 3 GiB. */
const SLOWED_RING = { pieces: 13, orientations: 1, step: 1, cycled: 3 };
const QUICKER_WITHOUT = /With --symmetry none the search would take about \d/;

function onLargeDisk(options) {
  const disk = new SimulatedDisk();
  disk.capacity = 2 ** 40;
  return { ...OPTIONS, run: "/run", environment: inline(disk), ...options };
}

test("a plan says that a search would be far quicker without symmetry, if that one would fit the disk", async () => {
  const adviceOn = async (ring, options) => (await plan(twistedRingFile(ring), onLargeDisk(options))).advice;
  expect(await adviceOn(SLOWED_RING)).toMatch(QUICKER_WITHOUT);
  expect(await adviceOn(SLOWED_RING, { disk: "1GiB" })).toBeUndefined();
  expect(await adviceOn({ pieces: 8, orientations: 6 })).toBeUndefined();
});

test("a search says so too before its first level, and keeps its symmetries", async () => {
  const [stop, notes] = [new AbortController(), []];
  let level;
  const onEvent = (event) => {
    if (event.type === "note") notes.push(event.message);
    if (event.type !== "level" || event.depth !== 1) return;
    level = event;
    stop.abort();
  };
  const options = onLargeDisk({ onEvent, signal: stop.signal });
  await expect(enumerate(twistedRingFile(SLOWED_RING), options)).rejects.toThrow();
  expect(notes).toContainEqual(expect.stringMatching(QUICKER_WITHOUT));
  expect(level.count).toBeLessThan(level.unreduced);
});
