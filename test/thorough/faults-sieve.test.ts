import { expect } from "vitest";
import { describeFaults } from "../support/fault-sweep.js";
import { order } from "../support/sieving.js";

const small = { space: "corner-square-cosets", depth: 1, sieve: true };
const often = { checkpointSeconds: 0, spillBytes: 1 };
const hasEachKindOfLevel = ({ counted }) =>
  expect([...new Set(counted.map(({ obtained }) => obtained))]).toEqual([
    "look-ahead",
    "difference",
    "sieve",
  ]);

describeFaults(
  "the sieve, striking candidates",
  {
    ...small,
    space: "edges:UF,UB",
    symmetry: "none",
    depth: 0,
    tuning: order("striking", 0, { ...often, sieveGroupBlocks: 1 }),
  },
  hasEachKindOfLevel,
);

describeFaults(
  "the sieve, on one side of a bipartite graph",
  { ...small, space: "tiles:2x2", symmetry: "none", tuning: order("one-sided", 1, often) },
  hasEachKindOfLevel,
);
