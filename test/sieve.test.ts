import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { Bitmaps, SegmentWriter, Store } from "../buckets/index.js";
import { farLevelsOf, RunDirectory } from "../checkpoints/index.js";
import { localFileSystem, unseal } from "../src/base/files/index.js";
import { KiB, MiB } from "../src/base/units.js";
import { Workspace } from "../src/base/workspace.js";
import { OutwardSearch } from "../src/engine/lookup/paths.js";
import { BlockLinks } from "../src/engine/sieve/block-links.js";
import { OrbitFinder } from "../src/engine/sieve/block-orbits.js";
import { formGroups } from "../src/engine/sieve/groups.js";
import {
  distribution,
  enumerate,
  extract,
  InputError,
  plan,
  query,
  queryAll,
  report,
  resume,
  status,
  verify,
} from "../src/index.js";
import { schreier } from "./support/program.js";
import { SQUARE_SUBGROUP_CLASSES, SQUARE_SUBGROUP_ELEMENTS } from "./support/published.js";
import {
  abortWhen,
  columns,
  editManifest,
  flipBit,
  inline,
  manifestOf,
  newRun,
  scratch,
  seeded,
  spaceOf,
  withLookup,
} from "./support/runs.js";
import { compareWithStored, order, waysOf } from "./support/sieving.js";
import { SimulatedDisk } from "./support/simulated-disk.js";

const CORNERS = "corner-square-cosets";
const environment = inline();
const symmetric = { symmetry: "full", environment };
const [stored, sieved] = [newRun(), newRun()];
let whole;
beforeAll(async () => {
  whole = await enumerate(CORNERS, { ...symmetric, run: stored });
  await enumerate(CORNERS, {
    ...symmetric,
    run: sieved,
    depth: 5,
    sieve: true,
    tuning: order("striking", 1),
  });
});

function copyOf(run) {
  const copy = newRun();
  cpSync(run, copy, { recursive: true });
  return copy;
}

describe("the sieve gives the counts and the last levels of the stored search", () => {
  test("in half turns, in each order, and where the space ends early", async () => {
    const results = await compareWithStored(CORNERS, { symmetry: "full" }, [
      [5, order("striking", 1, { spillBytes: 1 })],
      [6, order("direct", 0, { sieveGroupBlocks: 3 })],
      [7, order("striking", 1, { sieveGroupBlocks: 2 })],
      [9, order("direct", 1)],
    ]);
    expect(results.map(waysOf)).toEqual([
      "st st st st st st lo lo di si si",
      "st st st st st st st lo si si si",
      "st st st st st st st st lo lo si",
      "st st st st st st st st st st st",
    ]);
  });

  test("in quarter turns, from either side", async () => {
    const results = await compareWithStored(CORNERS, { symmetry: "full", metric: "qtm" }, [
      [6, order("one-sided", 2)],
      [7, order("one-sided", 0, { sieveGroupBlocks: 3 })],
      [7, order("one-sided", 1)],
    ]);
    for (const result of results) expect(waysOf(result)).toMatch(/st( lo)+ di( si)+$/);
  });

  test("from a run of the first format that stopped in the middle of a level", async () => {
    const run = copyOf(new URL("fixtures/run-v1-subgroup", import.meta.url));
    const result = await resume(run, { depth: 10, sieve: true, environment });
    expect(columns(result)).toEqual([SQUARE_SUBGROUP_CLASSES, SQUARE_SUBGROUP_ELEMENTS]);
    expect(result.levels.map(({ stored }) => stored).lastIndexOf(true)).toBe(10);
    expect((await verify(run, { seed: 1, samples: 3, environment })).problems).toEqual([]);
  });

  test("when it is stopped, and goes on with other groups", async () => {
    const run = newRun();
    const tuning = order("striking", 1, { checkpointSeconds: 0 });
    const stop = abortWhen(({ type }) => type === "checkpoint" && manifestOf(run).sieve?.fraction > 0);
    await expect(
      enumerate(CORNERS, { ...symmetric, ...stop, run, depth: 5, sieve: true, tuning }),
    ).rejects.toThrow(/abort/);
    expect(await status(run)).toMatchObject({ state: "stopped", inProgress: { depth: 7, method: "sieve" } });
    expect(columns(await resume(run, { environment, tuning: { sieveGroupBlocks: 1 } }))).toEqual(
      columns(whole),
    );
  });
});

