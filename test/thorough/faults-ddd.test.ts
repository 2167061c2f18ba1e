import { expect } from "vitest";
import { describeFaults } from "../support/fault-sweep.js";

describeFaults(
  "ddd, with spill files and several merges in a level",
  { depth: 4, method: "ddd", tuning: { inMemoryProducts: 100, spillBytes: 5900, checkpointSeconds: 0 } },
  (manifest) => expect(manifest.levels[4].merges).toBeGreaterThan(1),
);
