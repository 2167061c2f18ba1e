import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const built = fileURLToPath(new URL("dist/", import.meta.url));

export default defineConfig({
  // The tests run what is shipped, loaded by Node itself: Vite's module runner slows each call between files.
  resolve: {
    alias: [{ find: /^(?:\.\.\/)+((?:src|buckets|checkpoints|enumerators)\/.*)/, replacement: `${built}$1` }],
  },
  test: {
    include: ["test/*.test.ts"],
    globalSetup: ["test/support/scratch-cache.ts"],
    server: { deps: { external: [/\/dist\//] } },
    isolate: false,
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