test("half turns are found to close the blocks of the square cosets into two sides", () => {
  const space = spaceOf("square-cosets");
  const orbits = new OrbitFinder(BlockLinks.of(space)).within(6000);
  expect(orbits.closedMoves.map((move) => space.moveNames[move])).toEqual([
    "U2",
    "R2",
    "F2",
    "D2",
    "L2",
    "B2",
  ]);
  const sides = orbits.findSides();
  const first = [...sides.keys()].filter((orbit) => sides[orbit] === 0);
  const groups = formGroups(orbits, first, 6000);
  const blocks = groups.flatMap((group) => group.blocks);
  expect([blocks.length, new Set(blocks).size]).toEqual([space.usedBlocks / 2, space.usedBlocks / 2]);
  expect(Math.max(...groups.map((group) => group.blocks.length))).toBeLessThanOrEqual(6000);
});

test.each([
  [5, 1, 0],
  [3, 13, 4],
  [40, 256, 8],
])("the bitmaps of %i rows and %i columns agree with plain sets", (rowCount, columnCount, columnBits) => {
  const workspace = new Workspace(MiB);
  const bitmaps = new Bitmaps(workspace, { rowCount, columnCount, columnBits });
  const random = seeded(rowCount);
  const all = Array.from(
    { length: rowCount * columnCount },
    (_, at) => (Math.floor(at / columnCount) << columnBits) + (at % columnCount),
  );
  const marked = all.filter(() => random() < 0.4);
  const bitmap = workspace.allocateZeroed(bitmaps.bytes);
  Bitmaps.mark(workspace, bitmap, workspace.copyIn(Uint32Array.from(marked)), marked.length);
  const kept = (wanted) => {
    const entries = workspace.copyIn(Uint32Array.from(all));
    const keys = workspace.copyIn(Uint32Array.from(all, (entry) => entry + 77));
    return [
      ...workspace.words(
        entries,
        bitmaps.keepByKey(entries, keys, all.length, { bitmap, base: 77, wanted }, entries),
      ),
    ];
  };
  expect([bitmaps.count(bitmap), kept(1)]).toEqual([marked.length, marked]);
  bitmaps.complement(bitmap);
  expect([bitmaps.count(bitmap), kept(0)]).toEqual([all.length - marked.length, marked]);
});

describe("the planner", () => {
  const corners = (disk, options) => ({ run: "/run", environment: inline(disk), ...options });

  test("takes the sieve only where the levels do not fit, and plans its peak of disk", async () => {
    expect(waysOf(await plan(CORNERS, corners(new SimulatedDisk())))).toMatch(/^(st ?)+$/);
    const disk = new SimulatedDisk();
    const options = corners(disk, { disk: 400 * KiB });
    const planned = await plan(CORNERS, options);
    expect(planned.levels.at(-1)).toMatchObject({ method: "sieve", fits: true });
    const result = await enumerate(CORNERS, options);
    expect([result.complete, result.total, result.levels.at(-1).obtained]).toEqual([true, 918_540n, "sieve"]);
    expect(disk.peakBytes).toBeLessThanOrEqual(Math.max(...planned.levels.map(({ diskBytes }) => diskBytes)));
    expect((await plan(CORNERS, options)).levels).toEqual([]);
  });

  test("refuses a disk that no order fits, before any work, with one that does", async () => {
    const run = newRun();
    const options = { run, depth: 7, sieve: true, environment };
    const refusal = await enumerate(CORNERS, { ...options, disk: 256 * KiB }).catch((error) => error);
    expect([refusal instanceof InputError, existsSync(run)]).toEqual([true, false]);
    const [, disk] = /least .* --disk (\w+\.?\w+)/.exec(refusal.message);
    expect((await enumerate(CORNERS, { ...options, disk })).complete).toBe(true);
  });

  test.each([
    [CORNERS, { moves: "U,R", directed: true }, /is directed/],
    ["hanoi:4", {}, /has no blocks/],
    ["cube", {}, /whole states/],
    [CORNERS, { lookAhead: 1 }, /Leave out --look-ahead/],
  ])("refuses to sieve %s with %j", async (space, choices, cause) => {
    const run = newRun();
    await expect(enumerate(space, { ...choices, run, depth: 2, sieve: true, environment })).rejects.toThrow(
      cause,
    );
    expect(existsSync(run)).toBe(false);
  });
});

