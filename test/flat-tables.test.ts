import { expect, test } from "vitest";
import { RunDirectory } from "../checkpoints/index.js";
import { localFileSystem } from "../src/base/files/index.js";
import { sharedMemory } from "../src/base/workspace.js";
import { flattenLevels } from "../src/engine/index.js";
import { identity } from "../src/group/index.js";
import { enumerate } from "../src/index.js";
import { fixedSolverBytes, SolverMemory } from "../src/solve/solver-memory.js";
import { inline, manifestOf, newRun, seeded, withLookup } from "./support/runs.js";

const valueAt = (bytes, bits, entry) =>
  (bytes[(entry * bits) >> 3] >> ((entry * bits) & 7)) & (2 ** bits - 1);

test.each([
  { bits: 4, firstDepth: 0, lastDepth: 5 },
  { bits: 2, firstDepth: 3, lastDepth: 5 },
])(
  "a flat table holds the depths of its run, and is checked against their counts: %j",
  async (flattening) => {
    const { bits, firstDepth, lastDepth } = flattening;
    const run = newRun();
    await enumerate("edges:UR,UF,DL,BR", { run, depth: lastDepth, environment: inline() });
    const [directory, manifest] = [new RunDirectory(localFileSystem, run), manifestOf(run)];
    withLookup(run, (lookup) => {
      const { space } = lookup;
      const flatten = () =>
        Array.from(flattenLevels(space, directory, manifest, flattening), (block) => block.slice());
      const [blocks, random] = [flatten(), seeded(bits)];
      for (let sample = 0; sample < 400; sample++) {
        const index = space.puzzle.indexOf(
          identity(sample % 10).reduce(
            (state) => space.puzzle.apply(state, Math.floor(18 * random())),
            space.puzzle.starts[0],
          ),
        );
        const depth = lookup.depthOf(index) ?? lastDepth + 1;
        expect(valueAt(blocks[index.bucket], bits, index.entry)).toBe(Math.max(0, depth - firstDepth));
      }
      manifest.levels[4].unreduced++;
      expect(flatten).toThrow(/differs from its distribution at depth 4/);
    });
  },
);

test("folding keeps the lesser of two entries half a row apart", () => {
  const shared = new SolverMemory(sharedMemory(fixedSolverBytes()));
  const [rows, entries, random] = [5, 512, seeded(9)];
  const table = new Uint8Array((rows * entries) / 4).map(() => 256 * random());
  const address = shared.copyIn(table);
  shared.foldRows(address, rows, entries / 4);
  const folded = shared.bytes(address, table.length / 2);
  for (let row = 0; row < rows; row++) {
    for (let entry = 0; entry < entries / 2; entry++) {
      const pair = [0, entries / 2].map((half) => valueAt(table, 2, row * entries + half + entry));
      expect(valueAt(folded, 2, (row * entries) / 2 + entry)).toBe(Math.min(...pair));
    }
  }
});
