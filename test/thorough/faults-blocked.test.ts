import { expect } from "vitest";
import { describeFaults } from "../support/fault-sweep.js";

describeFaults(
  "blocked, with packing and look-ahead",
  {
    moves: "U,R",
    depth: 2,
    lookAhead: 1,
    method: "blocked",
    tuning: { taskSeconds: 1e-9, checkpointSeconds: 0, packRatio: 0, looseLevels: 1 },
  },
  (manifest) => {
    expect(manifest.packs.length).toBeGreaterThan(0);
    expect(manifest.counted).toHaveLength(1);
  },
);