describe("a sieved run", () => {
  const collect = async (items) => {
    const all = [];
    for await (const item of items) all.push(item);
    return all;
  };

  test("is complete, has the newer format, and lists its far levels", async () => {
    const versionOf = (run) =>
      unseal("schreier-run", readFileSync(join(run, "checkpoints", "manifest.msgpack")), run).version;
    expect([stored, sieved].map(versionOf)).toEqual([1, 2]);
    expect(await status(sieved)).toMatchObject({ state: "finished", complete: true, depth: 5 });
    expect((await distribution(sieved)).antipodes).toHaveLength(3);
    const lines = await collect(extract(sieved, { depth: 10, environment }));
    expect(lines).toHaveLength(Number(whole.levels[10].count));
    for (const line of lines)
      expect([line.split(" ").length, (await query(stored, line, { environment })).depth]).toEqual([10, 10]);
    await expect(collect(extract(sieved, { depth: 8 }))).rejects.toThrow(/not stored.*lists depth 9 and 10/);
    const { out } = await report(sieved, { out: join(scratch(), "report.html") });
    expect(readFileSync(out, "utf8")).toMatch(/sieve: difference.*at depth 10, each with/s);
  });

  test("gives every position the depth that the stored run does", async () => {
    const random = seeded(15);
    const { moveNames } = spaceOf(CORNERS);
    const positions = Array.from({ length: 150 }, (_, trial) =>
      Array.from({ length: trial % 30 }, () => moveNames[Math.floor(random() * 18)]).join(" "),
    );
    positions.push(...whole.antipodes);
    const [answers, expected] = await Promise.all(
      [sieved, stored].map((run) => collect(queryAll(run, positions, { environment }))),
    );
    expect(answers.map(({ depth }) => depth)).toEqual(expected.map(({ depth }) => depth));
    expect(new Set(answers.map(({ depth }) => depth)).size).toBe(11);
    const undone = await collect(
      queryAll(
        stored,
        answers.map(({ input, solution }) => `${input} ${solution}`),
        { environment },
      ),
    );
    expect(undone.filter(({ depth }) => depth !== 0)).toEqual([]);
  });

  test("can be stored further", async () => {
    expect(await resume(copyOf(sieved), { sieve: false, depth: 99, environment })).toEqual(whole);
  });
});

