import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { check, enumerate, refine, verify } from "../../src/index.js";
import { json, start } from "../support/program.js";
import { columns, inline, levelDigests, manifestOf, newRun, scratch, seeded } from "../support/runs.js";
import { compareWithStored, expectSameSpace, order } from "../support/sieving.js";

const SIX_EDGES = "edges:UR,UF,UL,UB,DR,DF";

test.each([
  ["corner-square-cosets", { symmetry: "none" }, [3, 5, 7]],
  ["corner-square-cosets", { symmetry: "full" }, [0, 1, 2, 3, 4, 6, 8, 10]],
  ["corner-square-cosets", { symmetry: "none", metric: "qtm" }, [5, 8]],
  ["corner-square-cosets", { symmetry: "full", metric: "qtm", moves: "U,R" }, [0, 4, 7]],
  ["square-subgroup", {}, [2, 9, 12]],
  [SIX_EDGES, { symmetry: "none" }, [5, 6]],
  ["edges:UR,UL,DR,DL,FR,BL", { symmetry: "full" }, [4, 5, 6]],
  ["cube", { moves: "U,R", metric: "qtm", symmetry: "none" }, [18, 20]],
  ["cube", { moves: "U,R", metric: "qtm", symmetry: "full" }, [17, 19]],
  ["kociemba-cosets", { symmetry: "full" }, [7]],
  ["tiles:3x3", {}, [10, 27]],
])("the sieve agrees with the stored search on %s %j", async (space, choices, depths) => {
  // The planner picks the first order, and the others are forced, with groups too small to hold the space.
  const tunings = [
    {},
    order("striking", 1, { sieveGroupBlocks: 40 }),
    order("direct", 1, { sieveGroupBlocks: 9 }),
  ];
  const results = await compareWithStored(
    space,
    choices,
    depths.map((depth, place) => [depth, tunings[place % tunings.length]]),
  );
  expect(results.some(({ levels }) => levels.at(-1).obtained === "sieve")).toBe(true);
});

test.each([
  ["kociemba-cosets", ["--symmetry", "full"], 6],
  ["cube", ["--moves", "U,R", "--metric", "qtm"], 16],
])("SIGKILL at random instants never changes the sieve of %s", async (space, flags, depth) => {
  const [storedRun, run] = [newRun(), newRun()];
  const result = await json("enumerate", space, ...flags, "--run", storedRun);
  const args = ["enumerate", space, ...flags, "--run", run, "--depth", depth, "--sieve"];
  const random = seeded(depth);
  let killsInSieve = 0;
  for (let round = 0; round < 8; round++) {
    const { child, ended, says } = start(args);
    // The first kill falls just after a commit of the sieve, and the others anywhere.
    const instant = round === 0 ? says("by sieve") : sleep(500 + random() * 2500);
    await Promise.race([ended, instant]);
    child.kill("SIGKILL");
    const { signal, status, stderr } = await ended;
    if (!signal) expect(status, stderr).toBe(0);
    else killsInSieve += Number(manifestOf(run).sieve !== undefined);
  }
  expect(killsInSieve).toBeGreaterThan(0);
  expectSameSpace({ run, result: await json(...args) }, { result, digests: levelDigests(storedRun) });
  expect((await verify(run, { seed: 1, samples: 2 })).problems).toEqual([]);
});

test("refine takes the diameter and the deepest levels of the corners from a sieved run", async () => {
  const [run, certificate] = [newRun(), join(scratch(), "corners.proof")];
  const options = {
    run,
    symmetry: "full",
    depth: 6,
    sieve: true,
    tuning: order("striking", 0),
    environment: inline(),
  };
  const { levels } = await enumerate("corner-square-cosets", options);
  expect(levels.slice(7).map(({ obtained }) => obtained)).toEqual([
    "look-ahead",
    "difference",
    "sieve",
    "sieve",
  ]);
  const refinement = await refine(run, { certificate });
  expect(refinement).toMatchObject({ bound: 11, assumptions: [], proved: true });
  expect(refinement.levels.map(({ cosets }) => Number(cosets))).toEqual(columns({ levels })[0]);
  expect(await check(certificate)).toMatchObject({ bound: 11, assumptions: [], unchecked: [] });
});
