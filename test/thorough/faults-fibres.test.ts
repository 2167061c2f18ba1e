import { expect } from "vitest";
import { describeFaults } from "../support/fault-sweep.js";
import { twistedRingFile } from "../support/rings.js";

describeFaults(
  "a search that pushes its fibres",
  {
    space: twistedRingFile({ pieces: 7, orientations: 7, step: 1, cycled: 3 }),
    metric: "qtm",
    depth: 2,
    method: "blocked",
    workers: 2,
    tuning: { checkpointSeconds: 0 },
  },
  ({ space, levels }) => expect([space.indexing.hasFibres, levels[2].method]).toEqual([true, "blocked"]),
);