describe("an exact query of an incomplete run", () => {
  const shallow = newRun();
  beforeAll(() => enumerate(CORNERS, { ...symmetric, run: shallow, depth: 3 }));

  test("searches only when it is asked to, and says how far it got in its time", async () => {
    const [deepest] = whole.antipodes;
    expect(await query(shallow, deepest, { environment })).toEqual({ depth: null, atLeast: 4 });
    expect(await query(shallow, deepest, { environment, exact: true, timeout: 1e-9 })).toEqual({
      depth: null,
      atLeast: 4,
      timedOut: true,
    });
    const seven = deepest.split(" ").slice(0, 7).join(" ");
    expect((await query(shallow, seven, { environment, exact: true })).depth).toBe(7);
  });

  test("goes on depth first when it can keep no more states", () => {
    withLookup(shallow, (lookup) => {
      const state = lookup.space.puzzle.read(whole.antipodes[0].split(" ").slice(0, 6).join(" "));
      for (const kept of [1, 30, 1000]) {
        const { atLeast, meeting } = new OutwardSearch(lookup, state, kept).runAtOnce(10);
        expect([atLeast, meeting.moves.length]).toEqual([6, 3]);
      }
    });
  });

  test("takes a file, and answers each line in its place", async () => {
    const file = join(scratch(), "positions.txt");
    writeFileSync(file, "\ufeffR U\r\n# a comment\r\nR X\r\n\r\nR U F D L\r\n");
    const { status: exit, stdout } = await schreier("query", shallow, "--file", file, "--exact", "--json");
    const five = await query(stored, "R U F D L", { environment });
    expect(exit).toBe(2);
    expect(
      stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toMatchObject([
      { input: "R U", depth: 2 },
      { input: "R X", cause: "input" },
      { input: "R U F D L", depth: five.depth },
    ]);
  });
});

describe("verify", () => {
  const options = { environment, seed: 1 };
  // Depth 7 is counted, depth 8 is a difference, and the last two are listed.
  const sieved = newRun();
  beforeAll(() =>
    enumerate(CORNERS, { ...symmetric, run: sieved, depth: 6, sieve: true, tuning: order("striking", 0) }),
  );
  const indexesAt = (depth) => withLookup(stored, (lookup) => [...lookup.indexesAt(depth)]);
  const { puzzle } = spaceOf(CORNERS, { symmetry: "full" });
  const isPlain = (index) => puzzle.classifyPlainly(puzzle.stateAt(index)).size === 48;

  /** Writes a far level anew, with sound checksums, and gives the manifest the counts of the old one. */
  async function rewrite(run, depth, indexes) {
    const { layout } = spaceOf(CORNERS, { symmetry: "full" });
    const workspace = new Workspace(8 * MiB);
    const store = new Store(
      localFileSystem,
      new RunDirectory(localFileSystem, run).buckets,
      layout,
      workspace,
    );
    const writer = new SegmentWriter(store, `d${depth}-b0-abc.run`, { from: 0, to: layout.bucketCount }, MiB);
    for (let bucket = 0; bucket < layout.bucketCount; bucket++) {
      for (let block = 0; block < layout.blocksPerBucket; block++) {
        const entries = indexes
          .filter((index) => index.bucket === bucket && index.block === block)
          .map(({ entry }) => entry);
        writer.addBlock(bucket, block, workspace.copyIn(Uint32Array.from(entries).sort()), entries.length, 0);
      }
    }
    const runs = [await writer.finish()];
    editManifest(run, ({ counted }) =>
      Object.assign(
        counted.find((level) => level.depth === depth),
        { runs },
      ),
    );
  }

  test("adds up a sound run", async () => {
    expect(await verify(sieved, { ...options, samples: 3 })).toMatchObject({
      ok: true,
      sums: { count: whole.total, unreduced: 918_540n },
    });
  });

  test.each([
    [9, 8, /1 of the far states are nearer/],
    [10, 8, /does not have the neighbours/],
  ])(
    "catches one state of depth %i replaced by one of depth %i, and repair rolls the sieve back",
    async (depth, nearer, cause) => {
      const run = copyOf(sieved);
      const level = indexesAt(depth);
      level[level.findIndex(isPlain)] = indexesAt(nearer).find(isPlain);
      await rewrite(run, depth, level);
      const { ok, problems, repairs } = await verify(run, { ...options, samples: 1, repair: true });
      expect(problems).toContainEqual({ depth, problem: expect.stringMatching(cause) });
      expect([ok, repairs]).toEqual([true, [expect.stringMatching(/Rolled back to depth 6/)]]);
      expect(columns(await resume(run, { environment }))).toEqual(columns(whole));
    },
  );

  test("finds the true depth of a planted state by the search that query uses", async () => {
    const run = copyOf(sieved);
    const nearer = indexesAt(7).filter(isPlain);
    await rewrite(
      run,
      9,
      indexesAt(9).map((index) => (isPlain(index) ? (nearer.pop() ?? index) : index)),
    );
    const { problems } = await verify(run, { ...options, samples: 5 });
    expect(problems).toContainEqual({ depth: 9, problem: expect.stringMatching(/lies at depth 7/) });
  });

  test("catches an entry too many", async () => {
    const run = copyOf(sieved);
    await rewrite(run, 9, [...indexesAt(9), indexesAt(7)[0]]);
    expect((await verify(run, options)).problems).toMatchObject([
      { depth: 9, problem: expect.stringMatching(/manifest says/) },
    ]);
  });

  test("catches far states that are left out of the lists and booked to the level before", async () => {
    const run = copyOf(sieved);
    const nine = indexesAt(9);
    await rewrite(
      run,
      9,
      nine.filter((index, place) => place % 2 === 0 || !isPlain(index)),
    );
    const dropped = BigInt(nine.filter((index, place) => place % 2 === 1 && isPlain(index)).length);
    editManifest(run, ({ counted }) => {
      for (const [place, sign] of [
        [1, 1n],
        [2, -1n],
      ]) {
        counted[place].count += sign * dropped;
        counted[place].unreduced += sign * 48n * dropped;
      }
    });
    const { problems } = await verify(run, { ...options, samples: 100 });
    for (const cause of [/far lists lack/, /look-ahead leaves other states/])
      expect(problems).toContainEqual({ depth: 9, problem: expect.stringMatching(cause) });
  });

  test.each(["count", "unreduced"])("catches a wrong %s of a level that is not listed", async (field) => {
    const run = copyOf(sieved);
    editManifest(run, ({ counted }) => counted[1][field]--);
    expect((await verify(run, { ...options, samples: 0 })).problems).toMatchObject([
      { problem: expect.stringMatching(/add up to/) },
    ]);
  });

  test("catches a damaged far list, which the sieve then makes again", async () => {
    const run = copyOf(sieved);
    flipBit(join(run, "buckets", farLevelsOf(manifestOf(run))[0].runs[0].file));
    const mended = await verify(run, { ...options, repair: true, samples: 1 });
    expect([mended.ok, mended.problems.length, mended.repairs]).toEqual([
      true,
      1,
      [expect.stringMatching(/Rolled back to depth 6/)],
    ]);
    expect(columns(await resume(run, { environment }))).toEqual(columns(whole));
  });
});
