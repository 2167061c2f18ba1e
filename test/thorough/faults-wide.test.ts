import { expect } from "vitest";
import { describeFaults } from "../support/fault-sweep.js";

describeFaults(
  "wide, with spill files",
  {
    space: "pancake:4",
    symmetry: "none",
    depth: 1,
    method: "wide",
    tuning: { inMemoryProducts: 0, checkpointSeconds: 0 },
  },
  (manifest) => expect(manifest.levels[1]).toMatchObject({ method: "wide", merges: 1 }),
);
